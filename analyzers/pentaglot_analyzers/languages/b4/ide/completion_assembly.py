"""Completion and signature help in inline assembly and data blocks."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.api.completion import label_detail
from pentaglot_analyzers.api.types import Completion, Kind, Signature
from pentaglot_analyzers.languages.b4.ide.symbols import kind_of
from pentaglot_analyzers.languages.b4.semantics.declarations import Variable
from pentaglot_analyzers.languages.b4.semantics.labels import ENTRY_PREFIX
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import AREAS_BY_NAME, CLASSIC, PORTS_BY_NAME
from pentaglot_analyzers.languages.b4.syntax.assembly import INSTRUCTIONS
from pentaglot_analyzers.languages.b4.syntax.grammar import tokenize
from pentaglot_analyzers.syntax.lexer import UNKNOWN
from pentaglot_analyzers.text.source import Position, Span

_SEPARATOR = re.compile(r"[ \t,\[]")
_DATA_REFERENCE = re.compile(r"[ \t]*((?:[~#]?[A-Za-z_]\S*|[~#])?)")


def open_assembly(before: str) -> int | None:
    """Where assembly starts that has not ended by the end of this text."""
    for token in tokenize(before):
        if token.kind == UNKNOWN and token.text in ('"', "{", "#"):
            return None if token.text == '"' else token.start
    return None


def completions(model: Model, position: Position, opening: int) -> Iterator[Completion]:
    before = model.source.lines[position.line][: position.column]
    inside = before[opening + 1 :]
    word = _SEPARATOR.split(inside)[-1]
    span = model.source.span(position.line, position.column - len(word), position.column)
    earlier = inside[: len(inside) - len(word)]
    is_instruction = not before[:opening].strip()
    if is_instruction and not earlier.strip():
        for name, (operands, description) in INSTRUCTIONS.items():
            yield Completion(name, Kind.KEYWORD, span, name, " ".join(operands), description)
    elif is_instruction and earlier.split() == ["goto"]:
        yield from _jump_targets(model, span)
    elif earlier.endswith("[") and earlier[-2:-1].strip(" \t,"):
        return  # A word's number, as in `$v[1]`.
    elif word[:1] in ("&", "$"):
        yield from _variables(model, span, word[0])
    elif word[:1] in ("~", "#"):
        yield from _data_labels(model, span)
        yield from _entries(model, span)
    else:
        yield from _variables(model, span, "$")
        yield from _variables(model, span, "&")
        yield from _memory_names(model, span)
        yield from _data_labels(model, span)


def data_completions(model: Model, position: Position) -> Iterator[Completion]:
    typed = _DATA_REFERENCE.fullmatch(model.source.lines[position.line][: position.column])
    if typed:
        yield from _data_labels(model, model.source.span(position.line, *typed.span(1)))


def signature(inside: str) -> Signature | None:
    """`inside` is the instruction so far."""
    words = f"{inside}_".split()
    if len(words) < 2 or words[0] not in INSTRUCTIONS:
        return None
    operands, description = INSTRUCTIONS[words[0]]
    active = max(min(len(words) - 2, len(operands) - 1), 0)
    return Signature(" ".join((words[0], *operands)), tuple(operands), active, description)


def _variables(model: Model, span: Span, sigil: str) -> Iterator[Completion]:
    meaning = "value" if sigil == "$" else "address"
    for name, variable in model.visible(span.line).items():
        if isinstance(variable, Variable):
            detail = f"{meaning} of {variable.type.name} {name}"
            yield Completion(sigil + name, kind_of(model, variable), span, sigil + name, detail)


def _memory_names(model: Model, span: Span) -> Iterator[Completion]:
    for name, port in PORTS_BY_NAME[model.dialect].items():
        yield Completion(
            name, Kind.BUILTIN, span, name, f"port {port.address}, {port.access}", port.description
        )
    for name, area in AREAS_BY_NAME[model.dialect].items():
        detail = f"{name}.0 to {name}.{area.size - 1}"
        yield Completion(f"{name}.0", Kind.BUILTIN, span, f"{name}.0", detail, area.description)
    if model.dialect != CLASSIC:
        yield Completion("sp+0", Kind.BUILTIN, span, "sp+0", "a word of the running function's frame")


def _label(model: Model, span: Span, name: str, detail: str, description: str = "") -> Completion:
    sigil = "" if model.dialect == CLASSIC else "#" if span.text.startswith("#") else "~"
    keywords = sigil + name if span.text.startswith(sigil) else name
    return Completion(name, Kind.LABEL, span, sigil + name, detail, description, keywords)


def _jump_targets(model: Model, span: Span) -> Iterator[Completion]:
    """A jump must stay within its function."""
    function = model.function_at(span.line)
    for name, defined in sorted(model.labels.items(), key=lambda label: label[1].line):
        if not model.data_at(defined.line) and model.function_at(defined.line) == function:
            yield _label(model, span, name, label_detail(defined.line))


def _data_labels(model: Model, span: Span) -> Iterator[Completion]:
    for name, defined in sorted(model.labels.items(), key=lambda label: label[1].line):
        if model.data_at(defined.line):
            yield _label(model, span, name, f"data on line {defined.line + 1}")
    for name, table in LIBRARIES[model.dialect].labels.items():
        yield _label(model, span, name, f"{table.size} words", table.description)


def _entries(model: Model, span: Span) -> Iterator[Completion]:
    for name in model.functions:
        yield _label(model, span, ENTRY_PREFIX + name, f"where {name} starts")
