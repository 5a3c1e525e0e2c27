-- How often each line has run up to the present stop, in the margin.
local M = {}

local NAMESPACE = vim.api.nvim_create_namespace("pentaglot.counts")
local HIGHLIGHTS = { PentaglotCount = "LineNr", PentaglotCountHot = "WarningMsg", PentaglotNeverRun = "NonText" }

local is_shown = false
local files = {}

local function draw(buffer, lines)
  local counts, most = {}, 0
  for _, pair in ipairs(lines) do
    counts[pair[1]], most = pair[2], math.max(most, pair[2])
  end
  local format = "%" .. #("%d"):format(most) .. "s "
  for row, text in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, -1, false)) do
    local count = counts[row]
    local group = count and count > 1 and count * 2 > most and "PentaglotCountHot" or "PentaglotCount"
    vim.api.nvim_buf_set_extmark(buffer, NAMESPACE, row - 1, 0, {
      virt_text = { { format:format(count and ("%d"):format(count) or ""), group } },
      virt_text_pos = "inline",
      right_gravity = false,
      end_col = #text,
      hl_group = count == 0 and "PentaglotNeverRun" or nil,
    })
  end
end

local function redraw()
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    vim.api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
    for _, file in ipairs(files) do
      if file.path == vim.api.nvim_buf_get_name(buffer) then
        draw(buffer, file.lines)
      end
    end
  end
end

local function show(newest)
  files = newest
  redraw()
end

---@param session table? Nil takes the counts away.
function M.refresh(session)
  if not (session and is_shown) then
    return #files > 0 and show({})
  end
  session.on_close["pentaglot.counts"] = vim.schedule_wrap(function()
    show({})
  end)
  session:request("pentaglot/counts", nil, function(failure, body)
    if not failure and is_shown and not session.closed then
      show(body.files)
    end
  end)
end

function M.toggle(session)
  is_shown = not is_shown
  for name, link in pairs(HIGHLIGHTS) do
    vim.api.nvim_set_hl(0, name, { link = link, default = true })
  end
  local group = vim.api.nvim_create_augroup("pentaglot.counts", {})
  if is_shown then
    vim.api.nvim_create_autocmd("BufReadPost", { group = group, callback = redraw })
  end
  M.refresh(session)
  if not session then
    vim.notify(is_shown and "Counts will show when a debugged program stops." or "Counts are off.")
  end
end

return M
