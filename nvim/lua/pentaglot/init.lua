-- The plugin's entry module: `setup()`, `status()`, the user commands and the autocommands.
local dialects = require("pentaglot.dialect")
local languages = require("pentaglot.languages")
local server = require("pentaglot.server")
local terminals = require("pentaglot.terminal")

local M = {}

-- Sets the file type of each open program again, which starts the server for it.
local function revisit_buffers()
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    local filetype = languages.of(buffer) or vim.filetype.match({ buf = buffer })
    if vim.list_contains(languages.ids, filetype) then
      vim.bo[buffer].filetype = filetype
    end
  end
end

---@param choices fun(): string[]
local function completion(choices)
  return function(typed)
    return vim.tbl_filter(function(choice)
      return choice:find(typed, 1, true) ~= nil
    end, choices())
  end
end

---@param action fun(session: table, command: table)
local function in_session(action)
  return function(command)
    local session = require("pentaglot.debug").session()
    if not session then
      return vim.notify("No program is being debugged. :PentaglotDebug! runs one to its end.", vim.log.levels.ERROR)
    end
    action(session, command)
  end
end

local function define_commands()
  vim.api.nvim_create_user_command("PentaglotRun", function(command)
    local display = ({ display = true, plain = false })[command.args]
    if display == nil and command.args ~= "" then
      return vim.notify(":PentaglotRun takes `display`, `plain` or nothing.", vim.log.levels.ERROR)
    end
    require("pentaglot.run").run(terminals.program_buffer(), display)
  end, {
    desc = "Run this buffer in a terminal",
    nargs = "?",
    complete = completion(function()
      return { "display", "plain" }
    end),
  })
  vim.api.nvim_create_user_command("PentaglotDebug", function(command)
    require("pentaglot.debug").start(terminals.program_buffer(), { stopOnExit = command.bang })
  end, { desc = "Debug this buffer with nvim-dap; with ! it stops at the end", bang = true })
  vim.api.nvim_create_user_command("PentaglotCounts", function()
    require("pentaglot.debug.counts").toggle(require("pentaglot.debug").session())
  end, { desc = "Show or hide how often each line has run" })
  vim.api.nvim_create_user_command(
    "PentaglotHistory",
    in_session(function(session, command)
      local expression = command.args ~= "" and command.args or vim.fn.expand("<cword>")
      require("pentaglot.debug.timeline").history(session, expression, math.max(command.count, 1))
    end),
    { desc = "List the writes to a variable", nargs = "?", range = 0 }
  )
  vim.api.nvim_create_user_command(
    "PentaglotSeek",
    in_session(function(session, command)
      require("pentaglot.debug.timeline").seek(session, vim.trim(command.args))
    end),
    { desc = "Go to a step of the debugged run", nargs = "?" }
  )
  vim.api.nvim_create_user_command("PentaglotDialect", function(command)
    dialects.choose(terminals.program_buffer(), vim.trim(command.args))
  end, { desc = "Show or change the dialect", nargs = "?", complete = completion(dialects.choices) })
  vim.api.nvim_create_user_command("PentaglotExample", function(command)
    require("pentaglot.examples").open(vim.trim(command.args))
  end, {
    desc = "Open a copy of an example",
    nargs = "?",
    complete = completion(function()
      return require("pentaglot.examples").names()
    end),
  })
  vim.api.nvim_create_user_command("PentaglotMove", function(command)
    local paths = command.fargs
    if #paths == 1 then
      table.insert(paths, 1, require("pentaglot.untitled").path(0))
    end
    if #paths > 2 or paths[1] == "" then
      return vim.notify(":PentaglotMove takes an old and a new path, or a new one for this file.", vim.log.levels.ERROR)
    end
    require("pentaglot.move").move(unpack(paths))
  end, { desc = "Move a file or folder, and update the includes", nargs = "+", complete = "file" })
  vim.api.nvim_create_user_command("PentaglotLiveValues", server.toggle_live_values, {
    desc = "Show or hide the trial run's values",
  })
  vim.api.nvim_create_user_command("PentaglotRestart", server.restart, { desc = "Restart the language server" })
  vim.api.nvim_create_user_command("PentaglotLog", server.open_log, { desc = "Open the language servers' log" })
  vim.api.nvim_create_user_command("PentaglotInstall", function()
    require("pentaglot.install").install(function()
      vim.notify("Pentaglot is installed.")
      server.enable()
      revisit_buffers()
    end)
  end, { desc = "Install or update the pentaglot program" })
end

local function define_events()
  local group = vim.api.nvim_create_augroup("pentaglot", {})
  vim.api.nvim_create_autocmd("FileType", {
    group = group,
    pattern = languages.ids,
    callback = function(event)
      server.opened(event.buf)
      require("pentaglot.debug").register()
    end,
  })
  vim.api.nvim_create_autocmd("LspAttach", {
    group = group,
    callback = function(event)
      server.attached(event.buf, event.data.client_id)
    end,
  })
  vim.api.nvim_create_autocmd("BufFilePre", {
    group = group,
    callback = function(event)
      server.reopen(event.buf)
    end,
  })
  -- The server sends diagnostics whenever a file's text or settings change.
  vim.api.nvim_create_autocmd({ "LspAttach", "LspDetach", "DiagnosticChanged" }, {
    group = group,
    callback = function(event)
      if server.client(event.buf) then
        vim.schedule_wrap(dialects.refresh)(event.buf)
      end
    end,
  })
end

-- The language and dialect for a status line, such as "KNL (0.2)". It reads a cache, and never waits.
---@param buffer? integer
---@return string label Empty if the server is not attached to the buffer.
function M.status(buffer)
  local found = vim.b[buffer or 0].pentaglot_dialect
  return found and dialects.label(found) or ""
end

-- Runs on its own at start-up. Call it only if the plugin joins 'runtimepath' later than that.
function M.setup()
  languages.detect()
  define_commands()
  define_events()
  vim.api.nvim_set_hl(0, "@lsp.type.label", { link = "Label", default = true })
  server.enable()
  revisit_buffers()
end

return M
