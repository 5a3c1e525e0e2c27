-- Pongo: a label and the comments just above it are at the margin, and what follows is indented.
local layout = require("pentaglot.indent.layout")

local CONTINUATION = 4

local function code_of(line)
  return vim.trim((line:gsub('"[^"]*"?', '""'):gsub("#.*", "")))
end

-- A label with a value is a constant, not a place.
local function is_place(statement)
  return statement:find("^%s*lbl%f[^%w_][^=]*$") ~= nil
end

local function lay_out(lines)
  local columns, is_code, margin = {}, {}, 0
  local unfinished = ""
  for row, line in ipairs(lines) do
    local code = code_of(line)
    local is_continued = unfinished:find("%S") and not vim.startswith(code, ";")
    columns[row], is_code[row] = margin + (is_continued and CONTINUATION or 0), code ~= ""
    if is_code[row] then
      if not is_continued and is_place(code:match("[^;]*")) then
        columns[row] = 0
      end
      local above = row - 1
      while above > 0 and not is_code[above] and lines[above]:find("%S") do
        columns[above], above = columns[row], above - 1
      end
      local statements = vim.split(unfinished .. " " .. code, ";", { plain = true })
      unfinished = table.remove(statements)
      margin = vim.iter(statements):any(is_place) and layout.STEP or margin
    end
  end
  return { columns = columns, is_code = is_code }
end

---@type pentaglot.IndentRules
return { words = { "lbl" }, keys = { "=" }, indent = layout.indenter(lay_out) }
