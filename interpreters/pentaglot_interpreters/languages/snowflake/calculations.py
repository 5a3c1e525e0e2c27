"""The lowering of math, logic and tests. Integers and floats are handled inline, behind any type test
needed.
"""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.base.integers import LARGEST_QUICK
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.spec.instructions import OPERATIONS
from pentaglot_analyzers.languages.snowflake.spec.types import BLN, FLT, INT, NONE, STR, VALUE
from pentaglot_interpreters.ir.nodes import (
    Assign,
    Binary,
    Call,
    Choose,
    Const,
    Expr,
    Float32,
    If,
    Jump,
    Not,
    Op,
    Operator,
    Temp,
    Wrap,
    fail,
)
from pentaglot_interpreters.languages.snowflake import runtime
from pentaglot_interpreters.languages.snowflake.operands import Operand, both, when

_EXACT = {op.ADD: Operator.ADD, op.SUBTRACT: Operator.SUBTRACT, op.MULTIPLY: Operator.MULTIPLY}
_BITWISE = {op.AND: Operator.AND, op.OR: Operator.OR, op.XOR: Operator.XOR}
_COMPARISONS = {
    op.IF_EQUAL: Operator.EQUAL,
    op.IF_DIFFERENT: Operator.NOT_EQUAL,
    op.IF_GREATER: Operator.GREATER,
    op.IF_LESS: Operator.LESS,
}
_STEPS = {op.INCREMENT: op.ADD, op.DECREMENT: op.SUBTRACT}
_CONVERTED, _OUTCOME = Temp(0), Temp(1)

_Inline = Callable[[int, Expr], list[Op] | None]
"""Gives the operations for a first bank of one type, and a second value that is read as that type."""


def _specialised(a: Operand, b: Operand, inline: _Inline, general: list[Op]) -> list[Op]:
    ops = general
    if b.kinds == INT and (fast := inline(FLT, _CONVERTED)):
        ops = when(a.holds(FLT), [Assign(_CONVERTED, Float32(b.value)), *fast], ops)
    for kind in (BLN, STR, FLT, INT):
        condition = both(a.holds(kind), b.holds(kind))
        # A type test for every type would only make more code to generate.
        is_worthwhile = kind in (INT, FLT) or a.kinds & ~NONE == kind
        if condition is not False and is_worthwhile and (fast := inline(kind, b.value)):
            ops = when(condition, fast, ops)
    return ops


def calculation(opcode: int, a: Operand, b: Operand) -> list[Op]:
    accepts = OPERATIONS[opcode].accepts
    if opcode in (op.ROOT, op.NOT):
        function = runtime.square_root if opcode == op.ROOT else runtime.invert
        return a.needed([Assign(a.slot, Call(function, (a.slot,)))], accepts)
    if opcode in _STEPS:
        opcode, b = _STEPS[opcode], a._replace(kinds=INT, constant=1)
    result = Call(runtime.calculate, (Const(opcode), a.slot, b.value))
    if a.kinds & accepts == STR:
        result = Call(runtime.join, (a.slot, b.value))
    general = a.needed(b.needed([Assign(a.slot, result)], VALUE), accepts)

    def inline(kind: int, value: Expr) -> list[Op] | None:
        if not kind & accepts & ~STR:
            return None
        return (_on_floats if kind == FLT else _on_integers)(opcode, a, value)

    return _specialised(a, b, inline, general)


def _on_floats(opcode: int, a: Operand, b: Expr) -> list[Op] | None:
    if opcode in _EXACT:
        return [Assign(a.slot, Float32(Binary(_EXACT[opcode], a.slot, b)))]
    if opcode == op.DIVIDE:
        divided = Choose(b, Binary(Operator.DIVIDE, a.slot, b), Call(runtime.divide_floats, (a.slot, b)))
        return [Assign(a.slot, Float32(divided))]
    return None


def _on_integers(opcode: int, a: Operand, b: Expr) -> list[Op] | None:
    """The bitwise operators serve booleans too."""
    if opcode in _BITWISE:
        return [Assign(a.slot, Binary(_BITWISE[opcode], a.slot, b))]
    constant = b.value if isinstance(b, Const) else None
    if opcode in _EXACT:
        exact = Binary(_EXACT[opcode], a.slot, b)
        if opcode == op.MULTIPLY or constant is None or not 0 <= constant <= LARGEST_QUICK:
            return [Assign(a.slot, Wrap(exact, 32))]
        # A small step can overflow at only one end.
        side, bound = (
            (Operator.GREATER, LARGEST_QUICK) if opcode == op.ADD else (Operator.LESS, -LARGEST_QUICK)
        )
        return [
            Assign(a.slot, exact),
            If(Binary(side, a.slot, Const(bound)), [Assign(a.slot, Wrap(a.slot, 32))]),
        ]
    if opcode == op.POWER or constant == 0:
        return None
    result: Expr = Binary(Operator.QUOTIENT if opcode == op.DIVIDE else Operator.REMAINDER, a.slot, b)
    if opcode == op.DIVIDE and constant in (None, -1):
        result = Wrap(result, 32)
    check = [] if constant else [If(Not(b), [fail(rules.DIVISION_BY_ZERO, runtime.DIVISION_BY_ZERO)])]
    return [*check, Assign(a.slot, result)]


def comparison(opcode: int, a: Operand, b: Operand, skip: Jump) -> list[Op]:
    accepts = OPERATIONS[opcode].accepts
    values = (a.slot, b.value)
    general: list[Op]
    if opcode in (op.IF_EQUAL, op.IF_DIFFERENT):
        is_equal = Call(runtime.equal, values)
        general = [Assign(_OUTCOME, is_equal if opcode == op.IF_EQUAL else Not(is_equal))]
    else:
        compare = Assign(_OUTCOME, Call(runtime.greater if opcode == op.IF_GREATER else runtime.less, values))
        effect = "this test fails"
        general = [
            Assign(_OUTCOME, Const(False)),
            *a.needed(b.needed([compare], VALUE, effect), accepts, effect),
        ]

    def inline(kind: int, value: Expr) -> list[Op] | None:
        return [Assign(_OUTCOME, Binary(_COMPARISONS[opcode], a.slot, value))] if kind & accepts else None

    *ops, last = _specialised(a, b, inline, general)
    if isinstance(last, Assign):
        return [*ops, If(last.value, [], [skip])]
    return [*ops, last, If(_OUTCOME, [], [skip])]
