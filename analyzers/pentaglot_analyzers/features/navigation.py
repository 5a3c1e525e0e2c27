"""Definitions, references and use counts, from a language's occurrences."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, Occurrence, Role, Symbol
from pentaglot_analyzers.text.source import Position, Source, Span


class Uses(NamedTuple):
    definition: Span
    places: list[Span]


def occurrence_at(analysis: Analysis, position: Position, source: Source | None = None) -> Occurrence | None:
    """The name under the cursor, else the one that ends there. `source` may be an included file."""
    source = source or analysis.source
    touching = [
        mention
        for mention in analysis.occurrences
        if mention.span.line == position.line
        and mention.span.source is source
        and mention.span.touches(position)
    ]
    return max(touching, key=lambda mention: mention.span.start, default=None)


def references(analysis: Analysis, symbol: Symbol) -> list[Occurrence]:
    return [mention for mention in analysis.occurrences if mention.symbol == symbol]


def definitions(analysis: Analysis) -> dict[Symbol, Occurrence]:
    """Each symbol's first definition or, if it is never declared, its first write."""
    found: dict[Symbol, Occurrence] = {}
    for role in (Role.DEFINITION, Role.WRITE):
        for mention in analysis.occurrences:
            if mention.role is role:
                found.setdefault(mention.symbol, mention)
    return found


def definition(analysis: Analysis, symbol: Symbol) -> Occurrence | None:
    mentions = references(analysis, symbol)
    return next((p for role in (Role.DEFINITION, Role.WRITE) for p in mentions if p.role is role), None)


def label_and_function_uses(analysis: Analysis, source: Source) -> list[Uses]:
    """For each label and function that `source` defines, its uses in the whole program."""
    defined: dict[Symbol, Span] = {}
    used: dict[Symbol, list[Span]] = {}
    for symbol, span, role in analysis.occurrences:
        if symbol.kind is Kind.LABEL or symbol.kind is Kind.FUNCTION:
            if role is Role.DEFINITION:
                defined.setdefault(symbol, span)
            else:
                used.setdefault(symbol, []).append(span)
    return [Uses(span, used.get(symbol, [])) for symbol, span in defined.items() if span.source is source]
