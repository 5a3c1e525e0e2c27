"""Fixed-width arithmetic, shared by constant folding and the interpreters."""

from __future__ import annotations

import operator
from array import array
from collections.abc import Callable

# CPython compares integers of up to 30 bits fastest, so hot checks try this range first.
LARGEST_QUICK = 2**30 - 1
_DIGITS_AT_ONCE = 500


def bounds(bits: int, signed: bool = True) -> tuple[int, int]:
    """The lowest and the highest value."""
    return (-(1 << bits - 1), (1 << bits - 1) - 1) if signed else (0, (1 << bits) - 1)


def wrap(value: int, bits: int, signed: bool = True) -> int:
    half = 1 << bits - 1 if signed else 0
    return ((value + half) & (1 << bits) - 1) - half


def quotient(dividend: int, divisor: int) -> int:
    """Division that rounds toward zero."""
    return dividend // divisor if (dividend < 0) == (divisor < 0) else -(-dividend // divisor)


def remainder(dividend: int, divisor: int) -> int:
    """The remainder that has the dividend's sign."""
    return dividend - quotient(dividend, divisor) * divisor


OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "%": remainder,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
"""By their usual signs. No result is wrapped, and no divisor is checked."""

COMPARISONS = frozenset(("==", "!=", "<", "<=", ">", ">="))


def result_range(sign: str, left: tuple[int, int], right: tuple[int, int]) -> tuple[int, int]:
    """The lowest and highest that `+`, `-`, `*` or `%` can give for operands within two such ranges."""
    if sign == "%":
        largest = max(-right[0], right[1], 1) - 1
        return 0 if left[0] >= 0 else -largest, largest
    corners = [OPERATIONS[sign](a, b) for a in left for b in right]
    return min(corners), max(corners)


def parse_integer(text: str, base: int = 10) -> int:
    """Reads an optional sign and digits, however many: `int` refuses thousands of them.

    A value past 128 bits comes back as another one past 128 bits with the same low bits, so range
    checks and wrapping both give the right answer.
    """
    digits = text.lstrip("+-").lstrip("0") or "0"
    if len(digits) > _DIGITS_AT_ONCE:
        # In an even base, digits this far up cannot affect the low bits.
        value = int(digits[-_DIGITS_AT_ONCE:], base) | 1 << 4 * _DIGITS_AT_ONCE
    else:
        value = int(digits, base)
    return -value if text.startswith("-") else value


def float32(value: float) -> float:
    return array("f", (value,))[0]
