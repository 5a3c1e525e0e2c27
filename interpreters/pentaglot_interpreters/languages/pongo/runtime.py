"""The parts of Pongo's statements that generated code calls."""

from __future__ import annotations

import re

from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, CLASSIC
from pentaglot_analyzers.languages.pongo.syntax.expressions import (
    BITS,
    HIGHEST,
    LOWEST,
    WORD_VALUES,
    number_value,
)
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.machine import Fault

_INPUT_FORMS = {
    CLASSIC: (r"0[xX][0-9a-fA-F]{4}|[-+]?[0-9]+", "four hex digits"),
    B1: (r"0[xX][0-9a-fA-F]{1,4}|[-+]?[0-9]+", "up to four hex digits"),
}


def read_line(devices: Devices, prompt: str | None) -> int:
    if prompt is not None:
        devices.write(f"\n{prompt}")
    value = _input_value(devices.read_line(), CLASSIC)
    if prompt is not None:
        devices.write("\n")
    return value


def read_word(devices: Devices) -> int:
    return _input_value(devices.read_word() or None, B1)


def _input_value(typed: str | None, dialect: str) -> int:
    if typed is None:
        raise Fault(rules.INVALID_INPUT, "The input ended while the program was waiting for a number.")
    text = typed.strip(" \t\r")
    if text in WORD_VALUES:
        return WORD_VALUES[text]
    pattern, hex_form = _INPUT_FORMS[dialect]
    value = number_value(text.lstrip("+-"), dialect) if re.fullmatch(pattern, text) else None
    if value is not None and text[0] == "-":
        value = -value
    if value is None or not LOWEST <= value <= HIGHEST:
        what = f"The input {quote(text)} is not valid" if text else "The input line is empty"
        forms = f"a number from {LOWEST} to {HIGHEST}, `0x` and {hex_form}, `true` or `false`"
        raise Fault(rules.INVALID_INPUT, f"{what}. Type {forms}.")
    return value


def random_short(devices: Devices) -> int:
    return devices.random_bits(BITS) + LOWEST


def write_value(devices: Devices, value: int | list[int], ending: str) -> None:
    text = "".join([f"{element} " for element in value]) if isinstance(value, list) else value
    devices.write(text, ending)


def write_clock(devices: Devices) -> None:
    devices.write(f"{devices.clock():.6f}\n")


def new_buff(size: int) -> list[int]:
    return [0] * size


def overflow_message(exact: int, written: str = "") -> str:
    return f"Overflow: {written or exact} does not fit in 16 bits, and wraps around to {wrap(exact, BITS)}."


def bad_size_message(size: int) -> str:
    return f"A buff needs at least 1 element, but the size is {size}."


def bad_element_message(name: str, index: int, size: int) -> str:
    return f"There is no element {index}: {quote(name)} has {counted(size, 'element')}, counted from 0."


def bad_bit_message(index: int) -> str:
    return f"There is no bit {index}: a number has the bits 0 to {BITS - 1}."


def not_boolean_message(what: str, value: int) -> str:
    return f"{what} must be true (-1) or false (0), but this is {value}."
