"""`run --profile` and `run --coverage`"""

import os
import shutil
import signal
import subprocess

import pytest

from pentaglot_analyzers.text.source import Source
from pentaglot_server.cli.profile import profile
from pentaglot_server.processes import own_command
from support.command import DEADLINE, pentaglot
from support.running import ROOT

FAILING = ":>0,i\n:@again\n:^i\n:-again,i,3\n\n:di,0,i\n:!i\n"


def counts(report):
    return [line[: report.splitlines()[1].index("  line")].strip() for line in report.splitlines()[2:]]


def test_a_run_that_fails_has_its_counts_and_then_its_error(tmp_path):
    (program := tmp_path / "a.granite").write_text(FAILING)
    done = pentaglot(program, "--profile", "--coverage", tmp_path / "out")
    assert (done.returncode, done.stdout) == (1, "")
    assert counts(done.stderr)[:7] == ["1", "3", "3", "3", "", "1", "0"]
    assert "Division by zero" in done.stderr.partition(":!i")[2]
    records = "DA:1,1 DA:2,3 DA:3,3 DA:4,3 DA:6,1 DA:7,0 LF:6 LH:5 end_of_record"
    assert (tmp_path / "out").read_text().splitlines() == ["TN:", f"SF:{program}", *records.split()]


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(("ending", "code"), [(None, 141), (signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_hang_shows_its_loop(tmp_path, ending, code):
    (program := tmp_path / "a.granite").write_text(":>tick,text\n:@again:!text:<again\n:~\n")
    command = [*own_command(), program, "--profile", "--coverage", tmp_path / "out"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "tick\n"
            process.send_signal(ending) if ending else process.stdout.close()
            first, loop, last = map(int, counts(process.communicate(timeout=DEADLINE)[1]))
        finally:
            process.kill()
    assert (process.returncode, first, loop > 1, last) == (code, 1, True, 0)
    assert f"DA:2,{loop}\n" in (tmp_path / "out").read_text()


@pytest.mark.parametrize(("out", "message"), [("a.granite", "overwrite"), ("no/out", "cannot write")])
def test_a_bad_tracefile_is_refused_before_the_run(tmp_path, out, message):
    (tmp_path / "a.granite").write_text(":>1,a:!a")
    done = pentaglot("a.granite", "--coverage", out, cwd=tmp_path)
    assert (done.returncode, done.stdout, (tmp_path / "a.granite").read_text()) == (2, "", ":>1,a:!a")
    assert message in done.stderr


def test_on_a_terminal_hot_lines_are_red_and_text_stays_text():
    source = Source("a\nb\x1b[2J\nc\n")
    _, cool, hot, never = profile([source], {source: {0: 1, 1: 9000, 2: 0}}, colour=True)
    assert (cool[:4], hot, never[:4]) == ("\x1b[0m", "\x1b[1;31m 9000\x1b[0m     2 | b\\x1b[2J\n", "\x1b[2m")


@pytest.mark.skipif(not shutil.which("genhtml"), reason="needs lcov")
def test_genhtml_takes_a_program_with_an_include(tmp_path):
    pentaglot(ROOT / "tests/conformance/knl/v02_include.k", "--coverage", "lcov.info", cwd=tmp_path)
    done = subprocess.run(["genhtml", "-q", "lcov.info"], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert {page.name for page in tmp_path.rglob("*.gcov.html")} == {
        "v02_include.k.gcov.html",
        "squares.kh.gcov.html",
    }
