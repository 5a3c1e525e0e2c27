"""The control-flow graph."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence

from pentaglot_analyzers.base.lazy import lazy

EXIT = -1


class FlowGraph:
    """Basic blocks over the statements 0 to `count` - 1, entered at statement 0.

    `branches` gives the successors of each statement that does not simply go on to the next. EXIT, or going
    on from the last statement, ends the program. So that edges stay few, lead computed jumps to one extra
    statement at the end, which branches to each possible target.
    """

    def __init__(self, count: int, branches: Mapping[int, Sequence[int]]) -> None:
        leaders = {0, *(index + 1 for index in branches)}.union(*branches.values()) - {EXIT, count}
        self.starts = starts = sorted(leaders)
        self.blocks = list(map(range, starts, [*starts[1:], count])) if count else []
        block_at = {start: block for block, start in enumerate(starts)}
        self.successors: list[list[int]] = []
        for statements in self.blocks:
            targets = branches.get(statements.stop - 1, (statements.stop,))
            self.successors.append([block_at[target] for target in targets if target in block_at])

    def block_of(self, statement: int) -> int:
        return bisect_right(self.starts, statement) - 1

    @lazy
    def predecessors(self) -> list[list[int]]:
        return reversed_edges(self.successors)

    @lazy
    def reachable(self) -> set[int]:
        """The blocks that a run may get to."""
        return closure([0] if self.blocks else [], self.successors)

    def unreachable_runs(self) -> list[range]:
        """The longest runs of statements that no run gets to."""
        runs: list[range] = []
        for block in sorted(set(range(len(self.blocks))) - self.reachable):
            statements = self.blocks[block]
            start = runs.pop().start if runs and runs[-1].stop == statements.start else statements.start
            runs.append(range(start, statements.stop))
        return runs


def reversed_edges(edges: Sequence[Sequence[int]]) -> list[list[int]]:
    sources: list[list[int]] = [[] for _ in edges]
    for source, targets in enumerate(edges):
        for target in targets:
            sources[target].append(source)
    return sources


def postorder(starts: Iterable[int], edges: Sequence[Sequence[int]], seen: set[int]) -> list[int]:
    """What the starts reach without passing `seen`, each node after those that it leads to, loops aside.

    They are added to `seen`.
    """
    order: list[int] = []
    searches = [(-1, iter(starts))]
    while searches:
        for node in searches[-1][1]:
            if node not in seen:
                seen.add(node)
                searches.append((node, iter(edges[node])))
                break
        else:
            order.append(searches.pop()[0])
    return order[:-1]


def closure(starts: Iterable[int], edges: Sequence[Sequence[int]]) -> set[int]:
    """The starts and all that can be reached from them."""
    reached = set(starts)
    pending = list(reached)
    while pending:
        for neighbour in edges[pending.pop()]:
            if neighbour not in reached:
                reached.add(neighbour)
                pending.append(neighbour)
    return reached


def components(nodes: Iterable[int], successors: Callable[[int], Iterable[int]]) -> list[list[int]]:
    """The strongly connected components, each before those that it leads to (Gabow's path-based search)."""
    found: list[list[int]] = []
    path: list[int] = []
    boundaries: list[int] = []
    depth_of: dict[int, int | None] = {}  # None once the node has its component
    searches = [(-1, iter(nodes))]
    while searches:
        depth, neighbours = searches[-1]
        for node in neighbours:
            if node not in depth_of:
                depth_of[node] = len(path)
                boundaries.append(len(path))
                searches.append((len(path), iter(successors(node))))
                path.append(node)
                break
            if (earlier := depth_of[node]) is not None:
                while boundaries[-1] > earlier:
                    boundaries.pop()
        else:
            searches.pop()
            if boundaries and boundaries[-1] == depth:
                found.append(path[boundaries.pop() :])
                del path[depth:]
                depth_of.update(dict.fromkeys(found[-1]))
    return found[::-1]
