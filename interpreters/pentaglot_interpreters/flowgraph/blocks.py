"""A lowered program's basic blocks, and the edges between them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_interpreters.ir.nodes import Const, Fail, If, Jump, JumpTo, Op
from pentaglot_interpreters.program import Program, StepKind
from pentaglot_interpreters.registry import inspector_of

EdgeKind = Literal["next", "branch", "jump", "call", "return", "computed"]

_NEXT, _COMPUTED = -1, -2
# Jumps that share their targets have an edge for each pair, which soon says nothing.
_MOST_COMPUTED_EDGES = 2000


class Edge(NamedTuple):
    """A way on from a block's last statement, to the statement `target`.

    A `return` edge leads from a call to where it resumes, so that each function can be drawn alone.
    """

    target: int
    kind: EdgeKind
    label: str = ""


def _exits(ops: Sequence[Op]) -> set[int]:
    """Where operations may lead. A failure leads nowhere, so a run-time check is no branch."""
    found: set[int] = set()
    for op in ops:
        if isinstance(op, If):
            if isinstance(op.condition, Const):
                inner = _exits(op.then if op.condition.value else op.otherwise)
            else:
                inner = _exits(op.then) | _exits(op.otherwise)
            found |= inner - {_NEXT}
            if _NEXT not in inner:
                return found
        elif isinstance(op, Jump):
            return found | {op.target}
        elif isinstance(op, JumpTo):
            return found | {_COMPUTED}
        elif isinstance(op, Fail):
            return found
    return found | {_NEXT}


class Blocks:
    """The basic blocks, each known by its first statement. The program's size stands for its end.

    Markers, such as labels, belong to the block of the statement after them, wherever a jump lands.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        inspector = inspector_of(program)
        self.outline = outline = inspector.outline()
        size = program.size
        self.names = {min(position, size): name for name, position in inspector.entries().items()}
        self.spans = [program.span(index) for index in cancellable(range(size))]
        self.computed: dict[int, frozenset[int]] = {}
        self.returns: set[int] = set()
        self._resumes = frozenset(outline.calls.values())
        self._other_targets: dict[frozenset[int], frozenset[int]] = {}
        self._edges: dict[int, list[Edge]] = {size: []}
        for index in cancellable(range(size), 64):
            if (exits := _exits(program.operations(index))) != {_NEXT}:
                self._edges[index] = self._transfer(index, exits)
        self._sharing = Counter(self.computed.values())
        self.statements = {
            start: range(start, stop) for start, stop in pairwise([*self._leaders(), size + 1])
        }
        self.block_of = [start for start, statements in self.statements.items() for _ in statements]
        self.start = self.block_of[outline.start]
        self.reachable = self._reachable()
        self._drop_leftovers()
        self.groups = self._groups()

    def edges(self, block: int) -> list[Edge]:
        last = self.statements[block][-1]
        targets = self.computed.get(last)
        if targets and len(targets) * self._sharing[targets] <= _MOST_COMPUTED_EDGES:
            return [*self._fixed_edges(block), *(Edge(target, "computed") for target in sorted(targets))]
        return self._fixed_edges(block)

    def head(self, block: int) -> int:
        """The first statement that runs however the block is entered."""
        return next(index for index in self.statements[block] if index not in self.outline.markers)

    def label(self, block: int) -> str | None:
        names = [self.names[index] for index in range(block, self.head(block) + 1) if index in self.names]
        return ", ".join(names) or ("start" if block == self.start else None)

    def _fixed_edges(self, block: int) -> list[Edge]:
        last = self.statements[block][-1]
        return self._edges.get(last, [Edge(last + 1, "next")])

    def _transfer(self, index: int, exits: set[int]) -> list[Edge]:
        outline, size = self.outline, self.program.size
        if _COMPUTED in exits:
            targets = outline.targets(index)
            if targets not in self._other_targets:
                self._other_targets[targets] = targets - self._resumes
            if (targets and not self._other_targets[targets]) or index in outline.returns:
                self.returns.add(index)
            else:
                self.computed[index] = self._other_targets[targets]
            return []
        is_branch = len(exits) > 1
        taken, not_taken = outline.branch_labels(index) if is_branch else ("", "")
        kind: EdgeKind = "call" if index in outline.calls else "branch" if is_branch else "jump"
        edges = [Edge(min(target, size), kind, taken) for target in sorted(exits - {_NEXT})]
        if edges and kind == "call":
            edges.append(Edge(outline.calls[index], "return"))
        return [Edge(index + 1, "branch", not_taken), *edges] if _NEXT in exits else edges

    def _leaders(self) -> list[int]:
        size, spans, markers = self.program.size, self.spans, self.outline.markers
        wanted = {0, size, self.outline.start, *self.names, *self._resumes}
        wanted.update(index + 1 for index in self._edges if index < size)
        wanted.update(edge.target for edges in self._edges.values() for edge in edges)
        wanted.update(*self._sharing)
        wanted.update(index for index in range(1, size) if spans[index].source is not spans[index - 1].source)
        leaders: list[int] = []
        run_start = 0
        for index in range(size + 1):
            if index - 1 not in markers:
                run_start = index
            if index in wanted and leaders[-1:] != [run_start]:
                leaders.append(run_start)
        return leaders

    def _reachable(self) -> set[int]:
        if self.outline.goes_anywhere:
            return set(self.statements)
        found: set[int] = set()
        followed: set[frozenset[int]] = set()
        pending = [self.start, *self.outline.other_entries]
        while pending:
            if (block := self.block_of[pending.pop()]) not in found:
                found.add(block)
                pending += (edge.target for edge in self._fixed_edges(block))
                if (targets := self.computed.get(self.statements[block][-1])) and targets not in followed:
                    followed.add(targets)
                    pending += targets
        return found

    def _drop_leftovers(self) -> None:
        """What only closes a block, after a jump out of it, is not code that the user could remove."""
        entered = Counter(target for block in self.statements for target in self._successors(block))
        entered.update(self.block_of[target] for targets in self._sharing for target in targets)
        for block, statements in list(self.statements.items()):
            if block not in self.reachable and not entered[block] and all(map(self._only_closes, statements)):
                entered.subtract(self._successors(block))
                del self.statements[block]

    def _only_closes(self, index: int) -> bool:
        if index == self.program.size or index in self.outline.closers or index in self.outline.markers:
            return True
        return self.program.step_kind(index) is not StepKind.STATEMENT

    def _successors(self, block: int) -> Iterator[int]:
        return (self.block_of[edge.target] for edge in self._fixed_edges(block))

    def _groups(self) -> dict[int, str]:
        """The function of each block that has one. A subroutine has what is reached from its entry first."""
        if owner := self.outline.owner:
            return {block: name for block in self.statements if (name := owner(block))}
        calls = (edge for edges in self._edges.values() for edge in edges if edge.kind == "call")
        entries = {self.block_of[edge.target] for edge in calls} - {self.start, self.block_of[-1]}
        found = {
            entry: self.label(entry) or f"line {self.spans[entry].line + 1}" for entry in sorted(entries)
        }
        found = {self.start: "", **found}
        pending = [[entry] for entry in found]
        found[self.block_of[-1]] = ""
        for blocks in cancellable(pending):
            for block in blocks:
                for edge in self.edges(block):
                    if (target := self.block_of[edge.target]) not in found:
                        found[target] = found[block]
                        blocks.append(target)
        return {block: name for block, name in found.items() if name}
