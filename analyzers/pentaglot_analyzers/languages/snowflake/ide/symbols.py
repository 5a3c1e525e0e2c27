"""Snowflake's symbols: occurrences, regions, semantic tokens, and renaming or renumbering."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import cast

from pentaglot_analyzers.api.types import Kind, Occurrence, Region, RequestError, Role, SemanticToken, Symbol
from pentaglot_analyzers.base.integers import parse_integer
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.snowflake.semantics.edits import name_bank, numbers_in_use, renumber
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import Use
from pentaglot_analyzers.languages.snowflake.spec.values import BLANKS, DECIMAL, LITERALS
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, Argument, Line
from pentaglot_analyzers.text.source import Edit

_ROLES = {
    **dict.fromkeys(op.READS, Role.READ),
    **dict.fromkeys(op.WRITES, Role.WRITE),
    Use.NAME: Role.DEFINITION,
    Use.LABEL: Role.DEFINITION,
    Use.TARGET: Role.JUMP,
}
_KINDS = {
    **dict.fromkeys(op.BANKS, Kind.VARIABLE),
    **dict.fromkeys(op.LABELS, Kind.LABEL),
    Use.DEVICE: Kind.BUILTIN,
    Use.TYPE: Kind.TYPE,
}
_TEXT_KINDS = {op.REMARK: Kind.COMMENT, op.LABEL: Kind.LABEL, op.NAME: Kind.VARIABLE}
_NOUNS = {Kind.LABEL: "label", Kind.VARIABLE: "bank"}
_NEW_NUMBER = re.compile(r"[@:+]?([0-9]+)")


def occurrences(model: Model) -> Iterator[Occurrence]:
    """A definition reaches over the number and the name, so that the cursor may be on either."""
    banks = {bank: Symbol(Kind.VARIABLE, model.bank_name(bank), bank) for bank in model.slots}
    for index, instruction in enumerate(model.instructions):
        for argument in instruction.arguments:
            if (role := _ROLES.get(argument.use)) is None:
                continue
            span = model.span(index, argument.token)
            if role is Role.DEFINITION:
                span = span.through(model.span(index))
            symbol = _label(model, argument.number) if argument.use in op.LABELS else banks[argument.number]
            yield Occurrence(symbol, span, role)


def _label(model: Model, number: int) -> Symbol:
    return Symbol(Kind.LABEL, model.label_name(number), number)


def regions(model: Model) -> Iterator[Region]:
    """A label reaches to the next label, and a test takes in the instruction that it guards."""
    ends = [*model.labels.values(), len(model.instructions)][1:]
    for (number, start), end in zip(model.labels.items(), ends, strict=True):
        yield Region(model.span(start).through(model.span(end - 1)), _label(model, number))
    for index, opcode in enumerate(model.opcodes[:-1]):
        if opcode in op.TESTS and model.opcodes[index + 1] != op.LABEL:
            yield Region(model.span(index).through(model.span(index + 1)))


def semantic_tokens(model: Model, lines: range) -> Iterator[SemanticToken]:
    for number in lines:
        line = model.lines[number]
        if line.operation is not None:
            yield SemanticToken(model.span_on(number, line.head), Kind.KEYWORD)
            for argument in line.arguments:
                # On a dropped line, it is not known where the literal starts.
                if argument.number != ABSENT or (argument.use in op.LITERAL_USES and not line.is_dropped):
                    yield SemanticToken(model.span_on(number, argument.token), _kind(line, argument))
        if line.comment is not None:
            yield SemanticToken(model.span_on(number, line.comment), Kind.COMMENT)


def _kind(line: Line, argument: Argument) -> Kind:
    assert line.operation is not None
    if argument.use in _KINDS:
        return _KINDS[argument.use]
    if line.operation.code not in LITERALS:
        return _TEXT_KINDS[line.operation.code]
    is_text = isinstance(LITERALS[line.operation.code](argument.token.text), str)
    return Kind.STRING if is_text else Kind.NUMBER


def mention_pattern(symbol: Symbol, name: str) -> str | None:
    """Uses go by number, so a new name touches none of them. A line's first number is its opcode."""
    if not _NEW_NUMBER.fullmatch(name.strip(BLANKS)):
        return None
    return rf"(?<=.)(?<![\w.-])0*{symbol.key}(?![\w.])"


def rename(model: Model, symbol: Symbol, uses: Sequence[Occurrence], name: str) -> list[Edit]:
    name = name.strip(BLANKS)
    if number := _NEW_NUMBER.fullmatch(name):
        return _renumbered(model, symbol, uses, parse_integer(number[1]))
    if DECIMAL.fullmatch(name):
        raise RequestError("Banks and labels are numbered with whole numbers from 0 up.")
    if ";;" in name or name.endswith(";"):
        raise RequestError("A name cannot hold `;;` or end in `;`, because two semicolons start a comment.")
    is_label, key = symbol.kind is Kind.LABEL, cast("int", symbol.key)
    owner = (model.labels_by_name if is_label else model.banks_by_name).get(name, key)
    if owner != key:
        raise RequestError(f"{quote(name)} is already the name of {_NOUNS[symbol.kind]} {owner:02}.")
    index = (model.labels if is_label else model.namings).get(key)
    if index is None:
        if is_label:
            raise RequestError(
                "A label's name goes on its `01` line, and this one has none. Create the label first."
            )
        return [name_bank(model, key, name)]
    if literal := model.instructions[index].literal:
        return [Edit(model.span(index, literal), name)]
    return [Edit(model.span(index).after(), f" {name}")]


def _renumbered(model: Model, symbol: Symbol, uses: Sequence[Occurrence], new: int) -> list[Edit]:
    is_label, old = symbol.kind is Kind.LABEL, cast("int", symbol.key)
    if new != old and new in numbers_in_use(model, op.LABELS if is_label else op.BANKS):
        raise RequestError(f"{_NOUNS[symbol.kind].title()} {new:02} is already in use. Choose a free number.")
    if new != old and is_label:
        _refuse_if_computed(model, old, new)
    return [
        renumber(model, use.span.line, argument, new)
        for use in uses
        for argument in model.lines[use.span.line].arguments
        if argument.token.start == use.span.column
    ]


def _refuse_if_computed(model: Model, *labels: int) -> None:
    for index in model.indices_of(op.JUMP_TO_BANK):
        numbers = model.flow.integers(model.instructions[index].a)
        if numbers is None or not numbers.isdisjoint(labels):
            raise RequestError(
                f"The jump on line {model.line_numbers[index] + 1} takes its label's number from a bank, so "
                "renumbering could change where it goes. Give the label a name instead."
            )
