"""Formatting. Lines are never joined or split, so each keeps its own ending."""

from __future__ import annotations

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.features.equivalence import verify_format
from pentaglot_analyzers.text.source import Edit, apply_edits


def format_edits(analysis: Analysis) -> list[Edit]:
    """One edit for each changed line. Raises RequestError for a syntax error, or if they would do harm."""
    source = analysis.source
    for error in analysis.compile_errors:
        if error.span.source is source and error.rule.unparsed:
            raise RequestError(f"it has a syntax error on line {error.span.line + 1}")
    formatted = list(analysis.formatted_lines())
    if formatted[-1]:
        formatted[-1] += "\n"
    edits = [
        Edit(source.span(line, 0, len(old)), new)
        for line, (old, new) in enumerate(zip(source.lines, formatted, strict=True))
        if old != new
    ]
    if edits:
        verify_format(analysis, analysis.revised(apply_edits(source, edits)))
    return edits
