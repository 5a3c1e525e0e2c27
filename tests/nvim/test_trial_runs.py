"""A trial run's finding, its way into the debugger, and live values."""

import pytest

pytestmark = pytest.mark.editor

SHARE = ":?text\n:?n\n:@top\n:d60,n,each\n:!each\n:vn\n:+top,n,-1\n:!text"


def test_a_finding_opens_in_the_debugger_and_live_values_are_switched(nvim):
    lua = """
        vim.cmd.edit("share.granite")
        local message = first_diagnostic().message
        local function first_value()
          for _, found in ipairs(vim.lsp.inlay_hint.get({ bufnr = 0 })) do
            if vim.startswith(found.inlay_hint.label, "«") then return found.inlay_hint.label end
          end
        end
        local stopped
        require("dap").listeners.after.event_stopped.test = function(session) stopped = session.config end
        vim.api.nvim_win_set_cursor(0, { 4, 2 })
        vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.command ~= nil end })
        wait_for("the stop", function() return stopped end)
        vim.cmd.PentaglotLiveValues()
        local value = wait_for("a live value", first_value)
        vim.cmd.PentaglotLiveValues()
        wait_for("no live value", function() return not first_value() end)
        report({ message, value, stopped.stdin, stopped.stopAtStep })
    """
    files = {"share.granite": SHARE, "share.in": "${file}\n3"}
    message, *rest = nvim(lua, files, before="vim.opt.rtp:prepend(vim.env.NVIM_DAP)")
    assert message.endswith("on the 4th turn, `n` is 0 and `each` is 60.")
    assert rest == ['« text → "${file}" · printed "? " »', "${file}\n3\n", 18]
