"""What the operators do. Whole numbers never wrap, and the truth values count as 1 and 0."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.integers import OPERATIONS, quotient
from pentaglot_interpreters.inspection import Scalar

MOST_BITS = 4096

_TOO_LARGE = f"The result is too large: numbers here have at most {MOST_BITS:,} bits."


def _divide(left: Any, right: Any) -> Any:
    return quotient(left, right) if isinstance(left, int) and isinstance(right, int) else left / right


def _shift_left(left: int, right: int) -> int:
    if right > MOST_BITS:
        raise OverflowError
    return left << right


_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {**OPERATIONS, "/": _divide, "<<": _shift_left}
# What each operator takes. `==` and `!=` take anything.
_ON_TWO_OF_A_KIND = ("<", "<=", ">", ">=", "+")
_ON_NUMBERS = ("-", "*", "/", "%")
_ON_WHOLE_NUMBERS = ("&", "|", "^", "<<", ">>")


def combine(sign: str, left: Scalar, right: Scalar) -> Scalar:
    _check_kinds(sign, left, right)
    try:
        result: Scalar = _OPERATIONS[sign](left, right)
    except ZeroDivisionError:
        raise RequestError("Division by zero.") from None
    except OverflowError:
        raise RequestError(_TOO_LARGE) from None
    except ValueError:
        raise RequestError("A shift cannot be by a negative number.") from None
    if isinstance(result, int) and result.bit_length() > MOST_BITS:
        raise RequestError(_TOO_LARGE)
    if isinstance(result, str) and len(result) > limits.STRING_LENGTH:
        raise RequestError(f"The result is longer than the limit of {limits.STRING_LENGTH:,} characters.")
    return result


def apply(sign: str, value: Scalar) -> Scalar:
    if sign == "!":
        return not value
    if sign == "-" and not isinstance(value, str):
        return -value
    if isinstance(value, int):
        return ~int(value)
    raise RequestError(f"`{sign}` needs a {'number' if sign == '-' else 'whole number'}.")


def _check_kinds(sign: str, left: Scalar, right: Scalar) -> None:
    strings = isinstance(left, str) + isinstance(right, str)
    if sign in _ON_TWO_OF_A_KIND and strings == 1:
        raise RequestError(f"`{sign}` needs two numbers or two strings, not one of each.")
    if sign in _ON_NUMBERS and strings:
        raise RequestError(f"`{sign}` needs numbers, not a string.")
    if sign in _ON_WHOLE_NUMBERS and not (isinstance(left, int) and isinstance(right, int)):
        raise RequestError(f"`{sign}` needs whole numbers.")
