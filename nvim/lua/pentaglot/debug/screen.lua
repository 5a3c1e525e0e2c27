-- Blizzard 4's screen while it is debugged, in Braille characters beside the source.
local M = {}

-- The bits of a character's dots, for the left and the right pixel of each of its four rows.
local DOTS = { { 1, 8 }, { 2, 16 }, { 4, 32 }, { 64, 128 } }

local function braille(screen)
  local pixels, lines = vim.base64.decode(screen.pixels), {}
  for top = 0, screen.height - 1, 4 do
    local cells = {}
    for left = 0, screen.width - 1, 2 do
      local cell = 0x2800
      for row, dots in ipairs(DOTS) do
        local index = (top + row - 1) * screen.width + left
        local pair = bit.rshift(pixels:byte(bit.rshift(index, 3) + 1), 6 - index % 8)
        cell = cell + bit.band(pair, 2) / 2 * dots[1] + bit.band(pair, 1) * dots[2]
      end
      table.insert(cells, cell)
    end
    table.insert(lines, vim.fn.list2str(cells))
  end
  return lines
end

-- The window opens with the first picture, and closes with the program's terminal.
---@param terminal pentaglot.Terminal
---@return fun(screen: { width: integer, height: integer, pixels: string }) draw
function M.new(terminal)
  local buffer
  return function(screen)
    if not buffer then
      buffer = vim.api.nvim_create_buf(false, true)
      vim.bo[buffer].undolevels = -1
      local place = { split = "right", win = -1, width = screen.width / 2, style = "minimal" }
      local window = vim.api.nvim_open_win(buffer, false, place)
      vim.wo[window][0].wrap, vim.wo[window][0].winfixwidth = false, true
      vim.api.nvim_create_autocmd("BufWinLeave", {
        buffer = terminal.buffer,
        callback = vim.schedule_wrap(function()
          pcall(vim.api.nvim_buf_delete, buffer, { force = true })
        end),
      })
    end
    if vim.api.nvim_buf_is_loaded(buffer) then
      vim.bo[buffer].modifiable = true
      vim.api.nvim_buf_set_lines(buffer, 0, -1, true, braille(screen))
      vim.bo[buffer].modifiable = false
    end
  end
end

return M
