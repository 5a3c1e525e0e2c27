"""Counts, histories and seeking in a debugged run."""

import pytest

pytestmark = pytest.mark.editor

PROGRAM = ":>0,n\n:@again\n:^n\n:-again,n,3\n:!n\n"


def test_a_write_in_the_quickfix_list_seeks_and_the_counts_follow(nvim):
    lua = r"""
        local editor = start_editor("a.granite")
        local function count_is(count)
          editor.wait(([[vim.iter(vim.api.nvim_buf_get_extmarks(
            vim.fn.bufnr("a.granite$"), vim.api.nvim_create_namespace("pentaglot.counts"),
            { 2, 0 }, { 2, 0 }, { details = true }
          )):any(function(mark) return mark[4].virt_text[1][1] == "%d " end)]]):format(count))
        end
        editor.type(":PentaglotCounts<CR>:PentaglotDebug!<CR>")
        count_is(3)
        editor.wait("vim.bo.filetype == 'granite'")
        editor.type(":PentaglotHistory n<CR>")
        editor.sees("n = 3")
        local listed = editor.get("vim.tbl_map(function(item) return item.lnum end, vim.fn.getqflist())")
        editor.type("j<CR>")
        count_is(1)
        editor.type(":PentaglotSeek 0<CR>")
        count_is(0)
        editor.type(":PentaglotSeek $<CR>")
        count_is(3)
        report(listed)
    """
    assert nvim(lua, {"a.granite": PROGRAM}) == [1, 3, 3, 3]
