-- Blizzard 4: indentation is the program's structure, so only a line that is being typed ever moves.
local STEP = require("pentaglot.indent.layout").STEP

local KEEP = -1
local HEADERS = { "if", "else", "while", "for", "repeat", "def", "struct" }
local BLOCK_ENDS = { "return", "break", "continue", "pass" }

local getline, indent_of = vim.fn.getline, vim.fn.indent

local function first_word(row)
  return getline(row):match("^%s*([%w_.]*)")
end

local function is_in_data(row)
  local inside = false
  for _, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, row - 1, true)) do
    inside = inside ~= (line:find("^%s*###") ~= nil)
  end
  return inside
end

-- The innermost `if` or `else if` that is still open, and not further in than the line already is.
local function else_indent(row)
  local limit = math.huge
  for above = row - 1, 1, -1 do
    local line = getline(above)
    local columns = indent_of(above)
    if columns < limit and line:find("^%s*[^%s/]") and not line:find("^%s*###") then
      local is_if = first_word(above) == "if" or line:find("^%s*else%s+if%f[^%w_]")
      if is_if and columns <= indent_of(row) then
        return columns
      elseif columns == 0 then
        break
      end
      limit = columns
    end
  end
  return KEEP
end

-- 'autoindent' has given the line its neighbour's indent, which holds any dedent that the user made.
local function blank_indent(row)
  local above = vim.fn.prevnonblank(row - 1)
  if vim.list_contains(HEADERS, first_word(above)) then
    return indent_of(above) + STEP
  elseif above < row - 1 then
    local below = vim.fn.nextnonblank(row)
    return math.max(indent_of(row), below > 0 and indent_of(below) or 0)
  elseif vim.list_contains(BLOCK_ENDS, first_word(above)) then
    return math.max(math.min(indent_of(row), indent_of(above) - STEP), 0)
  end
  return KEEP
end

-- The line that was last asked about, as it stood before it moved.
local last = {}

local function typed_indent(row)
  local before, text = last, vim.trim(getline(row))
  last = { buffer = vim.api.nvim_get_current_buf(), row = row, text = text, columns = indent_of(row) }
  if before.buffer == last.buffer then
    local is_pushed_down = before.row == row - 1 and before.text == text and not getline(row - 1):find("%S")
    local became_name = before.row == row and before.is_else and text:find("^else[%w_]")
    if is_pushed_down or became_name then
      return before.columns
    end
  end
  last.is_else = first_word(row) == "else"
  return last.is_else and else_indent(row) or KEEP
end

local function indent(row, is_typing)
  local is_blank = not getline(row):find("%S")
  if not (is_blank or is_typing) or is_in_data(row) then
    return KEEP
  end
  return is_blank and blank_indent(row) or typed_indent(row)
end

---@type pentaglot.IndentRules
return {
  words = { "else" },
  -- Enter in a line's margin would lose the margin, so the line is looked at beforehand.
  keys = { "*<Return>" },
  indent = indent,
}
