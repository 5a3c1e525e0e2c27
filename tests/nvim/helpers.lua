-- What the tests' Lua can call. `report` hands a value back to pytest.
local DEADLINE = 60000

messages = {}
vim.notify = function(message)
  table.insert(messages, message)
end

function report(value)
  vim.fn.writefile({ vim.json.encode(value) }, vim.env.REPORT)
end

function wait_for(what, found)
  local value
  vim.wait(DEADLINE, function()
    value = found()
    return value and true
  end, 10)
  assert(value, "waited in vain for " .. what)
  return value
end

function first_diagnostic()
  return wait_for("a diagnostic", function()
    return vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })[1]
  end)
end

function hover(line, column)
  vim.api.nvim_win_set_cursor(0, { line, column })
  vim.lsp.buf.hover()
  local window = wait_for("the hover", function()
    return vim.b.lsp_floating_preview
  end)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true)
  vim.api.nvim_win_close(window, true)
  return table.concat(lines, "\n")
end

-- Waits until the lens is drawn, then runs it as a user would.
function run_lens(line, title)
  wait_for("the lens " .. title, function()
    vim.cmd("redraw!")
    local marks = vim.api.nvim_buf_get_extmarks(0, -1, { line - 1, 0 }, { line - 1, -1 }, { details = true })
    return vim.inspect(marks):find(title, 1, true)
  end)
  local chosen = false
  vim.ui.select = function(options, settings, choose)
    chosen = true
    choose(vim.iter(options):find(function(option)
      return vim.startswith(settings.format_item(option), title)
    end))
  end
  vim.api.nvim_win_set_cursor(0, { line, 0 })
  vim.lsp.codelens.run()
  wait_for("the choice among the line's lenses", function()
    return chosen
  end)
end

function terminal_text(wanted)
  return wait_for(wanted .. " in a terminal", function()
    local text = table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
    return vim.bo.buftype == "terminal" and text:find(wanted, 1, true) and vim.trim(text)
  end)
end

function highlight_at(line, column)
  return vim.fn.synIDattr(vim.fn.synIDtrans(vim.fn.synID(line, column, true)), "name")
end

-- A second Neovim, with nvim-dap or its stand-in, that gets keys as from a keyboard. A script's own Neovim never
-- waits for a key, so it has no Terminal mode.
function start_editor(file)
  local command = { vim.env.EDITOR, "--embed", "--headless", "-n", "-i", "NONE", "-u", vim.env.INIT, "--cmd" }
  vim.list_extend(command, { "lua vim.opt.rtp:append(vim.env.NVIM_DAP)", "--", file })
  local channel = vim.fn.jobstart(command, { rpc = true })
  local editor = {}

  function editor.type(keys)
    vim.rpcrequest(channel, "nvim_input", keys)
  end

  function editor.get(expression)
    return vim.rpcrequest(channel, "nvim_exec_lua", "return " .. expression, {})
  end

  function editor.wait(condition)
    wait_for(condition, function()
      return not vim.rpcrequest(channel, "nvim_get_mode").blocking and editor.get(condition) == true
    end)
  end

  function editor.sees(text)
    editor.wait(("in_view():find(%q, 1, true) ~= nil"):format(text))
  end

  -- Once back in Normal mode: where keys go, and whether any has edited the file.
  function editor.state()
    editor.wait("vim.fn.mode() == 'n'")
    local state = editor.get("{ vim.bo.filetype, vim.fn.mode(), vim.fn.getbufinfo(1)[1].changed == 1, vim.v.errmsg }")
    assert(state[4] == "" or vim.startswith(state[4], "E21:"), state[4])
    return vim.list_slice(state, 1, 3)
  end

  return editor
end

-- The bar and the visible lines of each window of this tab but the source's.
function in_view()
  vim.cmd.redraw()
  local lines = {}
  for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
    local buffer = vim.api.nvim_win_get_buf(window)
    if vim.bo[buffer].buftype ~= "" then
      table.insert(lines, vim.wo[window].winbar)
      vim.list_extend(lines, vim.fn.getbufline(buffer, vim.fn.line("w0", window), vim.fn.line("w$", window)))
    end
  end
  return table.concat(lines, "\n")
end
