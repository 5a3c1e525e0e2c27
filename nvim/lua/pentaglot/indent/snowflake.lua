-- Snowflake has no blocks. Only a comment may stand in from the margin.
---@type pentaglot.IndentRules
return {
  words = {},
  keys = {},
  indent = function(row)
    return vim.fn.getline(row):find("^%s*;;") and -1 or 0
  end,
}
