"""What the real machine has and ours lacks: machine code in memory, and flash storage."""

import pytest

from support.fixtures import analyse, check_diagnostics
from support.running import run

_HEAD = "def f()\n  {inside:}\n### table:\n1\n###\nlet u16 target = 0x4000\n{top:}\nf()\n"


def codes(text, **options):
    return [(found.code, found.severity.label) for found in analyse("b4", text, **options).diagnostics]


@pytest.mark.parametrize(
    "line",
    [
        "{goto $target 0}",
        "{goto [&target]}",
        "{goto 0x4000 0}",
        "{goto vram.0 0}",
        "{goto pc+6 0}",
        "{goto ~func__main-6 0}",
        "{goto ~func_sys.restart 0}",
        "{goto ~func_f 0}",
        "{goto ~inside}",
        "{goto ~table}",
        "{goto ~top+3}",
        "{write 1 ~top+1}",
        "{write pc+5 &target}",
        "target = #~func__main#",
        "{call ~func_f sp+4}",
        "{return [sp+0] [sp+1]}",
    ],
)
def test_assembly_that_needs_machine_code_stops_only_a_run_that_reaches_it(line):
    text = _HEAD + "if target == %d\n  " + line + "\nsys.print_u16(1)\n"
    assert codes(text % 0) == [("unsupported-asm", "warning")]
    assert run("b4", text % 0)[:2] == ("1\n", "finished")
    assert run("b4", text % 0x4000)[:3] == ("", "unsupported-asm", 10)


def test_a_jump_that_is_not_taken_does_not_stop_the_run():
    text = "let u16 target = 1\n{goto $target 1}\n{goto ~func__main $target}\nsys.print_u16(2)\n"
    assert run("b4", text)[:2] == ("2\n", "finished")


def test_the_target_of_a_jump_is_read():
    assert codes("let u16 target\n{goto $target 0}\n") == [("unsupported-asm", "warning")]
    assert codes("var u16 target\n#goto $target 0#\n") == [("unsupported-asm", "warning")]


def test_an_offset_of_zero_is_the_label_itself():
    assert run("b4", "{goto ~end+0}\nsys.print_u16(1)\n{end:}\nsys.print_u16(2)\n").stdout == "2\n"


def test_a_loader_may_fill_the_start_of_ram():
    text = """
        global u16 kept = 7
        def fill(u16 at)
          repeat 1024
            *at = 0xffff
            at++
        fill(#ram.0#)
        sys.print_u16(kept)
        sys.print_string("up")
        """
    assert run("b4", text)[:2] == ("7\nup\n", "finished")


def test_constant_addresses_in_flash():
    check_diagnostics(
        "b4",
        """
        const u16 DATA = 8448
        let u16 w = #[8192]#
        //           ^^^^^^ warning no-flash
        {copy 8192 &w}
        //    ^^^^ no-flash
        {write 8192 &w}
        {write $w $DATA}
        //        ^^^^^ no-flash
        w = *DATA
        //   ^^^^ no-flash
        *DATA = w
         ^^^^ no-flash
        """,
    )


@pytest.mark.parametrize(
    "line", ["w = *p", "*p = w", "big = *p", "{copy 8192 &w}", "{write 1 $p}", "sys.mem_copy(p, 0x6000, 2)"]
)
def test_a_run_says_once_that_there_is_no_flash(line):
    outcome = run("b4", f"let u16 p = 8448\nlet u16 w\nlet u32 big\nrepeat 3\n  {line}\nsys.print_u16(w)\n")
    assert (outcome.stdout, outcome.warnings) == ("0\n", [(5, "no-flash")])


def test_the_classic_machine_never_had_flash():
    text = "var u16 w\n#copy 8192 &w#\nsys.print_u16(w)\n"
    assert (codes(text), run("b4", text).warnings) == ([], [])
