"""Lowered values that know their range, so that wrapping and range checks appear only where needed."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.base.integers import result_range
from pentaglot_analyzers.languages.pongo.syntax.expressions import BITS, FALSE, HIGHEST, LOWEST, TRUE
from pentaglot_interpreters.ir.builders import OPERATORS, division
from pentaglot_interpreters.ir.nodes import Binary, Choose, Const, Expr, Item, Not, Operator

# Bit 15 is the sign, so that setting or clearing a bit never leaves the range.
BIT_MASKS = (*(1 << bit for bit in range(BITS - 1)), LOWEST)


class Value(NamedTuple):
    """An expression without effects whose result is from `low` to `high`. It may not be wrapped yet.

    A boolean also has `truth`, which says the same without going through -1 and 0.
    """

    expr: Expr
    low: int = LOWEST
    high: int = HIGHEST
    truth: Expr | None = None
    depth: int = 0

    @property
    def range(self) -> tuple[int, int]:
        return self.low, self.high

    @property
    def fits(self) -> bool:
        return self.low >= LOWEST and self.high <= HIGHEST

    @property
    def known(self) -> int | None:
        return self.low if self.low == self.high else None


def constant(number: int) -> Value:
    return Value(Const(number), number, number, Const(bool(number)) if number in (TRUE, FALSE) else None)


def _ranged(expr: Expr, low: int, high: int, *operands: Value) -> Value:
    if low == high:
        return constant(low)
    return Value(expr, low, high, None, 1 + max(operand.depth for operand in operands))


def _boolean(truth: Expr, *operands: Value) -> Value:
    depth = 1 + max(operand.depth for operand in operands)
    return Value(Choose(truth, Const(TRUE), Const(FALSE)), TRUE, FALSE, truth, depth)


def arithmetic(sign: str, left: Value, right: Value) -> Value:
    """`+`, `-` or `*`."""
    expr = Binary(OPERATORS[sign], left.expr, right.expr)
    return _ranged(expr, *result_range(sign, left.range, right.range), left, right)


def divide(sign: str, left: Value, right: Value) -> Value:
    """`/` or `%`. Both are wrapped, and the divisor is not zero."""
    is_unsigned = left.low >= 0 and right.low >= 0
    expr = Binary(division(sign, is_unsigned), left.expr, right.expr)
    if sign == "%":
        return _ranged(expr, *result_range(sign, left.range, right.range), left, right)
    largest = max(-left.low, left.high) // max(right.low, 1)
    high = largest if right.low < 0 else min(largest, HIGHEST)
    return _ranged(expr, 0 if is_unsigned else -largest, high, left, right)


def bitwise(sign: str, left: Value, right: Value) -> Value:
    if left.truth is not None and right.truth is not None:
        operator = Operator.BOTH if sign == "&" else Operator.EITHER
        return _boolean(Binary(operator, left.truth, right.truth), left, right)
    expr = Binary(OPERATORS[sign], left.expr, right.expr)
    masks = [operand.high for operand in (left, right) if operand.low >= 0]
    if sign == "&" and masks:
        return _ranged(expr, 0, min(masks), left, right)
    width = max(~left.low, left.high, ~right.low, right.high).bit_length()
    return _ranged(expr, 0 if len(masks) == 2 else -(1 << width), (1 << width) - 1, left, right)


def invert(value: Value) -> Value:
    return arithmetic("-", constant(-1), value) if value.truth is None else _boolean(Not(value.truth), value)


def compare(sign: str, left: Value, right: Value) -> Value:
    """Both are wrapped."""
    if sign in ("==", "!=") and left.truth is not None and right.truth is not None:
        return _boolean(Binary(OPERATORS[sign], left.truth, right.truth), left, right)
    return _boolean(Binary(OPERATORS[sign], left.expr, right.expr), left, right)


def absolute(value: Value) -> Value:
    """The value is wrapped, and cheap to repeat."""
    is_negative = Binary(Operator.LESS, value.expr, Const(0))
    expr = Choose(is_negative, arithmetic("-", constant(0), value).expr, value.expr)
    return _ranged(expr, 0, max(-value.low, value.high), value)


def bit_mask(index: Value) -> Expr:
    """The index has been checked."""
    return Item(Const(BIT_MASKS), index.expr) if index.known is None else Const(BIT_MASKS[index.known % BITS])


def bit(value: Value, index: Value) -> Value:
    """The value is wrapped, and the index has been checked."""
    if index.known == BITS - 1:
        return compare("<", value, constant(0))
    masked = Binary(Operator.AND, value.expr, bit_mask(index))
    return _boolean(Binary(Operator.NOT_EQUAL, masked, Const(0)), value, index)
