"""Answers single questions, such as where a value came from, without solving the whole program."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.flow.graph import EXIT, FlowGraph

_NEAR, _FAR = 32, 2000
_FAR_IN_ALL = 10 * _FAR


class Lookback:
    """A bounded backward search of the control-flow graph, for reaching definitions.

    A query visits at most 2,000 statements, and about 32 once the instance's budget of 20,000 is spent. So an
    answer may depend on the queries before it: make an instance for each pass of checks, and for each hover.
    """

    def __init__(self, graph: FlowGraph) -> None:
        self._graph = graph
        self._budget = _FAR_IN_ALL

    def last_before(self, statement: int, matches: Callable[[int], bool]) -> set[int] | None:
        """On each path to `statement`, the last one that matches; EXIT for a path with none.

        It gives None rather than search far.
        """
        reach = min(_NEAR + self._budget, _FAR)
        found, searched = self._search(statement, matches, reach)
        self._budget -= max(min(searched, reach) - _NEAR, 0)
        return found

    def _search(
        self, statement: int, matches: Callable[[int], bool], reach: int
    ) -> tuple[set[int] | None, int]:
        graph = self._graph
        found: set[int] = set()
        pending = [(graph.block_of(statement), statement)]
        seen: set[int] = set()
        searched = 0
        while pending:
            block, stop = pending.pop()
            for index in range(stop - 1, graph.starts[block] - 1, -1):
                searched += 1
                if searched > reach:
                    return None, searched
                if matches(index):
                    found.add(index)
                    break
            else:
                if len(graph.predecessors[block]) > reach:
                    return None, searched
                if block == 0:
                    found.add(EXIT)
                fresh = [b for b in graph.predecessors[block] if b not in seen and b in graph.reachable]
                seen.update(fresh)
                pending += [(earlier, graph.blocks[earlier].stop) for earlier in fresh]
        return found, searched
