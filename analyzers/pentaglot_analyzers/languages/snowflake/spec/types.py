"""Snowflake's types, and the bits that stand for what a bank may hold."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.base.messages import listed

NONE = 1
BLN = 2
INT = 4
FLT = 8
STR = 16
ARRAY = 32
# A string that is still just as it was read from IN.
INPUT = 64
# Once the input has ended, IN leaves a bank as it was. So this bit means "or anything, in that rare case".
AT_EOF = 128

NUMBER = INT | FLT
VALUE = BLN | NUMBER | STR | ARRAY
ANYTHING = NONE | VALUE


class Type(NamedTuple):
    """One of the five types: its number in programs, its bit in the analysis and its Python class."""

    code: int
    mnemonic: str
    name: str
    kind: int
    python: type
    description: str

    @property
    def phrase(self) -> str:
        return f"an {self.name}" if self.name[0] in "aeiou" else f"a {self.name}"


TYPES = {
    type_.code: type_
    for type_ in (
        Type(11, "BLN", "boolean", BLN, bool, "True or false, printed as 1 or 0."),
        Type(12, "INT", "integer", INT, int, "A 32-bit whole number that wraps around."),
        Type(13, "FLT", "float", FLT, float, "A 32-bit floating-point number, printed with six decimals."),
        Type(14, "STR", "string", STR, str, "Text of any length."),
        Type(15, "[]", "array", ARRAY, list, "A list of values of any types, counted from 0."),
    )
}
TYPE_OF = {type_.python: type_ for type_ in TYPES.values()}


def expected(kinds: int) -> int:
    """The kinds as a reader thinks of them, with input taken to arrive and to be a string."""
    return kinds & ANYTHING | (STR if kinds & INPUT else 0)


def possible(kinds: int) -> int:
    """Every kind that a run can find."""
    return ANYTHING if kinds & AT_EOF else expected(kinds)


def phrase(kinds: int) -> str:
    """For example "an integer or a float"."""
    return listed([type_.phrase for type_ in TYPES.values() if type_.kind & expected(kinds)])
