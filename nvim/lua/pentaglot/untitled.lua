-- A stand-in name for a buffer that has none, since Neovim's client knows a document only by its name.
local languages = require("pentaglot.languages")

local M = {}

local PREFIX = "untitled://"

-- The buffer's file. Empty if it has none yet.
---@param buffer integer
function M.path(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  return vim.startswith(name, PREFIX) and "" or name
end

-- Makes `:write` work as in a buffer with no name: it needs a file, which the buffer is then named after.
local function guard_writing(buffer, name)
  local group = vim.api.nvim_create_augroup("pentaglot-untitled-" .. buffer, {})
  vim.api.nvim_create_autocmd("BufWriteCmd", {
    group = group,
    pattern = name,
    callback = function()
      vim.notify("E32: No file name. Use :write {file}.", vim.log.levels.ERROR)
    end,
  })
  vim.api.nvim_create_autocmd("BufWritePost", {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function(event)
      if M.path(buffer) == "" then
        vim.cmd("silent keepalt file " .. vim.fn.fnameescape(event.match))
        -- Only a write of its own tells Neovim that the buffer and the file are one.
        vim.cmd("silent noautocmd write!")
      end
    end,
  })
end

---@param buffer integer
function M.name(buffer)
  if vim.api.nvim_buf_get_name(buffer) == "" and vim.bo[buffer].buftype == "" and vim.bo[buffer].buflisted then
    local name = ("%s%d.%s"):format(PREFIX, buffer, languages.extension(buffer))
    vim.api.nvim_buf_set_name(buffer, name)
    guard_writing(buffer, name)
  end
end

return M
