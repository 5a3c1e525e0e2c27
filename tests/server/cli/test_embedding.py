"""`main` returns the exit code and leaves its Python caller as it was."""

import gc
import io
import sys

import pytest

from pentaglot_server.cli.main import main


def call(monkeypatch, *arguments, stdin=""):
    streams = io.StringIO(stdin), io.StringIO(), io.StringIO()
    with monkeypatch.context() as patch:
        for name, stream in zip(("stdin", "stdout", "stderr"), streams, strict=True):
            patch.setattr(sys, name, stream)
        code = main(list(map(str, arguments)))
        assert (sys.stdin, sys.stdout, sys.stderr) == streams
    return code, streams[1].getvalue(), streams[2].getvalue()


def process_state():
    limit = None
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_DATA)
    return limit, gc.get_threshold(), gc.get_freeze_count(), gc.isenabled(), sys.getrecursionlimit()


def test_a_run_with_text_streams_leaves_no_trace(tmp_path, monkeypatch):
    (tmp_path / "a.pgo").write_text('short n = input; print "é"; println n * 2;', encoding="utf-8")
    before = process_state()
    assert call(monkeypatch, "run", tmp_path / "a.pgo", stdin="21\n") == (0, "é42\n", "")
    assert call(monkeypatch, "shell", "--language", "granite", stdin=":>1,a:!a\n") == (0, "1\n", "")
    assert process_state() == before


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [(["run"], 2, "FILE"), (["--version"], 0, "pentaglot 0."), (["check", "--help"], 0, "--strict")],
)
def test_usage_gives_a_code(monkeypatch, arguments, code, words):
    result, stdout, stderr = call(monkeypatch, *arguments)
    assert (result, words in (stderr if code else stdout)) == (code, True)


def test_each_call_reads_the_settings_anew(tmp_path, monkeypatch):
    (tmp_path / "a.granite").write_text(":@unused")
    for severity, code in (("error", 1), ("off", 0)):
        (tmp_path / "pentaglot.toml").write_text(f'[severities]\nunused-label = "{severity}"')
        assert call(monkeypatch, "check", tmp_path)[0] == code
