"""A running program's terminal: what is in view, and where keys go."""

import pytest

pytestmark = pytest.mark.editor

TERMINAL = "pentaglot-terminal"
BOTH = pytest.mark.parametrize("command", ["PentaglotRun", "PentaglotDebug"])
F5 = 'vim.keymap.set("n", "<F5>", function() require("dap").continue() end)'
KEYS = """\
sys.vram.set_pixel(41, 40, true)
sys.vram.set_pixel(40, 43, true)
while true
  let u16 key = sys.kbd.get_charcode()
  if key > 0
    sys.print_u16(key + 1000)"""


@BOTH
def test_a_prompt_is_answered_and_later_keys_edit_nothing(nvim, command):
    lua = r"""
        local editor = start_editor("a.pgo")
        editor.type(":" .. given.command .. "<CR>")
        editor.sees("How many?")
        editor.type("49<BS>1<CR>")
        editor.sees("Ended")
        editor.sees("42")
        editor.type("xddaxddix")
        editor.wait("vim.startswith(vim.v.errmsg, 'E21') and vim.fn.mode() == 'n'")
        report({ editor.state(), editor.get("in_view()") })
    """
    state, view = nvim(lua, {"a.pgo": 'short n = input "How many?";\nprintln n + 1;'}, command=command)
    assert state == [TERMINAL, "n", False]
    assert "How many?41\n" in view


@BOTH
def test_keys_typed_before_the_prompt_are_the_programs(nvim, command):
    lua = r"""
        local editor = start_editor("a.granite")
        editor.type(":" .. given.command .. "<CR>dd<CR>")
        editor.sees("Ended")
        editor.wait("in_view():find('dd.+dd') ~= nil") -- The echo, and the output.
        report(editor.state())
    """
    assert nvim(lua, {"a.granite": ":?word:!word"}, command=command) == [TERMINAL, "n", False]


@BOTH
def test_single_keys_and_the_end_of_input(nvim, command):
    lua = r"""
        local editor = start_editor("a.sn")
        editor.type(":" .. given.command .. "<CR>")
        editor.wait("vim.fn.mode() == 't'")
        editor.sees("ready")
        editor.type("d")
        editor.sees("100")
        editor.type("<C-D>")
        editor.sees("Ended")
        report(editor.state())
    """
    program = "14 01 ready\n03 00 01\n04 02 01\n03 00 01\n04 01 01"
    assert nvim(lua, {"a.sn": program}, command=command) == [TERMINAL, "n", False]


@BOTH
@pytest.mark.parametrize(
    ("files", "place"),
    [
        (
            {"a.pgo": 'println 1;\nprintln "é😀"; short b = ;'},
            ["a.pgo", 2, len('println "é😀"; short b '.encode())],
        ),
        ({"a.k": '#include "part.kh"', "part.kh": "\n\nprint 1; ?"}, ["part.kh", 3, 9]),
        ({"a.b4": "sys.vram.clear()\nmissing = 1"}, ["a.b4", 2, 0]),
    ],
    ids=["columns", "header", "display"],
)
def test_a_compile_error_leads_to_the_line(nvim, command, files, place):
    lua = r"""
        local editor = start_editor(given.name)
        editor.wait("#vim.lsp.get_clients({ bufnr = 0 }) == 1")
        editor.type(":" .. given.command .. "<CR>")
        editor.wait("#vim.fn.getqflist() == 1")
        editor.sees("error")
        report(editor.get("{ vim.fn.expand('%:t'), vim.fn.line('.'), vim.fn.col('.') - 1, vim.fn.mode() }"))
    """
    assert nvim(lua, files, command=command, name=next(iter(files))) == [*place, "n"]


def test_a_later_error_is_shown_without_taking_the_keys(nvim):
    lua = r"""
        local editor = start_editor("a.pgo")
        editor.type(":PentaglotRun<CR>")
        editor.sees("?")
        editor.type("0<CR>")
        editor.wait("#vim.fn.getqflist() == 1")
        report({ editor.state(), editor.get("vim.fn.line('.', vim.fn.bufwinid(1))") })
    """
    program = 'short n = input "?";\nprint "so ";\nprintln 1 / n;'
    assert nvim(lua, {"a.pgo": program}) == [[TERMINAL, "n", False], 3]


