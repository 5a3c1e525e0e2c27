"""The pretty-printer: operators with their grouping in parentheses, and assembly as pseudocode."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pentaglot_analyzers.languages.b4.syntax.tree import Binary, Instruction, Operand, Statement
from pentaglot_analyzers.syntax.lexer import Token

_ALU_RESULTS = {
    "alu.>>": "(alu.1 >> 1)",
    "alu.<<": "(alu.1 << 1)",
    "alu.!": "!alu.1",
    "alu.=": "(alu.1 == alu.2)",
    "alu.ov": "(alu.1 + alu.2 > 65535)",
    **{f"alu.{sign}": f"(alu.1 {sign} alu.2)" for sign in "+-&|<>"},
}


def walk(statement: Statement | None) -> Iterator[Any]:
    """The statement and every part of it, each before its own parts."""
    pending: list[Any] = [statement]
    while pending:
        node = pending.pop()
        if isinstance(node, tuple) and not isinstance(node, Token):
            pending += reversed(node)
            if type(node) is not tuple:
                yield node


def grouped(text: str, statement: Statement | None, start: int, end: int) -> str:
    """A piece of a line, with each operation that is an operand of another one in parentheses."""
    operations = [node for node in walk(statement) if isinstance(node, Binary) and start <= node.start < end]
    inner = [side for node in operations for side in (node.left, node.right) if isinstance(side, Binary)]
    marks = sorted([*((side.start, "(") for side in inner), *((side.end, ")") for side in inner)])
    pieces: list[str] = []
    for column, mark in marks:
        pieces += text[start:column], mark
        start = column
    return "".join(pieces) + text[start:end]


def pseudocode(text: str, instruction: Instruction) -> str | None:
    """None for a line that has no plainer form."""
    match instruction.name.text, instruction.operands:
        case "write", (value, target):
            return f"{_pointee(text, target)} = {_bare(_value(text, value))}"
        case "copy", (source, target):
            return f"{_pointee(text, target)} = {_bare(_pointee(text, source))}"
        case "goto", (target, condition) if condition.name or condition.indirect or condition.number:
            return f"goto {_value(text, target)} unless {_bare(_value(text, condition))}"
        case "goto", (target, *_):
            return f"goto {_value(text, target)}"
    return None


def operand_text(text: str, operand: Operand) -> str:
    """An operand without the brackets that make it indirect."""
    whole = text[operand.start : operand.end]
    return whole[1:-1].strip() if operand.indirect else whole


def _bare(code: str) -> str:
    return code[1:-1] if code.startswith("(") else code


def _variable(operand: Operand) -> str:
    assert operand.name is not None
    return operand.name.text if operand.number is None else f"word {operand.number} of {operand.name.text}"


def _value(text: str, operand: Operand) -> str:
    if operand.indirect:
        return _word_at(text, operand)
    if operand.sigil in ("&", "$"):
        return _variable(operand) if operand.sigil == "$" else f"address of {_variable(operand)}"
    return operand_text(text, operand)


def _pointee(text: str, operand: Operand) -> str:
    """The word at the address that the operand gives."""
    return f"memory[{_bare(_value(text, operand))}]" if operand.indirect else _word_at(text, operand)


def _word_at(text: str, operand: Operand) -> str:
    if operand.sigil in ("&", "$"):
        return _variable(operand) if operand.sigil == "&" else f"memory[{_variable(operand)}]"
    address = operand_text(text, operand)
    is_named = not operand.sigil and address.startswith(("alu.", "io.", "ctl.", "timer."))
    return _ALU_RESULTS.get(address, address) if is_named else f"memory[{address}]"
