"""Correct programs with pasted characters in them: fixing and formatting mend them, or leave them alone."""

import re
from contextlib import suppress
from itertools import combinations
from random import Random

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.api.types import Kind, RequestError
from pentaglot_analyzers.features.fixing import apply_safe_fixes
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.text.source import Source, apply_edits
from support.pasting import paste, pasted
from support.running import CASES, EXAMPLES, finish, start

ROUNDS = 80
each_language = pytest.mark.parametrize("language", LANGUAGES)


def correct_programs(language):
    programs = [case.analysis() for case in (*CASES, *EXAMPLES) if case.language.id == language]
    small = [program for program in programs if 20 < len(program.source.text) < 700]
    return [p for p in small if not p.compile_errors and not p.load_warnings and apply_safe_fixes(p)[1] == 0]


def with_text(analysis, text):
    return analysis.revised(Source(text, analysis.source.path))


def literal_offsets(analysis):
    """Where the text of strings and comments is, without their delimiters."""
    offsets = set()
    for span, kind in analysis.semantic_tokens():
        first = analysis.source.offset(span.start)
        inside = range(first, first + len(span.text))
        if kind is Kind.COMMENT:
            offsets.update(inside[len(analysis.language.comment) :])
        elif kind is Kind.STRING:
            offsets.update(inside[1:-1] if span.text[0] == '"' else inside)
    return offsets


def formatted(analysis):
    with suppress(RequestError):
        return analysis.revised(apply_edits(analysis.source, format_edits(analysis)))
    return analysis


def output(analysis):
    return analysis.compile_errors == [] and finish(*start(analysis, "3\n4\n"), max_steps=300)[:2]


def acceptable(original, pastes, literals):
    """What is pasted inside a string or a comment stays. So may what is at its edge, or in a name."""
    text = original.source.text
    inside = [one for one in pastes if {one[0] - 1, one[0]} <= literals]
    is_free_text = original.language.id in ("granite", "snowflake")
    legal = [one for one in pastes if is_free_text or {one[0] - 1, one[0]} & literals]
    optional = [one for one in legal if one not in inside]
    subsets = (subset for size in range(len(optional) + 1) for subset in combinations(optional, size))
    return [Source(pasted(text, [*inside, *subset])) for subset in subsets]


@each_language
def test_each_line_comes_back_with_its_strings_and_comments_as_pasted_or_is_untouched(language):
    chance, programs, mended = Random(language), correct_programs(language), 0
    for _ in range(ROUNDS):
        original = chance.choice(programs)
        text, literals = original.source.text, literal_offsets(original)
        first = chance.randrange(len(text))
        signs = [sign.start() for sign in re.finditer(r'["\' *-]', text)] or [0]
        # Two of the places are near each other, so that they often share a line.
        places = {first, min(first + chance.randrange(3, 12), len(text) - 1), chance.choice(signs)}
        places = [at for at in places if at - 1 not in places and at - 2 not in places]
        pastes = [paste(text, at, chance) for at in chance.sample(places, chance.randint(1, len(places)))]
        damaged = with_text(original, pasted(text, pastes))
        fixed, count = apply_safe_fixes(damaged)
        if count:
            allowed = [damaged.source, *acceptable(original, pastes, literals)]
            for number, line in enumerate(fixed.source.lines):
                assert line in [source.lines[number] for source in allowed], damaged.source.lines[number]
        mended += bool(count) and fixed.source.text == text
        if (laid_out := formatted(fixed)).source.text != fixed.source.text:
            assert output(laid_out) == output(fixed)
    assert mended >= ROUNDS // 20


@pytest.mark.parametrize("language", ["pongo", "knl", "b4"])
def test_a_whole_program_from_a_word_processor_is_mended(language):
    for example in (example for example in EXAMPLES if example.language.id == language):
        original = example.analysis()
        text, literals = original.source.text, literal_offsets(original)
        forms = {'"': "\u201d", "-": "\u2013", " ": "\u00a0"}
        lines = enumerate(original.source.lines)
        assembly = {number for number, line in lines if language == "b4" and re.search("[{#]", line)}
        pastes = [
            (at, at + 1, forms[character])
            for at, character in enumerate(text)
            if character in forms and at not in literals and original.source.position(at).line not in assembly
        ]
        fixed, _ = apply_safe_fixes(with_text(original, pasted(text, pastes)))
        assert report(fixed) == [], example
        assert output(fixed) == output(original)
