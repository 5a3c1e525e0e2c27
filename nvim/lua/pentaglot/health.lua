-- The health check, `:checkhealth pentaglot`.
local install = require("pentaglot.install")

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

function M.check()
  vim.health.start("Pentaglot")
  check_program()
  if #vim.lsp.get_clients({ name = "pentaglot" }) > 0 then
    vim.health.ok("The language server is running")
  else
    vim.health.info("The language server is not running. It starts when you open a program.")
  end
  local debugging = require("pentaglot.debug")
  if debugging.register() then
    vim.health.ok("nvim-dap is installed, and knows the adapter")
  else
    vim.health.warn("nvim-dap is not installed", debugging.missing)
  end
end

return M
