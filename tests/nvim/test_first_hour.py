"""The dialect, untitled buffers, the library's page, moving files, examples and the server's health."""

import pytest

pytestmark = pytest.mark.editor

STATUS = """
    local function status_is(label)
      wait_for(label, function() return require("pentaglot").status() == label end)
    end
"""


def test_the_dialect_follows_the_text_the_command_and_a_restart(nvim):
    lua = """
        vim.cmd.edit("a.b4")
        status_is("Blizzard 4 (classic)")
        vim.fn.setline(1, "let u16 n = 1")
        status_is("Blizzard 4 (1.5)")
        local choices = vim.fn.getcompletion("PentaglotDialect ", "cmdline")
        vim.cmd("PentaglotDialect")
        vim.cmd("PentaglotDialect 2")
        vim.cmd("PentaglotDialect classic")
        local before = vim.lsp.get_clients()[1].id
        vim.cmd.PentaglotRestart()
        local code = first_diagnostic().code
        status_is("Blizzard 4 (classic)")
        local is_new = vim.lsp.get_clients()[1].id ~= before
        vim.cmd.checkhealth("pentaglot")
        local health = wait_for("the report", function()
          return table.concat(vim.fn.getline(1, "$"), "\\n"):match("answers.*OK (Blizzard[^\\n]*)")
        end)
        report({ choices, vim.list_slice(messages, 1, 3), is_new, code, health })
    """
    chosen = "Blizzard 4 (classic): Set in the editor's settings."
    assert nvim(STATUS + lua, {"a.b4": "var u16 n 1"}) == [
        ["classic", "1.5", "auto"],
        [
            "Blizzard 4 (1.5): Line 1 uses `let`, which only 1.5 has.",
            "Pentaglot: Blizzard 4 has no dialect 2. Use classic, 1.5 or auto.",
            chosen,
        ],
        True,
        "wrong-dialect",
        chosen,
    ]


def test_untitled_buffers_are_checked_apart_and_take_the_name_of_their_file(nvim):
    lua = """
        local codes = {}
        for _, text in ipairs({ "goto nowhere;", "print missing;" }) do
          vim.cmd.enew()
          vim.fn.setline(1, text)
          vim.bo.filetype = "knl"
          table.insert(codes, first_diagnostic().code)
        end
        vim.cmd.write()
        pcall(vim.cmd.write, "nowhere/a.k")
        local is_kept = vim.bo.modified
        vim.bo.filetype = "pongo"
        status_is("Pongo (classic)")
        vim.cmd.write("a.k")
        assert(not vim.bo.modified)
        vim.bo.filetype = "knl"
        vim.fn.setline(1, "goto nowhere;")
        wait_for("the file's diagnostics", function()
          return (vim.diagnostic.get(0)[1] or {}).code == "undefined-label"
        end)
        vim.cmd.write()
        report({ codes, is_kept, vim.fn.expand("%:t"), vim.fn.readdir("."), vim.fn.readfile("a.k") })
    """
    codes = ["undefined-label", "undefined-name"]
    assert nvim(STATUS + lua) == [codes, True, "a.k", ["a.k"], ["goto nowhere;"]]


def test_the_library_page_is_read_only_and_coloured(nvim):
    lua = """
        vim.cmd.edit("a.b4")
        status_is("Blizzard 4 (classic)")
        vim.lsp.buf.definition()
        wait_for("the page", function() return vim.fn.expand("%:t") ~= "a.b4" end)
        status_is("Blizzard 4 (classic)")
        report({ vim.fn.getline("."), vim.bo.modifiable, highlight_at(1, 1), #vim.lsp.get_clients() })
    """
    assert nvim(STATUS + lua, {"a.b4": "sys.vram.clear()"}) == ["sig sys.vram.clear()", False, "Comment", 1]


def test_a_move_updates_the_includes_and_overwrites_nothing(nvim):
    lua = """
        vim.cmd.edit("b.kh")
        status_is("KNL (0.1)")
        vim.cmd("PentaglotMove a.k")
        vim.cmd("PentaglotMove lib/")
        status_is("KNL (0.1)")
        local first = vim.fn.readfile("a.k")
        vim.cmd("PentaglotMove lib my\\\\ parts")
        report({ first, vim.fn.readfile("a.k"), vim.fn.expand("%:."), messages[1] })
    """
    *found, refusal = nvim(STATUS + lua, {"a.k": '#include "b.kh"', "b.kh": "print 1;"})
    assert found == [['#include "lib/b.kh"'], ['#include "my parts/b.kh"'], "my parts/b.kh"]
    assert refusal.endswith("a.k exists already.")


def test_a_closed_file_s_problem_reaches_the_quickfix_list(nvim):
    lua = """
        vim.cmd.edit("a.k")
        wait_for("a problem", function() return vim.diagnostic.get()[1] end)
        vim.diagnostic.setqflist()
        local item = vim.fn.getqflist()[1]
        report({ vim.fs.basename(vim.fn.bufname(item.bufnr)), item.lnum })
    """
    assert nvim(lua, {"a.k": "print 1;", "b.pgo": "\ngoto nowhere;"}) == ["b.pgo", 2]


def test_an_example_is_a_copy_with_its_headers(nvim):
    lua = """
        vim.cmd("PentaglotExample knl/primes")
        local is_copy = vim.startswith(vim.fn.expand("%:p"), vim.env.XDG_DATA_HOME)
        report({ is_copy, vim.fn.readdir(vim.fn.expand("%:h")) })
    """
    is_copy, beside = nvim(lua)
    assert is_copy
    assert {"primes.k", "numbers.kh"} <= set(beside)
