"""Programs of several chunks: folds and caches change no diagnostic."""

import random
from contextlib import suppress

import pytest
from benchmarks.large_programs import large_program

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.base.cancellation import cancellation_hook
from pentaglot_analyzers.flow.folding import Fold
from pentaglot_analyzers.text.source import Source

EXTRA_LINES = {
    "granite": [
        ":<loop{n}",
        ":<done{n}",
        ":#:<loop{n}",
        ":#",
        ":|",
        ":$total{n}",
        ":>a,limit{n}",
        ":@loop{n}",
        ":-done{n}",
        ":dtwice,0,x",
    ],
    "snowflake": [
        "20 {n}",
        "01 {n}",
        "21 {n}1",
        "12 9 {n}\n25 1 100\n21 9",
        "25 {n}0 {n}1",
        "14 {n}0 a",
        "30 {n}7",
        "05 {n}0 7",
        "x",
    ],
}


def said(analysis):
    return [(d.rule.code, d.span[1:], d.message) for d in analysis.diagnostics]


def versions(language, seed):
    chance, lines = random.Random(seed), large_program(language, 600).text.split("\n")
    for _ in range(12):
        at = chance.randrange(len(lines))
        number = chance.choice([11 + at // 10, chance.randrange(11, 70)])
        lines[at : at + chance.randrange(2)] = [chance.choice(EXTRA_LINES[language]).format(n=number)]
        yield Source("\n".join(lines))


def abandon():
    raise TimeoutError


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("language", EXTRA_LINES)
def test_edits_and_abandoned_analyses_give_what_a_fresh_one_without_folds_does(language, seed, monkeypatch):
    analysis = Analysis(LANGUAGES[language], Source(""))
    for source in versions(language, seed):
        with suppress(TimeoutError), cancellation_hook(abandon):
            said(analysis.revised(source))
        analysis = analysis.revised(source)
        found = said(analysis)
        assert len(analysis.model.chunks.all) > 2
        with monkeypatch.context() as patch:
            patch.setattr(
                f"pentaglot_analyzers.languages.{language}.semantics.chunk.fold_regions",
                lambda statements, names, branches, entries: ([], sorted(branches)),
            )
            assert found == said(Analysis(LANGUAGES[language], source))


@pytest.mark.parametrize("language", EXTRA_LINES)
def test_an_edit_solves_only_the_folds_that_it_affects(language, monkeypatch):
    program, solved, solve = large_program(language, 2000), [], Fold._solve
    monkeypatch.setattr(Fold, "_solve", lambda *given: solved.append(given) or solve(*given))
    analysis = Analysis(LANGUAGES[language], Source(program.text))
    assert not said(analysis)
    assert len(solved) > 8
    solved.clear()
    assert said(analysis.revised(Source(program.text.replace(program.line, program.mistake))))
    assert 1 <= len(solved) <= 3


def test_a_variable_that_nothing_drops_is_not_said_to_be_dropped():
    (found,) = Analysis(LANGUAGES["granite"], Source(":@again\n:^n\n:-again,n,9\n")).diagnostics
    assert (found.rule.code, list(found.notes)) == ("undefined-name", [])
