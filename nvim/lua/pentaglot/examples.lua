-- The examples of the checkout that holds this plugin. They open as copies, which are the user's to change.
local install = require("pentaglot.install")

local M = {}

local originals = vim.fs.joinpath(install.checkout, "examples")
local copies = vim.fs.joinpath(vim.fn.stdpath("data"), "pentaglot", "examples")

---@return string[] names Such as `knl/hello.k`.
function M.names()
  local names = {}
  for name, kind in vim.fs.dir(originals, { depth = 2 }) do
    if kind == "file" and name:find("/") then
      table.insert(names, name)
    end
  end
  table.sort(names)
  return names
end

-- An example may include the files beside it, so they are copied too.
local function open_copy(name)
  local folder = vim.fs.dirname(name)
  vim.fn.mkdir(vim.fs.joinpath(copies, folder), "p")
  for file in vim.fs.dir(vim.fs.joinpath(originals, folder)) do
    local copy = vim.fs.joinpath(copies, folder, file)
    if not vim.uv.fs_stat(copy) then
      vim.fn.writefile(vim.fn.readfile(vim.fs.joinpath(originals, folder, file), "b"), copy, "b")
    end
  end
  vim.cmd("hide edit " .. vim.fn.fnameescape(vim.fs.joinpath(copies, name)))
end

---@param wanted string Part of a name. If several examples have it, the user chooses.
function M.open(wanted)
  local names = vim.tbl_filter(function(name)
    return name:find(wanted, 1, true) ~= nil
  end, M.names())
  if #names == 0 then
    vim.notify(("Pentaglot: no example in %s matches `%s`."):format(originals, wanted), vim.log.levels.ERROR)
  elseif #names == 1 then
    open_copy(names[1])
  else
    vim.ui.select(names, { prompt = "Open an example:" }, function(name)
      if name then
        open_copy(name)
      end
    end)
  end
end

return M
