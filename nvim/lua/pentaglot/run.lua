-- Runs a buffer, as it reads on screen, in a terminal split.
local install = require("pentaglot.install")

local M = {}

local HEIGHT = 12

local last_terminal ---@type integer?

-- Whether a Blizzard 4 program draws or reads keys. One that only prints reads better as plain output.
local function uses_panel(program)
  if program.language ~= "b4" then
    return false
  end
  for line in vim.gsplit(program.text:lower(), "\n") do
    local code = line:gsub("^%s*//.*", ""):gsub('"[^"]*"', "")
    if code:find("%f[%a]vram%f[%A]") or code:find("%f[%a]kbd%f[%A]") or code:find("sys_keyboard_addr") then
      return true
    end
  end
  return false
end

-- The screen needs a whole tab. The run before this one ends, and gives up its place.
local function open_window(whole_tab)
  if last_terminal and vim.api.nvim_buf_is_valid(last_terminal) then
    vim.api.nvim_buf_delete(last_terminal, { force = true })
  end
  vim.cmd(whole_tab and "tabnew" or ("botright " .. HEIGHT .. "new"))
  last_terminal = vim.api.nvim_get_current_buf()
  vim.bo.bufhidden = "wipe"
end

---@param buffer integer
---@param display? boolean Whether to show Blizzard 4's screen. By default, if the program uses it.
function M.run(buffer, display)
  local program = require("pentaglot.program").of(buffer)
  if not program then
    return
  end
  if display == nil then
    display = uses_panel(program)
  end
  local copies = {}
  local function copy(text)
    local file = vim.fn.tempname()
    vim.fn.writefile(vim.split(text, "\n"), file, "b")
    table.insert(copies, file)
    return file
  end
  local command = assert(install.command("run", "--language", program.language, "--text-file", copy(program.text)))
  for path, text in pairs(program.unsaved) do
    vim.list_extend(command, { "--unsaved", path, copy(text) })
  end
  vim.list_extend(command, program.dialect and { "--default-dialect", program.dialect } or {})
  vim.list_extend(command, display and { "--display" } or {})
  vim.list_extend(command, { "--", program.name })

  open_window(display)
  local job = {
    cwd = program.folder,
    on_exit = function()
      vim.tbl_map(os.remove, copies)
    end,
  }
  if vim.fn.has("nvim-0.11") == 1 then
    vim.fn.jobstart(command, vim.tbl_extend("error", job, { term = true }))
  else
    vim.fn.termopen(command, job)
  end
  vim.cmd.startinsert()
end

return M
