"""Granite's two types."""

from __future__ import annotations

import re

from pentaglot_analyzers.base.integers import bounds, parse_integer

LOWEST, HIGHEST = bounds(64)
DIGITS = re.compile(r"[+-]?[0-9]+")


def value_of(text: str) -> int | str:
    """The integer that a text denotes, if it does and that fits in 64 bits. Else the text."""
    if DIGITS.fullmatch(text) and LOWEST <= (number := parse_integer(text)) <= HIGHEST:
        return number
    return text


def stored(text: str) -> int | str:
    """What a variable holds. An integer that is written unusually, as `007` is, stays text to keep that."""
    value = value_of(text)
    return value if str(value) == text else text
