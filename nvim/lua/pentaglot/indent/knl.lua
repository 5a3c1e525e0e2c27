-- KNL: blocks and the code under a label are indented, and a comment goes with the line below it.
local layout = require("pentaglot.indent.layout")

local KEYWORDS = {}
for word in ("var char string file array label goto print scan open alloc free sleep if then else end"):gmatch("%a+") do
  KEYWORDS[word] = true
end

---@return string[] words Names, numbers and signs. A string is one `"`.
---@return boolean ends_in_comment
local function words_of(line, is_in_comment)
  local words = {}
  local rest = (is_in_comment and "/*" or "") .. line:gsub("\\[\\\"]", "")
  while true do
    rest = rest:match("^[%s(),]*(.*)")
    if rest == "" or rest:find("^//") or rest:find("^#") then
      return words, false
    elseif rest:find("^/%*") then
      rest = rest:match("^/%*.-%*/(.*)")
      if not rest then
        return words, true
      end
    else
      local word = rest:match("^[%w_]+") or rest:match('^"[^"]*"?') or rest:sub(1, 1)
      table.insert(words, vim.startswith(word, '"') and '"' or word)
      rest = rest:sub(#word + 1)
    end
  end
end

local function lay_out(lines)
  local columns, is_code, comments = {}, {}, {}
  local blocks, under_label, brackets, statement_depth = 0, 0, 0, 0
  local condition ---@type "open"|"closed"|nil Of an `if`, to which a `then` would belong.
  local is_in_comment = false

  local function depth_at(first)
    local is_continued = (brackets > 0 or condition == "open") and not KEYWORDS[first]
    if is_continued or (condition and first == "then") then
      return statement_depth + ((first == "then" or first == "]" or first == "}") and 0 or 1), true
    end
    return math.max(blocks + under_label - ((first == "label" or (first == "end" and blocks > 0)) and 1 or 0), 0)
  end

  local function follow(word)
    if word == "if" or (word == "then" and not condition) then
      blocks = blocks + 1
    elseif word == "end" then
      blocks = math.max(blocks - 1, 0)
    elseif word == "label" and blocks == 0 then
      under_label = 1
    end
    if KEYWORDS[word] or word == ";" then
      brackets, condition = 0, word == "if" and "open" or (word == ";" and condition and "closed" or nil)
    else
      brackets = brackets + (word:find("[%[{]") and 1 or word:find("[%]}]") and -1 or 0)
      condition = condition == "open" and condition or nil
    end
  end

  for row, line in ipairs(lines) do
    local was_in_comment = is_in_comment
    local words
    words, is_in_comment = words_of(line, was_in_comment)
    local depth, is_continued = depth_at(words[1])
    columns[row] = depth * layout.STEP
    if was_in_comment or (is_in_comment and not words[1]) then
      columns[row] = -1
    elseif words[1] then
      is_code[row], statement_depth = true, is_continued and statement_depth or depth
      for _, comment in ipairs(words[1] == "end" and {} or comments) do
        columns[comment] = columns[row]
      end
      comments = {}
    elseif line:find("^%s*#") then
      columns[row] = 0
    elseif line:find("%S") then
      table.insert(comments, row)
    end
    vim.iter(words):each(follow)
  end
  return { columns = columns, is_code = is_code }
end

---@type pentaglot.IndentRules
return { words = { "end", "label", "then" }, keys = { "0#", "0]", "0}" }, indent = layout.indenter(lay_out) }
