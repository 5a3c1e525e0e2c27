"""A bank as an instruction sees it, and the tests on it that the analysis has not already settled."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Rule
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.spec.types import INT, NONE, TYPES, phrase
from pentaglot_analyzers.languages.snowflake.spec.values import as_integer
from pentaglot_interpreters.ir.nodes import (
    Binary,
    Call,
    Choose,
    Const,
    Expr,
    If,
    IsType,
    Not,
    Op,
    Operator,
    Slot,
    Warn,
)

Condition: TypeAlias = Expr | bool

_PYTHON_TYPES = {NONE: type(None), **{type_.kind: type_.python for type_ in TYPES.values()}}


class Operand(NamedTuple):
    """A bank that an instruction uses, with what the analysis knows of it.

    `kinds` is all that the bank may hold. `constant` is its value, if that is always one integer.
    """

    slot: Slot
    kinds: int
    name: str
    constant: int | None = None

    @property
    def value(self) -> Expr:
        return self.slot if self.constant is None else Const(self.constant)

    @property
    def integer(self) -> Expr:
        """Its value, read as an integer."""
        if self.kinds & ~NONE == INT:
            return self.value
        return Choose(IsType(self.slot, int), self.slot, Call(as_integer, (self.slot,)))

    def holds(self, wanted: int) -> Condition:
        passing, failing = self.kinds & wanted, self.kinds & ~wanted
        if not passing or not failing:
            return bool(passing)
        if failing.bit_count() < passing.bit_count() or failing == NONE:
            return Not(self._is_among(failing))
        return self._is_among(passing)

    def _is_among(self, kinds: int) -> Expr:
        tests: list[Expr] = [
            IsType(self.slot, python) for kind, python in _PYTHON_TYPES.items() if kind & kinds
        ]
        return reduce(lambda left, right: Binary(Operator.EITHER, left, right), tests)

    def needed(
        self, ops: Sequence[Op], accepts: int, effect: str = "this instruction is ignored"
    ) -> list[Op]:
        """Runs `ops` if the bank has one of these types, and else says why not."""
        name = f"Bank {quote(self.name)}"
        complaint = when(
            self._replace(kinds=self.kinds & ~accepts).holds(NONE),
            [ignored(rules.UNDEFINED_NAME, f"{name} has no value, so {effect}.")],
            [ignored(rules.INVALID_TYPE, f"{name} does not hold {phrase(accepts)}, so {effect}.")],
        )
        return when(self.holds(accepts), ops, complaint)


def ignored(rule: Rule, message: str) -> Warn:
    return Warn(rule, Const(message), once=True)


def when(condition: Condition, then: Sequence[Op], otherwise: Sequence[Op] = ()) -> list[Op]:
    if isinstance(condition, bool):
        return list(then if condition else otherwise)
    return [If(condition, then, otherwise)]


def both(first: Condition, second: Condition) -> Condition:
    if isinstance(first, bool):
        return first and second
    if isinstance(second, bool):
        return second and first
    return Binary(Operator.BOTH, first, second)
