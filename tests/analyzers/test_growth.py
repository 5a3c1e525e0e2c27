"""Work grows in step with a file's size. Calls are counted, since times differ from run to run."""

import cProfile

import pytest
from benchmarks.large_programs import RECIPES, large_program

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.text.source import Source
from support.running import finish, start

SMALL, LARGE = 300, 1200
WORK = {
    "check": lambda analysis: analysis.diagnostics,
    "navigate": lambda analysis: (analysis.occurrences, analysis.regions, analysis.semantic_tokens()),
    "format": format_edits,
    "start": lambda analysis: finish(*start(analysis), max_steps=100),
}


def calls(work, analysis):
    with cProfile.Profile() as profile:
        work(analysis)
    return sum(entry.callcount for entry in profile.getstats())


def fresh(language, lines):
    return Analysis(LANGUAGES[language], Source(large_program(language, lines).text))


@pytest.mark.parametrize("work", WORK)
@pytest.mark.parametrize("language", RECIPES)
@pytest.mark.slow
def test_four_times_the_lines_take_under_five_times_the_calls(language, work):
    WORK[work](fresh(language, 50))  # Imports and tables are paid for once.
    small, large = (calls(WORK[work], fresh(language, lines)) for lines in (SMALL, LARGE))
    assert 2 * small < large < 5 * small


@pytest.mark.parametrize("language", RECIPES)
def test_an_edit_takes_under_half_the_calls_of_a_first_analysis(language):
    program, analysis = large_program(language, LARGE), fresh(language, LARGE)
    first = calls(WORK["check"], analysis)
    edited = analysis.revised(Source(program.text.replace(program.line, program.mistake)))
    assert calls(WORK["check"], edited) < first / 2
    assert len(edited.diagnostics) > len(analysis.diagnostics)
