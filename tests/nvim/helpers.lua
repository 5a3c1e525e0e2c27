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
