"""The parts of Granite's operations that generated code calls."""

from __future__ import annotations

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.granite.spec import rules
from pentaglot_analyzers.languages.granite.spec.values import stored, value_of
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.strings import within_limit


def unset_message(name: str) -> str:
    return f"{quote(name)} has no value. Set it before it is read."


def integer(name: str, text: str) -> int:
    value = value_of(text)
    if isinstance(value, str):
        raise Fault(
            rules.INVALID_TYPE, f"{quote(name)} holds the text {quote(text)}, but this needs an integer."
        )
    return value


def concatenate(left: int | str, right: int | str) -> int | str:
    return stored(within_limit(f"{left}{right}"))


def ask(devices: Devices, prompt: int | str | None) -> int | str:
    devices.write("? " if prompt is None else str(prompt))
    line = devices.read_line()
    if line is None:
        raise Fault(rules.INVALID_INPUT, "The input ended while the program was waiting for a line.")
    return stored(line)
