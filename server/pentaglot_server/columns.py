"""The one place that converts between our columns, in code points, and the client's code units."""

from __future__ import annotations

from bisect import bisect_right
from functools import lru_cache
from itertools import accumulate

_UNITS = {
    "utf-8": lambda code: 1 + (code > 0x7F) + (code > 0x7FF) + (code > 0xFFFF),
    "utf-16": lambda code: 1 + (code > 0xFFFF),
    "utf-32": lambda code: 1,
}


class Columns:
    """A converter of columns for one position encoding."""

    def __init__(self, encoding: str = "utf-16") -> None:
        self._encoding = encoding

    def to_client(self, line: str, column: int) -> int:
        column = min(column, len(line))
        return column if line.isascii() else _starts(line, self._encoding)[column]

    def from_client(self, line: str, units: int) -> int:
        """A column past the end means the end, and one inside a character means that character's start."""
        if line.isascii():
            return min(units, len(line))
        return bisect_right(_starts(line, self._encoding), units) - 1


@lru_cache(maxsize=16)
def _starts(line: str, encoding: str) -> list[int]:
    """Where each character starts. Kept, or a long line with many tokens would cost their product."""
    return list(accumulate(map(_UNITS[encoding], map(ord, line)), initial=0))
