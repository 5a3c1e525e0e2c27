-- The window in which a program runs or is debugged. There is one at a time.
local M = {}

M.FILETYPE = "pentaglot-terminal"

local HEIGHT = 12

local current ---@type pentaglot.Terminal?

---@class pentaglot.Terminal
---@field buffer integer
---@field source integer The program's buffer.
---@field origin integer The window in which it was started.
---@field notice? string
---@field has_ended? boolean
local Terminal = {}
Terminal.__index = Terminal

-- Ends the run before this one. The new buffer has no window yet.
---@param source integer
---@return pentaglot.Terminal
function M.new(source)
  if current and vim.api.nvim_buf_is_valid(current.buffer) then
    vim.api.nvim_buf_delete(current.buffer, { force = true })
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  local self = setmetatable({ buffer = buffer, source = source, origin = vim.api.nvim_get_current_win() }, Terminal)
  vim.bo[buffer].filetype = M.FILETYPE
  -- In Terminal mode any key would close an ended terminal, and the keys after it would edit the source.
  vim.api.nvim_create_autocmd("TermEnter", {
    buffer = buffer,
    callback = function()
      if self.has_ended then
        vim.cmd.stopinsert()
      end
    end,
  })
  -- Neovim 0.12 makes room for the source's first lens in whichever window is current, and rows here then show twice.
  vim.api.nvim_create_autocmd({ "WinScrolled", "TextChangedT" }, {
    buffer = buffer,
    callback = function()
      if self:has_focus() and vim.fn.winsaveview().topfill > 0 then
        vim.fn.winrestview({ topfill = 0 })
      end
    end,
  })
  current = self
  return self
end

-- The current buffer, or in a program's terminal that program's.
---@return integer
function M.program_buffer()
  local is_inside = current and current:has_focus() and vim.api.nvim_buf_is_valid(current.source)
  return is_inside and current.source or vim.api.nvim_get_current_buf()
end

function Terminal:has_focus()
  return vim.api.nvim_get_current_buf() == self.buffer
end

---@return integer window Its window in this tab, opened if need be.
function Terminal:show()
  local window = vim.fn.bufwinid(self.buffer)
  if window == -1 then
    window = vim.api.nvim_open_win(self.buffer, false, { split = "below", win = -1, height = HEIGHT })
    self:adopt(window)
  end
  return window
end

---@param window integer
function Terminal:adopt(window)
  local plain = { number = false, relativenumber = false, signcolumn = "no", wrap = false, winfixheight = true }
  for name, value in pairs(plain) do
    vim.wo[window][0][name] = value
  end
  -- A terminal scrolls with its output only while the cursor is on the last line.
  vim.api.nvim_win_set_cursor(window, { vim.api.nvim_buf_line_count(self.buffer), 0 })
  self:set_notice(self.notice)
end

-- Shows a line above the output.
---@param notice? string
function Terminal:set_notice(notice)
  self.notice = notice
  for _, window in ipairs(notice and vim.fn.win_findbuf(self.buffer) or {}) do
    vim.wo[window][0].winbar = "%#WinBar#" .. notice:gsub("%%", "%%%%") .. "%<"
  end
end

---@param exit_code? integer
function Terminal:finish(exit_code)
  if not self.has_ended then
    self.has_ended = true
    self:set_notice(("Ended%s. :q closes this window."):format(exit_code and " with exit code " .. exit_code or ""))
    if self:has_focus() then
      vim.cmd.stopinsert()
    end
  end
end

-- A window of this tab for source text, made if need be.
---@param buffer? integer One that shows this is preferred.
---@return integer
function Terminal:source_window(buffer)
  local windows = vim.api.nvim_tabpage_list_wins(0)
  local preferred = { vim.fn.bufwinid(buffer or self.source), self.origin }
  return vim.iter(vim.list_extend(preferred, windows)):find(function(window)
    return vim.list_contains(windows, window) and vim.bo[vim.api.nvim_win_get_buf(window)].buftype == ""
  end) or vim.api.nvim_open_win(buffer or self.source, false, { split = "above", win = -1 })
end

-- Puts an error in the quickfix list, and a window's cursor on it.
---@param location { buffer: integer, line: integer, column: integer, message: string }
---@param encoding "utf-16"|"utf-32" What the column counts, from 1.
---@return integer window
function Terminal:show_error(location, encoding)
  vim.fn.bufload(location.buffer)
  vim.bo[location.buffer].buflisted = true
  local line = math.min(location.line, vim.api.nvim_buf_line_count(location.buffer))
  local text = vim.fn.getbufoneline(location.buffer, line)
  local offset = vim.fn.byteidxcomp(text, location.column - 1, encoding == "utf-16")
  offset = offset == -1 and #text or offset
  local item = { bufnr = location.buffer, lnum = line, col = offset + 1, text = location.message, type = "E" }
  vim.fn.setqflist({}, " ", { title = "Pentaglot", items = { item } })
  local window = self:source_window(location.buffer)
  vim.api.nvim_win_set_buf(window, location.buffer)
  vim.api.nvim_win_set_cursor(window, { line, offset })
  vim.fn.win_execute(window, "normal! zv")
  return window
end

return M
