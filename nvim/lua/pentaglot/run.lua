-- Runs a buffer, as it reads on screen, in a terminal split.
local install = require("pentaglot.install")
local programs = require("pentaglot.program")
local server = require("pentaglot.server")
local terminals = require("pentaglot.terminal")

local M = {}

-- Enough of the output's end to hold the errors.
local TAIL = 64 * 1024

-- The first error among the lines that `pentaglot run` printed.
local function first_error(output, program, buffer)
  for _, line in ipairs(vim.split((output:gsub("\27%[[%d;]*m", "")), "\r?\n")) do
    local path, row, column, message = line:match("^(.-):(%d+):(%d+): error: (.*)")
    if path then
      local file = vim.iter({ vim.fs.joinpath(program.folder, path), path }):find(function(candidate)
        return vim.fn.filereadable(candidate) == 1
      end)
      -- The program's last output may stand on the same line.
      local found = (path == program.name or not file) and vim.endswith(path, program.name) and buffer
      found = found or (file and vim.fn.bufadd(file))
      if found then
        return { buffer = found, line = tonumber(row), column = tonumber(column), message = message }
      end
    end
  end
end

-- A compile error leads to the line. After a run-time error the user may still be typing, so the focus stays.
local function show_failure(terminal, location, is_compile_error)
  if is_compile_error and #vim.api.nvim_tabpage_list_wins(0) == 1 and vim.fn.tabpagenr("$") > 1 then
    vim.cmd.tabclose()
    vim.fn.win_gotoid(terminal.origin)
    terminal:show()
  end
  local window = terminal:show_error(location, "utf-32")
  if is_compile_error then
    vim.api.nvim_set_current_win(window)
    vim.api.nvim_win_set_cursor(terminal:show(), { 1, 0 })
  end
end

---@param buffer integer
---@param display? boolean Whether to show Blizzard 4's screen. By default, if the program uses it.
function M.run(buffer, display)
  local program = programs.of(buffer)
  if not program then
    return
  end
  if display == nil then
    display = programs.uses_screen(buffer)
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

  local terminal = terminals.new(buffer)
  if display then
    vim.cmd("tab sbuffer " .. terminal.buffer)
  else
    vim.api.nvim_set_current_win(terminal:show())
  end
  -- A bar that came only at the end would push the first line of output out of view.
  terminal:set_notice("Ctrl-C ends the program. Ctrl-\\ Ctrl-N gives the keys back to Neovim.")
  local output = ""
  local job = {
    cwd = program.folder,
    on_stdout = function(_, lines)
      output = (output .. table.concat(lines, "\n")):sub(-TAIL)
    end,
    on_exit = function(_, exit_code)
      vim.tbl_map(os.remove, copies)
      local location = exit_code == 1 and first_error(output, program, buffer)
      if location then
        server.has_compile_error(buffer, function(has_compile_error)
          if terminal:has_focus() and vim.api.nvim_buf_is_valid(buffer) then
            -- The answer is about the buffer as it is now.
            show_failure(terminal, location, has_compile_error and programs.text_of(buffer) == program.text)
          end
        end)
      end
    end,
  }
  if vim.fn.has("nvim-0.11") == 1 then
    vim.fn.jobstart(command, vim.tbl_extend("error", job, { term = true }))
  else
    vim.fn.termopen(command, job)
  end
  vim.api.nvim_create_autocmd("TermClose", {
    buffer = terminal.buffer,
    callback = function()
      terminal:finish()
    end,
  })
  vim.api.nvim_create_autocmd("BufHidden", {
    buffer = terminal.buffer,
    callback = function()
      vim.fn.jobstop(vim.bo[terminal.buffer].channel)
    end,
  })
  vim.cmd.startinsert()
end

return M
