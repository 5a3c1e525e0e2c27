-- The plugin's entry module: `setup()`, the user commands and the autocommands.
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
    complete = function()
      return { "display", "plain" }
    end,
  })
  vim.api.nvim_create_user_command("PentaglotDebug", function()
    require("pentaglot.debug").start(terminals.program_buffer())
  end, { desc = "Debug this buffer with nvim-dap" })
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
