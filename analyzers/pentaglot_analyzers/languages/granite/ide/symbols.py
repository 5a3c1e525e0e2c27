"""Granite's symbols: occurrences, regions, semantic tokens and rename."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from pentaglot_analyzers.api.types import Kind, Occurrence, Region, RequestError, Role, SemanticToken, Symbol
from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.spec.operations import Use
from pentaglot_analyzers.languages.granite.spec.values import DIGITS
from pentaglot_analyzers.languages.granite.syntax.parser import BLANKS, Argument
from pentaglot_analyzers.text.source import Edit

_ROLES = {
    Use.LABEL: Role.DEFINITION,
    Use.TARGET: Role.JUMP,
    Use.WRITE: Role.WRITE,
    Use.UPDATE: Role.WRITE,
    Use.DROP: Role.WRITE,
}


def occurrences(model: Model) -> Iterator[Occurrence]:
    for index, instruction in enumerate(model.instructions):
        for argument in instruction.arguments:
            kind = _kind(argument)
            if kind in (Kind.LABEL, Kind.VARIABLE):
                role = _ROLES.get(argument.use, Role.READ)
                if role is Role.JUMP and index and model.instructions[index - 1].symbol == "#":
                    role = Role.CALL
                yield Occurrence(Symbol(kind, argument.text), model.span(index, argument), role)


def regions(model: Model) -> Iterator[Region]:
    """A label reaches to the next label; a subroutine, to its last `:|` before the next subroutine."""
    count = len(model.instructions)
    called = {use.symbol.name for use in occurrences(model) if use.role is Role.CALL}
    next_label = next_subroutine = count
    for name, start in reversed(model.labels.items()):
        last = next_label - 1
        if name in called:
            returns = (
                i for i in range(next_subroutine - 1, start, -1) if model.instructions[i].symbol == "|"
            )
            last = max(last, next(returns, last))
            next_subroutine = start
        next_label = start
        yield Region(model.span(start).through(model.span(last)), Symbol(Kind.LABEL, name))
    yield from (Region(model.span(index)) for index in range(count))


def semantic_tokens(model: Model, lines: range) -> Iterator[SemanticToken]:
    span = model.source.span
    for number in lines:
        for part in model.lines[number].parts:
            if part.symbol == "0":
                yield SemanticToken(span(number, part.start, part.end), Kind.COMMENT)
            elif part.operation is not None:
                yield SemanticToken(span(number, part.start, part.start + 2), Kind.KEYWORD)
                for argument in part.arguments:
                    if argument.text:
                        yield SemanticToken(span(number, argument.start, argument.end), _kind(argument))


def mention_pattern(symbol: Symbol, name: str) -> str:
    """A name may follow its operation's letter with nothing between."""
    return rf"(?:(?<![\w:])|(?<=:.)){re.escape(symbol.name)}(?!\w)"


def rename(model: Model, symbol: Symbol, uses: Sequence[Occurrence], name: str) -> list[Edit]:
    if ":" in name or "," in name or name != name.strip(BLANKS):
        raise RequestError("A Granite name cannot hold a colon or a comma, nor start or end with a blank.")
    if symbol.kind is Kind.VARIABLE and DIGITS.fullmatch(name):
        raise RequestError("As an operand, that name would be read as a number.")
    return [Edit(use.span, name) for use in uses]


def _kind(argument: Argument) -> Kind:
    if argument.literal is not None:
        return Kind.NUMBER if isinstance(argument.literal, int) else Kind.STRING
    return Kind.VARIABLE if argument.is_variable else Kind.LABEL
