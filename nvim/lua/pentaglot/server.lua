-- The language server's configuration, and what a buffer gets once it is attached.
local install = require("pentaglot.install")
local languages = require("pentaglot.languages")
local options = require("pentaglot.options")
local untitled = require("pentaglot.untitled")

local M = {}

local NAME = "pentaglot"
local TIMEOUT_MS = 3000
local WAIT_MS = 10000
local ROOT_MARKERS = { "pentaglot.toml", ".git" }

local function show_references(command, context)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local items = vim.lsp.util.locations_to_items(command.arguments[3], client.offset_encoding)
  if #items == 0 then
    return vim.notify("Nothing uses this.")
  end
  vim.fn.setqflist({}, " ", { title = "Uses", items = items })
  vim.cmd("botright copen")
end

local commands = {
  ["pentaglot.run"] = function(_, context)
    require("pentaglot.run").run(context.bufnr)
  end,
  ["pentaglot.debug"] = function(_, context)
    require("pentaglot.debug").start(context.bufnr)
  end,
  ["pentaglot.debugTrial"] = function(command)
    local uri, moment = unpack(command.arguments)
    require("pentaglot.debug").start(vim.uri_to_bufnr(uri), moment)
  end,
  ["pentaglot.showReferences"] = show_references,
}

-- The project: by a marker, else the working directory if the file is in it. A home folder is too much to check.
---@param buffer integer
---@return string?
local function root_of(buffer)
  local any = languages.is_library(buffer) and M.clients()[1]
  if any then
    return any.root_dir
  end
  local cwd, path = vim.fs.normalize(vim.fn.getcwd()), vim.fs.normalize(untitled.path(buffer))
  path = path == "" and vim.fs.joinpath(cwd, "untitled") or path
  local holds_home = vim.startswith(vim.fs.normalize("~") .. "/", (cwd:gsub("/?$", "/", 1)))
  return vim.fs.root(path, vim.lsp.config and vim.lsp.config[NAME].root_markers or ROOT_MARKERS)
    or (not holds_home and vim.startswith(path, cwd .. "/") and cwd or nil)
end

---@return vim.lsp.Config
function M.config()
  return {
    cmd = install.command("lsp") or { NAME, "lsp" },
    filetypes = languages.ids,
    root_markers = ROOT_MARKERS,
    root_dir = function(buffer, start)
      start(root_of(buffer))
    end,
    capabilities = vim.tbl_deep_extend("force", vim.lsp.protocol.make_client_capabilities(), {
      workspace = { fileOperations = { willRename = true, didRename = true } },
    }),
    init_options = { clientCommands = vim.tbl_keys(commands) },
    settings = { pentaglot = options().settings },
    commands = commands,
  }
end

---@return vim.lsp.Client[]
function M.clients()
  return vim.lsp.get_clients({ name = NAME })
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = NAME })[1]
end

-- Like `client`, but waits for one that is starting, and says if there is none.
---@param buffer integer
function M.required(buffer)
  local function is_ready()
    return M.client(buffer) ~= nil
  end
  if not (install.command() and vim.wait(TIMEOUT_MS, is_ready, 10)) then
    vim.notify("Pentaglot: the server is not running. See :checkhealth pentaglot.", vim.log.levels.ERROR)
  end
  return M.client(buffer)
end

-- The client whose project holds a path, else the current buffer's, else any.
---@param path string
---@return vim.lsp.Client?
function M.client_near(path)
  return vim.iter(M.clients()):find(function(client)
    return client.root_dir and vim.startswith(path, client.root_dir .. "/")
  end) or M.client(0) or M.clients()[1]
end

-- Calls a client's method. In Neovim 0.10 those take no `self`.
function M.call(client, method, ...)
  if vim.fn.has("nvim-0.11") == 1 then
    return client[method](client, ...)
  end
  return client[method](...)
end

