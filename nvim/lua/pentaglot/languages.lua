-- The five languages. A file type has the name of its language's id.
local M = {}

local languages = {
  snowflake = { extensions = { "sn" }, options = { commentstring = ";; %s", comments = ":;;" } },
  granite = { extensions = { "granite" }, options = { commentstring = ":0 %s", comments = "b::0" } },
  pongo = { extensions = { "pgo" }, options = { commentstring = "# %s", comments = ":#" } },
  b4 = { extensions = { "b4" }, options = { commentstring = "// %s", comments = "://" } },
  knl = { extensions = { "k", "kh" }, options = { commentstring = "// %s", comments = "s1:/*,mb:*,ex:*/,://" } },
}

-- As `pentaglot format` indents. Blizzard 4 allows nothing else.
local MARGINS = { expandtab = true, shiftwidth = 2, softtabstop = 2 }

---@type string[]
M.ids = vim.tbl_keys(languages)
table.sort(M.ids)

function M.detect()
  local extensions = {}
  for id, language in pairs(languages) do
    for _, extension in ipairs(language.extensions) do
      extensions[extension], extensions[extension:upper()] = id, id
    end
  end
  vim.filetype.add({ extension = extensions })
end

---@param id string
function M.prepare_buffer(id)
  local undo = {}
  for name, value in pairs(vim.tbl_extend("error", languages[id].options, MARGINS)) do
    vim.opt_local[name] = value
    table.insert(undo, name .. "<")
  end
  vim.b.undo_ftplugin = "setlocal " .. table.concat(undo, " ")
end

---@param buffer integer
---@return string? id
function M.of(buffer)
  local filetype = vim.bo[buffer].filetype
  return languages[filetype] and filetype or nil
end

-- Like `of`, with a message if the buffer is in none of the languages.
---@param buffer integer
---@return string? id
function M.required(buffer)
  if not M.of(buffer) then
    local message = "Pentaglot: the file type is none of %s."
    vim.notify(message:format(table.concat(M.ids, ", ")), vim.log.levels.ERROR)
  end
  return M.of(buffer)
end

-- Whether this is a page that the server wrote to describe a standard library.
---@param buffer integer
function M.is_library(buffer)
  return vim.fs.normalize(vim.api.nvim_buf_get_name(buffer)):find("/pentaglot/library%-[^/]+$") ~= nil
    and vim.bo[buffer].readonly
end

return M
