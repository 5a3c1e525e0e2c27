-- A buffer's dialect: cached for status lines, and changed by `:PentaglotDialect`.
local languages = require("pentaglot.languages")
local server = require("pentaglot.server")

local M = {}

local METHOD = "pentaglot/dialect"
local AUTOMATIC = "auto"

---@class pentaglot.Dialect
---@field language string
---@field title string
---@field dialect? string
---@field dialects string[]
---@field source "settingsFile"|"editor"|"detected"|"default"
---@field reason string
---@field settingsFile? string

---@param found pentaglot.Dialect
function M.label(found)
  return found.dialect and ("%s (%s)"):format(found.title, found.dialect) or found.title
end

local function remember(buffer, found)
  if vim.api.nvim_buf_is_valid(buffer) and not vim.deep_equal(vim.b[buffer].pentaglot_dialect, found) then
    vim.b[buffer].pentaglot_dialect = found
    vim.cmd("redrawstatus!")
  end
end

---@param buffer integer
function M.refresh(buffer)
  local client = server.client(buffer)
  if not client then
    return remember(buffer, nil)
  end
  server.call(client, "request", METHOD, server.about(buffer), function(_, found)
    remember(buffer, found)
  end, buffer)
end

-- Waits for the server's answer.
---@param buffer integer
---@return pentaglot.Dialect? found
---@return string? failure
function M.ask(buffer)
  return server.ask(server.client(buffer), METHOD, server.about(buffer))
end

---@return string[]
function M.choices()
  local dialects = (vim.b.pentaglot_dialect or {}).dialects or {}
  return #dialects > 0 and vim.list_extend(dialects, { AUTOMATIC }) or {}
end

local function tell(buffer)
  local found = M.ask(buffer)
  remember(buffer, found)
  if found then
    vim.notify(M.label(found) .. ": " .. found.reason)
  end
end

---@param buffer integer
---@param name string Empty to say which dialect is in force, and why.
function M.choose(buffer, name)
  local found = languages.required(buffer) and server.required(buffer) and M.ask(buffer)
  if not found then
    return
  elseif name == "" or #found.dialects == 0 then
    tell(buffer)
  elseif name ~= AUTOMATIC and not vim.list_contains(found.dialects, name) then
    local advice = "Pentaglot: %s has no dialect %s. Use %s or %s."
    vim.notify(advice:format(found.title, name, table.concat(found.dialects, ", "), AUTOMATIC), vim.log.levels.ERROR)
  elseif found.source == "settingsFile" then
    vim.cmd.split(vim.fn.fnameescape(vim.uri_to_fname(found.settingsFile)))
    vim.fn.search("^[^#]*\\zs\\<" .. found.language .. "\\>", "cw")
    vim.notify("This file sets the dialect. Change it here, and save.")
  else
    server.configure({ dialects = { [found.language] = name } })
    tell(buffer)
  end
end

return M
