"""Hover, inlay hints and the listing, which show Granite as pseudocode."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import or_

from pentaglot_analyzers.api.types import BECOMES, Hover, InlayHint
from pentaglot_analyzers.languages.granite.semantics.flow import (
    ANY_VALUE,
    INTEGER,
    MAYBE_SET,
    STRING,
    UNSET,
    result_kinds,
)
from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.semantics.reaching import ReachingDefinitions
from pentaglot_analyzers.languages.granite.spec.operations import Use
from pentaglot_analyzers.languages.granite.syntax.parser import Argument, Instruction
from pentaglot_analyzers.text.source import Position, Span

_TYPE_NAMES = {INTEGER: "an integer", STRING: "a string", ANY_VALUE: "an integer or a string"}
# In a longer program, solving the flow would hold a hover up. It makes do with all that a variable is given.
_MOST_SOLVED = 3000


def pseudocode(instruction: Instruction, assign: str = "=") -> str:
    assert instruction.operation is not None
    shown = [f'"{a.literal}"' if isinstance(a.literal, str) else a.text for a in instruction.arguments]
    return instruction.operation.pseudocode.replace(" = ", f" {assign} ").format(*shown)


def hover(model: Model, position: Position) -> Hover | None:
    index = model.index_at(position)
    if index is None:
        return None
    instruction = model.instructions[index]
    operation = instruction.operation
    if operation is None:
        return None
    code = operation.form if instruction.problem else pseudocode(instruction)
    meaning = f"{operation.name.capitalize()} ({operation.form}). {operation.description}"
    for argument in instruction.arguments:
        span = model.span(index, argument)
        if span.touches(position):
            return Hover(span, code, (_about(model, index, argument), meaning))
    return Hover(model.span(index), code, (meaning,))


def _about(model: Model, index: int, argument: Argument) -> str:
    if argument.literal is not None:
        return "An integer." if isinstance(argument.literal, int) else "A string."
    if not argument.is_variable:
        defined = model.labels.get(argument.text)
        where = "not defined" if defined is None else f"defined on line {model.line_numbers[defined] + 1}"
        return f"Label {argument.text}, {where}."
    held = _held(model, index, argument)
    if held is None:
        return f"Variable {argument.text}."
    if not held & ANY_VALUE:
        return f"Variable {argument.text}: no value here."
    caveat = ", if it is set" if held & (UNSET | MAYBE_SET) else ""
    when = "after this" if argument.use is Use.WRITE else "here"
    return f"Variable {argument.text}: {_TYPE_NAMES[held & ANY_VALUE]} {when}{caveat}."


def _held(model: Model, index: int, argument: Argument) -> int | None:
    """What a variable holds: after the instruction if it is the output, else before."""
    if model.instructions[index].problem:
        return None
    if argument.use is Use.WRITE and model.instructions[index].symbol != "%":
        return result_kinds(model.instructions[index])
    name = model.instructions[index].reads[0] if argument.use is Use.WRITE else argument.text
    if traced := ReachingDefinitions(model).traced_kinds(index, name):
        return traced
    if len(model.instructions) > _MOST_SOLVED:
        writers = (instruction for instruction in model.instructions if instruction.writes == name)
        return reduce(or_, map(result_kinds, writers), MAYBE_SET)
    kinds = model.kinds.before(index)
    return None if kinds is None else kinds[model.variables[name]]


def hints(model: Model, lines: range) -> Iterator[InlayHint]:
    for number in lines:
        readable = [i for i in model.lines[number].instructions if i.symbol and i.symbol != "@"]
        if readable:
            text = "; ".join(pseudocode(instruction, BECOMES) for instruction in readable)
            yield InlayHint(model.source.line_span(number).after(), text, "operations")


def mnemonics(model: Model, statement: Span) -> str:
    index = model.index_at(Position(statement.line, statement.column + 1))
    return statement.text if index is None else pseudocode(model.instructions[index], BECOMES)


def listing(model: Model) -> Iterator[str]:
    for line, source_line in zip(model.lines, model.source.lines, strict=True):
        for part in line.parts:
            text = source_line[part.start : part.end] if part.problem else pseudocode(part)
            yield text if part.symbol == "@" else f"  {text}".rstrip()
