"""Formatting. Lines are never joined or split, so each keeps its own ending."""

from __future__ import annotations

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.facts import Refusal
from pentaglot_analyzers.source import Edit

# With one of these, some line was not understood, or the file's structure is in doubt.
_UNREADABLE = frozenset(
    {
        "bad-indent",
        "else-without-if",
        "expression-too-complex",
        "missing-end",
        "reserved-name",
        "syntax-error",
        "wrong-dialect",
    }
)


def format_edits(analysis: Analysis) -> list[Edit]:
    """One edit for each line that changes. Raises Refusal for a file with syntax errors."""
    source = analysis.source
    for rejection in analysis.rejections:
        if rejection.code in _UNREADABLE and rejection.span.source is source:
            raise Refusal(f"it has a syntax error on line {rejection.span.line + 1}")
    formatted = list(analysis.layout())
    if formatted[-1]:
        formatted[-1] += "\n"
    return [
        Edit(source.span(line, 0, len(old)), new)
        for line, (old, new) in enumerate(zip(source.lines, formatted, strict=True))
        if old != new
    ]
