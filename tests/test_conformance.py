import pytest

from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.features.navigation import definitions
from pentaglot_analyzers.features.rename import rename
from pentaglot_analyzers.text.source import apply_edits
from support.running import CASES, finish, run_all_ways, start

RUNNABLE = [case for case in CASES if case.exit_code == 0 or case.stdout]


def output_of(case, analysis):
    running = start(analysis, case.stdin, case.seed, working_directory=str(case.path.parent))
    return finish(*running, case.max_steps).stdout


@pytest.mark.parametrize("case", CASES, ids=str)
def test_run_and_stepped(case):
    analysis = case.analysis()
    if line := case.file(".line"):
        assert analysis.compile_errors[0].span.line + 1 == int(line)
    elif analysis.compile_errors:
        assert (case.exit_code, case.stdout) == (1, ""), analysis.compile_errors
    else:
        outcome = run_all_ways(
            analysis, case.stdin, case.max_steps, seed=case.seed, working_directory=str(case.path.parent)
        )
        assert outcome.stdout == case.stdout
        assert int(outcome.ending != "finished") == case.exit_code


@pytest.mark.parametrize("case", [case for case in CASES if case.file(".show")], ids=str)
def test_listing(case):
    assert case.analysis().listing() == case.file(".show").decode()


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_formatting_keeps_the_output_and_settles(case):
    analysis = case.analysis()
    formatted = analysis.revised(apply_edits(analysis.source, format_edits(analysis)))
    assert output_of(case, formatted) == case.stdout
    assert format_edits(formatted) == []


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_renaming_every_symbol_keeps_the_output(case):
    analysis = case.analysis()
    for number in range(len(definitions(analysis))):
        symbol = next(symbol for symbol in definitions(analysis) if "renamed_" not in symbol.name)
        edits = rename(analysis, symbol, f"renamed_{number}")
        files = {edit.span.source for edit in edits}
        analysis = analysis.revised(
            *(apply_edits(file, [edit for edit in edits if edit.span.source is file]) for file in files)
        )
    assert output_of(case, analysis) == case.stdout
