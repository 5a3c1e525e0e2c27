"""Literals, and how a value of one type is read as another. The checks and the interpreter share these."""

from __future__ import annotations

import re
from collections.abc import Callable
from math import frexp, inf, nextafter
from typing import Any, TypeAlias

from pentaglot_analyzers.base.integers import bounds, float32, parse_integer, wrap

Scalar: TypeAlias = bool | int | float | str
Value: TypeAlias = Scalar | list[Any]

BLANKS = " \t"
SMALLEST, LARGEST = bounds(32)
_DIGITS_THAT_FIT = 9
WHOLE = re.compile(r"[+-]?[0-9]+")
DECIMAL = re.compile(r"[+-]?(?P<digits>[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
NOT_FINITE = re.compile(r"[+-]?(?:inf|infinity|nan)", re.IGNORECASE | re.ASCII)


def integer_in(text: str) -> int | None:
    if len(text) <= _DIGITS_THAT_FIT and text.isdigit() and text.isascii():
        return int(text)
    whole = WHOLE.match(text.lstrip(BLANKS))
    return wrap(parse_integer(whole[0]), 32) if whole else None


def float_in(text: str) -> float | None:
    text = text.lstrip(BLANKS)
    if decimal := DECIMAL.match(text):
        return _nearest_float32(decimal[0])
    return float(text) if NOT_FINITE.fullmatch(text) else None


def _nearest_float32(decimal: str) -> float:
    value = float(decimal)
    if frexp(value)[0] * 2**25 % 2 == 1 and float32(value) not in (0, inf, -inf):
        # Rounding to 64 bits has landed halfway between two 32-bit floats. The digits say which is nearer.
        from decimal import Decimal

        if side := int(Decimal(decimal).compare(Decimal.from_float(value))):
            value = nextafter(value, side * inf)
    return float32(value)


def boolean_in(text: str) -> bool | None:
    if decimal := DECIMAL.fullmatch(text):
        return bool(decimal["digits"].strip("0."))
    whole = WHOLE.match(text)
    return parse_integer(whole[0]) != 0 if whole else None


def inferred(text: str) -> Scalar | None:
    if WHOLE.fullmatch(text):
        return integer_in(text)
    return float_in(text) if "." in text and DECIMAL.fullmatch(text) else text


LITERALS: dict[int, Callable[[str], Scalar | None]] = {
    10: inferred,
    11: boolean_in,
    12: integer_in,
    13: float_in,
    14: str,
}
"""What each opcode makes of its literal. None means that the instruction is ignored."""


def as_boolean(value: Value | None) -> bool:
    if isinstance(value, str):
        return as_integer(value) != 0
    return not isinstance(value, list) and bool(value)


def as_integer(value: Value | None) -> int:
    if isinstance(value, float):
        return int(value) if SMALLEST <= value <= LARGEST else SMALLEST
    if isinstance(value, str):
        return integer_in(value) or 0
    return len(value) if isinstance(value, list) else int(value or 0)


def as_float(value: Value | None) -> float:
    if isinstance(value, float):
        return value
    if isinstance(value, str):
        number = float_in(value)
        return 0.0 if number is None else number
    return float32(as_integer(value))


def as_string(value: Value | None) -> str:
    if type(value) is str or type(value) is int:
        return f"{value}"
    if isinstance(value, float):
        return f"{value:f}"
    return f"{value:d}" if isinstance(value, bool) else ""


def as_array(value: Value | None) -> list[Any]:
    return []


READ_AS: dict[type, Callable[[Value | None], Value]] = {
    bool: as_boolean,
    int: as_integer,
    float: as_float,
    str: as_string,
    list: as_array,
}
