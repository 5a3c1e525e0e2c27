-- Debugging through nvim-dap.
local install = require("pentaglot.install")
local languages = require("pentaglot.languages")
local programs = require("pentaglot.program")
local terminals = require("pentaglot.terminal")

local M = {}

local TYPE = "pentaglot"
local SOURCE_REQUESTS = { setBreakpoints = true, breakpointLocations = true, gotoTargets = true }

M.missing = "Pentaglot: debugging needs the nvim-dap plugin (https://github.com/mfussenegger/nvim-dap)."

-- Turns a configuration's `buffer` into launch arguments. This comes after nvim-dap has expanded
-- placeholders such as `${file}`, so those in a program's text stay as they are.
local function enrich_config(configuration, launch)
  configuration = vim.tbl_extend("keep", configuration, { terminal = true })
  if not configuration.buffer then
    return launch(configuration)
  end
  local program = programs.of(configuration.buffer)
  if program then
    -- A restart comes with the texts of the run before it.
    configuration.text, configuration.unsaved = nil, nil
    launch(vim.tbl_extend("keep", configuration, {
      program = vim.fs.joinpath(program.folder, program.name),
      cwd = program.folder,
      stdin = configuration.encoded_stdin and vim.base64.decode(configuration.encoded_stdin),
      language = program.language,
      defaultDialect = program.dialect,
      clock = programs.uses_screen(configuration.buffer) and "default" or nil,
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

-- Says in each request about a file which text its lines count in: the buffer's, or the file's again once an edit
-- is undone. nvim-dap has no hook for a request that leaves, so this wraps the session's method.
local function send_unsaved_text(session)
  local request = session.request
  function session:request(command, arguments, ...)
    if SOURCE_REQUESTS[command] then
      local edited = vim.iter(vim.fn.getbufinfo({ bufloaded = 1, bufmodified = 1 })):find(function(buffer)
        return buffer.name == arguments.source.path
      end)
      arguments.text = edited and programs.text_of(edited.bufnr)
      arguments.sourceModified = not edited
    end
    return request(self, command, arguments, ...)
  end
end

local function listen(dap)
  local console = require("pentaglot.debug.console")
  local function open_console(session)
    if session and session.config.type == TYPE and session.config.terminal and not session.pentaglot_console then
      session.pentaglot_console = console.open(session)
    end
  end
  -- At once, so that keys typed while the adapter starts are the program's. An older nvim-dap lacks this hook.
  if dap.listeners.on_session then
    dap.listeners.on_session[TYPE] = function(_, session)
      open_console(session)
    end
  end
  dap.listeners.after.initialize[TYPE] = function(session, failure)
    if session.config.type == TYPE and not failure then
      -- nvim-dap's `restart` request would skip `enrich_config`, and run the old text. Without it, it starts afresh.
      session.capabilities.supportsRestartRequest = false
      send_unsaved_text(session)
      open_console(session)
    end
  end
  -- nvim-dap asks for the threads only at a stop. Until then its `pause()` would find none.
  dap.listeners.before.event_initialized[TYPE] = function(session)
    if session.config.type == TYPE and not session.closed then
      session:update_threads(function() end)
    end
  end
  dap.listeners.after.event_stopped["pentaglot.counts"] = function(session)
    if session.config.type == TYPE then
      require("pentaglot.debug.counts").refresh(session)
    end
  end
  for moment, listeners in pairs(console.listeners) do
    for name, listener in pairs(listeners) do
      dap.listeners[moment][name][TYPE] = function(session, ...)
        local own = session.pentaglot_console
        if own and vim.api.nvim_buf_is_loaded(own.terminal.buffer) then
          listener(own, ...)
        end
      end
    end
  end
end

-- Whatever the user has set up under the same names stays.
---@return table? dap Nil if nvim-dap is not installed.
function M.register()
  local present, dap = pcall(require, "dap")
  if not present then
    return nil
  end
  dap.adapters[TYPE] = dap.adapters[TYPE] or adapter
  for _, id in ipairs({ terminals.FILETYPE, unpack(languages.ids) }) do
    dap.configurations[id] = dap.configurations[id] or { configuration_for(terminals.program_buffer) }
  end
  listen(dap)
  return dap
end

---@return table? session nvim-dap's present session, if it is one of ours.
function M.session()
  local session = package.loaded.dap and require("dap").session()
  return session and session.config.type == TYPE and not session.closed and session or nil
end

---@param buffer integer
---@param arguments? table More launch arguments, such as those of a moment in a trial run.
function M.start(buffer, arguments)
  local dap = M.register()
  if not dap then
    return vim.notify(M.missing, vim.log.levels.ERROR)
  end
  local configuration = vim.tbl_extend("keep", configuration_for(buffer), arguments or {})
  -- In base64, nvim-dap finds no placeholder to expand.
  configuration.encoded_stdin, configuration.stdin = configuration.stdin and vim.base64.encode(configuration.stdin), nil
  dap.run(configuration)
end

return M
