"""The loop nesting forest of a region, found by nested strongly connected components.

Each component of the jump graph that has a cycle is a loop. One of its entries is made the header, the
edges back to the header are cut, and the rest is split again, which gives the inner loops. Components
come in topological order, so all other jumps lead forward. Irreducible loops need no special case.

    0 -> 1 -> 2 -> 3 -> 4,  2 -> 1,  3 -> 0

has the component {0, 1, 2, 3} with the header 0. Without 3 -> 0, {1, 2} is still a component: the inner
loop. region.py shows the Python that is written for a loop.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from pentaglot_analyzers.flow.graph import components

# CPython allows 20 nested blocks and 100 levels of indentation.
_DEEPEST_LOOP = 12
_DEEPEST_BRANCH = 24


class Loop(NamedTuple):
    """A loop of the forest. Jumps from outside go to `entries`, and jumps back go to `headers`."""

    entries: frozenset[int]
    headers: frozenset[int]
    members: frozenset[int]
    body: Sequence[int | Loop]


class Structure:
    """The region as nested loops in which every jump but those to a header leads forward.

    A statement with a single jump to it is `inlined`: written in that jump's place. The others are the
    numbers in `body`, and are found by testing the position in turn. That also covers loops with several
    entries, and computed jumps, whose known targets are `dispatched`. An edge that leaves the region counts
    only towards how deeply branches nest.
    """

    def __init__(self, entry: int, edges: Mapping[int, Sequence[int]], dispatched: Collection[int]) -> None:
        self._entry = entry
        self._edges = edges
        self._dispatched = dispatched
        self._sources: dict[int, list[int]] = {node: [] for node in edges}
        for node, targets in edges.items():
            for target in filter(edges.__contains__, targets):
                self._sources[target].append(node)
        self.inlined: set[int] = set()
        self.body = self._arrange(frozenset(edges), frozenset(), 0)

    def _arrange(self, members: frozenset[int], headers: frozenset[int], depth: int) -> list[int | Loop]:
        def forward(node: int) -> list[int]:
            return [target for target in self._edges[node] if target in members and target not in headers]

        body: list[int | Loop] = []
        branch_depths: dict[int, int] = {}
        for component in components(sorted(members), forward):
            node = component[0]
            if len(component) > 1 or node in forward(node):
                body.append(self._loop(frozenset(component), depth + 1))
                continue
            sources = self._sources[node]
            is_private = len(sources) == 1 and node != self._entry and node not in self._dispatched
            if is_private and node not in headers and branch_depths.get(sources[0], 99) < _DEEPEST_BRANCH:
                self.inlined.add(node)
                branch_depths[node] = branch_depths[sources[0]] + max(len(self._edges[sources[0]]) - 1, 0)
            else:
                body.append(node)
                branch_depths[node] = 0
        return body

    def _loop(self, members: frozenset[int], depth: int) -> Loop:
        entries = frozenset(
            n for n in members if n == self._entry or not members.issuperset(self._sources[n])
        )
        if depth == _DEEPEST_LOOP:
            headers = members
        else:
            headers = frozenset([self._entry if self._entry in members else min(entries)])
        return Loop(entries, headers, members, self._arrange(members, headers, depth))
