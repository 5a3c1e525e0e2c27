import os
import re
import signal
import struct
import subprocess
import sys
import zlib

import pytest

from pentaglot_server.processes import own_command
from support.command import DEADLINE, in_terminal, pentaglot
from support.running import CASES, EXAMPLES

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")
FOREVER = ":>tick,text:@again:!text:<again"


@pytest.fixture
def program(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def pixels(pbm):
    return b"".join(pbm.split()[3:])


@pytest.mark.parametrize(
    "case", [c for c in CASES if c.file(".exit") or c.file(".pbm")] + CASES[::12], ids=str
)
@pytest.mark.slow
def test_conformance_through_the_real_command(case, tmp_path):
    screen = ["--screen", tmp_path / "screen.pbm"] if case.file(".pbm") else []
    done = pentaglot("run", case.path.name, *case.arguments, *screen, stdin=case.stdin, cwd=case.path.parent)
    assert (done.stdout, done.returncode) == (case.stdout, case.exit_code)
    if screen:
        assert pixels(screen[1].read_bytes()) == pixels(case.file(".pbm"))


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_run_time_error_names_the_place_and_keeps_the_output(program, unbuffered):
    path = program("a.granite", ":>1,x:!x\n\t:dx,0,y\n")
    done = pentaglot("run", path.name, cwd=path.parent, env={"PYTHONUNBUFFERED": unbuffered})
    assert (done.returncode, done.stdout) == (1, "1\n")
    assert done.stderr == (
        "a.granite:2:2: error: Division by zero. [division-by-zero]\n"
        "    2 |     :dx,0,y\n      |     ^^^^^^^\n"
    )


def test_a_finding_neither_stops_a_run_nor_is_printed(program):
    done = pentaglot("run", program("a.granite", ":>1,x:=end,x,1:!nothing:@end:!x"))
    assert (done.returncode, done.stdout, done.stderr) == (0, "1\n", "")


def test_the_step_limit_is_exact(program):
    path = program("a.granite", ":>1,x:!x:!x")
    assert pentaglot("run", path, "--max-steps", 3).returncode == 0
    done = pentaglot("run", path, "--max-steps", 2)
    assert (done.returncode, done.stdout) == (1, "1\n")
    assert "step limit of 2 reached" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.sn"], "cannot read missing.sn: no such file"),
        (["."], "it is a folder"),
        (["a.txt"], "cannot tell the language"),
        (["a.granite", "--dialect", "b1"], "Granite has no dialect b1"),
        (["a.granite", "--screen", "out.png"], "has no screen"),
        (["a.granite", "--screen", "out.gif"], ".png or .pbm"),
        (["a.granite", "--max-steps", "-1"], "not a whole number"),
    ],
)
def test_wrong_usage(program, arguments, words):
    program("a.txt", ":~")
    done = pentaglot("run", *arguments, cwd=program("a.granite", ":~").parent)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_unsaved_text_runs_under_its_own_name(program):
    done = pentaglot(
        "run", "--language", "granite", "--text-file", program("temp", ":!x"), "--", "Untitled-1"
    )
    assert done.stderr.startswith("Untitled-1:1:1: error")


def test_a_seed_repeats_a_run(program):
    path = program("a.pgo", "println rand; println rand; println rand;")
    first, again, other = (pentaglot("run", path, "--seed", seed).stdout for seed in (1, 1, 2))
    assert first == again != other


def test_output_is_utf8_in_any_locale(program):
    path = program("é b.GRANITE", ":>héllo ❄,x:!x:^x")
    done = pentaglot("run", path, env={"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"})
    assert (done.stdout, done.returncode) == ("héllo ❄\n", 1)


def test_a_programs_text_cannot_steer_the_terminal(program):
    done = pentaglot("run", program("a.granite", ":!\x1b[2Jx"))
    assert "\x1b" not in done.stderr
    assert "\\x1b[2Jx" in done.stderr


def test_the_screen_is_saved_as_png_at_the_step_limit(program, tmp_path):
    path = program("a.b4", "sys.vram.set_pixel(1, 2)\nwhile true\n  pass\n")
    assert pentaglot("run", path, "--max-steps", 50, "--screen", tmp_path / "s.png").returncode == 1
    data = (tmp_path / "s.png").read_bytes()
    assert struct.unpack(">II", data[16:24]) == (128, 128)
    rows = zlib.decompressobj().decompress(data[data.index(b"IDAT") + 4 :])
    assert {at: byte for at, byte in enumerate(rows) if byte} == {2 * 17 + 1: 0x40}


