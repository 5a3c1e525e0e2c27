"""KNL's operators as expressions. Knowing each value's range saves most of the wrapping to 64 bits."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.integers import bounds
from pentaglot_analyzers.knl.values import computed
from pentaglot_interpreters.form import Binary, Choose, Const, Expr, Not, Operator, Wrap

_LOWEST, _HIGHEST = bounds(64)
_WIDEST = 2**192
_COMPARISONS = {"<": Operator.LESS, ">": Operator.GREATER, "=": Operator.EQUAL}
_BITWISE = {"&": Operator.AND, "|": Operator.OR, "^": Operator.XOR}
_LOGICAL = {"&": Operator.BOTH, "|": Operator.EITHER, "^": Operator.NOT_EQUAL}


class Value(NamedTuple):
    """`expr` is right in its low 64 bits, and lies from `low` to `high`. `truth` is a test that equals it."""

    expr: Expr
    low: int = _LOWEST
    high: int = _HIGHEST
    truth: Expr | None = None
    depth: int = 1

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


def plus(expr: Expr, number: int) -> Expr:
    return Binary(Operator.ADD, expr, Const(number)) if number else expr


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
        result = _ring(symbol, top, lower)._replace(depth=depth)
        return result.wrapped() if max(-result.low, result.high) > _WIDEST else result
    if symbol in _LOGICAL and top.truth and lower.truth:
        return _truth(Binary(_LOGICAL[symbol], top.truth, lower.truth), depth)
    masks = [value.high for value in (top, lower) if value.low >= 0 and value.high <= _HIGHEST]
    if symbol == "&" and masks:
        return Value(Binary(Operator.AND, top.expr, lower.expr), 0, min(masks), depth=depth)
    top, lower = top.wrapped(), lower.wrapped()
    if symbol in _COMPARISONS:
        return _truth(Binary(_COMPARISONS[symbol], top.expr, lower.expr), depth + 1)
    if symbol in _BITWISE:
        return Value(Binary(_BITWISE[symbol], top.expr, lower.expr), depth=depth + 1)
    return _division(symbol, top, lower)._replace(depth=depth + 1)


def _truth(test: Expr, depth: int) -> Value:
    return Value(Choose(test, Const(1), Const(0)), 0, 1, test, depth + 1)


def _ring(symbol: str, top: Value, lower: Value) -> Value:
    if symbol == "+":
        return Value(Binary(Operator.ADD, top.expr, lower.expr), top.low + lower.low, top.high + lower.high)
    if symbol == "-":
        difference = Binary(Operator.SUBTRACT, top.expr, lower.expr)
        return Value(difference, top.low - lower.high, top.high - lower.low)
    corners = [a * b for a in (top.low, top.high) for b in (lower.low, lower.high)]
    return Value(Binary(Operator.MULTIPLY, top.expr, lower.expr), min(corners), max(corners))


def _division(symbol: str, top: Value, lower: Value) -> Value:
    is_unsigned = top.low >= 0 and lower.low >= 0
    if symbol == "%":
        operator = Operator.UNSIGNED_REMAINDER if is_unsigned else Operator.REMAINDER
        largest = max(-lower.low - 1, lower.high - 1, 0)
        return Value(Binary(operator, top.expr, lower.expr), 0 if top.low >= 0 else -largest, largest)
    expr = Binary(Operator.UNSIGNED_QUOTIENT if is_unsigned else Operator.QUOTIENT, top.expr, lower.expr)
    if lower.low >= 0:
        return Value(expr, min(top.low, 0), max(top.high, 0))
    return Value(expr, _LOWEST, -_LOWEST)
