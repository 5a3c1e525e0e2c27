-- Seeking in a debugged run, and a variable's writes in the quickfix list.
local M = {}

local PAGE = 1000

local function ask(session, command, arguments, answered)
  session:request(command, arguments, function(failure, body)
    if failure then
      vim.notify(failure.message, vim.log.levels.ERROR)
    elseif answered then
      answered(body)
    end
  end)
end

local function step_of(text, now)
  local sign, digits, percent = text:match("^([+-]?)(%d+)(%%?)$")
  if not digits then
    return text == "$" and now.frontier or nil
  end
  local steps = percent == "" and tonumber(digits) or math.floor(now.frontier * digits / 100)
  local step = sign == "" and steps or now.step + (sign == "-" and -steps or steps)
  return math.max(0, math.min(step, now.frontier))
end

---@param where string A step, `+n`, `-n`, `n%` or `$`. If it is empty, this only says where the run is.
function M.seek(session, where)
  ask(session, "pentaglot/timeline", nil, function(now)
    local step = where == "" and now.step or step_of(where, now)
    if not step then
      return vim.notify(":PentaglotSeek takes a step, +N, -N, N% or $.", vim.log.levels.ERROR)
    end
    if where ~= "" then
      ask(session, "pentaglot/seek", { step = step })
    end
    vim.notify(("Step %d of %d"):format(step, now.frontier))
  end)
end

-- The history that was asked for last: its quickfix list, and what Enter does on each entry.
local listed = { id = nil, actions = {} }

local function enter()
  local action = vim.fn.getqflist({ id = 0 }).id == listed.id and listed.actions[vim.fn.line(".")]
  vim.cmd.cc({ count = vim.fn.line(".") })
  if action then
    action()
  end
end

local function list(session, expression, start, history)
  local items, actions = {}, {}
  local function add(item, action)
    table.insert(items, item)
    table.insert(actions, function()
      if session.closed then
        return vim.notify("That run has ended.", vim.log.levels.WARN)
      end
      action()
    end)
  end
  for _, write in ipairs(history.writes) do
    local text = ("step %d: %s = %s"):format(write.step, expression, write.value)
    add({ filename = write.path, lnum = write.line, text = text }, function()
      ask(session, "pentaglot/seek", { step = write.step })
    end)
  end
  local last = start + #history.writes
  if last < history.total then
    add({ text = ("%d more: Enter lists the next"):format(history.total - last) }, function()
      M.history(session, expression, last + 1)
    end)
  end
  local title = ("Writes to %s: %d to %d of %d"):format(expression, start + 1, last, history.total)
  vim.fn.setqflist({}, " ", { title = title, items = items })
  listed = { id = vim.fn.getqflist({ id = 0 }).id, actions = actions }
  vim.cmd("botright copen")
  vim.keymap.set("n", "<CR>", enter, { buffer = true, desc = "Go to this entry, and seek if it is a write" })
end

---@param first integer The number of the first write to list, from 1.
function M.history(session, expression, first)
  local frame, start = session.current_frame, first - 1
  local arguments = { expression = expression, frameId = frame and frame.id, start = start, count = PAGE }
  ask(session, "pentaglot/history", arguments, function(history)
    if #history.writes == 0 then
      return vim.notify(("Writes to %s so far: %d."):format(expression, history.total))
    end
    list(session, expression, start, history)
  end)
end

return M
