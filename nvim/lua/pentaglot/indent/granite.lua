-- Granite: a label and the comments just above it are at the margin, and what follows is indented.
local layout = require("pentaglot.indent.layout")

local function lay_out(lines)
  local columns, is_code, margin = {}, {}, 0
  for row, line in ipairs(lines) do
    columns[row], is_code[row] = margin, line:find(":[^0]") ~= nil
    if line:find("^%s*:@") then
      columns[row], margin = 0, layout.STEP
      local above = row - 1
      while above > 0 and not is_code[above] and lines[above]:find("%S") do
        columns[above], above = 0, above - 1
      end
    end
  end
  return { columns = columns, is_code = is_code }
end

---@type pentaglot.IndentRules
return { words = {}, keys = { "0=:@" }, indent = layout.indenter(lay_out) }
