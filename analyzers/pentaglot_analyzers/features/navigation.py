"""Definitions, references and callers, from a language's occurrences and regions."""

from __future__ import annotations

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.facts import Occurrence, Role, Symbol
from pentaglot_analyzers.source import Position, Source


def occurrence_at(analysis: Analysis, position: Position, source: Source | None = None) -> Occurrence | None:
    """The name under the cursor, else the one that ends there. `source` may be an included file."""
    source = source or analysis.source
    touching = [
        place
        for place in analysis.occurrences
        if place.span.line == position.line and place.span.source is source and place.span.touches(position)
    ]
    return max(touching, key=lambda place: place.span.start, default=None)


def references(analysis: Analysis, symbol: Symbol) -> list[Occurrence]:
    return [place for place in analysis.occurrences if place.symbol == symbol]


def definitions(analysis: Analysis) -> dict[Symbol, Occurrence]:
    """Each symbol's first definition or, if it is never declared, its first write."""
    found: dict[Symbol, Occurrence] = {}
    for role in (Role.DEFINITION, Role.WRITE):
        for place in analysis.occurrences:
            if place.role is role:
                found.setdefault(place.symbol, place)
    return found
