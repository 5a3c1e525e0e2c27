"""A program's skeleton: what its flow depends on, which a balanced statement is no part of."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import TypeVar

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.graph import EXIT
from pentaglot_analyzers.languages.knl.semantics.jumps import Jumps
from pentaglot_analyzers.languages.knl.semantics.names import Names
from pentaglot_analyzers.languages.knl.syntax.chunks import Chunk

T = TypeVar("T")


class Skeleton:
    """The active events, which branch, declare or change the stack, with their edges and variables.

    An event's rank is the number of active ones before it. All events of one rank have the same state.
    """

    def __init__(self, chunks: Sequence[Chunk], names: Names, jumps: Jumps) -> None:
        self._is_active = b"".join([chunk.is_active for chunk in chunks])
        self._shape = "".join([chunk.active_shape for chunk in chunks])
        self._variables, self._branches, self._count = names.variables, jumps.branches, jumps.count

    def carried_over(self, earlier: Skeleton, states: Sequence[T]) -> list[T] | None:
        """The state at each event, given those of an earlier version, if it has the same skeleton."""
        if self._shape != earlier._shape or self._by_rank is None or self._by_rank != earlier._by_rank:
            return None
        by_rank = dict(zip(earlier._ranks, states, strict=False))
        return list(map(by_rank.__getitem__, self._ranks[: len(self._is_active)]))

    @property
    def _ranks(self) -> list[int]:
        """Those of the dispatch nodes too, and last that of EXIT."""
        return [*accumulate(self._is_active.ljust(self._count, b"\1"), initial=0), EXIT]

    @lazy
    def _by_rank(self) -> list[object] | None:
        """None if a jump to a position lands between events of one rank."""
        ranks, branches, variables = self._ranks, self._branches, self._variables.values()
        targets = list(chain.from_iterable(branches.values()))
        if any(target > 0 and ranks[target] == ranks[target - 1] for target in targets):
            return None
        ranked = [list(map(ranks.__getitem__, part)) for part in (branches, targets, chain(*variables))]
        return [*ranked, list(map(len, branches.values())), list(map(len, variables)), self._is_active[-1:]]
