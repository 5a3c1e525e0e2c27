"""The variables that an editor asks the debugger about while a program is stopped."""

from __future__ import annotations

import re

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, Occurrence
from pentaglot_analyzers.features.navigation import occurrence_at
from pentaglot_analyzers.text.source import Position, Source, Span

_VARIABLES = (Kind.VARIABLE, Kind.PARAMETER)
_BARE_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*|@[0-9]+")


def inline_variables(analysis: Analysis, source: Source, lines: range, stop: Position) -> list[Occurrence]:
    """The variables on `lines` up to the stop, once a line. Other functions' code is left out."""
    functions = [
        span
        for span, symbol in analysis.regions
        if symbol is not None and symbol.kind is Kind.FUNCTION and span.source is source
    ]
    shown = set(range(lines.start, min(lines.stop, stop.line + 1, len(source.lines))))
    for span in functions:
        inside = range(span.line, span.end_line + 1)
        if stop.line in inside:
            shown.intersection_update(inside)
        else:
            shown.difference_update(inside)
    mentions: dict[tuple[int, str], Occurrence] = {}
    for mention in analysis.occurrences:
        if mention.span.line in shown and mention.span.source is source and mention.symbol.kind in _VARIABLES:
            mentions.setdefault((mention.span.line, mention.symbol.name), mention)
    return list(mentions.values())


def expression_at(analysis: Analysis, source: Source, position: Position) -> tuple[Span, str] | None:
    """The variable under the cursor, as the debugger's expressions spell it."""
    mention = occurrence_at(analysis, position, source)
    if mention is None or mention.symbol.kind not in _VARIABLES:
        return None
    name = mention.symbol.name
    return mention.span, name if _BARE_NAME.fullmatch(name) else f"`{name}`"
