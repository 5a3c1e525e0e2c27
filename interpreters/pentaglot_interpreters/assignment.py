"""Type and range checks for the values that a user assigns in the debugger."""

from __future__ import annotations

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.integers import bounds
from pentaglot_interpreters.inspection import Scalar


def checked_integer(value: Scalar, bits: int, signed: bool = True) -> int:
    lowest, highest = bounds(bits, signed)
    if type(value) is not int or not lowest <= value <= highest:
        raise RequestError(f"This variable takes a whole number from {lowest} to {highest}.")
    return value


def checked_boolean(value: Scalar) -> bool:
    if isinstance(value, str | float) or value not in (0, 1):
        raise RequestError("This variable takes true or false.")
    return bool(value)


def checked_string(value: Scalar) -> str:
    if not isinstance(value, str):
        raise RequestError('This variable takes a string. Write it in quotes, as in "text".')
    return value