def test_a_run_time_error_before_any_output_does_not_take_the_keys(nvim):
    lua = r"""
        local editor = start_editor("a.pgo")
        editor.wait("#vim.lsp.get_clients({ bufnr = 0 }) == 1")
        editor.type(":PentaglotRun<CR>")
        editor.wait("#vim.fn.getqflist() == 1")
        report({ editor.state(), editor.get("vim.fn.line('.', vim.fn.bufwinid(1))") })
    """
    assert nvim(lua, {"a.pgo": "short n = 0;\nprintln 1 / n;"}) == [[TERMINAL, "n", False], 2]


def test_a_breakpoint_set_after_an_unsaved_edit_stops_at_its_statement(nvim):
    lua = r"""
        local editor = start_editor("a.pgo")
        editor.type(":PentaglotDebug<CR>")
        editor.sees("?")
        editor.type("<C-\\><C-N><C-W>pggO<CR><Esc>")
        editor.type("5G:lua require('dap').toggle_breakpoint()<CR>gg<C-W>pi0<CR>")
        editor.wait("vim.fn.line('.', vim.fn.bufwinid(1)) == 5 and vim.fn.mode() == 'n'")
        editor.sees("102")
        report(editor.get("in_view()"))
    """
    program = 'short n = input "?";\n' + "\n".join(f"println {100 + line};" for line in range(2, 7))
    assert "103" not in nvim(lua, {"a.pgo": program})


def test_output_is_followed_and_a_stop_leaves_the_keys_with_the_source(nvim):
    lua = r"""
        local editor = start_editor("a.pgo")
        editor.type("G:lua require('dap').toggle_breakpoint()<CR>gg:PentaglotDebug<CR>")
        editor.wait("vim.fn.line('.', vim.fn.bufwinid(1)) == 3 and vim.fn.mode() == 'n'")
        editor.sees("\n50")
        report(editor.state())
    """
    program = "short n = 0;\nlbl again; n = n + 1; println n; if n < 50 goto again;\nprintln 0;"
    assert nvim(lua, {"a.pgo": program}) == ["pongo", "n", False]


def test_keys_for_a_game_never_reach_the_source_across_a_stop(nvim):
    lua = r"""
        local editor = start_editor("a.b4")
        editor.type("G:lua require('dap').toggle_breakpoint()<CR>gg:PentaglotDebug<CR>")
        editor.sees("⡈")
        editor.type("d")
        editor.wait("vim.fn.line('.', vim.fn.bufwinid(1)) == 6 and vim.fn.mode() == 'n'")
        editor.type("dd")
        editor.wait("vim.v.errmsg ~= ''")
        local stopped = editor.state()
        editor.type("<F5>")
        editor.sees("1100")
        editor.wait("vim.fn.mode() == 't'")
        editor.type("<Left>")
        editor.wait("vim.fn.mode() == 'n'")
        editor.type("i<F5>")
        editor.sees("1029")
        report(stopped)
    """
    assert nvim(lua, {"a.b4": KEYS}, F5) == [TERMINAL, "n", False]


@pytest.mark.parametrize("pause", ["<C-C>", "<Cmd>lua require('dap').pause()<CR>"])
def test_a_pause_while_the_program_waits(nvim, pause):
    lua = r"""
        local editor = start_editor("a.granite")
        editor.type(":PentaglotDebug<CR>")
        editor.sees("?")
        editor.type(given.pause)
        editor.wait("vim.fn.line('.', vim.fn.bufwinid(1)) == 2 and vim.fn.mode() == 'n'")
        editor.type("<F5>")
        editor.wait("vim.fn.mode() == 't'")
        editor.type("41<CR>")
        editor.sees("42")
        editor.sees("exit code 0")
        report(editor.state())
    """
    assert nvim(lua, {"a.granite": ":0 asks\n:?n\n:^n:!n"}, F5, pause=pause) == [TERMINAL, "n", False]


@pytest.mark.parametrize("restart", [":PentaglotDebug", ":lua require('dap').restart()"])
def test_an_edit_is_noticed_and_a_restart_runs_it(nvim, restart):
    lua = r"""
        local editor = start_editor("a.pgo")
        editor.type("Iprintln 11;<Esc>:PentaglotDebug<CR>")
        editor.sees("11")
        editor.wait("vim.fn.mode() == 't'")
        editor.type("<C-\\><C-N><C-W>p0w<C-A>")
        editor.sees("The source has changed")
        editor.type(":w<CR>" .. given.restart .. "<CR>")
        editor.sees("12")
        report(editor.get("{ in_view():find('changed') == nil, vim.fn.winnr('$') }"))
    """
    assert nvim(lua, {"a.pgo": 'short n = input "?";'}, restart=restart) == [True, 2]
