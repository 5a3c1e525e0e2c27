-- A stand-in name for a buffer that has none, since Neovim's client knows a document only by its name.
local M = {}

local PREFIX = "untitled://"

-- The buffer's file. Empty if it has none yet.
---@param buffer integer
function M.path(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  return vim.startswith(name, PREFIX) and "" or name
end

-- BufWritePost also follows a write that failed.
local function is_stored(buffer, path)
  local is_read, lines = pcall(vim.fn.readfile, path)
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n")
  return is_read and table.concat(lines, "\n") == text
end

-- Makes `:write` work as in a buffer with no name: it needs a file, which the buffer is then named after.
local function guard_writing(buffer, name)
  local group = vim.api.nvim_create_augroup("pentaglot-untitled-" .. buffer, {})
  vim.api.nvim_create_autocmd("BufWriteCmd", {
    group = group,
    pattern = name,
    callback = vim.schedule_wrap(function()
      vim.notify("E32: No file name. Use :write {file}.", vim.log.levels.ERROR)
    end),
  })
  -- Neovim undoes what BufWritePost does to 'modified', so the write itself must reset it.
  vim.api.nvim_create_autocmd("BufWritePre", {
    group = group,
    buffer = buffer,
    callback = function()
      if M.path(buffer) == "" and not vim.o.cpoptions:find("+", 1, true) then
        vim.o.cpoptions = vim.o.cpoptions .. "+"
        vim.schedule(function()
          vim.o.cpoptions = vim.o.cpoptions:gsub("%+", "")
        end)
      end
    end,
  })
  vim.api.nvim_create_autocmd("BufWritePost", {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function(event)
      if M.path(buffer) == "" and is_stored(buffer, event.match) then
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
    local name = PREFIX .. buffer
    vim.api.nvim_buf_set_name(buffer, name)
    guard_writing(buffer, name)
  end
end

return M
