-- A buffer as a program to run or debug.
local install = require("pentaglot.install")
local languages = require("pentaglot.languages")
local untitled = require("pentaglot.untitled")

local M = {}

---@class pentaglot.Program
---@field language string
---@field dialect? string
---@field folder string
---@field name string
---@field text string
---@field saved boolean Whether the file on disk holds this text.
---@field unsaved table<string, string> By path, the text of the other edited files that it might include.

---@param buffer integer
function M.text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n") .. "\n"
end

local function unsaved_includes(buffer, language)
  local texts = {}
  for _, other in ipairs(vim.fn.getbufinfo({ bufloaded = 1, bufmodified = 1 })) do
    if other.bufnr ~= buffer and untitled.path(other.bufnr) ~= "" and languages.of(other.bufnr) == language then
      texts[other.name] = M.text_of(other.bufnr)
    end
  end
  return texts
end

-- Whether a Blizzard 4 program draws or reads keys. One that only prints reads better as plain output.
---@param buffer integer
function M.uses_screen(buffer)
  if languages.of(buffer) ~= "b4" then
    return false
  end
  for line in vim.gsplit(M.text_of(buffer):lower(), "\n") do
    local code = line:gsub("^%s*//.*", ""):gsub('"[^"]*"', "")
    if code:find("%f[%a]vram%f[%A]") or code:find("%f[%a]kbd%f[%A]") or code:find("sys_keyboard_addr") then
      return true
    end
  end
  return false
end

---@param buffer integer
---@return pentaglot.Program? program Nil after a message that says why it cannot run.
function M.of(buffer)
  local language = languages.required(buffer)
  if not language then
    return nil
  elseif languages.is_library(buffer) then
    vim.notify("Pentaglot: this page describes the library, and is not a program.", vim.log.levels.ERROR)
    return nil
  elseif not install.command() then
    vim.notify(install.missing, vim.log.levels.ERROR)
    return nil
  end
  local path = untitled.path(buffer)
  local has_folder = path ~= "" and vim.fn.isdirectory(vim.fs.dirname(path)) == 1
  return {
    language = language,
    dialect = require("pentaglot.server").dialect(buffer),
    folder = has_folder and vim.fs.dirname(path) or vim.fn.getcwd(),
    name = path ~= "" and vim.fs.basename(path) or "untitled",
    text = M.text_of(buffer),
    saved = not vim.bo[buffer].modified and vim.fn.filereadable(path) == 1,
    unsaved = unsaved_includes(buffer, language),
  }
end

return M
