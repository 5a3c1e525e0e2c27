"""Pipes, devices and the Windows console."""

import io
import os
import subprocess
import sys

import pytest

from pentaglot_server.cli.terminal import streams
from pentaglot_server.cli.terminal.console import Console
from pentaglot_server.processes import own_command
from support.command import DEADLINE, pentaglot
from support.windows_console import in_console

windows_only = pytest.mark.skipif(sys.platform != "win32", reason="needs a Windows console")
BUTTON = "04 02 01\n03 00 01\n"
SHIFT, UP = 0x10, 0x26


@pytest.fixture
def program(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_piped_messages_are_utf8_with_line_feeds_in_any_locale(program):
    done = pentaglot("run", program("é雪.k", 'print "é雪" +;\n'), env={"PYTHONIOENCODING": "cp1252"})
    assert ("é雪.k" in done.stderr, '"é雪"' in done.stderr, "\r" in done.stderr) == (True, True, False)


@pytest.mark.parametrize(("command", "output"), [("run a.sn", b"-1\n"), ("check --language knl -", b"")])
def test_the_null_device_is_no_terminal(program, command, output):
    done = subprocess.run(
        [*own_command(), *command.split()],
        cwd=program("a.sn", BUTTON).parent,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=DEADLINE,
    )
    assert (done.returncode, done.stdout, b"Ctrl" in done.stderr) == (0, output, False)


def test_the_shell_names_this_systems_keys():
    shown = pentaglot("shell", "knl", stdin=".help\n").stdout
    assert ("Ctrl-Z" in shown, "Ctrl-D" in shown) == (os.name == "nt", os.name != "nt")
    assert os.name != "nt" or "Tab" not in shown


@pytest.mark.parametrize(
    ("platform", "environment", "expected"),
    [
        ("win32", {}, True),
        ("win32", {"NO_COLOR": "1"}, False),
        ("win32", {"TERM": "dumb"}, False),
        ("linux", {}, False),
        ("linux", {"TERM": "xterm"}, True),
    ],
)
def test_only_windows_has_colour_without_term(monkeypatch, platform, environment, expected):
    with monkeypatch.context() as patch:
        patch.setattr(streams, "enable_escapes", lambda _: True)
        patch.setattr(os, "environ", environment)
        patch.setattr(sys, "platform", platform)
        assert streams.has_colour(sys.stdout) == expected


def test_a_windows_console_is_given_only_whole_characters(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", io.TextIOWrapper(shown := io.BytesIO()))
        patch.setattr("pentaglot_server.cli.terminal.console.is_terminal", lambda _: True)
        patch.setattr(sys, "platform", "win32")
        console, seen = Console(None), []
        for byte in "雪a".encode():
            console.write(bytes([byte]))
            seen.append(shown.getvalue().decode())
    assert seen == ["", "", "雪", "雪a"]


@windows_only
def test_a_console_reads_and_shows_unicode(program):
    echo = program("a.k", "string s; scan s; print s;")
    assert in_console("run", echo, keys=["aéж\r"]) == (0, ["aéж", "aéж"])


@windows_only
@pytest.mark.parametrize(
    ("keys", "as_piped"), [(["k"], "k"), ([SHIFT, "à"], "à"), (["😀"], "😀"), ([UP], "\x1b"), (["\x1a"], "")]
)
def test_a_button_takes_one_key_of_a_console(program, keys, as_piped):
    button = program("a.sn", BUTTON)
    assert in_console("run", button, keys=keys) == (
        0,
        pentaglot("run", button, stdin=as_piped).stdout.split(),
    )


@windows_only
def test_the_display_takes_a_consoles_arrows(program):
    text = "let u16 key = 0\nwhile key == 0\n  key = sys.kbd.get_charcode()\n"
    assert in_console("run", program("a.b4", text), "--display", keys=[UP])[0] == 0


@windows_only
def test_the_shell_runs_on_a_console(program):
    code, lines = in_console("shell", "granite", keys=[":>é,a:!a\r.quit\r"])
    assert (code, "é" in lines) == (0, True)
