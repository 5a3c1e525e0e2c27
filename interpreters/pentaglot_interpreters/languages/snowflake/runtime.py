"""Snowflake's instructions for values of any type. Generated code does the common cases itself."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from pentaglot_analyzers.base.integers import float32, quotient, remainder, wrap
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.spec.types import TYPE_OF
from pentaglot_analyzers.languages.snowflake.spec.values import (
    BLANKS,
    LARGEST,
    READ_AS,
    SMALLEST,
    Value,
    as_float,
    as_integer,
    as_string,
)
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.strings import within_limit

ARRAY_ITEMS = 10_000_000
COPIED_ARRAYS = 500_000
DIVISION_BY_ZERO = "Division by zero."


def read_line(devices: Devices, held: Value | None) -> Value | None:
    line = devices.read_line()
    return held if line is None else line.rstrip(BLANKS)


def type_code(value: Value | None) -> int:
    return 0 if value is None else TYPE_OF[type(value)].code


def length(value: Value | None) -> int:
    if isinstance(value, str):
        return len(value) if value.isascii() else len(value.encode("utf-8", "surrogateescape"))
    return len(value) if isinstance(value, list) else 0


def copy_array(array: list[Any]) -> list[Any]:
    """A deep copy, made without recursion because arrays nest to any depth."""
    copy = array[:]
    pending = [copy]
    items = arrays = 0
    while pending:
        outer = pending.pop()
        items += len(outer)
        arrays += 1
        if items > ARRAY_ITEMS or arrays > COPIED_ARRAYS:
            limit = f"{ARRAY_ITEMS:,} items or {COPIED_ARRAYS:,} nested arrays"
            raise Fault(rules.LIMIT_EXCEEDED, f"This array is too large to copy; the limit is {limit}.")
        if list in map(type, outer):
            for index, item in enumerate(outer):
                if type(item) is list:
                    outer[index] = inner = item[:]
                    pending.append(inner)
    return copy


def equal(a: Value | None, b: Value | None) -> bool:
    return a is not None and b is not None and type(a) is not list and a == READ_AS[type(a)](b)


def greater(a: float, b: Value) -> bool:
    return a > (as_float(b) if isinstance(a, float) else as_integer(b))


def less(a: float, b: Value) -> bool:
    return a < (as_float(b) if isinstance(a, float) else as_integer(b))


def join(a: str, b: Value) -> str:
    return within_limit(f"{a} {as_string(b)}" if a and b != "" else a + as_string(b))


def divide_floats(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _float_remainder(a: float, b: float) -> float:
    return math.fmod(a, b) if b and not math.isinf(a) else math.nan


def _float_power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _integer_power(base: int, exponent: float) -> int:
    if exponent < 0 or not exponent.is_integer():
        return as_integer(float32(_float_power(float32(base), exponent)))
    if abs(base) > 1 and exponent >= 32:
        return SMALLEST
    power: int = base ** int(exponent)
    return power if SMALLEST <= power <= LARGEST else SMALLEST


def square_root(value: float) -> float:
    if isinstance(value, int):
        return math.isqrt(value) if value >= 0 else SMALLEST
    return float32(math.sqrt(value)) if value >= 0 else math.nan


def invert(value: int) -> int:
    return not value if isinstance(value, bool) else ~value


_ON_INTEGERS: dict[int, Callable[[Any, Any], int]] = {
    op.ADD: operator.add,
    op.SUBTRACT: operator.sub,
    op.MULTIPLY: operator.mul,
    op.DIVIDE: quotient,
    op.REMAINDER: remainder,
    op.AND: operator.and_,
    op.OR: operator.or_,
    op.XOR: operator.xor,
}
_ON_FLOATS: dict[int, Callable[[float, float], float]] = {
    **_ON_INTEGERS,
    op.DIVIDE: divide_floats,
    op.REMAINDER: _float_remainder,
    op.POWER: _float_power,
}


def calculate(opcode: int, a: Value, b: Value) -> Value:
    """Math and logic on two values, where `a` has a type that the instruction accepts."""
    if isinstance(a, float):
        return float32(_ON_FLOATS[opcode](a, as_float(b)))
    if isinstance(a, str):
        return join(a, b)
    if isinstance(a, bool):
        return _ON_INTEGERS[opcode](a, READ_AS[bool](b))
    assert isinstance(a, int)
    if opcode == op.POWER:
        return _integer_power(a, as_float(b))
    number = as_integer(b)
    if not number and opcode in (op.DIVIDE, op.REMAINDER):
        raise Fault(rules.DIVISION_BY_ZERO, DIVISION_BY_ZERO)
    return wrap(_ON_INTEGERS[opcode](a, number), 32)
