"""What holds for completion and hints in every language."""

import re

import pytest

from pentaglot_analyzers.api.completion import with_typed_name
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from support.fixtures import analyse, at_cursor

DIALECTS = [(name, dialect) for name, each in LANGUAGES.items() for dialect in each.dialects or [None]]


def offers(language, text, **options):
    analysis, cursor = at_cursor(language, text, **options)
    return with_typed_name(analysis.completions(cursor))


def expanded(body):
    defaults = dict(re.findall(r"\$\{(\d):([^}]*)\}", body))
    text = re.sub(r"\$\{(\d):[^}]*\}|\$(\d)", lambda stop: defaults.get(stop[1] or stop[2], ""), body)
    return text.replace("\\$", "$").replace("\t", "  ")


@pytest.mark.parametrize(("language", "dialect"), DIALECTS)
def test_each_snippet_is_correct_in_its_dialect(language, dialect):
    found = [offer for offer in offers(language, "$0", dialect=dialect) if offer.is_snippet]
    assert [offer.label for offer in found].count("loop") == 1
    for offer in found:
        analysis = analyse(language, expanded(offer.text) + "\n", dialect=dialect)
        assert [each for each in analysis.diagnostics if each.severity is Severity.ERROR] == [], offer.label


@pytest.mark.parametrize(
    ("language", "text", "has_snippets"),
    [
        ("granite", ":>1,a\n  lo$0", True),
        ("granite", ":@loop$0", False),
        ("granite", ":ask$0", False),
        ("granite", ":>say$0", False),
        ("knl", "var a; lo$0", True),
        ("knl", "if 1 then lo$0", True),
        ("knl", "var i$0", False),
        ("knl", "1 l$0", False),
        ("knl", "goto loop$0", False),
        ("knl", "// lo$0", False),
        ("b4", "if true\n  lo$0", True),
        ("b4", "var u16 d$0", False),
        ("b4", "for l$0", False),
        ("b4", "x = data$0", False),
        ("b4", "sys.l$0", False),
        ("b4", "struct P\n  s$0", False),
        ("pongo", "short a; lo$0", True),
        ("pongo", "lbl loop$0", False),
        ("pongo", "print a$0", False),
        ("snowflake", "lo$0", True),
        ("snowflake", "01 01 loop$0", False),
        ("snowflake", "14 01 say$0", False),
    ],
)
def test_snippets_come_only_where_a_statement_starts(language, text, has_snippets):
    assert any(offer.is_snippet for offer in offers(language, text)) == has_snippets


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("granite", ":>1,total\n:>5,t$0", ["t", "total"]),
        ("granite", ":<loop_end\n:@loop$0", ["loop", "loop_end"]),
        ("knl", "goto loop_end;\nlabel loop$0", ["loop", "loop_end"]),
        ("knl", "var index;\nvar i$0", []),
        ("pongo", "print total;\nshort t$0", ["t", "total"]),
        ("pongo", "goto loop_end;\nlbl loop$0", ["loop", "loop_end"]),
        ("b4", "sig twice()\ndef t$0", ["t", "twice"]),
        ("b4", "var u16 data 1\nvar u16 d$0", []),
        ("snowflake", "02 01 total\n02 02 t$0", []),
    ],
)
def test_a_name_being_declared_is_its_own_first_choice(language, text, expected):
    assert [offer.label for offer in offers(language, text)] == expected


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [("granite", ":>3,n:>a = b,s", 'n ← 3; s ← "a = b"'), ("knl", "var n;\n3 n $;", "n ← 3")],
)
def test_a_hint_does_not_read_like_a_debuggers_value(language, text, expected):
    assert [hint.text for hint in analyse(language, text).hints()] == [expected]
