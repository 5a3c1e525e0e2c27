"""Control-flow graph nodes: statements reshaped so that each path ends in one transfer of control."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pentaglot_interpreters.ir.nodes import Call, Expr, Fail, Fallback, If, Jump, JumpTo, Op, parts


class Branch(NamedTuple):
    condition: Expr
    then: Path
    otherwise: Path


class Path(NamedTuple):
    """A run of operations that hold no jump, and the transfer of control that ends it."""

    ops: Sequence[Op]
    end: Jump | JumpTo | Fail | Fallback | Branch

    def ends(self) -> Iterator[Jump | JumpTo | Fail | Fallback]:
        if isinstance(self.end, Branch):
            yield from self.end.then.ends()
            yield from self.end.otherwise.ends()
        else:
            yield self.end


class Node:
    """One statement, or one fast path. `targets` has an entry for each jump, the one to `following` too."""

    def __init__(self, ops: Sequence[Op], steps: int, following: int) -> None:
        self.ops = ops
        self.steps = steps
        self.following = following
        self.path = _path(ops, following)
        ends = list(self.path.ends())
        self.targets = [end.target for end in ends if isinstance(end, Jump)]
        self.is_computed = any(isinstance(end, JumpTo) for end in ends)


class Trail(NamedTuple):
    """What has run since generated code last updated the step count."""

    steps: int = 0
    statements: tuple[int, ...] = ()

    def through(self, position: int, node: Node) -> Trail:
        return Trail(self.steps + node.steps, (*self.statements, *range(position, node.following)))


def calls_runtime(ops: Sequence[Op]) -> bool:
    """Whether these call the runtime other than on their way to an error."""
    for op in ops:
        if isinstance(op, If):
            if calls_runtime(op.then) or calls_runtime(op.otherwise):
                return True
        elif not isinstance(op, Fail) and any(isinstance(part, Call) for part in parts([op])):
            return True
    return False


def _path(ops: Sequence[Op], following: int) -> Path:
    for index, op in enumerate(ops):
        if isinstance(op, Jump | JumpTo | Fail | Fallback):
            return Path(ops[:index], op)
        if isinstance(op, If) and _jumps([op]):
            rest = ops[index + 1 :]
            then, otherwise = _path([*op.then, *rest], following), _path([*op.otherwise, *rest], following)
            return Path(ops[:index], Branch(op.condition, then, otherwise))
    return Path(ops, Jump(following))


def _jumps(ops: Sequence[Op]) -> bool:
    return any(
        isinstance(op, Jump | JumpTo) or (isinstance(op, If) and (_jumps(op.then) or _jumps(op.otherwise)))
        for op in ops
    )
