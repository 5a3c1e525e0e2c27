-- Indentation: what 'indentexpr' calls. Each language's rules are a module in this folder.
local M = {}

---@class pentaglot.IndentRules
---@field words string[] Each moves the line that it starts.
---@field keys string[] Further 'indentkeys'.
---@field indent fun(row: integer, is_typing: boolean): integer In columns, or -1 to leave the line alone.

local NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

---@return pentaglot.IndentRules
local function rules(id)
  return require("pentaglot.indent." .. id)
end

---@param id string
function M.indent(id)
  return rules(id).indent(vim.v.lnum, vim.fn.mode() == "i")
end

---@param id string
function M.prepare_buffer(id)
  if vim.b.did_indent then
    return
  end
  local keys = vim.list_extend({ "o", "O", "!^F" }, rules(id).keys)
  for _, word in ipairs(rules(id).words) do
    table.insert(keys, "0=" .. word)
    -- One more character makes it a name, such as `endless`, and the line has to move back.
    for character in NAME_CHARACTERS:gmatch(".") do
      table.insert(keys, "0=" .. word .. character)
    end
  end
  vim.bo.autoindent = true
  vim.bo.indentkeys = table.concat(keys, ",")
  vim.bo.indentexpr = ("v:lua.require'pentaglot.indent'.indent('%s')"):format(id)
  vim.b.did_indent = 1
  vim.b.undo_indent = "setlocal autoindent< indentkeys< indentexpr<"
end

return M
