"""The call hierarchy: who calls a function or subroutine, and what it calls."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, Occurrence, Role, Symbol
from pentaglot_analyzers.features.outline import extents
from pentaglot_analyzers.text.source import Source, Span


class Routine(NamedTuple):
    """A function or a called label. With no `symbol`, it is the code of a file outside all of them."""

    symbol: Symbol | None
    name: Span
    whole: Span


def top_level(source: Source) -> Routine:
    start = source.span(0, 0, 0)
    return Routine(None, start, start.through(source.end))


class CallGraph:
    """The calls between a program's routines."""

    def __init__(self, analysis: Analysis) -> None:
        calls = [mention for mention in analysis.occurrences if mention.role is Role.CALL]
        called = {call.symbol for call in calls}
        names: dict[Symbol, Span] = {}
        for symbol, span, role in analysis.occurrences:
            if role is Role.DEFINITION and (symbol.kind is Kind.FUNCTION or symbol in called):
                names.setdefault(symbol, span)
        wholes = extents(analysis, names)
        self.routines = {symbol: Routine(symbol, name, wholes[symbol]) for symbol, name in names.items()}
        self._calls = [
            (caller, self.routines[call.symbol], call.span)
            for source in analysis.model.sources
            for caller, call in self._with_callers(source, calls)
            if call.symbol in self.routines
        ]

    def callers(self, routine: Routine) -> dict[Routine, list[Span]]:
        found: dict[Routine, list[Span]] = {}
        for caller, callee, span in self._calls:
            if callee == routine:
                found.setdefault(caller, []).append(span)
        return found

    def callees(self, routine: Routine) -> dict[Routine, list[Span]]:
        found: dict[Routine, list[Span]] = {}
        for caller, callee, span in self._calls:
            if caller == routine:
                found.setdefault(callee, []).append(span)
        return found

    def _with_callers(self, source: Source, calls: list[Occurrence]) -> Iterator[tuple[Routine, Occurrence]]:
        """Each call in a file with the innermost routine around it, found in one sweep."""
        ahead = [routine for routine in self.routines.values() if routine.whole.source is source]
        ahead.sort(key=lambda routine: routine.whole.start, reverse=True)
        entered = [top_level(source)]
        for call in sorted((c for c in calls if c.span.source is source), key=lambda call: call.span.start):
            while ahead and ahead[-1].whole.start <= call.span.start:
                entered.append(ahead.pop())
            while not entered[-1].whole.covers(call.span):
                entered.pop()
            yield entered[-1], call
