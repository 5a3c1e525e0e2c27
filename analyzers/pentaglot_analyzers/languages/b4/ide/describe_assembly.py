"""Hover in inline assembly: what each operand is replaced by when the program is assembled."""

from __future__ import annotations

from pentaglot_analyzers.api.types import Hover
from pentaglot_analyzers.languages.b4.ide.describe_names import about, about_number
from pentaglot_analyzers.languages.b4.semantics.declarations import Declaration, Function, Label, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec import memory_map
from pentaglot_analyzers.languages.b4.syntax.assembly import INSTRUCTIONS
from pentaglot_analyzers.languages.b4.syntax.printer import operand_text, pseudocode, walk
from pentaglot_analyzers.languages.b4.syntax.tree import Instruction, Operand
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.text.source import Position

_RAW = "A value made of machine words, the high one first. Each is an operand of assembly."


def assembly_hover(model: Model, position: Position, token: Token) -> Hover | None:
    number, column = position
    text, statement = model.source.lines[number], model.line(number).statement
    instruction = statement if isinstance(statement, Instruction) else None
    pseudo = instruction and pseudocode(text, instruction)
    whole = (f"The line means: {pseudo}",) if pseudo else ()
    for operand in walk(statement):
        if isinstance(operand, Operand) and operand.start <= column <= operand.end:
            code, paragraphs = _about_operand(model, number, operand)
            return Hover(model.source.span(number, operand.start, operand.end), code, (*paragraphs, *whole))
    span = model.source.span(number, token.start, token.end)
    if mention := model.mention_at(position):
        return Hover(model.span(mention), *about(model, mention.declaration))
    if instruction is None:
        return Hover(span, token.text, (_RAW,))
    if instruction.name.text not in INSTRUCTIONS:
        return None
    substituted = (_substitute(model, number, operand) for operand in instruction.operands)
    description = INSTRUCTIONS[instruction.name.text][1]
    return Hover(span, " ".join((instruction.name.text, *substituted)), (description, *whole))


def _declaration(model: Model, line: int, operand: Operand) -> Declaration | None:
    on_line = model.mentions(range(line, line + 1))
    return next((m.declaration for m in on_line if operand.start <= m.start < operand.end), None)


def _substitute(model: Model, line: int, operand: Operand) -> str:
    """The operand with an address in place of its variable."""
    plain = operand_text(model.source.lines[line], operand)
    variable = _declaration(model, line, operand)
    if isinstance(variable, Variable) and (address := _address(model, variable, operand.number or 0)):
        plain = f"[{address}]" if operand.sigil == "$" else address
        if operand.sigil == "$" and variable.value is not None and (operand.number or 0) < variable.type.size:
            plain = str(variable.value >> 16 * (variable.type.size - 1 - (operand.number or 0)) & 0xFFFF)
    return f"[{plain}]" if operand.indirect else plain


def _address(model: Model, variable: Variable, word: int) -> str | None:
    address = None if variable.owner else model.addresses.of(variable)
    if variable.owner is None:
        return None if address is None else _named(model, address + word)
    offset = variable.offset if address is None else address - model.addresses.stack
    return f"{'stack.' if model.dialect == memory_map.CLASSIC else 'sp+'}{offset + word}"


def _named(model: Model, address: int) -> str:
    for area in memory_map.AREAS_BY_NAME[model.dialect].values():
        if area.address <= address < area.address + area.size:
            return f"{area.name}.{address - area.address}"
    return str(address)


def _about_operand(model: Model, line: int, operand: Operand) -> tuple[str, tuple[str, ...]]:
    text = model.source.lines[line]
    shown, plain = text[operand.start : operand.end], operand_text(text, operand)
    brackets = ("The brackets take the word at that address.",) if operand.indirect else ()
    declaration = _declaration(model, line, operand)
    if isinstance(declaration, Variable):
        part = declaration.name if operand.number is None else f"word {operand.number} of {declaration.name}"
        meaning = f"The {'value' if operand.sigil == '$' else 'address'} of {part}."
        code, paragraphs = about(model, declaration)
        return f"{shown} = {_substitute(model, line, operand)}\n{code}", (meaning, *brackets, *paragraphs)
    if isinstance(declaration, Function):
        code, paragraphs = about(model, declaration)
        return code, (f"{plain} is where the function starts.", *paragraphs)
    if isinstance(declaration, Label):
        code, paragraphs = about(model, declaration)
        address = model.addresses.labels.get(declaration.name)
        _, offset = model.labels.split(plain.removeprefix(operand.sigil))
        if address is not None:
            code = f"{plain} = {_named(model, address + offset)}"
        return code, (*paragraphs, *brackets)
    if operand.name is None:
        return about_number(operand.number or 0), brackets
    if operand.name.text == "sp":
        return plain, (f"The address of word {operand.number} of the running function's frame.", *brackets)
    address = memory_map.address_of(plain, model.dialect)
    if address is None:
        return shown, ("This name is not known here.",)
    return f"{plain} = {address}", (_about_address(model, plain, address), *brackets)


def _about_address(model: Model, name: str, address: int) -> str:
    if port := memory_map.PORTS_BY_NAME[model.dialect].get(name):
        return f"A port to {port.access}. {port.description}"
    area = memory_map.AREAS_BY_NAME[model.dialect][name.partition(".")[0]]
    if area.address != memory_map.VRAM:
        return area.description
    row, word = divmod(address - memory_map.VRAM, 8)
    return f"Pixels {16 * word} to {16 * word + 15} of row {row}. {area.description}"
