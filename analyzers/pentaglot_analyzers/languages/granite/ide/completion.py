"""Completion and signature help for Granite."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.api.completion import COUNTED_LOOP, Snippet, label_detail, snippets, wanted_labels
from pentaglot_analyzers.api.types import Completion, Kind, Signature
from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.spec.operations import JUMPS, OPERATIONS, Operation, Use
from pentaglot_analyzers.languages.granite.syntax.parser import BLANKS
from pentaglot_analyzers.text.source import Position, Span

_WORD = re.compile(r"[A-Za-z]*")
_SNIPPETS = (
    Snippet("say", "Store a text in a variable and print it.", ":>${1:Hello},${2:message}:!$2"),
    Snippet("ask", "Show a prompt and read a line.", ":>${1:Your name? },${2:name}:?$2"),
    Snippet("loop", COUNTED_LOOP, ":>0,${1:i}\n:@${2:again}\n\t$0\n\t:^$1:-$2,$1,${3:10}"),
    Snippet(
        "subroutine",
        "Call a subroutine, and define it after the end of the program.",
        ":#:<${1:work}\n:~\n:@$1\n\t$0\n\t:|",
    ),
)


def completions(model: Model, position: Position) -> Iterator[Completion]:
    line = model.source.lines[position.line]
    head, colon, typed = line[: position.column].rpartition(":")
    if not colon:
        typed = typed.lstrip(BLANKS)
    if (argument := _argument_at(typed) if colon else None) is not None:
        operation, number = argument
        written = typed[1:].rpartition(",")[2].lstrip(BLANKS)
        span = model.source.span(position.line, position.column - len(written), position.column)
        yield from _names(model, operation.parameters[number].use, span)
    # `:a` is an operation, but also how `:add` starts.
    if _WORD.fullmatch(typed):
        start = len(head) if colon else position.column - len(typed)
        span = model.source.span(position.line, start, position.column)
        yield from _operations(span, colon)
        # After a colon, `:say` is a subtraction and `:ask` an addition.
        yield from () if colon else snippets(_SNIPPETS, span)


def signature(model: Model, position: Position) -> Signature | None:
    _, colon, typed = model.source.lines[position.line][: position.column].rpartition(":")
    argument = _argument_at(typed) if colon else None
    if argument is None:
        return None
    operation, number = argument
    names = tuple(parameter.name for parameter in operation.parameters)
    return Signature(operation.form, names, number, operation.description)


def _argument_at(typed: str) -> tuple[Operation, int] | None:
    """The operation that `typed` starts with, and the number of the argument that it ends in."""
    operation = OPERATIONS.get(typed[:1])
    if operation is None or not operation.parameters:
        return None
    return operation, min(typed.count(","), len(operation.parameters) - 1)


def _operations(span: Span, colon: str) -> Iterator[Completion]:
    for operation in OPERATIONS.values():
        yield Completion(
            operation.name,
            Kind.KEYWORD,
            span,
            f":{operation.symbol}",
            detail=f"{operation.form}   {operation.general_pseudocode}",
            documentation=operation.description,
            keywords=colon + operation.name,
        )


def _names(model: Model, use: Use, span: Span) -> Iterator[Completion]:
    if use is Use.TARGET:
        for name, index in model.labels.items():
            yield Completion(name, Kind.LABEL, span, name, label_detail(model.line_numbers[index]))
    elif use is Use.LABEL:
        targets = (i.arguments[0].text for i in model.instructions if i.symbol in JUMPS)
        yield from wanted_labels(targets, model.labels, span)
    elif use not in (Use.VALUE, Use.TEXT):
        for name in model.first_writes:
            if name != span.text:
                yield Completion(name, Kind.VARIABLE, span, name, "variable", is_guess=use is Use.WRITE)
