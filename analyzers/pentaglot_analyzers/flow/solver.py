"""The worklist solver. A language supplies the lattice."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import TypeVar

from pentaglot_analyzers.interruption import breathe

State = TypeVar("State")


def solve(
    edges: Sequence[Sequence[int]],
    seeds: Mapping[int, State],
    transfer: Callable[[int, State], State | None],
    join: Callable[[State, State], State],
) -> list[State | None]:
    """The state on entering each block, or None where none arrives.

    `edges` are a graph's successors. `transfer` gives None for a block that no run leaves. Blocks are visited
    in sweeps in text order, and a change that flows against that order waits for the next sweep, so that
    many jumps to one place cost one more sweep and not one each.
    """
    states: list[State | None] = [seeds.get(block) for block in range(len(edges))]
    waiting = set(seeds)
    visits = 0
    while waiting:
        sweep = list(waiting)
        heapify(sweep)
        while sweep:
            block = heappop(sweep)
            waiting.remove(block)
            visits += 1
            if visits % 256 == 0:
                breathe()
            state = states[block]
            assert state is not None
            leaving = transfer(block, state)
            if leaving is None:
                continue
            for target in edges[block]:
                known = states[target]
                if known is None:
                    states[target] = leaving
                elif known == leaving or (joined := join(known, leaving)) == known:
                    continue
                else:
                    states[target] = joined
                if target not in waiting:
                    waiting.add(target)
                    if target > block:
                        heappush(sweep, target)
    return states
