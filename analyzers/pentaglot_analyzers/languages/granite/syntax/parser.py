"""Granite's parser, which turns one line into instructions with positions relative to the line."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.languages.granite.spec.operations import OPERATIONS, Operation, Use
from pentaglot_analyzers.languages.granite.spec.values import value_of
from pentaglot_analyzers.languages.granite.syntax.grammar import parse
from pentaglot_analyzers.syntax.chunks import starts_chunk
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.syntax.parser import Node

BLANKS = " \t"
_NOT_VARIABLES = (Use.VALUE, Use.TEXT, Use.LABEL, Use.TARGET)


class Argument(NamedTuple):
    """One argument as written. `literal` is set for a value or an integer operand; the others are names."""

    use: Use
    text: str
    start: int
    literal: int | str | None = None

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def is_variable(self) -> bool:
        return self.literal is None and self.use not in _NOT_VARIABLES


class Instruction(NamedTuple):
    """An operation as written. One with a `problem` has the symbol "" and the arguments that were readable.

    `reads` are the variables that must be set, and `writes` is the one that gets a value.
    """

    symbol: str
    operation: Operation | None
    arguments: tuple[Argument, ...]
    start: int
    end: int
    reads: tuple[str, ...] = ()
    writes: str | None = None
    problem: str | None = None

    @property
    def stores_zero(self) -> bool:
        return self.symbol == ">" and self.arguments[0].literal == 0

    @property
    def tested(self) -> list[str]:
        """The variables that a conditional jump compares, or that `:&` looks at."""
        if self.symbol not in ("&", "-", "+", "="):
            return []
        looked_at = self.arguments[:1] if self.symbol == "&" else self.arguments
        return [argument.text for argument in looked_at if argument.is_variable]


class Line(NamedTuple):
    """A parsed line. `parts` are its instructions and comments together, in text order."""

    instructions: tuple[Instruction, ...]
    parts: tuple[Instruction, ...]
    variables: tuple[str, ...]
    starts_chunk: bool


def parse_line(text: str) -> Line:
    found: list[Instruction] = []
    lead = text.partition(":")[0]
    if stray := lead.strip(BLANKS):
        problem = "An operation starts with `:`. To make this text a comment, put `:0` before it."
        found.append(Instruction("", None, (), lead.index(stray), len(lead.rstrip(BLANKS)), problem=problem))
    for part in parse(text).tree.children:
        tokens = list(part.tokens()) if isinstance(part, Node) else [part]
        if tokens[0].kind == "OPERATOR":
            found.append(_instruction(tokens, text, found[-1] if found else None))
    instructions = tuple(instruction for instruction in found if instruction.symbol != "0")
    names = (a.text for instruction in instructions for a in instruction.arguments if a.is_variable)
    parts = instructions if len(instructions) == len(found) else tuple(found)
    return Line(instructions, parts, tuple(dict.fromkeys(names)), starts_chunk(text))


def _instruction(tokens: Sequence[Token], line: str, previous: Instruction | None) -> Instruction:
    head, end = tokens[0], tokens[-1].end
    after_comment = previous is not None and previous.symbol == "0"
    colon_advice = " A colon starts a new operation, even inside a comment." if after_comment else ""
    operation = OPERATIONS.get(head.text[1:])
    if operation is None:
        what = f"{quote(head.text)} is not an operation." if head.text[1:] else "This `:` has no operation."
        advice = colon_advice or " Correct it, or remove it."
        return Instruction("", None, (), head.start, end, problem=what + advice)
    commas = [token.start for token in tokens if token.kind == "COMMA"]
    if operation.symbol in "0>":
        commas = commas[-1:] if operation.symbol == ">" else []
    pieces = list(zip([head.end, *(comma + 1 for comma in commas)], [*commas, end], strict=True))
    if not commas and operation.symbol != "0" and not line[head.end : end].strip(BLANKS):
        pieces = []
    arguments = tuple(
        _argument(parameter.use, line[start:stop], start)
        for parameter, (start, stop) in zip(operation.parameters, pieces, strict=False)
    )
    if problem := _argument_problem(operation, arguments, len(pieces)):
        if operation.symbol == ">" and end < len(line):
            colon_advice = " A colon starts a new operation, even inside a value."
        readable = tuple(argument for argument in arguments if argument.text)
        return Instruction("", operation, readable, head.start, end, problem=problem + colon_advice)
    variables = [argument for argument in arguments if argument.is_variable]
    reads = tuple(a.text for a in variables if a.use in (Use.READ, Use.OPERAND, Use.UPDATE))
    writes = next((a.text for a in variables if a.use in (Use.WRITE, Use.UPDATE)), None)
    end = arguments[-1].end if arguments else head.end
    return Instruction(operation.symbol, operation, arguments, head.start, end, reads, writes)


@lru_cache(maxsize=512)  # Nearby lines often have the same, and parsed lines are kept.
def _argument(use: Use, text: str, start: int) -> Argument:
    if use in (Use.VALUE, Use.TEXT):
        return Argument(use, text, start, value_of(text) if use is Use.VALUE else None)
    name = text.strip(BLANKS)
    number = value_of(name) if use is Use.OPERAND else None
    return Argument(use, name, start + text.index(name), number if isinstance(number, int) else None)


def _argument_problem(operation: Operation, arguments: Sequence[Argument], given: int) -> str | None:
    wanted = len(operation.parameters)
    if given != wanted:
        takes = counted(wanted, "argument") if wanted else "no arguments"
        return f"`:{operation.symbol}` takes {takes}, but has {given}. Write it as `{operation.form}`."
    for parameter, argument in zip(operation.parameters, arguments, strict=True):
        if not argument.text and parameter.use not in (Use.VALUE, Use.TEXT):
            return f"The {parameter.name} is missing. Write it as `{operation.form}`."
    return None
