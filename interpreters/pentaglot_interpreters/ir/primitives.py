"""What intrinsics are made of.

An intrinsic is an expression that the native tier compiles in place of a call of a runtime function. It
gives exactly what the function would, or gives up: then Python calls the function. So it need cover only
the common cases. A call of any function that has no intrinsic gives up.

`+` joins two strings, and gives up short of the limit on their length. Strings are UTF-8.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import Enum, auto
from typing import Any, TypeAlias

from pentaglot_interpreters.ir.nodes import Call, Choose, Const, Expr, IsType

Intrinsics: TypeAlias = Mapping[Callable[..., Any], Callable[..., Expr]]
"""By runtime function, what builds its intrinsic. That gets the arguments in a form that it may repeat."""


class Primitive(Enum):
    """An operation that only the native tier has. Calling one makes its node."""

    GIVE_UP = auto()
    LET = auto()  # see `let`
    TRUNCATE = auto()  # (float): the integer toward zero
    ROUND = auto()  # (float): the nearest integer, or the even one of two
    HAS_SIGN = auto()  # (float): whether its sign bit is set
    SQUARE_ROOT = auto()  # (number that is not negative): a float
    POWER = auto()  # (integer, exponent that is not negative)
    REAL_POWER = auto()  # (positive float, float): a float that is right to one part in 10^12
    DIGITS = auto()  # (integer, width): in decimal, with zeros in front up to the width
    CHARACTER = auto()  # (integer): its low byte, as a string to be written
    STRING_AT = auto()  # (memory, address): the low bytes of the words up to a zero, likewise
    BYTE_LENGTH = auto()  # (string)
    PARSE = auto()  # (string): the integer that a sign and digits denote, if it fits in 64 bits, or None
    ZEROS = auto()  # (length): a new list
    COPY = auto()  # (list): a deep copy. Of nested lists, it makes at most COPY_BYTES
    # The rest are effects. An operation has at most one, and neither reads nor chooses by what that changes.
    STORE = auto()  # (memory, address, word): gives the word
    WRITE = auto()  # (string, string): to the output
    RANDOM = auto()  # (count): as `Devices.random_bits`

    def __call__(self, *arguments: Expr) -> Expr:
        return Call(self, arguments)


COPY_BYTES = 4 * 2**20
GIVE_UP = Primitive.GIVE_UP()


def let(value: Expr, use: Callable[[Expr], Expr]) -> Expr:
    """Works a value out once, for an expression that repeats it."""
    return Primitive.LET(value, Const(use))


def by_type(value: Expr, cases: Mapping[type, Expr], otherwise: Expr = GIVE_UP) -> Expr:
    for wanted, case in reversed(list(cases.items())):
        otherwise = Choose(IsType(value, wanted), case, otherwise)
    return otherwise


def text(value: Expr) -> Expr:
    """`str` of an integer or a string."""
    return by_type(value, {int: Primitive.DIGITS(value, Const(1)), str: value})


def write(value: Expr, ending: Expr) -> Expr:
    """As `Devices.write`."""
    return Primitive.WRITE(let(value, text), ending)
