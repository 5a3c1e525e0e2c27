-- Indentation for the languages in which it follows from the text, as `pentaglot format` lays it out.
local M = {}

M.STEP = 2

---@class pentaglot.Layout
---@field columns integer[] By row; -1 leaves a line alone. A blank line has those of a statement typed there.
---@field is_code table<integer, boolean> By row.

---@param lay_out fun(lines: string[]): pentaglot.Layout
---@return fun(row: integer, is_typing: boolean): integer
function M.indenter(lay_out)
  local layout, known_version
  return function(row, is_typing)
    -- The `=` operator counts as one change, so it reads the buffer once.
    local version = { vim.api.nvim_get_current_buf(), vim.b.changedtick, vim.fn.line("$") }
    if is_typing or not vim.deep_equal(version, known_version) then
      layout, known_version = lay_out(vim.api.nvim_buf_get_lines(0, 0, -1, true)), version
    end
    local columns = layout.columns[row]
    if columns > 0 and (is_typing or not vim.fn.getline(row):find("%S")) then
      -- A new line follows the one above, also in a file that is laid out in another style.
      for above = row - 1, 1, -1 do
        if layout.is_code[above] then
          return math.max(columns + vim.fn.indent(above) - layout.columns[above], 0)
        end
      end
    end
    return columns
  end
end

return M
