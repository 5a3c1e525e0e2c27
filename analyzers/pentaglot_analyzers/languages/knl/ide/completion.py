"""KNL's completion and signature help."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence

from pentaglot_analyzers.api.completion import COUNTED_LOOP, Snippet, snippets, typed_word, wanted_labels
from pentaglot_analyzers.api.types import Completion, Kind, Signature
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.scopes import Scopes
from pentaglot_analyzers.languages.knl.spec.vocabulary import (
    DECLARERS,
    DIRECTIVES,
    ITEM_TYPES,
    KEYWORDS,
    OPERATORS,
    TAKE_OPERANDS,
    Keyword,
)
from pentaglot_analyzers.languages.knl.syntax.grammar import KEYWORD, OPEN_COMMENT, OPEN_STRING, STRING, Word
from pentaglot_analyzers.text.source import Position, Span

_TYPED_BACKWARDS = re.compile(r"[A-Za-z0-9_]*#?")
_BEFORE_A_STATEMENT = (";", "then", "end")
_SNIPPETS = (
    Snippet(
        "loop",
        COUNTED_LOOP,
        "var ${1:i};\nlabel ${2:again};\n\t$0\n\t1 $1 @ + $1 \\$;\n\tif ${3:10} $1 @ <; goto $2; end",
    ),
    Snippet("ifelse", "Choose between two blocks.", "if ${1:1} then\n\t$2\nend else then\n\t$0\nend"),
    Snippet("let", "Declare a variable and store a value in it.", "var ${1:n}; ${2:0} $1 \\$;"),
)


def completions(model: Model, position: Position) -> Iterator[Completion]:
    span = typed_word(model.source, position, _TYPED_BACKWARDS)
    if _is_in_text(model, position) or span.text[:1].isdigit():
        return
    words = _phrase_before(model, span)
    previous = words[-1].text if words else ""
    if span.text.startswith("#"):
        yield from _keywords(DIRECTIVES.values(), Kind.DIRECTIVE, span)
    elif words and words[0].text in DIRECTIVES:
        if previous != "#const":
            yield from _constants(model, span)
    elif previous == "array":
        yield from _keywords((KEYWORDS[word] for word in ITEM_TYPES), Kind.KEYWORD, span)
    elif previous == "label":
        yield from _wanted_labels(model, span)
    elif previous == "goto":
        yield from _labels(model, span)
        stores, is_label = model.names.stores, model.names.is_label
        yield from (c for c in _variables(model, span) if any(map(is_label, stores.get(c.label, ()))))
    elif previous not in DECLARERS:
        yield from _variables(model, span)
        if previous != "scan":
            yield from _constants(model, span)
        if previous not in TAKE_OPERANDS:
            yield from _keywords(KEYWORDS.values(), Kind.KEYWORD, span)
            yield from _labels(model, span)
            yield from _operators(span)
            if _starts_statement(model, span):
                yield from snippets(_SNIPPETS, span)


def signature(model: Model, position: Position) -> Signature | None:
    if _is_in_comment(model, position):
        return None
    words = _phrase_before(model, typed_word(model.source, position, _TYPED_BACKWARDS))
    keyword = (KEYWORDS.get(words[0].text) or DIRECTIVES.get(words[0].text)) if words else None
    if keyword is None or not keyword.parameters:
        return None
    given = len(words) - 1
    is_open = keyword.word == "if" or (keyword.word == "array" and words[-1].text != "]")
    if given >= len(keyword.parameters) and not is_open:
        return None
    active = min(given, len(keyword.parameters) - 1)
    return Signature(keyword.form, keyword.parameters, active, keyword.description)


def _is_in_comment(model: Model, position: Position) -> bool:
    is_continued = position.line > 0 and model.text.lines[position.line - 1].ends_in_comment
    return (is_continued and position.column == 0) or any(
        word.start < position.column < word.end + (word.kind == OPEN_COMMENT or word.text.startswith("//"))
        for word in model.text.lines[position.line].comments
    )


def _is_in_text(model: Model, position: Position) -> bool:
    return _is_in_comment(model, position) or any(
        word.kind in (STRING, OPEN_STRING) and word.start < position.column < word.end + (word.kind != STRING)
        for word in model.text.lines[position.line].code_words()
    )


def _words_before(model: Model, span: Span) -> list[Word]:
    return [word for word in model.text.lines[span.line].code_words() if word.end <= span.column]


def _starts_statement(model: Model, span: Span) -> bool:
    before = _words_before(model, span)
    return before[-1].text in _BEFORE_A_STATEMENT if before else model.unit_row(span.line) == span.line


def _phrase_before(model: Model, span: Span) -> Sequence[Word]:
    """The words on the line from the last keyword, directive or `;` up to a span."""
    words = _words_before(model, span)
    for index in reversed(range(len(words))):
        word = words[index]
        is_item_type = index > 0 and words[index - 1].text == "array"
        takes_rest = word.text in DIRECTIVES and DIRECTIVES[word.text].parameters
        if (word.kind == KEYWORD and not is_item_type) or word.text == ";" or takes_rest:
            return words[index:]
    return ()


def _keywords(keywords: Iterable[Keyword], kind: Kind, span: Span) -> Iterator[Completion]:
    return (Completion(k.word, kind, span, k.word, k.form, k.description) for k in keywords)


def _operators(span: Span) -> Iterator[Completion]:
    for o in OPERATORS.values():
        detail = f"{o.symbol}   {o.effect}"
        yield Completion(o.name.lower(), Kind.OPERATOR, span, o.symbol, detail, o.description)


def _variables(model: Model, span: Span) -> Iterator[Completion]:
    """Those of the blocks around the cursor, and all outside any block: a subroutine may use later ones."""
    row = model.unit_row(span.line)
    cursor = (span.line - row, span.column)
    here = bisect_left(model.rows, row) + sum(e.step.last.location < cursor for e in model.units[row].events)
    scopes = Scopes(model)
    for name in model.names.variables:
        declaration = scopes.nearest(name, here)
        end = scopes.ends[declaration]
        if declaration < here <= end or end == len(model.events):
            yield Completion(name, Kind.VARIABLE, span, name, f"{model.names.kind(declaration)} {name}")


def _constants(model: Model, span: Span) -> Iterator[Completion]:
    for name in model.text.constants:
        if constant := model.text.constant_at(name, span.line):
            yield Completion(name, Kind.CONSTANT, span, name, constant.text[:60])


def _labels(model: Model, span: Span) -> Iterator[Completion]:
    return (Completion(name, Kind.LABEL, span, name, f"label {name}") for name in model.names.labels)


def _wanted_labels(model: Model, span: Span) -> Iterator[Completion]:
    targets = (event.name for event in model.events if event.op == "goto")
    return wanted_labels(targets, {*model.names.labels, *model.names.variables}, span)
