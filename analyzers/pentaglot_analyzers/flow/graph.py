"""The control-flow graph."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence

from pentaglot_analyzers.lazy import lazy

EXIT = -1
_SEARCH_LIMIT = 2000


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
        self.exits: list[int] = []
        for block, statements in enumerate(self.blocks):
            targets = branches.get(statements.stop - 1, (statements.stop,))
            inside = [block_at[target] for target in targets if target in block_at]
            self.successors.append(inside)
            if len(inside) < len(targets) or not targets:
                self.exits.append(block)

    def block_of(self, statement: int) -> int:
        return bisect_right(self.starts, statement) - 1

    @lazy
    def predecessors(self) -> list[list[int]]:
        predecessors: list[list[int]] = [[] for _ in self.blocks]
        for block, successors in enumerate(self.successors):
            for successor in successors:
                predecessors[successor].append(block)
        return predecessors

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

    def endless_loops(self, ways_out: Iterable[int] = ()) -> list[int]:
        """For each reachable loop with no way out, its last statement.

        `ways_out` are statements that excuse a loop, such as those that read input.
        """
        leaving = closure([*self.exits, *map(self.block_of, ways_out)], self.predecessors)
        trapped = self.reachable - leaving
        found = []
        for loop in components(sorted(trapped), self.successors.__getitem__):
            members = set(loop)
            if all(members.issuperset(self.successors[block]) for block in loop):
                found.append(self.blocks[max(loop)][-1])
        return sorted(found)

    def last_before(self, statement: int, matches: Callable[[int], bool]) -> set[int] | None:
        """On each path to `statement`, the last one that matches; EXIT for a path with none.

        This answers one question, such as where a value came from, without solving the whole program. It
        gives None rather than search far.
        """
        found: set[int] = set()
        pending = [(self.block_of(statement), statement)]
        seen: set[int] = set()
        searched = 0
        while pending:
            block, stop = pending.pop()
            for index in range(stop - 1, self.starts[block] - 1, -1):
                searched += 1
                if searched > _SEARCH_LIMIT:
                    return None
                if matches(index):
                    found.add(index)
                    break
            else:
                if block == 0:
                    found.add(EXIT)
                fresh = [b for b in self.predecessors[block] if b not in seen and b in self.reachable]
                seen.update(fresh)
                pending += [(earlier, self.blocks[earlier].stop) for earlier in fresh]
        return found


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
    place: dict[int, int | None] = {}  # None once the node has its component
    searches = [(-1, iter(nodes))]
    while searches:
        depth, neighbours = searches[-1]
        for node in neighbours:
            if node not in place:
                place[node] = len(path)
                boundaries.append(len(path))
                searches.append((len(path), iter(successors(node))))
                path.append(node)
                break
            if (earlier := place[node]) is not None:
                while boundaries[-1] > earlier:
                    boundaries.pop()
        else:
            searches.pop()
            if boundaries and boundaries[-1] == depth:
                found.append(path[boundaries.pop() :])
                del path[depth:]
                place.update(dict.fromkeys(found[-1]))
    return found[::-1]
