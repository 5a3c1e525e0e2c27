"""The disassembler behind the listing, and an assembler for lines typed the way they are listed."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from pentaglot_analyzers.base.integers import parse_integer
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import DEVICES, OPERATIONS, Operation, Use
from pentaglot_analyzers.languages.snowflake.spec.types import TYPES
from pentaglot_analyzers.languages.snowflake.syntax.parser import (
    ABSENT,
    NUMERAL,
    Argument,
    Line,
    arguments_of,
)

_DEVICES = {device.mnemonic: device.code for device in DEVICES.values()}
# The listing shows this number's mnemonic where a type goes, although nothing converts to it.
_VAR = 10
_TYPES = {type_.mnemonic: type_.code for type_ in TYPES.values()}


def names_for(model: Model, use: Use) -> Mapping[str, int]:
    if use in op.BANKS:
        return model.banks_by_name
    if use in op.LABELS:
        return model.labels_by_name
    return _DEVICES if use is Use.DEVICE else _TYPES


def number_meant(model: Model, argument: Argument) -> int:
    """The number that a parameter is, or names as the listing does. ABSENT if there is none."""
    text, use = argument.token.text, argument.use
    if argument.number != ABSENT or use in op.LITERAL_USES:
        return argument.number
    sign = "@" if use in op.BANKS else ":" if use in op.LABELS else None
    if text[0] == sign and NUMERAL.fullmatch(text[1:]):
        return parse_integer(text[1:])
    return names_for(model, use).get(text if sign else text.upper(), ABSENT)


@cache
def _starts() -> dict[str, list[tuple[Operation, int]]]:
    starts: dict[str, list[tuple[Operation, int]]] = {}
    for operation in OPERATIONS.values():
        for alias in operation.aliases:
            starts.setdefault(alias.lower(), []).append((operation, ABSENT))
    for opcode in (op.SEND, op.RECEIVE):
        for device in DEVICES.values():
            if name := op.transfer_name(opcode, device):
                for alias in (name, device.mnemonic.lower()):
                    starts.setdefault(alias, []).append((OPERATIONS[opcode], device.code))
    return starts


def assemble(line: Line) -> list[tuple[Operation, str, list[Argument]]]:
    """What a line that starts with a mnemonic or a word may mean.

    Each is an instruction, the numbers that the word stands for, and the arguments that follow.
    """
    found = []
    for operation, device in _starts().get(line.head.text.lower(), ()) if line.head else ():
        numbers = f"{operation.code:02}" if device == ABSENT else f"{operation.code:02} {device:02}"
        found.append((operation, numbers, arguments_of(operation.parameters[device != ABSENT :], line.words)))
    return found


def disassemble(model: Model, instruction: Line, columns: int = 0) -> str:
    """An instruction with mnemonics and names for its numbers. Mnemonics are padded to `columns`."""
    words = [OPERATIONS[instruction.opcode].mnemonic.rjust(columns)]
    for argument in instruction.arguments:
        if text := _argument_text(model, argument):
            words.append(text.rjust(columns) if argument.use in (Use.DEVICE, Use.TYPE) else text)
    return " ".join(words) if columns else " ".join(words).lstrip(" ")


def _argument_text(model: Model, argument: Argument) -> str:
    number = argument.number
    match argument.use:
        case Use.LITERAL | Use.OPTIONAL:
            return argument.token.text
        case Use.DEVICE:
            return DEVICES[number].mnemonic if number in DEVICES else ""
        case Use.TYPE:
            return OPERATIONS[number].mnemonic if number in TYPES or number == _VAR else ""
        case Use.NAME:
            return f"@{number:02}"
        case Use.LABEL:
            return f":{number:02}"
        case Use.TARGET:
            return model.label_name(number)
    return model.bank_name(number)
