-- The health check, `:checkhealth pentaglot`.
local dialects = require("pentaglot.dialect")
local install = require("pentaglot.install")
local languages = require("pentaglot.languages")
local server = require("pentaglot.server")

local M = {}

local function check_program()
  local command = install.command("--version")
  if not command then
    local tried = vim.tbl_map(function(candidate)
      return candidate[1]
    end, install.candidates())
    return vim.health.error("Tried " .. table.concat(tried, ", "), install.missing)
  end
  local result = vim.system(command, { text = true }):wait(10000)
  if result.code == 0 then
    vim.health.ok(("%s (%s)"):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
  else
    vim.health.error(table.concat(command, " ") .. " failed: " .. vim.trim(result.stderr or ""))
  end
end

local ADVICE = { "Run :PentaglotRestart.", "Read :PentaglotLog." }

local function check_servers()
  for _, client in ipairs(server.clients()) do
    local place = client.root_dir and vim.fn.fnamemodify(client.root_dir, ":~") or "files outside a project"
    local _, failure = server.ask(client, "pentaglot/dialect", { textDocument = { uri = "untitled:" } })
    if failure then
      vim.health.error(("For %s, %s"):format(place, failure), ADVICE)
    else
      vim.health.ok("The language server answers, for " .. place)
    end
  end
  if #server.clients() == 0 then
    vim.health.info("The language server is not running. It starts when you open a program.")
  end
end

local function check_buffer(buffer)
  vim.health.start(vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":~:."))
  local found = dialects.ask(buffer)
  if found then
    vim.health.ok(dialects.label(found) .. ": " .. found.reason)
  else
    vim.health.error("No language server answers for this buffer", ADVICE)
  end
end

function M.check()
  vim.health.start("Pentaglot")
  check_program()
  check_servers()
  local debugging = require("pentaglot.debug")
  if debugging.register() then
    vim.health.ok("nvim-dap is installed, and knows the adapter")
  else
    vim.health.warn("nvim-dap is not installed", debugging.missing)
  end
  -- The report has a buffer of its own, so look at the programs that are in a window.
  for _, buffer in ipairs(vim.fn.getbufinfo({ bufloaded = 1 })) do
    if #buffer.windows > 0 and languages.of(buffer.bufnr) then
      check_buffer(buffer.bufnr)
    end
  end
end

return M
