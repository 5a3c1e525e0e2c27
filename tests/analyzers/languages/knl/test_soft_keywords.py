"""Keywords and reserved words that a program declares as names."""

import pytest

from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.languages.knl.syntax.soft_keywords import SOFT_KEYWORDS
from support.fixtures import analyse
from support.running import finish, start


@pytest.mark.parametrize("word", sorted(SOFT_KEYWORDS))
def test_a_declared_one_runs_with_a_warning(word):
    analysis = analyse("knl", f"var {word};\n5 {word} $;\n1 {word} @ + {word} $;\nprint {word};\n")
    assert [(d.code, d.severity, d.span.line) for d in analysis.diagnostics] == [
        ("reserved-name", Severity.WARNING, 0)
    ]
    assert finish(*start(analysis)).stdout == "6\n"
    assert format_edits(analysis) == []


@pytest.mark.parametrize(
    ("text", "output"),
    [
        ("print 1;\nvar file;", "1\n"),
        ("goto return; print 1;\nlabel return; print 2;", "2\n"),
        ("var file; file log;\n7 log $; log @ file $; print file;", "7\n"),
        ('var string; array string a[1]; string s;\n"x" s $; print s; print string;', "x\n0\n"),
        ("array var free[2];\nfree[1]; print;", "0\n"),
    ],
)
def test_the_keyword_keeps_its_meaning_where_it_has_an_operand(text, output):
    analysis = analyse("knl", text)
    assert not analysis.compile_errors
    assert finish(*start(analysis)).stdout == output


@pytest.mark.parametrize("text", ["var file; var x;\nfile x $;", "var x;\nvar end;", "var x;\nread x;"])
def test_an_ambiguous_or_undeclared_one_is_a_compile_error(text):
    assert [(d.code, d.span.line) for d in analyse("knl", text).compile_errors] == [("reserved-name", 1)]
