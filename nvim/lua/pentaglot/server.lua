-- The language server's configuration, and what a buffer gets once it is attached.
local install = require("pentaglot.install")
local languages = require("pentaglot.languages")
local options = require("pentaglot.options")

local M = {}

local NAME = "pentaglot"
local TIMEOUT_MS = 3000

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
  ["pentaglot.showReferences"] = show_references,
}

---@return vim.lsp.Config
function M.config()
  return {
    cmd = install.command("lsp") or { NAME, "lsp" },
    filetypes = languages.ids,
    root_markers = { "pentaglot.toml", ".git" },
    init_options = { clientCommands = vim.tbl_keys(commands) },
    settings = { pentaglot = options().settings },
    commands = commands,
  }
end

---@param buffer integer
local function show_lenses(buffer)
  if vim.lsp.codelens.enable then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  local function refresh()
    if vim.fn.mode() ~= "i" and vim.lsp.get_clients({ bufnr = buffer, name = NAME })[1] then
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
  if vim.lsp.get_client_by_id(client_id).name == NAME then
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
function M.opened(buffer)
  if not install.command() then
    vim.notify_once(install.missing, vim.log.levels.WARN)
  elseif not vim.lsp.enable and vim.bo[buffer].buftype == "" then
    local config = M.config()
    config.name, config.root_dir = NAME, vim.fs.root(buffer, config.root_markers)
    vim.lsp.start(config, { bufnr = buffer })
  end
end

---@param buffer integer
---@return string? dialect The one that the editor's settings choose for the buffer's language.
function M.dialect(buffer)
  local client = vim.lsp.get_clients({ bufnr = buffer, name = NAME })[1]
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
    local client = not is_asked and vim.lsp.get_clients({ bufnr = buffer, name = NAME })[1]
    if client then -- It may still have been starting at first.
      is_asked = true
      local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
      local request = vim.fn.has("nvim-0.11") == 1 and client.request or function(_, ...)
        return client.request(...)
      end
      request(client, "pentaglot/rejection", params, function(_, location)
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
