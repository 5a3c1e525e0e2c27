import json
import os
import sys

import pytest

from pentaglot_server.cli import progress
from pentaglot_server.cli.main import main
from support.command import pentaglot


@pytest.fixture
def ask(tmp_path, monkeypatch, capsys):
    (tmp_path / "hello.k").write_text('print "hi";\n')
    (tmp_path / "bad.granite").write_text(":q\n")
    (tmp_path / "src").mkdir()
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize("line", ["hello.k", "hello.k --seed 1", "--seed 1 hello.k", "--seed 1 run hello.k"])
def test_a_file_alone_is_run(ask, line):
    assert ask(line) == (0, "hi\n", "")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("chekc", "Did you mean `check`?"),
        ("fmt", "Did you mean `format`?"),
        ("pongo", "Did you mean `shell pongo`?"),
        ("hello", "Did you mean `hello.k`?"),
        ("helo.k", "Did you mean `hello.k`?"),
        ("check hello.pgo", "Did you mean `hello.k`?"),
        ("check scr", "Did you mean `src`?"),
        ("src", "`pentaglot check src`"),
        ("--verison", "Did you mean `--version`?"),
        ("check --fxi", "Did you mean `--fix`?"),
        ("check -fix", "Did you mean `--fix`?"),
        ("hello.k --sede=1", "Did you mean `--seed`?"),
        ("check --output-format jsno", "Did you mean `json`?"),
        ("shell pnogo", "Did you mean `pongo`?"),
        ("shell --language blizzard", "Did you mean `b4`?"),
        ("shell pongo --dialect clasic", "Did you mean `classic`?"),
        ("check --dialect clasic", "Did you mean `classic`?"),
        ("explain syntax-eror", "Did you mean `syntax-error`?"),
        ("shell", "name a language"),
        ("shell hello.k", "Try `pentaglot hello.k`"),
        ("explain hello.k", "`pentaglot check hello.k`"),
        ("check --ignore unused-label", "[severities] in pentaglot.toml"),
        ("run", "missing FILE"),
        ("run hello.k hello.k", "one argument too many"),
        ("check -", "--stdin-filename"),
        ("format - hello.k --language knl", "together with a file"),
    ],
)
def test_a_mistake_gets_one_line_of_advice(ask, line, advice):
    code, output, message = ask(line)
    assert (code, output, message.count("\n")) == (2, "", 1)
    assert advice in message


@pytest.mark.parametrize(
    ("line", "text"), [("", "Things to try"), ("help", "commands:"), ("help check", "--fix")]
)
def test_help(ask, line, text):
    code, output, _ = ask(line)
    assert (code, text in output) == (0, True)


def test_ruffs_options_paths_around_them_and_wildcards(ask):
    code, output, message = ask("check hello.k -q --output-format concise *.granite --exit-zero")
    assert (code, output.count("\n"), output.startswith("bad.granite:1:"), message) == (0, 1, True, "")


def test_stdin_stands_at_its_name(tmp_path):
    (folder := tmp_path / "src").mkdir()
    (folder / "h.kh").write_text('print "hi";\n')
    (folder / "pentaglot.toml").write_text('[dialects]\nknl = "0.2"\n')
    named = ("--stdin-filename", "src/new.k")
    assert pentaglot("-", *named, stdin='#include "h.kh"\n', cwd=tmp_path).stdout == "hi"
    done = pentaglot("check", *named, "--format", "json", stdin="goto nowhere;\n", cwd=tmp_path)
    assert {found["file"] for found in json.loads(done.stdout)} == {"src/new.k"}
    assert pentaglot("show", "-", "--language", "knl", stdin="var n; 1 n $;").stdout.endswith("n = 1\n")


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("blanks", ["", "   "])
def test_format_gives_stdin_back_in_its_encoding_and_line_ends(codec, blanks):
    text = 'println "é";{}\r\nexit;\r\n'
    done = pentaglot("format", "-", "--language", "pongo", stdin=text.format(blanks).encode(codec))
    assert done.stdout.encode("utf-8", "surrogateescape") == text.format("").encode(codec)


@pytest.mark.parametrize(("text", "flags"), [(b":q\n", []), (b"\0", []), (b" :~\n", ["--check"])])
def test_format_prints_nothing_when_it_fails(text, flags):
    done = pentaglot("format", "-", "--language", "granite", *flags, stdin=text)
    assert (done.returncode > 0, done.stdout) == (True, "")


def test_fix_prints_the_text_and_leaves_the_file(tmp_path):
    (path := tmp_path / "a.pgo").write_text("on disk")
    done = pentaglot("check", "--fix", "-", "--stdin-filename", path, stdin="lbl A;\r\nprintln 1\r\n")
    assert (done.stdout, path.read_text()) == ("lbl A;\r\nprintln 1;\r\n", "on disk")
    assert "[unused-label]" in done.stderr


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_for_a_terminal_and_is_cleared(ask, monkeypatch, is_terminal):
    monkeypatch.setattr(progress, "monotonic", iter(range(1000)).__next__)
    monkeypatch.setattr(os, "get_terminal_size", lambda _: os.terminal_size((16, 24)))
    monkeypatch.setattr(progress, "is_terminal", lambda stream: is_terminal or stream is sys.stderr)
    monkeypatch.setattr(sys.stderr, "fileno", lambda: 2)
    *drawn, summary = ask("check")[2].split("\r")
    assert drawn[-2:] == (["[2/2] hello.k", " " * 15] if is_terminal else [])
    assert summary == "pentaglot: 1 error in 2 files\n"
