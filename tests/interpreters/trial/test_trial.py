import time
import tracemalloc
from itertools import pairwise

import pytest

from pentaglot_analyzers.base.cancellation import cancellation_hook
from pentaglot_interpreters.trial.trial import try_out
from support.command import pentaglot
from support.fixtures import analyse

PAST_THE_END = "buff b = 10;\nshort i;\nlbl TOP;\nb @ i = i;\ni = i + 1;\nif i < 11 goto TOP;\n"


def found(language, text, given=None):
    analysis = analyse(language, text)
    assert not analysis.compile_errors
    return [finding.diagnostic for finding in try_out(analysis, given).findings]


def test_a_failure_has_its_turn_and_values():
    [failure] = found("pongo", PAST_THE_END)
    assert (failure.code, failure.span.line) == ("index-out-of-range", 3)
    assert failure.message.endswith("on the 11th turn, `b` has 10 cells and `i` is 10.")


def test_a_run_time_warning_is_reported_once_and_the_run_goes_on():
    text = "02 01 items\n15 01\n12 03 3\n12 04 0\n01 01\n52 01 02\n38 03\n24 03 04\n20 01\n33 03 04\n"
    warning, error = found("snowflake", text)
    assert (warning.code, warning.severity.label, error.code) == (
        "index-out-of-range",
        "warning",
        "division-by-zero",
    )
    assert warning.message.endswith("`items` has 0 cells.")


def test_input_is_named_and_a_read_without_any_ends_the_trial():
    text = ":?n\n:d6,n,q\n:!q\n"
    assert found("granite", text) == found("granite", text, b"2\n") == []
    [failure] = found("granite", text, b"0\n")
    assert "with the input in `" in failure.message


def test_random_numbers_are_named():
    [failure] = found("snowflake", "04 03 01\n05 02 01\n31 02 01\n33 01 02\n")
    assert "with random numbers" in failure.message


MISSING_INCREMENTS = {
    "granite": (":>0,i\n:>0,sum\n:@top\n:asum,3,sum\n:!sum\n{}:-top,i,9\n", ":^i\n", 5),
    "snowflake": ("12 01 0\n12 02 9\n12 03 1\n01 01\n30 03 02\n03 00 03\n{}25 01 02\n20 01\n", "37 01\n", 6),
    "pongo": (
        "short i;\nshort n;\nlbl TOP;\nn = n + 1;\nprint n;\n{}if i < 9 goto TOP;\n",
        "i = i + 1;\n",
        5,
    ),
    "b4": (
        "var u16 i 0\nvar u32 n 0\nwhile i < 9\n  n += 3\n{}",
        "  i++\n",
        2,
    ),
    "knl": (
        "var i;\nvar n;\nlabel top;\nn @ 3 + n $;\nprint n;\n{}if 9 i @ <; goto top; end\n",
        "i @ 1 + i $;\n",
        5,
    ),
}


@pytest.mark.parametrize("language", MISSING_INCREMENTS)
def test_a_missing_increment_is_an_endless_loop_though_a_sum_grows(language):
    text, increment, line = MISSING_INCREMENTS[language]
    assert found(language, text.format(increment)) == []
    [loop] = found(language, text.format(""))
    assert (loop.code, loop.span.line) == ("endless-loop", line)


def test_a_counter_that_steps_over_its_goal_is_an_endless_loop():
    assert [d.code for d in found("b4", "var u16 i 0\nwhile i != 7\n  i += 2\n")] == ["endless-loop"]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("granite", ":>0,i\n:@top\n:^i\n:-top,i,9000000\n"),
        # The counter reaches the test only through two other variables, a turn later each.
        ("granite", ":>0,i\n:>0,a\n:>0,b\n:@top\n:%a,b\n:di,9000000,a\n:^i\n:=top,b,0\n"),
        ("knl", "var i;\nlabel top;\ni @ 1 + i $;\nif 9000000 i @ <; goto top; end\n"),
        ("knl", "var i;\nlabel top;\nsleep 100000;\nif 9 i @ <; goto top; end\n"),
        ("b4", "var u32 i 0\nwhile i < 9000000\n  i++\n"),
        ("b4", "var u16 key 0\nwhile key == 0\n  {copy io.kbd &key}\n"),
        ("b4", "var u16 i 0\nwhile i < 9\n  sys.vram.set_pixel(1, 1)\n"),
        ("b4", "sys.vram.set_pixel(1, 1)\nwhile true\n  var u16 i 0\n"),
        ("snowflake", "12 02 -5\n01 01\n04 03 01\n23 01 02\n20 01\n"),
    ],
)
@pytest.mark.slow
def test_long_programs_and_those_that_poll_sleep_or_draw_get_nothing(language, text):
    assert found(language, text) == []


