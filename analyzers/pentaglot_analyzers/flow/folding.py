"""Incremental flow analysis, by folding single-entry, single-exit regions.

A fold is a run of a chunk's statements that no branch enters or leaves, and that has no dead code. To the
rest of the program it is straight-line code, so its branches stay out of the whole program's graph. It is
solved alone, over the variables that it mentions, and again only when their kinds on entering it change.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Generic, Protocol, TypeVar

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.flow.graph import FlowGraph
from pentaglot_analyzers.flow.kinds import KindFlow

Statement = TypeVar("Statement")
Name = TypeVar("Name")
Found = TypeVar("Found")

Advance = Callable[[range, bytearray], None]
Recorder = Callable[[Sequence[Statement], Mapping[Name, int], list[Found | None]], Advance]
"""Makes the transfer function for some statements and slots. That records what it finds at each statement."""

_REMEMBERED_ENTRIES = 4


class Fold(Generic[Statement, Name, Found]):
    """A region, with its solutions for the last few kinds that it was entered with."""

    def __init__(
        self, statements: Sequence[Statement], names: Iterable[Name], branches: Mapping[int, Sequence[int]]
    ) -> None:
        self.statements = statements
        self._names = tuple(dict.fromkeys(names))
        self._branches = branches
        self._solved: dict[bytes, tuple[bytes, list[Found | None]]] = {}

    def graph(self) -> FlowGraph:
        """The exit is one more statement."""
        return FlowGraph(len(self.statements) + 1, self._branches)

    def apply(
        self, kinds: bytearray, slots: Mapping[Name, int], recorder: Recorder[Statement, Name, Found]
    ) -> list[Found | None]:
        places = list(map(slots.__getitem__, self._names))
        entering = bytes(map(kinds.__getitem__, places))
        leaving, found = self._solved.get(entering) or self._solve(entering, recorder)
        for place, kind in zip(places, leaving, strict=True):
            kinds[place] = kind
        return found

    def _solve(
        self, entering: bytes, recorder: Recorder[Statement, Name, Found]
    ) -> tuple[bytes, list[Found | None]]:
        found: list[Found | None] = [None] * len(self.statements)
        advance = recorder(self.statements, {name: slot for slot, name in enumerate(self._names)}, found)
        leaving = KindFlow(self.graph(), entering, advance).before(len(self.statements))
        assert leaving is not None
        if len(self._solved) >= _REMEMBERED_ENTRIES:
            del self._solved[next(iter(self._solved))]
        solution = self._solved[entering] = bytes(leaving), found
        return solution


def fold_regions(
    statements: Sequence[Statement],
    names: Callable[[Statement], Iterable[Name]],
    branches: Mapping[int, Sequence[int] | None],
    entries: Iterable[int],
) -> tuple[list[tuple[int, Fold[Statement, Name, Found]]], list[int]]:
    """A chunk's folds with their starts, and the branching statements that are in none.

    `branches` has None for a statement that may leave the chunk. Other chunks may lead to the `entries`.
    """
    size = len(statements)
    inner = {index: targets for index, targets in branches.items() if targets is not None}
    cuts = sorted({0, size, *entries, *(index + 1 for index in branches.keys() - inner.keys())})
    while crossing := [
        index
        for index, targets in inner.items()
        if any(to != index + 1 and bisect_right(cuts, to) != bisect_right(cuts, index) for to in targets)
    ]:
        cuts = sorted({*cuts, *(cut for index in crossing for cut in (index + 1, *inner.pop(index)))})
    folds, unfolded = [], set(branches)
    for start, stop in pairwise(cuts):
        if own := {at - start: [to - start for to in inner[at]] for at in range(start, stop) if at in inner}:
            run = statements[start:stop]
            fold: Fold[Statement, Name, Found] = Fold(run, (n for each in run for n in names(each)), own)
            if not fold.graph().unreachable_runs():
                folds.append((start, fold))
                unfolded.difference_update(start + index for index in own)
    return folds, sorted(unfolded)


class Foldable(Protocol[Statement, Name, Found]):
    """A chunk, as folding sees it."""

    labels: dict[Name, int]

    def folded(self, shared: set[Name]) -> tuple[list[tuple[int, Fold[Statement, Name, Found]]], list[int]]:
        """What `fold_regions` gives, if those of its labels that are `shared` matter to other chunks too."""


def fold_program(
    chunks: Sequence[tuple[int, Foldable[Statement, Name, Found]]], wanted: Iterable[Name], labels: int
) -> tuple[list[tuple[int, Fold[Statement, Name, Found]]], list[int]]:
    """The folds of all chunks, and the branching statements that are in none.

    `wanted` are the labels that are jumped to from another chunk, and `labels` counts the different ones.
    """
    shared = set(wanted)
    if sum(len(chunk.labels) for _, chunk in chunks) != labels:
        counts = Counter(label for _, chunk in chunks for label in chunk.labels)
        shared.update(label for label, times in counts.items() if times > 1)
    folds, branching = [], []
    for start, chunk in cancellable(chunks, every=8):
        own_folds, own_branching = chunk.folded(shared.intersection(chunk.labels))
        folds += [(start + index, fold) for index, fold in own_folds]
        branching += [start + index for index in own_branching]
    return folds, branching


def across_folds(
    folds: Sequence[tuple[int, Fold[Statement, Name, Found]]],
    recorder: Recorder[Statement, Name, Found],
    statements: Sequence[Statement],
    slots: Mapping[Name, int],
    found: list[Found | None],
) -> Advance:
    """The transfer function for a graph that lacks the branches of these folds."""
    plain, starts = recorder(statements, slots, found), [start for start, _ in folds]

    def advance(block: range, kinds: bytearray) -> None:
        done = block.start
        for start, fold in folds[bisect_left(starts, done) : bisect_left(starts, block.stop)]:
            plain(range(done, start), kinds)
            done = start + len(fold.statements)
            found[start:done] = fold.apply(kinds, slots, recorder)
        plain(range(done, block.stop), kinds)

    return advance if folds else plain
