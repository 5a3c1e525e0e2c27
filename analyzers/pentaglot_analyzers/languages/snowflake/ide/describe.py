"""Hover, inlay hints and the listing, which show mnemonics and names for Snowflake's numbers."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.api.types import Hover, InlayHint
from pentaglot_analyzers.base.messages import shortened
from pentaglot_analyzers.languages.snowflake.semantics.assembler import disassemble
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.semantics.reaching import ReachingDefinitions
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import DEVICES, Operation, Use
from pentaglot_analyzers.languages.snowflake.spec.types import NONE, TYPE_OF, TYPES, VALUE, expected, phrase
from pentaglot_analyzers.languages.snowflake.spec.values import LITERALS, as_string
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, Argument, Line
from pentaglot_analyzers.text.source import Position, Span

_COLUMNS = 3
_LONGEST_HINT = 60


def mnemonics(model: Model, statement: Span) -> str:
    return disassemble(model, model.lines[statement.line])


def listing(model: Model) -> Iterator[str]:
    return (disassemble(model, instruction, _COLUMNS) for instruction in model.instructions)


def hints(model: Model, lines: range) -> Iterator[InlayHint]:
    for number in lines:
        if (line := model.lines[number]).opcode != ABSENT:
            shown = shortened(disassemble(model, line), _LONGEST_HINT)
            yield InlayHint(model.span_on(number).after(), shown, "mnemonics")


def hover(model: Model, position: Position) -> Hover | None:
    line = model.lines[position.line]
    whole = model.span_on(position.line)
    if line.operation is None or not whole.touches(position):
        return None
    if line.is_dropped:
        return Hover(whole, line.operation.form, (meaning(line.operation),))
    code = disassemble(model, line)
    for argument in line.arguments:
        span = model.span_on(position.line, argument.token)
        if span.touches(position) and (about := _about(model, model.index_from(position.line), argument)):
            return Hover(span, code, (about, meaning(line.operation)))
    device = [_about_device(line.number)] if line.opcode in (op.SEND, op.RECEIVE) else []
    return Hover(whole, code, (meaning(line.operation), *device))


def meaning(operation: Operation) -> str:
    return f"{operation.name.capitalize()} ({operation.form}). {operation.description}"


def _about(model: Model, index: int, argument: Argument) -> str:
    number = argument.number
    if argument.use in op.BANKS:
        return _about_bank(model, index, argument)
    if argument.use in op.LABELS:
        defined = model.labels.get(number)
        where = "not defined" if defined is None else f"defined on line {model.line_numbers[defined] + 1}"
        return f"Label {_titled(number, model.label_name(number), ':')}, {where}."
    if argument.use is Use.DEVICE:
        return _about_device(number)
    if argument.use is Use.TYPE:
        if (type_ := TYPES.get(number)) is None:
            return f"There is no type {number:02} to convert to."
        return f"Type {number}, {type_.mnemonic} ({type_.name}). {type_.description}"
    return _about_literal(model.instructions[index])


def _titled(number: int, name: str, sign: str) -> str:
    return f"{number:02}" if name == f"{sign}{number:02}" else f"{number:02} ({name})"


def _about_device(number: int) -> str:
    if (device := DEVICES.get(number)) is None:
        return f"There is no device {number:02}."
    return f"Device {number:02}, {device.mnemonic}. {device.description}"


def _about_literal(instruction: Line) -> str:
    value = instruction.value
    if instruction.opcode not in LITERALS:
        return ""
    if value is None:
        return "This is not a number, so nothing is stored."
    type_ = TYPE_OF[type(value)]
    return (
        f"A string ({type_.mnemonic})." if isinstance(value, str) else f"The {type_.name} {as_string(value)}."
    )


def _about_bank(model: Model, index: int, argument: Argument) -> str:
    bank = argument.number
    title = f"Bank {_titled(bank, model.bank_name(bank), '@')}"
    if argument.use is Use.NAME:
        return f"{title}."
    is_written = argument.use in (Use.WRITE, Use.CONVERT)
    reaching = ReachingDefinitions(model)
    kinds = expected((reaching.kinds_after if is_written else reaching.kinds_before)(index, bank))
    when = "after this" if is_written else "here"
    if not kinds & VALUE:
        return f"{title}: no value {when}."
    mnemonics = ", ".join(type_.mnemonic for type_ in TYPES.values() if type_.kind & kinds)
    held = "a value of any type" if kinds & VALUE == VALUE else f"{phrase(kinds)} ({mnemonics})"
    return f"{title}: {held} {when}{', if it has a value' if kinds & NONE else ''}."
