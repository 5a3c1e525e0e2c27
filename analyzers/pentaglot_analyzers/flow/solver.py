"""The worklist solver. A language supplies the lattice."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import cycle
from typing import TypeVar

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.flow.graph import postorder, reversed_edges

State = TypeVar("State")

# These settle most programs, and need no look at the graph's shape.
_SWEEPS_IN_TEXT_ORDER = 2


def solve(
    edges: Sequence[Sequence[int]],
    seeds: Mapping[int, State],
    transfer: Callable[[int, State], State | None],
    join: Callable[[State, State], State],
) -> list[State | None]:
    """The state on entering each block, or None where none arrives.

    `edges` are a graph's successors. `transfer` gives None for a block that no run leaves. Blocks are visited
    in sweeps, and a change that flows against a sweep waits for the next, so that many jumps to one place
    cost one more sweep and not one each.
    """
    states: list[State | None] = [seeds.get(block) for block in range(len(edges))]
    waiting = set(seeds)
    visits = 0
    for sweep in _sweeps(edges, seeds, waiting):
        for block in filter(waiting.__contains__, sweep):
            waiting.remove(block)
            visits += 1
            if visits % 256 == 0:
                yield_point()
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
                waiting.add(target)
    return states


def _sweeps(
    edges: Sequence[Sequence[int]], seeds: Iterable[int], waiting: set[int]
) -> Iterator[Iterable[int]]:
    """Orders to visit blocks in, until none is waiting.

    In any one order, a long chain of jumps against it would cost a sweep a link. So each strongly connected
    component (found as Kosaraju does) is settled in turn, by sweeps out from its head and back in to it.
    """
    yield _first_visits(edges, seeds)
    for _ in range(_SWEEPS_IN_TEXT_ORDER):
        if waiting:
            yield range(len(edges))
    if not waiting:
        return
    forward = postorder(seeds, edges, set())[::-1]
    ranks = {block: rank for rank, block in enumerate(forward)}
    predecessors = reversed_edges(edges)
    settled = set(range(len(edges))).difference(forward)
    for head in forward:
        inward = postorder([head], predecessors, settled)
        orders = cycle((sorted(inward, key=ranks.__getitem__), inward))
        while not waiting.isdisjoint(inward):
            yield next(orders)


def _first_visits(edges: Sequence[Sequence[int]], seeds: Iterable[int]) -> Iterator[int]:
    """In text order, but each after one that leads to it."""
    reached = set(seeds)
    pending = sorted(reached)
    while pending:
        yield (block := heappop(pending))
        for target in edges[block]:
            if target not in reached:
                reached.add(target)
                heappush(pending, target)