GREEDY = {
    "prints": ("granite", ":>0,i\n:@top\n:^i\n:!i\n:+top,i,0\n"),
    "recurses": ("granite", ":>0,i\n:@top\n:^i\n:#\n:+top,i,0\n"),
    "squares": ("granite", ":>2,n\n:@top\n:mn,n,n\n:<top\n"),
    "doubles a string": ("granite", ":>ab,s\n:@top\n:*s,s,s\n:<top\n"),
    "doubles an array": ("snowflake", "15 01\n01 01\n05 02 01\n51 01 02\n20 01\n"),
    "hoards strings": (
        "snowflake",
        "15 01\n14 02 a\n" + "30 02 02\n" * 17 + "01 01\n05 03 02\n30 03 02\n51 01 03\n20 01\n",
    ),
    "sleeps": ("knl", "label top;\nsleep 100000000;\ngoto top;\n"),
    "wants a large memory": ("knl", "#allocate 20\nprint 1;\n"),
}


@pytest.mark.parametrize("name", GREEDY)
def test_a_greedy_program_stays_small_and_often_gives_way(name, monkeypatch):
    monkeypatch.setattr("pentaglot_interpreters.trial.sandbox.SECONDS", 0.4)
    analysis = analyse(*GREEDY[name])
    assert not analysis.compile_errors
    pauses = [time.process_time()]
    tracemalloc.start()
    try:
        with cancellation_hook(lambda: pauses.append(time.process_time())):
            try_out(analysis, None)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 64 * 2**20
    assert all(after - before < 1 for before, after in pairwise([*pauses, time.process_time()]))


def test_a_file_ends_the_trial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trial = try_out(analyse("knl", 'var f;\nopen "out.txt" f $;\n0 1 / f $;\n'), None)
    assert (list(trial.findings), trial.cut_short, list(tmp_path.iterdir())) == ([], "it uses a file", [])


def test_a_mistake_that_the_analysis_finds_too_is_one_message():
    analysis = analyse("granite", ":>6,n\n:dn,0,q\n:!q\n")
    [merged] = try_out(analysis, None).merged_with(analysis.deep_diagnostics)
    assert merged.message == f"{analysis.deep_diagnostics[0].message} In a trial run, `n` is 6."


def test_so_is_one_in_a_statement_of_several_lines():
    analysis = analyse("pongo", "short total = 1;\nprintln\ntotl;\n")
    [merged] = try_out(analysis, None).merged_with(analysis.deep_diagnostics)
    assert (merged.code, merged.span.text) == ("undefined-name", "totl")


def test_check_run_reads_the_input_file_and_obeys_ignore_comments(tmp_path):
    (tmp_path / "a.granite").write_text(":?n\n:d6,n,q\n:!q\n")
    (tmp_path / "a.in").write_text("0\n")
    assert pentaglot("check", cwd=tmp_path).returncode == 0
    tried = pentaglot("check", "--run", cwd=tmp_path)
    assert (tried.returncode, "In a trial run with the input in `a.in`, `n` is 0." in tried.stdout) == (
        1,
        True,
    )
    (tmp_path / "a.granite").write_text(":?n\n:0 pentaglot-ignore division-by-zero\n:d6,n,q\n:!q\n")
    assert pentaglot("check", "--run", cwd=tmp_path).returncode == 0


def test_a_failure_between_two_steps_is_explained_too():
    [failure] = found("knl", "string s; var p; s[0] p $;")
    assert failure.code == "index-out-of-range"
