-- Debugging through nvim-dap.
local install = require("pentaglot.install")
local languages = require("pentaglot.languages")

local M = {}

local TYPE = "pentaglot"

M.missing = "Pentaglot: debugging needs the nvim-dap plugin (https://github.com/mfussenegger/nvim-dap)."

-- Turns a configuration's `buffer` into launch arguments. This comes after nvim-dap has expanded
-- placeholders such as `${file}`, so those in a program's text stay as they are.
local function enrich_config(configuration, launch)
  if not configuration.buffer then
    return launch(configuration)
  end
  local program = require("pentaglot.program").of(configuration.buffer)
  if program then
    launch(vim.tbl_extend("keep", configuration, {
      program = vim.fs.joinpath(program.folder, program.name),
      cwd = program.folder,
      language = program.language,
      defaultDialect = program.dialect,
      text = not program.saved and program.text or nil,
      unsaved = next(program.unsaved) and program.unsaved or nil,
    }))
  end
end

---@param buffer integer|fun(): integer
local function configuration_for(buffer)
  return { type = TYPE, request = "launch", name = "Debug file", buffer = buffer }
end

local function adapter(callback)
  local command = install.command("dap")
  if not command then
    return vim.notify(install.missing, vim.log.levels.ERROR)
  end
  callback({
    type = "executable",
    command = command[1],
    args = vim.list_slice(command, 2),
    enrich_config = enrich_config,
  })
end

-- Whatever the user has set up under the same names stays.
---@return table? dap Nil if nvim-dap is not installed.
function M.register()
  local present, dap = pcall(require, "dap")
  if not present then
    return nil
  end
  dap.adapters[TYPE] = dap.adapters[TYPE] or adapter
  for _, id in ipairs(languages.ids) do
    dap.configurations[id] = dap.configurations[id] or { configuration_for(vim.api.nvim_get_current_buf) }
  end
  return dap
end

---@param buffer integer
function M.start(buffer)
  local dap = M.register()
  if not dap then
    return vim.notify(M.missing, vim.log.levels.ERROR)
  end
  dap.run(configuration_for(buffer))
end

return M
