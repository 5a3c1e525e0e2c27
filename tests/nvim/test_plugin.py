"""The plugin's commands, and the language server through Neovim's client."""

from pathlib import Path

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES

pytestmark = pytest.mark.editor

# For each language: a program that prints 42, a place to hover with a piece of the answer, and a mistake.
PROGRAMS = {
    "snowflake": ("02 01 count\n12 01 42\n03 00 01", (3, 0), "OUT count", "20 07", "undefined-label"),
    "granite": (":>41,n:^n\n:!n", (2, 0), "print n", ":<nowhere", "undefined-label"),
    "pongo": ("short n = 42;\nprintln n;", (2, 8), "short n", "goto nowhere;", "undefined-label"),
    "b4": ("var u16 n 42\nsys.print_u16(n)", (2, 14), "u16 n", "n = missing", "undefined-name"),
    "knl": ("var n; 42 n $;\nprint n;", (2, 6), "var n", "goto nowhere;", "undefined-label"),
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_diagnostic_a_hover_and_the_run_lens(nvim, language):
    text, place, described, mistake, code = PROGRAMS[language]
    name = f"-main{LANGUAGES[language].extension}"
    lua = """
        vim.cmd.edit(given.name)
        local code = first_diagnostic().code
        vim.cmd("$delete")
        local hovered = hover(unpack(given.place))
        run_lens(1, "Run file")
        report({ code, hovered, terminal_text("42"), #vim.api.nvim_tabpage_list_wins(0) })
    """
    found, hover, output, windows = nvim(lua, {name: f"{text}\n{mistake}"}, name=name, place=place)
    assert found == code
    assert described in hover
    assert (output[:2], windows) == ("42", 2)


def test_columns_after_an_emoji_and_lenses_that_follow_edits(nvim):
    lua = """
        vim.cmd.edit("a.granite")
        local column = first_diagnostic().col
        vim.api.nvim_buf_set_text(0, 1, column, 1, column + 4, { "top" })
        run_lens(1, "1 use")
        local use = vim.fn.getqflist()[1]
        report({ column, use.lnum, use.col - 1 })
    """
    column = len(":>😀,a:!a:<".encode())
    assert nvim(lua, {"a.granite": ":@top\n:>😀,a:!a:<tpoo"}) == [column, 2, column]


def test_an_unnamed_buffer_runs_and_reads_input(nvim):
    lua = """
        vim.api.nvim_buf_set_lines(0, 0, -1, true, { ":?n:^n:!n" })
        vim.bo.filetype = "granite"
        vim.cmd.PentaglotRun()
        terminal_text("?")
        vim.fn.chansend(vim.bo.channel, "41\\r")
        report(terminal_text("42"))
    """
    assert nvim(lua).split("\n")[:2] == ["? 41", "42"]


def test_a_run_takes_the_unsaved_text_of_a_header(nvim):
    lua = """
        vim.cmd.edit("part.kh")
        vim.fn.setline(1, "print 42;")
        vim.cmd.split("main.k")
        vim.cmd.PentaglotRun()
        report(terminal_text("42"))
    """
    assert nvim(lua, {"main.k": '#include "part.kh"', "part.kh": "print 1;"})[:2] == "42"


def test_a_program_that_draws_gets_the_display(nvim):
    lua = """
        vim.cmd.edit("a.b4")
        vim.cmd.PentaglotRun()
        report({ vim.api.nvim_get_chan_info(vim.bo.channel).argv, vim.fn.tabpagenr() })
    """
    arguments, tab = nvim(lua, {"a.b4": "sys.vram.set_pixel(1, 1, true)"})
    assert (arguments[-3:], tab) == (["--display", "--", "a.b4"], 2)


def test_settings_reach_the_server_and_the_run(nvim):
    before = """vim.g.pentaglot = {
        settings = { dialects = { knl = "0.2" }, severities = { ["unused-variable"] = "error" } }
    }"""
    lua = """
        vim.cmd.edit("a.k")
        local code = first_diagnostic().code
        vim.cmd.PentaglotRun()
        report({ code, terminal_text("42") })
    """
    code, output = nvim(lua, {"a.k": "var idle; print 4; print 2;"}, before)
    assert (code, output[:2]) == ("unused-variable", "42")


def test_file_types_comments_and_highlighting_need_no_server(nvim):
    samples = {
        "snowflake": ("14 01 a;b ;; note", {1: "Statement", 4: "Constant", 8: "Constant", 14: "Comment"}),
        "granite": (":>a,b:0 note:!b", {1: "Statement", 3: "Constant", 5: "", 9: "Comment", 13: "Statement"}),
        "pongo": ('print "#"; # note', {1: "Statement", 8: "Constant", 14: "Comment"}),
        "b4": ("if 1 // 2", {1: "Statement", 4: "Constant", 9: "Constant"}),
        "knl": ('print "//"; /* a */ n', {1: "Statement", 9: "Constant", 16: "Comment", 21: ""}),
    }
    cases = {
        f"{language.id}{spelling}": language
        for language in LANGUAGES.values()
        for extension in language.extensions
        for spelling in (extension, extension.upper())
    }
    lua = """
        local found = {}
        for name, columns in pairs(given.columns) do
          vim.cmd.edit(name)
          local groups = vim.tbl_map(function(column) return highlight_at(1, column) end, columns)
          found[name] = { vim.bo.filetype, vim.bo.commentstring, groups }
        end
        report({ found, messages })
    """
    found, messages = nvim(
        lua,
        {name: samples[language.id][0] for name, language in cases.items()},
        'vim.g.pentaglot = { command = "/nowhere/pentaglot" } vim.cmd.colorscheme("vim")',
        columns={name: list(samples[language.id][1]) for name, language in cases.items()},
    )
    assert found == {
        name: [language.id, f"{language.comment} %s", list(samples[language.id][1].values())]
        for name, language in cases.items()
    }
    (message,) = messages
    assert ":PentaglotInstall" in message


def test_debugging_without_nvim_dap_says_what_is_missing(nvim):
    lua = 'vim.cmd.edit("a.granite") run_lens(1, "Debug file") report(messages)'
    (message,) = nvim(lua, {"a.granite": ":~"})
    assert "needs the nvim-dap plugin" in message


def test_what_nvim_dap_is_given(nvim):
    before = """vim.opt.rtp:append(vim.env.NVIM_DAP) require("dap").run = function(configuration)
        require("dap").adapters[configuration.type](function(adapter)
          adapter.enrich_config(configuration, function(launch) report({ adapter.args, launch }) end)
        end)
    end"""
    lua = 'vim.cmd.edit("a.granite") vim.fn.setline(1, ":0 unsaved") vim.cmd.PentaglotDebug()'
    arguments, launch = nvim(lua, {"a.granite": ":~"}, before)
    assert (arguments, launch["text"], launch["language"]) == (["dap"], ":0 unsaved\n", "granite")
    assert Path(launch["program"]) == Path(launch["cwd"], "a.granite")


def test_health_and_help(nvim):
    lua = """
        vim.cmd.checkhealth("pentaglot")
        local health = wait_for("the report", function()
          local text = table.concat(vim.fn.getline(1, "$"), "\\n")
          return text:find("nvim%-dap") and text
        end)
        local lines = {}
        for name in pairs(vim.api.nvim_get_commands({})) do
          if vim.startswith(name, "Pentaglot") then
            vim.cmd.help(":" .. name)
            lines[name] = vim.fn.getline(".")
          end
        end
        report({ health, lines })
    """
    health, help_lines = nvim(lua)
    assert "OK pentaglot" in health
    assert "ERROR" not in health
    assert len(help_lines) == 12
    assert all(f"*:{name}*" in line for name, line in help_lines.items())


@pytest.mark.parametrize("opened", [[], ["a.k"], ["latest.k"], ["latest.k", "a.k"]], ids=str)
def test_a_rename_edits_a_linked_file_once(nvim, opened):
    lua = """
        assert(vim.uv.fs_symlink("a.k", "latest.k"))
        vim.fn.mkdir(".git")
        for _, name in ipairs(given.opened) do
          vim.cmd.edit(name)
        end
        vim.cmd.edit("lib.kh")
        wait_for("the server", function()
          return vim.lsp.get_clients({ bufnr = 0 })[1]
        end)
        vim.fn.cursor(1, 7)
        vim.lsp.buf.rename("go_on")
        wait_for("the rename", function()
          return vim.bo.modified
        end)
        vim.cmd.wall()
        report({ vim.fn.readfile("a.k"), vim.fn.readfile("lib.kh"), vim.uv.fs_readlink("latest.k") })
    """
    files = {"a.k": '#include "lib.kh"\ngoto go;', "lib.kh": "label go;"}
    assert nvim(lua, files, opened=opened) == [['#include "lib.kh"', "goto go_on;"], ["label go_on;"], "a.k"]
