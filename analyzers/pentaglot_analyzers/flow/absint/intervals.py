"""The abstract values: intervals of integers, arrays and text. None stands for any value at all."""

from __future__ import annotations

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.flow.absint.program import Text

LESS, EQUAL, GREATER = 1, 2, 4
ORDERS = {"<": 1, "==": 2, "<=": 3, ">": 4, "!=": 5, ">=": 6}
MOST_ITEMS = 128
_HUGE = 1 << 130  # Past any product of two 64-bit numbers.
_BITWISE: dict[str, Callable[[int, int], int]] = {"&": operator.and_, "|": operator.or_, "^": operator.xor}


class Interval(NamedTuple):
    """The integers from `low` to `high`. Only an infinite bound is a float."""

    low: float
    high: float

    @property
    def constant(self) -> int | None:
        return int(self.low) if self.low == self.high else None


class Array(NamedTuple):
    """An array. A short one of known length has a value for each item."""

    length: Interval
    items: tuple[Value, ...] | None = None


Value: TypeAlias = Interval | Array | Text | None
INTEGERS, TRUTHS, FALSE, TRUE = Interval(-inf, inf), Interval(0, 1), Interval(0, 0), Interval(1, 1)


def joined(first: Value, second: Value, thresholds: Sequence[float] | None = None) -> Value:
    """The least value that covers both. With `thresholds` it widens: a bound that grew jumps to the next."""
    if first == second:
        return first
    if isinstance(first, Interval) and isinstance(second, Interval):
        return _hull(first, second, thresholds)
    if isinstance(first, Array) and isinstance(second, Array):
        length = _hull(first.length, second.length, thresholds)
        if thresholds is None and first.items and second.items and length.constant is not None:
            return Array(length, tuple(map(joined, first.items, second.items)))
        return Array(length)
    return Text() if isinstance(first, Text) and isinstance(second, Text) else None


def _hull(first: Interval, second: Interval, thresholds: Sequence[float] | None) -> Interval:
    low, high = min(first.low, second.low), max(first.high, second.high)
    if thresholds and low < first.low:
        low = thresholds[bisect_right(thresholds, low) - 1]
    if thresholds and high > first.high:
        high = thresholds[bisect_left(thresholds, high)]
    return Interval(low, high)


def possible_orders(left: Interval, right: Interval) -> int:
    """The bits LESS, EQUAL and GREATER, for each way in which two values may compare."""
    overlap = left.low <= right.high and right.low <= left.high
    return (left.low < right.high) * LESS | overlap * EQUAL | (left.high > right.low) * GREATER


def text_orders(text: Text, other: Value) -> int:
    """The same for a text, which is only ever equal or not."""
    if isinstance(other, Text) and None not in (text.content, other.content):
        return EQUAL if text == other else LESS | GREATER
    return LESS | GREATER if isinstance(other, Interval) else LESS | EQUAL | GREATER


def mirrored(orders: int) -> int:
    return orders & EQUAL | (orders & LESS) << 2 | (orders & GREATER) >> 2


def narrowed(value: Interval, orders: int, other: Interval) -> Interval:
    """The part of `value` that can compare with `other` in one of these ways."""
    low, high = value
    gap = 0 if orders & EQUAL else 1
    if not orders & GREATER:
        high = min(high, other.high - gap)
    if not orders & LESS:
        low = max(low, other.low + gap)
    if orders == LESS | GREATER and other.low == other.high:
        low, high = low + (low == other.low), high - (high == other.low)
    return Interval(low, high)


def wrapped(value: Value, bits: int, signed: bool) -> Interval:
    lowest = -(1 << bits - 1) if signed else 0
    highest = lowest + (1 << bits) - 1
    if isinstance(value, Interval) and value.high - value.low <= highest - lowest:
        shift = (int(value.low) - lowest) >> bits << bits
        if value.high - shift <= highest:
            return Interval(value.low - shift, value.high - shift)
    return Interval(lowest, highest)


def calculated(sign: str, left: Interval, right: Interval) -> Interval:
    if sign in ("<<", ">>"):
        if not 0 <= right.low <= right.high <= 64 or (sign == ">>" and left.low < 0):
            return INTEGERS
        sign, right = "*" if sign == "<<" else "/", Interval(1 << int(right.low), 1 << int(right.high))
    low, high = _bounds(sign, left, right)
    return Interval(-inf if low < -_HUGE else min(low, _HUGE), inf if high > _HUGE else max(high, -_HUGE))


def _bounds(sign: str, left: Interval, right: Interval) -> tuple[float, float]:
    if sign == "+":
        return left.low + right.low, left.high + right.high
    if sign == "-":
        return left.low - right.high, left.high - right.low
    if sign == "*":
        products = [a and b and a * b for a in left for b in right]
        return min(products), max(products)
    a, b = left.constant, right.constant
    if sign in _BITWISE:
        if a is not None and b is not None:
            return (_BITWISE[sign](a, b),) * 2
        if sign == "&" and max(left.low, right.low) >= 0:
            return 0, min(side.high for side in (left, right) if side.low >= 0)
        return (0, left.high + right.high) if min(left.low, right.low) >= 0 else INTEGERS
    if right.low <= 0 <= right.high:
        return INTEGERS  # What a division by zero gives is the language's own affair.
    if sign == "/":
        quotients = [_quotient(x, y) for x in left for y in right]
        return min(quotients), max(quotients)
    if a is not None and b is not None:
        return (a - b * _quotient(a, b),) * 2
    largest = max(-right.low, right.high) - 1
    return max(min(left.low, 0), -largest), min(max(left.high, 0), largest)


def _quotient(dividend: float, divisor: float) -> float:
    size = 0 if abs(divisor) == inf else inf if abs(dividend) == inf else abs(dividend) // abs(divisor)
    return size if (dividend < 0) == (divisor < 0) else -size
