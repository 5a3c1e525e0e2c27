"""Execution counts: how often a run has reached each statement and line, and taken each edge.

The technique is path profiling. Generated code adds one to a counter at the end of each straight path
through a region, and the counts of edges and statements are summed from those only when asked for.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.text.source import Source
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program, statement_starts

Positions = tuple[int, ...]


class SavedCounts(NamedTuple):
    """A copy of the counters, which only the Counts that made it can restore."""

    hits: tuple[int, ...]
    landings: dict[Positions, dict[int, int]]


class Counts:
    """The counters of one machine's run, from `Executor.start_counting`. Read them between runs.

    The statement that the machine is at has been reached, as a breakpoint there would show. So the one
    that failed is counted, and the counts depend on the moment alone, not on how the run stopped there.
    """

    def __init__(self, program: Program, machine: Machine) -> None:
        self.hits: list[int] = []
        self._program = program
        self._machine = machine
        self._counters: dict[Positions, int] = {}
        self._landings: dict[Positions, defaultdict[int, int]] = {}

    def edges(self) -> Counter[tuple[int, int]]:
        """How often control went from one statement to another. The program's size stands for its end."""
        found: Counter[tuple[int, int]] = Counter()
        for path, count in self._paths():
            for origin, target in pairwise(path):
                found[origin, min(target, self._program.size)] += count
        return found

    def statements(self) -> Counter[int]:
        """How often each statement was reached, parts and synthetic ones too."""
        found: Counter[int] = Counter()
        for (origin, _), count in self.edges().items():
            found[origin] += count
        if self._machine.position < self._program.size:
            found[self._machine.position] += 1
        return found

    def lines(self) -> dict[Source, dict[int, int]]:
        """How often a breakpoint would have stopped, for each line (from 0) on which a statement starts."""
        reached = self.statements()
        return {
            source: {line: sum(reached[at] for at in stops) for line, stops in lines.items()}
            for source, lines in self._line_stops.items()
        }

    def save(self) -> SavedCounts:
        return SavedCounts(tuple(self.hits), {path: dict(to) for path, to in self._landings.items() if to})

    def restore(self, saved: SavedCounts) -> None:
        # In place, since generated code holds these objects.
        self.hits[:] = [*saved.hits, *[0] * (len(self.hits) - len(saved.hits))]
        for path, landings in self._landings.items():
            landings.clear()
            landings.update(saved.landings.get(path, {}))

    def counter(self, path: Positions) -> int:
        """For generated code: the index in `hits` of a path, which ends with the statement it leads to."""
        if path not in self._counters:
            self.hits.append(0)
            self._counters[path] = len(self.hits) - 1
        return self._counters[path]

    def landings(self, path: Positions) -> defaultdict[int, int]:
        """For generated code: the counters, by target, of a path that ends with a computed jump."""
        return self._landings.setdefault(path, defaultdict(int))

    def _paths(self) -> Iterator[tuple[Positions, int]]:
        yield from ((path, self.hits[index]) for path, index in self._counters.items() if self.hits[index])
        for path, landings in self._landings.items():
            yield from (((*path, target), count) for target, count in landings.items())

    @lazy
    def _line_stops(self) -> dict[Source, dict[int, list[int]]]:
        found: dict[Source, dict[int, list[int]]] = {}
        for source, starts in statement_starts(self._program).items():
            for start in sorted(starts):
                found.setdefault(source, {}).setdefault(start.line, starts[start])
        return found
