"""Completion and signature help for Snowflake. Words are matched, and numbers are inserted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pentaglot_analyzers.api.completion import COUNTED_LOOP, WANTED_LABEL, Snippet, snippets
from pentaglot_analyzers.api.types import Completion, Kind, Signature
from pentaglot_analyzers.languages.snowflake.semantics.edits import next_free, numbers_in_use
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import DEVICES, OPERATIONS, Operation, Use
from pentaglot_analyzers.languages.snowflake.spec.types import BLN, TYPES
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, Line
from pentaglot_analyzers.text.source import Position

_HEAD = -1
_SNIPPETS = (
    Snippet(
        "say", "Store a text in a bank and send it to the screen.", "14 ${1:01} ${2:Hello, world}\n03 00 $1"
    ),
    Snippet("ask", "Read a line into a bank and convert it to an integer.", "04 01 ${1:01}\n06 12 $1"),
    Snippet(
        "loop",
        COUNTED_LOOP,
        "12 ${1:01} 0\n12 ${2:02} ${3:10}\n01 ${4:01} ${5:again}\n$0\n37 $1\n25 $1 $2\n20 $4",
    ),
)


class _Candidate(NamedTuple):
    """A completion without its span. `aliases` are what may be typed to get it, the label first."""

    aliases: Sequence[str]
    kind: Kind
    text: str
    detail: str
    documentation: str = ""


def completions(model: Model, position: Position) -> Iterator[Completion]:
    line = model.lines[position.line]
    nth = _word_at(line, position.column)
    if nth is None:
        return
    if nth == _HEAD:
        candidates, is_last = _instructions(), False
    elif line.operation is not None and nth < len(line.operation.parameters):
        candidates = _arguments(model, line.operation, nth, position.line)
        is_last = nth == len(line.operation.parameters) - 1
    else:
        return
    words = [line.head, *line.words] if line.head else []
    word = next((w for w in words[nth + 1 : nth + 2] if w.start <= position.column), None)
    span = model.source.span(position.line, position.column, position.column)
    if word is not None:
        span = model.span_on(position.line, word)
    typed = span.text[: position.column - span.column].lower()
    has_blank = model.source.lines[position.line].startswith((" ", "\t"), span.end_column)
    # The blank before a comment is not one to type the next parameter after.
    blank = "" if is_last or (has_blank and span.end_column < line.end) else " "
    for aliases, kind, text, detail, documentation in candidates:
        keywords = _keywords(aliases, typed)
        yield Completion(aliases[0], kind, span, text + blank, detail, documentation, keywords)
    if nth == _HEAD and not line.words:
        yield from snippets(_SNIPPETS, span)


def _keywords(aliases: Sequence[str], typed: str) -> str:
    """The nearest comes first, because some editors match only the start."""
    return " ".join(
        sorted(aliases, key=lambda word: (word.lower() != typed, not word.lower().startswith(typed)))
    )


def signature(model: Model, position: Position) -> Signature | None:
    line = model.lines[position.line]
    nth = _word_at(line, position.column)
    if line.operation is None or nth is None or nth == _HEAD:
        return None
    operation = line.operation
    names = tuple(parameter.form for parameter in operation.parameters)
    label = f"{operation.form}   ;; {operation.mnemonic or operation.name}"
    return Signature(label, names, min(nth, len(names) - 1), operation.description)


def _word_at(line: Line, column: int) -> int | None:
    """The number of the word after the opcode that the cursor is in or before. None in a comment."""
    if line.comment is not None and column > line.comment.start:
        return None
    if line.head is None or column <= line.head.end:
        return _HEAD
    return sum(word.end < column for word in line.words)


def _instructions() -> Iterator[_Candidate]:
    for operation in OPERATIONS.values():
        code = f"{operation.code:02}"
        detail = f"{operation.form}   {operation.mnemonic}".rstrip()
        yield _Candidate([*operation.aliases, code], Kind.KEYWORD, code, detail, operation.description)
        if operation.code in (op.SEND, op.RECEIVE):
            for device in DEVICES.values():
                if name := op.transfer_name(operation.code, device):
                    text = f"{code} {device.code:02}"
                    detail = f"{text} BANK   {operation.mnemonic} {device.mnemonic}"
                    yield _Candidate([name, device.mnemonic], Kind.KEYWORD, text, detail, device.description)


def _arguments(model: Model, operation: Operation, nth: int, line: int) -> Iterator[_Candidate]:
    use = operation.parameters[nth].use
    if use in op.BANKS:
        yield from _banks(model, use, line)
    elif use in op.LABELS:
        yield from _labels(model, use, line)
    elif use is Use.DEVICE:
        for device in DEVICES.values():
            if name := op.transfer_name(operation.code, device):
                code = f"{device.code:02}"
                aliases = [device.mnemonic, name]
                yield _Candidate(aliases, Kind.BUILTIN, code, f"device {code}", device.description)
    elif use is Use.TYPE:
        for type_ in TYPES.values():
            code = str(type_.code)
            yield _Candidate([type_.mnemonic, type_.name], Kind.TYPE, code, f"type {code}", type_.description)
    elif operation.code in TYPES and TYPES[operation.code].kind == BLN:
        yield _Candidate(["true"], Kind.CONSTANT, "1", "1")
        yield _Candidate(["false"], Kind.CONSTANT, "0", "0")


def _new(noun: str, kind: Kind, taken: set[int]) -> _Candidate:
    number = f"{next_free(taken):02}"
    return _Candidate([f"new {noun}"], kind, number, f"{noun} {number}, the next free number")


def _banks(model: Model, use: Use, line: int) -> Iterator[_Candidate]:
    known = numbers_in_use(model, op.BANKS, except_on=line) - {ABSENT}
    beside = {argument.number for argument in model.lines[line].banks if argument.use is not use}
    new = _new("bank", Kind.VARIABLE, known | beside)
    if use is Use.NAME:
        yield new
        known -= model.namings.keys()
    for bank in sorted(known, key=lambda bank: (bank not in model.namings, bank)):
        yield _Candidate([model.bank_name(bank)], Kind.VARIABLE, f"{bank:02}", f"bank {bank:02}")
    if use is not Use.NAME:
        yield new


def _labels(model: Model, use: Use, line: int) -> Iterator[_Candidate]:
    known = numbers_in_use(model, op.LABELS, except_on=line) - {ABSENT}
    if use is Use.TARGET:
        for label, index in model.labels.items():
            detail = f"label {label:02}, on line {model.line_numbers[index] + 1}"
            yield _Candidate([model.label_name(label)], Kind.LABEL, f"{label:02}", detail)
    for label in sorted(known - model.labels.keys()):
        yield _Candidate([model.label_name(label)], Kind.LABEL, f"{label:02}", WANTED_LABEL)
    yield _new("label", Kind.LABEL, known)
