-- Moves or renames a file or a folder, and updates the includes. Neovim's own rename does not ask the server.
local server = require("pentaglot.server")

local M = {}

local function fail(message)
  vim.notify("Pentaglot: " .. message, vim.log.levels.ERROR)
end

local function absolute(path)
  return vim.fs.normalize(vim.fn.fnamemodify(path, ":p"), { expand_env = false })
end

-- The edit names files by their old paths, so it is made first. Gives the buffers that had no other changes.
local function apply(edit, encoding)
  local uris = vim.tbl_keys(edit.changes or {})
  for _, change in ipairs(edit.documentChanges or {}) do
    table.insert(uris, change.textDocument.uri)
  end
  local buffers = vim.tbl_map(vim.uri_to_bufnr, uris)
  local saved = vim.tbl_filter(function(buffer)
    return not vim.bo[buffer].modified
  end, buffers)
  vim.lsp.util.apply_workspace_edit(edit, encoding)
  return buffers, saved
end

local function each_runs(buffers, command)
  for _, buffer in ipairs(buffers) do
    vim.api.nvim_buf_call(buffer, function()
      vim.cmd(command)
    end)
  end
end

---@param old string
---@param new string An existing folder, or a path that ends in a slash, is moved into.
function M.move(old, new)
  local is_into = vim.endswith(new, "/") or vim.fn.isdirectory(new) == 1
  old, new = absolute(old), absolute(new)
  new = is_into and vim.fs.joinpath(new, vim.fs.basename(old)) or new
  local status = vim.uv.fs_lstat(old)
  if not status then
    return fail(old .. " is not on disk.")
  elseif status.type == "link" then
    return fail(old .. " is a link, and Neovim would move the file that it leads to.")
  elseif vim.uv.fs_lstat(new) or vim.fn.bufloaded(new) == 1 then
    return fail(new .. " exists already.")
  elseif vim.startswith(new, old .. "/") then
    return fail("a folder cannot move into itself.")
  end
  local client = server.client_near(old)
  local params = { files = { { oldUri = vim.uri_from_fname(old), newUri = vim.uri_from_fname(new) } } }
  local edit, failure = server.ask(client, "workspace/willRenameFiles", params)
  if failure then
    return fail("nothing was moved: " .. failure .. ".")
  end
  local edited, saved = apply(edit or {}, client.offset_encoding)
  local _, reason = pcall(vim.cmd, ("silent lua vim.lsp.util.rename(%q, %q)"):format(old, new))
  if not vim.uv.fs_lstat(new) then
    each_runs(edited, "silent undo")
    return fail("nothing was moved: " .. tostring(reason))
  end
  each_runs(saved, "silent update")
  server.call(client, "notify", "workspace/didRenameFiles", params)
  local updated = #edited == 0 and "" or (" Updated the includes of %d file%s."):format(#edited, #edited > 1 and "s" or "")
  vim.notify(("Moved to %s.%s"):format(vim.fn.fnamemodify(new, ":~:."), updated))
end

return M
