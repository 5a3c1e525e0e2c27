"""A file's symbols as a tree, and the search over their names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, Symbol
from pentaglot_analyzers.features.navigation import definitions
from pentaglot_analyzers.text.source import Source, Span


class Entry(NamedTuple):
    """One symbol of the outline. `whole` always covers `name`."""

    symbol: Symbol
    name: Span
    whole: Span
    children: list[Entry]


def outline(analysis: Analysis, source: Source | None = None) -> list[Entry]:
    """What a file defines, in text order, with members and locals under their owner."""
    source = source or analysis.source
    names = {symbol: mention.span for symbol, mention in definitions(analysis).items()}
    # Some languages have variables that are neither declared nor written.
    for mention in analysis.occurrences:
        if mention.symbol.kind is Kind.VARIABLE:
            names.setdefault(mention.symbol, mention.span)
    wholes = extents(analysis, names)
    entries = {
        symbol: Entry(symbol, name, wholes[symbol], [])
        for symbol, name in sorted(names.items(), key=lambda item: item[1].start)
        if name.source is source and symbol.kind is not Kind.BUILTIN and symbol.name.strip()
    }
    top: list[Entry] = []
    for symbol, entry in entries.items():
        owner = entries.get(symbol.owner) if symbol.owner else None
        (owner.children if owner else top).append(entry)
    return top


def extents(analysis: Analysis, names: dict[Symbol, Span]) -> dict[Symbol, Span]:
    """All the text of each symbol, given where it is named."""
    wholes = dict(names)
    for span, symbol in analysis.regions:
        if symbol is not None and symbol in names and span.covers(names[symbol]):
            wholes[symbol] = span
    return wholes


def flattened(entries: Iterable[Entry]) -> Iterator[Entry]:
    for entry in entries:
        yield entry
        yield from flattened(entry.children)


def match_rank(query: str, name: str) -> int | None:
    """How well a name fits a search, 0 being best. None unless it has the query's letters in order."""
    query, name = query.casefold(), name.casefold()
    if query in name:
        return 0 if name == query else 1 if name.startswith(query) else 2
    letters = iter(name)
    return 3 if all(letter in letters for letter in query) else None
