-- A debug session's terminal: the program's output, its input, and who has the keyboard.
local line_discipline = require("pentaglot.debug.line_discipline")
local terminals = require("pentaglot.terminal")

local M = {}

local CTRL_C = "\3"
local COLOURS = { stderr = "\27[31m%s\27[0m", console = "\27[36m%s\27[0m" }
local KEY_CODES = {
  ["\27[A"] = "ArrowUp",
  ["\27[B"] = "ArrowDown",
  ["\27[C"] = "ArrowRight",
  ["\27[D"] = "ArrowLeft",
  ["\27"] = "Escape",
  ["\127"] = "Backspace",
}
local HELP = "Ctrl-C pauses. Ctrl-\\ Ctrl-N gives the keys back to Neovim."
local CHANGED = "The source has changed: :PentaglotDebug restarts with the new text."

---@class pentaglot.Console
---@field session table nvim-dap's.
---@field terminal pentaglot.Terminal
---@field channel integer
---@field input pentaglot.LineDiscipline
---@field uses_screen boolean Whether the program draws, or polls the keyboard.
---@field draw fun(screen: table)
---@field has_input? boolean Whether the program has asked for a key, or been sent one.
---@field awaits_stack_trace? boolean nvim-dap is about to jump to the location of a stop.
---@field keeps_focus? boolean
local Console = {}
Console.__index = Console

---@param session table
---@return pentaglot.Console
function M.open(session)
  local terminal = terminals.new(session.config.buffer or terminals.program_buffer())
  local self = setmetatable({ session = session, terminal = terminal }, Console)
  self.uses_screen = require("pentaglot.program").uses_screen(terminal.source)
  self.draw = require("pentaglot.debug.screen").new(terminal)
  self.input = line_discipline.new(function(text)
    self:write(text)
  end, function(input)
    self:request("pentaglot/input", input)
  end)
  terminal:set_notice(HELP)
  local window = terminal:show()
  self.channel = vim.api.nvim_open_term(terminal.buffer, {
    on_input = vim.schedule_wrap(function(_, _, _, text)
      for _, key in ipairs(line_discipline.split_keys(text)) do
        self:press(key)
      end
    end),
  })
  vim.api.nvim_buf_set_name(terminal.buffer, "pentaglot://debug")
  terminal:adopt(window)
  -- Function keys usually drive the debugger, and mean nothing to a program.
  for _, mapping in ipairs(vim.api.nvim_get_keymap("n")) do
    if mapping.lhs:find("^<[%u-]*F%d+>$") then
      vim.keymap.set("t", mapping.lhs, "<C-\\><C-N>" .. mapping.lhs, { buffer = terminal.buffer, remap = true })
    end
  end
  vim.api.nvim_create_autocmd("BufUnload", {
    buffer = terminal.buffer,
    callback = function()
      self:request("terminate", vim.empty_dict())
    end,
  })
  -- The adapter learns of a change only when breakpoints are sent again, which nvim-dap does not do on a save.
  local version = vim.b[terminal.source].changedtick
  local autocmd = vim.api.nvim_create_autocmd({ "TextChanged", "TextChangedI" }, {
    buffer = terminal.source,
    callback = function()
      if vim.b.changedtick ~= version and not terminal.has_ended then
        terminal:set_notice(CHANGED)
      end
    end,
  })
  session.on_close.pentaglot = vim.schedule_wrap(function()
    pcall(vim.api.nvim_del_autocmd, autocmd)
    terminal:finish()
  end)
  self:offer_focus()
  return self
end

function Console:request(command, arguments)
  if not (self.session.closed or self.terminal.has_ended) then
    self.session:request(command, arguments, function() end)
  end
end

function Console:write(text)
  pcall(vim.api.nvim_chan_send, self.channel, text) -- The user may have deleted the buffer.
end

function Console:press(key)
  self.has_input = self.has_input or key ~= CTRL_C
  if key == CTRL_C then
    self:request("pause", { threadId = next(self.session.threads) or 1 })
  elseif not self.uses_screen then
    self.input.press(key)
  elseif KEY_CODES[key] then
    self:request("pentaglot/key", { code = KEY_CODES[key], down = true })
    self:request("pentaglot/key", { code = KEY_CODES[key], down = false })
  elseif not vim.startswith(key, "\27") then
    self:request("pentaglot/input", { text = key })
  end
end

-- Someone who is in the middle of typing elsewhere keeps the keyboard.
function Console:offer_focus()
  if vim.fn.getcmdwintype() == "" then
    local window = self.terminal:show()
    if vim.fn.mode() == "n" then
      vim.api.nvim_set_current_win(window)
      vim.cmd.startinsert()
    end
  end
end

-- By the name of an event or a request, what happens before and after nvim-dap handles it.
---@type table<"before"|"after", table<string, fun(self: pentaglot.Console, ...)>>
M.listeners = { before = {}, after = {} }
local before, after = M.listeners.before, M.listeners.after

-- A game never waits for input, so nothing else would give it the keys.
function after.continue(self, failure)
  if self.uses_screen and not failure then
    self:offer_focus()
  end
end

function after.event_output(self, body)
  self:write((COLOURS[body.category] or "%s"):format(body.output))
end

after["event_pentaglot/awaitingInput"] = function(self, body)
  self.has_input = true
  self:offer_focus()
  self.input.read(body.singleKey)
end

after["event_pentaglot/screen"] = function(self, body)
  if self.uses_screen then
    self.draw(body)
  end
end

after["event_pentaglot/rejected"] = function(self, body)
  self.terminal:finish()
  local own_buffer = body.path == self.session.config.program and self.session.config.buffer
  local location = vim.tbl_extend("keep", body, { buffer = own_buffer or vim.fn.bufadd(body.path) })
  vim.api.nvim_set_current_win(self.terminal:show_error(location, "utf-16"))
end

-- The terminal shows the errors. nvim-dap would repeat them, and hide the line behind a hit-enter prompt.
function before.launch(self, failure)
  if failure and self.terminal.has_ended then
    failure.message = "the program has an error."
  end
end

after["event_pentaglot/sourceChanged"] = function(self)
  self.terminal:set_notice(CHANGED)
end

function after.event_exited(self, body)
  self.terminal:finish(body.exitCode)
end

function before.event_stopped(self)
  self.awaits_stack_trace = true
end

-- nvim-dap shows a stop by moving to the source, where keys that are still on their way to the program would be
-- commands. So whoever was typing to the program is brought back, in Normal mode.
function before.stackTrace(self)
  if self.awaits_stack_trace and self.terminal:has_focus() then
    self.keeps_focus = vim.fn.mode() == "t" and (self.has_input or self.uses_screen)
    vim.cmd.stopinsert()
    vim.api.nvim_set_current_win(self.terminal:source_window())
  end
  self.awaits_stack_trace = false
end

function after.stackTrace(self)
  if self.keeps_focus then
    self.keeps_focus = false
    vim.api.nvim_set_current_win(self.terminal:show())
  end
end

return M
