"""The event table: a whole program's events in text order, joined from its cached chunks."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import TypeVar

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.knl.syntax.chunks import Chunk
from pentaglot_analyzers.languages.knl.syntax.parser import Unit
from pentaglot_analyzers.languages.knl.syntax.summary import Event
from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.syntax.chunks import chunked, marks_in

Result = TypeVar("Result")


class EventTable:
    """A program's events, numbered in text order, and the ways to look one up.

    `rows` gives the unit of each event, and `broken_rows` are the units with a syntax error. A position is
    the number of a token in the whole program, which is what a label's value is.
    """

    def __init__(self, units: Sequence[Unit], caches: Caches) -> None:
        self.units = units
        self._caches = caches
        self.chunks = caches.units(Chunk).get_all(list(map(tuple, chunked(units, marks_in(units)))))
        self.chunk_rows = list(accumulate([len(s.units) for s in self.chunks[:-1]], initial=0))
        self.events: list[Event] = []
        self.rows: list[int] = []
        self.broken_rows: list[int] = []
        self.chunk_starts: list[int] = []
        for first_row, chunk in zip(self.chunk_rows, self.chunks, strict=True):
            self.chunk_starts.append(len(self.events))
            self.events += chunk.events
            self.rows += [first_row + row for row in chunk.rows]
            self.broken_rows += [first_row + row for row in chunk.broken_rows]

    def reused(self, name: str, create: Callable[[], Result], *inputs: object) -> Result:
        """The latest result of this name, if the program's shape and the other inputs are still the same.

        Most keystrokes change a name, a literal, a comment or the layout, and so leave the shape as it was.
        """
        latest: dict[str, tuple[object, Result]] = self._caches.kept(EventTable, dict)
        key = (self.shape, inputs)
        if name not in latest or latest[name][0] != key:
            latest[name] = key, create()
        return latest[name][1]

    @lazy
    def shape(self) -> str:
        return "".join([chunk.shape for chunk in self.chunks])

    def indexes(self, group: str) -> list[int]:
        """The events of one of a Chunk's groups."""
        starts = zip(self.chunk_starts, self.chunks, strict=True)
        return [start + index for start, chunk in starts for index in chunk.groups[group]]

    @lazy
    def token_starts(self) -> list[int]:
        """The position of each row's first token, then the number of tokens."""
        return [0, *accumulate([unit.token_count for unit in self.units])]

    def label_position(self, index: int) -> int:
        offset = self.events[index].step.value
        assert isinstance(offset, int)
        return self.token_starts[self.rows[index]] + offset

    def jump_target(self, position: int) -> tuple[int, int] | None:
        """The row and step at which `goto position` carries on, if it may. The step can be past the last."""
        token = position + 1
        if not 0 <= token <= self.token_starts[-1]:
            return None
        row = bisect_right(self.token_starts, token) - 1
        if row == len(self.units):
            return row - 1, len(self.units[-1].steps)
        step = self.units[row].jump_targets.get(token - self.token_starts[row])
        return None if step is None else (row, step)

    def event_at(self, row: int, step: int) -> int:
        """The event that holds a step; past the unit's last step, the next event."""
        within = bisect_right(self.units[row].events, step, key=lambda event: event.steps.stop)
        return bisect_left(self.rows, row) + within
