"""Rename is complete, or it refuses and names the line."""

import random
import re
from collections import Counter

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.api.types import Kind, RequestError
from pentaglot_analyzers.features.navigation import occurrence_at
from pentaglot_analyzers.features.rename import rename
from pentaglot_analyzers.text.source import Edit, Position, apply_edits
from support.fixtures import check_hover, check_references, check_rename, check_rename_refused, highlighted
from support.running import CASES, EXAMPLES

ROUNDS = 60
SYNTAX_CODES = ("syntax-error", "reserved-name", "bad-indent", "bad-asm", "invalid-parameter")
SLIPS = ["(", ")", "]", '"', "?", "=", ",", "\N{RIGHT SINGLE QUOTATION MARK}", "if"]


def slip_in(analysis, line, chance):
    """Puts a stray token before one of a line's tokens, or after the last."""
    tokens = [t.span for t in analysis.semantic_tokens(range(line, line + 1)) if t.kind is not Kind.COMMENT]
    at = chance.choice([*(span.before() for span in tokens), tokens[-1].after()])
    return Edit(at, f" {chance.choice(SLIPS)} ")


def moved(span, slip):
    is_after = span.source is slip.span.source and span.line == slip.span.line
    shift = len(slip.text) if is_after and span.column >= slip.span.column else 0
    return span.source.path, Position(span.line, span.column + shift)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_slip_never_makes_rename_skip_a_use(language):
    chance, outcomes = random.Random(12), Counter()
    analyses = [case.analysis() for case in (*EXAMPLES, *CASES) if case.language.id == language]
    analyses = [a for a in analyses if len(a.source.lines) < 200 and not a.compile_errors and a.occurrences]
    name = "77" if language == "snowflake" else "renamed"
    for _ in range(ROUNDS):
        correct = chance.choice(analyses)
        target = chance.choice(correct.occurrences)
        try:
            wanted = [edit.span for edit in rename(correct, target.symbol, name)]
        except RequestError:
            continue
        own = [place.span for place in correct.occurrences if place.span.source is correct.source]
        uses = [span for span in wanted if span.source is correct.source]
        if not uses:
            continue
        slip = slip_in(correct, chance.choice(chance.choice([uses, uses, own])).line, chance)
        broken = correct.revised(apply_edits(correct.source, [slip]))
        cursor = chance.choice(uses)
        place = occurrence_at(broken, moved(cursor, slip)[1])
        is_noticed = any(found.code in SYNTAX_CODES for found in broken.diagnostics)
        if not is_noticed or place is None or (language != "snowflake" and place.span.text != cursor.text):
            continue
        shown = f"{cursor.text} on line {cursor.line + 1} of\n{broken.source.text}"
        try:
            made = {(e.span.source.path, e.span.start) for e in rename(broken, place.symbol, name)}
        except RequestError as reason:
            outcomes["refused"] += 1
            assert re.search(r"line \d+", str(reason)), f"{reason}\n{shown}"
        else:
            outcomes["complete"] += 1
            assert made == {moved(span, slip) for span in wanted}, shown
    assert outcomes["complete"] and outcomes.total() >= ROUNDS // 6, outcomes


@pytest.mark.parametrize(
    ("language", "text", "name", "line"),
    [
        ("b4", "struct P\n  u16 a$0ge\nvar P p {1}\nsys.print_u16(p.age +)\n", "years", 4),
        ("granite", ":>1,a$0\n:!a\n:Za\n", "b", 3),
        ("pongo", 'short n$0 = 1;\nprintln "is: n;\n', "m", 2),
        ("knl", 'var n$0;\nprint "is; print n;\n', "m", 2),
        ("snowflake", "11 0$01 5\n37 01 x\n33 x 01\n", "7", 3),
    ],
)
def test_a_use_that_a_mistake_hides_is_named(language, text, name, line):
    check_rename_refused(language, text, name, f"line {line}")


def test_a_name_that_would_change_the_detected_dialect_is_refused():
    text = "def sh$0ow\n  sys.print_u16(1)\nshow()\n"
    check_rename("b4", text, "my.show", "def my.show\n  sys.print_u16(1)\nmy.show()\n")
    check_rename_refused("b4", text, "sys.random", "another dialect")
    check_rename_refused("pongo", "short n$0 = 1;\nprintln n;\n", "thengoto", "keyword of the .* dialect")


def test_a_mistake_elsewhere_does_not_stop_rename():
    text = 'short n$0 = 1;\nprintln "n" +; # n\nprintln n;\n'
    check_rename("pongo", text, "m", 'short m = 1;\nprintln "n" +; # n\nprintln m;\n')


@pytest.mark.parametrize("word", ["file", "read"])
def test_a_keyword_that_knl_declares_is_a_name(word):
    text = f"var {word};\n1 {word} $;\nprint $0{word};\n"
    plain = text.replace("$0", "")
    assert [kind for spelt, kind in highlighted("knl", plain) if spelt == word] == ["variable"] * 3
    check_hover("knl", text, f"var {word}", "Declared on line 1")
    check_references("knl", text, [(1, "definition"), (2, "write"), (3, "read")])
    check_rename("knl", text, "count", plain.replace(word, "count"))


def test_renaming_a_soft_keyword_leaves_the_keyword():
    text = "var fi$0le;\nfile log;\n1 file $;\n"
    check_rename("knl", text, "n", "var n;\nfile log;\n1 n $;\n")
