-- A buffer as a program to run or debug.
local install = require("pentaglot.install")
local languages = require("pentaglot.languages")

local M = {}

---@class pentaglot.Program
---@field language string
---@field dialect? string
---@field folder string
---@field name string
---@field text string
---@field saved boolean Whether the file on disk holds this text.

---@param buffer integer
---@return pentaglot.Program? program Nil after a message that says why it cannot run.
function M.of(buffer)
  local language = languages.of(buffer)
  if not language then
    local choices = table.concat(languages.ids, ", ")
    vim.notify("Pentaglot: this buffer's file type is none of " .. choices .. ".", vim.log.levels.ERROR)
    return nil
  elseif not install.command() then
    vim.notify(install.missing, vim.log.levels.ERROR)
    return nil
  end
  local path = vim.api.nvim_buf_get_name(buffer)
  local has_folder = path ~= "" and vim.fn.isdirectory(vim.fs.dirname(path)) == 1
  return {
    language = language,
    dialect = require("pentaglot.server").dialect(buffer),
    folder = has_folder and vim.fs.dirname(path) or vim.fn.getcwd(),
    name = path ~= "" and vim.fs.basename(path) or "untitled",
    text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n") .. "\n",
    saved = not vim.bo[buffer].modified and vim.fn.filereadable(path) == 1,
  }
end

return M
