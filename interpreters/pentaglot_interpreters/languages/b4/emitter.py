"""The IR builder. Until a statement is handed out, a Jump holds an anchor and not a position."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.diagnostics.diagnostic import Rule
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.ir.nodes import Assign, Call, Const, Do, Expr, Fail, If, Jump, Op, Temp
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.program import StepKind

_LONG_STATEMENT = 100


def _raise(rule: Rule, message: str) -> None:
    raise Fault(rule, message)


class Emitted(NamedTuple):
    ops: list[Op]
    span: Span
    step_kind: StepKind
    owner: str


class Emitter:
    """The IR statements so far, and the position of each anchor, which is a jump target."""

    def __init__(self) -> None:
        self.statements: list[Emitted] = []
        self.positions: list[int] = []
        self._temps = 0

    def new_anchor(self) -> int:
        self.positions.append(-1)
        return len(self.positions) - 1

    def bind(self, anchor: int) -> None:
        """Ties an anchor to the statement that begins next."""
        self.positions[anchor] = len(self.statements)

    def begin(self, span: Span, step_kind: StepKind, owner: str) -> None:
        self.statements.append(Emitted([], span, step_kind, owner))
        self._temps = 0

    def continue_statement(self) -> None:
        """Begins the part of a statement that follows a call."""
        _, span, _, owner = self.statements[-1]
        self.begin(span, StepKind.PART, owner)

    def add(self, *ops: Op) -> None:
        self.statements[-1].ops.extend(ops)

    def when(self, condition: Expr, op: Op) -> None:
        if isinstance(op, Fail) and len(self.statements[-1].ops) > _LONG_STATEMENT:
            # Each Fail forks the generated code, and a statement may have any number of checks.
            op = Do(Call(_raise, [Const(op.rule), op.message]))
        if not isinstance(condition, Const):
            self.add(If(condition, [op]))
        elif condition.value:
            self.add(op)

    def new_temp(self) -> Temp:
        self._temps += 1
        return Temp(self._temps)

    def pin(self, value: Expr) -> Expr:
        """Works a value out now, so that it can be used twice, or after memory has changed."""
        if isinstance(value, Const | Temp):
            return value
        temp = self.new_temp()
        self.add(Assign(temp, value))
        return temp

    def resolved(self, op: Op) -> Op:
        """The same operation, with positions in place of anchors."""
        if isinstance(op, If):
            return If(op.condition, list(map(self.resolved, op.then)), list(map(self.resolved, op.otherwise)))
        return Jump(self.positions[op.target]) if isinstance(op, Jump) else op