@pytest.mark.parametrize("command", ["run", "check", "show", "format"])
def test_a_command_imports_only_what_it_needs(program, command):
    done = pentaglot(command, program("a.granite", ":~\n"), env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "granite.syntax" in done.stderr
    assert not any(
        name in done.stderr for name in ("pygls", "lsprotocol", "snowflake", "pongo", "knl", ".b4")
    )


@pytest.mark.parametrize("example", [e for e in EXAMPLES if e.path.stem == "hello"], ids=str)
def test_a_run_imports_no_editor_feature_and_nothing_slow(example):
    script = "import sys, pentaglot_server.cli.main as m; m.main(sys.argv[1:])\n"
    script += "print(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", script, "run", example.path],
        capture_output=True,
        text=True,
    )
    unwanted = (
        r"dataclasses|pathspec|parso\.(grammar|python\.(tree|parser))|pygls|.*\.(debugger|inspector|features)"
    )
    unwanted += r"|pentaglot_analyzers.*\.(ide|lints)|pentaglot.*\.(flowgraph|counting|profile)"
    assert "parso.parser" in done.stderr
    assert [name for name in done.stderr.split() if re.fullmatch(unwanted, name)] == []


@pytest.mark.parametrize(
    ("ending", "code"), [("close", 141), pytest.param("interrupt", 130, marks=posix_only)]
)
def test_a_closed_pipe_and_ctrl_c_end_a_run_quietly(program, ending, code):
    command = [*own_command(), "run", program("a.granite", FOREVER)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"tick\n"
            if ending == "close":
                process.stdout.close()
                process.stdout = None  # On Windows, `communicate` would read it.
            else:
                process.send_signal(signal.SIGINT)
            _, messages = process.communicate(timeout=DEADLINE)
        finally:
            process.kill()
    assert (messages, process.returncode) == (b"", code)


@posix_only
def test_a_button_takes_one_key_without_enter(program):
    with in_terminal("run", program("a.sn", "04 02 01\n03 00 01\n")) as terminal:
        terminal.await_single_keys()
        terminal.type("k")
        assert terminal.read_through("\n") == "107\r\n"
        assert terminal.process.wait(DEADLINE) == 0
        assert terminal.edits_lines


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_the_terminal_is_restored_on_any_exit(program, name):
    with in_terminal("run", program("a.sn", "04 02 01\n")) as terminal:
        terminal.await_single_keys()
        terminal.process.send_signal(getattr(signal, name))
        assert terminal.process.wait(DEADLINE) == 128 + getattr(signal, name)
        assert terminal.edits_lines


@posix_only
def test_the_display_draws_the_screen_and_takes_keys(program):
    text = (
        "sys.vram.draw_rect_filled(0, 0, 4, 4)\nlet u16 key = 0\n"
        "while key == 0\n  key = sys.kbd.get_charcode()\nsys.print_u16(key, 0, 9)\n"
    )
    with in_terminal("run", program("a.b4", text), "--display") as terminal:
        terminal.read_through("│⣿⣿⠀")
        terminal.type("\x1b[A")
        terminal.read_through("\x1b[?1049l")
        terminal.read_through("30\r\n")
        assert terminal.process.wait(DEADLINE) == 0
        assert terminal.edits_lines


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("is_typed_ahead", [False, True])
def test_ctrl_d_ends_the_input_of_single_keys(tmp_path, is_typed_ahead):
    (tmp_path / "a.sn").write_text("04 02 01\n03 00 01\n")
    with in_terminal("run", tmp_path / "a.sn") as terminal:
        if not is_typed_ahead:
            terminal.await_single_keys()
        terminal.type("\x04")
        assert terminal.read_through("\n").strip() == "-1"


@pytest.mark.parametrize(("options", "is_native"), [((), True), (("--no-native",), False)])
def test_a_hot_loop_is_compiled_unless_that_is_turned_off(program, options, is_native):
    pytest.importorskip("wasmtime")
    path = program("a.granite", ":>0,i:@again:^i:-again,i,400000:!i")
    done = pentaglot("run", path, *options, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert (done.stdout, "native.engine" in done.stderr) == ("400000\n", is_native)