---@param buffer integer
function M.about(buffer)
  return { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
end

-- Makes a request and waits for the answer.
---@param client? vim.lsp.Client
---@return any result
---@return string? failure
function M.ask(client, method, params)
  if not client then
    return nil, "the server is not running. It starts when you open a program"
  end
  local response = M.call(client, "request_sync", method, params, WAIT_MS)
  if not response then
    return nil, "the server does not answer"
  end
  return response.result, response.err and response.err.message
end

-- Changes settings until Neovim ends, for the servers that run and those to come.
---@param settings table
function M.configure(settings)
  vim.g.pentaglot = vim.tbl_deep_extend("force", options(), { settings = settings })
  if vim.lsp.config then
    vim.lsp.config(NAME, { settings = { pentaglot = settings } })
  end
  for _, client in ipairs(M.clients()) do
    client.settings.pentaglot = vim.tbl_deep_extend("force", client.settings.pentaglot or {}, settings)
    M.call(client, "notify", "workspace/didChangeConfiguration", { settings = client.settings })
  end
end

function M.toggle_live_values()
  local client = M.client(0)
  local settings = client and client.settings.pentaglot or options().settings or {}
  local is_on = not settings.liveValues
  M.configure({ liveValues = is_on })
  if is_on and client then
    vim.lsp.inlay_hint.enable(true, { bufnr = 0 })
  end
  vim.notify("Pentaglot: live values are " .. (is_on and "on." or "off."))
end

---@param buffer integer
local function show_lenses(buffer)
  if vim.lsp.codelens.enable then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  local function refresh()
    if vim.fn.mode() ~= "i" and M.client(buffer) then
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end
  end
  -- The server sends diagnostics whenever a file's meaning changes, also through a file that it includes.
  vim.api.nvim_create_autocmd({ "DiagnosticChanged", "InsertLeave" }, {
    group = vim.api.nvim_create_augroup("pentaglot-lenses-" .. buffer, {}),
    buffer = buffer,
    callback = vim.schedule_wrap(refresh),
  })
end

---@param buffer integer
---@param client_id integer
function M.attached(buffer, client_id)
  if vim.lsp.get_client_by_id(client_id).name == NAME and not languages.is_library(buffer) then
    show_lenses(buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

-- Neovim 0.11 and newer start the server on their own from now on.
function M.enable()
  if vim.lsp.enable and install.command() then
    vim.lsp.enable(NAME)
  end
end

---@param buffer integer
local function start(buffer)
  if vim.api.nvim_buf_is_loaded(buffer) and languages.of(buffer) and vim.bo[buffer].buftype == "" then
    local config = vim.deepcopy(vim.lsp.config and vim.lsp.config[NAME] or M.config())
    local function start_in(root)
      config.name, config.root_dir = NAME, root
      vim.lsp.start(config, { bufnr = buffer })
    end
    if type(config.root_dir) == "function" then
      config.root_dir(buffer, start_in)
    else
      start_in(config.root_dir)
    end
  end
end

---@param buffer integer
function M.opened(buffer)
  if languages.is_library(buffer) then
    vim.bo[buffer].modifiable = false
  end
  if not install.command() then
    return vim.notify_once(install.missing, vim.log.levels.WARN)
  end
  untitled.name(buffer)
  -- The server learns a document's language only when it is opened.
  if vim.b[buffer].pentaglot_language ~= languages.of(buffer) then
    vim.b[buffer].pentaglot_language = languages.of(buffer)
    M.reopen(buffer)
  end
  if not vim.lsp.enable then
    start(buffer)
  end
end

-- Call it before a buffer's name changes: Neovim would send edits of a document that it never opened.
---@param buffer integer
function M.reopen(buffer)
  local client = M.client(buffer)
  if client then
    vim.lsp.buf_detach_client(buffer, client.id)
    vim.schedule_wrap(start)(buffer)
  end
end

function M.restart()
  if not install.command() then
    return vim.notify(install.missing, vim.log.levels.ERROR)
  end
  for _, client in ipairs(M.clients()) do
    -- One that hangs is killed.
    for _, force in ipairs({ false, true }) do
      M.call(client, "stop", force)
      if vim.wait(TIMEOUT_MS, function()
        return vim.lsp.get_client_by_id(client.id) == nil
      end, 10) then
        break
      end
    end
    vim.diagnostic.reset(vim.lsp.diagnostic.get_namespace(client.id))
  end
  M.enable()
  vim.tbl_map(start, vim.api.nvim_list_bufs())
  vim.notify("Pentaglot: the server restarts.")
end

function M.open_log()
  local path = vim.lsp.log.get_filename()
  if vim.fn.getfsize(path) <= 0 then
    return vim.notify("The log is empty: no language server has reported a fault.")
  end
  vim.cmd("tab sview + " .. vim.fn.fnameescape(path))
end

---@param buffer integer
---@return string? dialect The one that the editor's settings choose for the buffer's language.
function M.dialect(buffer)
  local client = M.client(buffer)
  local settings = client and client.settings.pentaglot or options().settings or {}
  local dialect = vim.tbl_get(settings, "dialects", languages.of(buffer))
  return dialect and dialect ~= "auto" and tostring(dialect) or nil
end

-- Asks whether a compile error keeps the buffer's program from starting. No, if the server cannot say in time.
---@param buffer integer
---@param callback fun(has_compile_error: boolean)
function M.has_compile_error(buffer, callback)
  local deadline = vim.uv.now() + TIMEOUT_MS
  local is_asked, answer = false, nil
  local function poll()
    local client = not is_asked and M.client(buffer)
    if client then -- It may still have been starting at first.
      is_asked = true
      M.call(client, "request", "pentaglot/rejection", M.about(buffer), function(_, location)
        answer = type(location) == "table"
      end, buffer)
    end
    if answer ~= nil or vim.uv.now() > deadline then
      return callback(answer == true)
    end
    vim.defer_fn(poll, 10)
  end
  poll()
end

return M
