"""KNL's operators as IR expressions. Range analysis saves most of the wrapping to 64 bits."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.base.integers import bounds, result_range
from pentaglot_analyzers.languages.knl.spec.values import computed
from pentaglot_interpreters.ir.builders import OPERATORS, division, flag
from pentaglot_interpreters.ir.nodes import Binary, Const, Expr, Not, Operator, Wrap

_LOWEST, _HIGHEST = bounds(64)
_WIDEST = 2**192
_COMPARISONS = {"<": Operator.LESS, ">": Operator.GREATER, "=": Operator.EQUAL}
_LOGICAL = {"&": Operator.BOTH, "|": Operator.EITHER, "^": Operator.NOT_EQUAL}


class Value(NamedTuple):
    """An expression and its range.

    `expr` is right in its low 64 bits, and lies from `low` to `high`. `truth` is a test that equals it.
    """

    expr: Expr
    low: int = _LOWEST
    high: int = _HIGHEST
    truth: Expr | None = None
    depth: int = 1

    @property
    def range(self) -> tuple[int, int]:
        return self.low, self.high

    @property
    def constant(self) -> int | None:
        return self.low if isinstance(self.expr, Const) else None

    @property
    def test(self) -> Expr:
        return self.truth or self.wrapped().expr

    def wrapped(self) -> Value:
        if self.low >= _LOWEST and self.high <= _HIGHEST:
            return self
        return Value(Wrap(self.expr, 64), depth=self.depth + 1)


def constant(number: int) -> Value:
    return Value(Const(number), number, number)


def unary(symbol: str, top: Value) -> Value:
    if top.constant is not None:
        return constant(computed(symbol, top.constant) or 0)
    if symbol == "!":
        return _truth(Not(top.test), top.depth + 1)
    return Value(Binary(Operator.XOR, top.expr, Const(-1)), ~top.high, ~top.low, depth=top.depth + 1)


def binary(symbol: str, top: Value, lower: Value) -> Value:
    """A divisor must have been checked."""
    if top.constant is not None and lower.constant is not None:
        return constant(computed(symbol, top.constant, lower.constant) or 0)
    depth = max(top.depth, lower.depth) + 1
    if symbol in "+-*":
        low, high = result_range(symbol, top.range, lower.range)
        result = Value(Binary(OPERATORS[symbol], top.expr, lower.expr), low, high, depth=depth)
        return result.wrapped() if max(-result.low, result.high) > _WIDEST else result
    if symbol in _LOGICAL and top.truth and lower.truth:
        return _truth(Binary(_LOGICAL[symbol], top.truth, lower.truth), depth)
    masks = [value.high for value in (top, lower) if value.low >= 0 and value.high <= _HIGHEST]
    if symbol == "&" and masks:
        return Value(Binary(Operator.AND, top.expr, lower.expr), 0, min(masks), depth=depth)
    top, lower = top.wrapped(), lower.wrapped()
    if symbol in _COMPARISONS:
        return _truth(Binary(_COMPARISONS[symbol], top.expr, lower.expr), depth + 1)
    if symbol in "&|^":
        return Value(Binary(OPERATORS[symbol], top.expr, lower.expr), depth=depth + 1)
    return _division(symbol, top, lower)._replace(depth=depth + 1)


def _truth(test: Expr, depth: int) -> Value:
    return Value(flag(test), 0, 1, test, depth + 1)


def _division(symbol: str, top: Value, lower: Value) -> Value:
    expr = Binary(division(symbol, is_unsigned=top.low >= 0 and lower.low >= 0), top.expr, lower.expr)
    if symbol == "%":
        return Value(expr, *result_range(symbol, top.range, lower.range))
    if lower.low >= 0:
        return Value(expr, min(top.low, 0), max(top.high, 0))
    return Value(expr, _LOWEST, -_LOWEST)
