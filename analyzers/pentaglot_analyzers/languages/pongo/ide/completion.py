"""Completion and signature help for Pongo. The grammar says what fits."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.api.completion import (
    COUNTED_LOOP,
    Snippet,
    label_detail,
    snippets,
    typed_word,
    wanted_labels,
)
from pentaglot_analyzers.api.types import Completion, Kind, Signature
from pentaglot_analyzers.languages.pongo.ide.symbols import label_symbol, variable_symbol
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec.vocabulary import (
    ASSIGNMENT,
    B1,
    CLASSIC,
    KEYWORDS,
    STATEMENTS,
    STORE,
    Word,
    is_foreign,
)
from pentaglot_analyzers.languages.pongo.syntax.grammar import GRAMMAR, KEYWORD, LEXER, NAME, OPEN_STRING
from pentaglot_analyzers.languages.pongo.syntax.splitting import pieces, starts_line
from pentaglot_analyzers.languages.pongo.syntax.statements import JUMPS
from pentaglot_analyzers.syntax.lexer import END, Token
from pentaglot_analyzers.text.source import Position, Span

_WORD_BACKWARDS = re.compile(r"[A-Za-z0-9_]*")
_LOOP = "short ${1:i} = 0;\nlbl ${2:again};\n\t$0\n\t$1 = $1 + 1;\n\t"
_ASK = "Show a prompt and read a number."
_SNIPPETS = (
    Snippet("loop", COUNTED_LOOP, _LOOP + "$1 < ${3:10} thengoto $2;", CLASSIC),
    Snippet("loop", COUNTED_LOOP, _LOOP + "if $1 < ${3:10} goto $2;", B1),
    Snippet("ask", _ASK, 'short ${1:number} = input "${2:A number? }";', CLASSIC),
    Snippet("ask", _ASK, 'print "${1:A number? }";\nshort ${2:number} = input;', B1),
)


def completions(model: Model, position: Position) -> Iterator[Completion]:
    span = typed_word(model.source, position, _WORD_BACKWARDS)
    typed = _typed(model, span.start)
    if typed is None or span.text[:1].isdigit():
        return
    expected = GRAMMAR.expected_after(typed, "statement")
    if NAME in expected:
        yield from _names(model, typed[-1].text if typed else "", span)
    if not typed and model.dialect == B1:
        expected &= STATEMENTS.keys()
    for text, keyword in KEYWORDS.items():
        if text in expected and not (model.is_dialect_stated and is_foreign(text, model.dialect)):
            yield Completion(text, Kind.KEYWORD, span, text, keyword.form, keyword.description)
    if not typed:
        yield from snippets(_SNIPPETS, span, model.dialect)


def _typed(model: Model, position: Position) -> list[Token] | None:
    """The tokens of the statement that is being written, up to a position. None in a comment or a string."""
    line, offset = model.locate(position)
    *tokens, end = LEXER.tokens(model.units[line].source.text[:offset])
    is_in_string = tokens and tokens[-1].kind == OPEN_STRING and not starts_line(end)
    if is_in_string or "#" in end.prefix.rpartition("\n")[2]:
        return None
    last = [*pieces([*tokens, end], model.dialect)][-1:]
    if not last or last[0].closer.kind != END:
        return []
    typed = last[0].tokens
    # A line after a finished or hopeless statement starts a new one, with or without the `;`.
    for number, token in reversed(list(enumerate([*typed, end]))):
        if number and starts_line(token):
            expected = GRAMMAR.expected_after(typed[:number], "statement")
            is_new = not expected or (END in expected and not GRAMMAR.expected_after(typed, "statement"))
            return typed[number:] if is_new or (END in expected and token is end) else typed
    return typed


def _names(model: Model, after: str, span: Span) -> Iterator[Completion]:
    if after == "lbl":
        yield from wanted_labels((jump.name for _, jump in model.of_kind(*JUMPS)), model.labels, span)
        return
    if after in ("short", "buff"):
        for name in model.variables:
            if name not in model.declarations and name not in model.labels:
                yield Completion(name, Kind.VARIABLE, span, name, "used, but not declared", is_guess=True)
        return
    is_jump = after in ("goto", "thengoto")
    for name in () if is_jump else model.declarations:
        yield Completion(name, Kind.VARIABLE, span, name, variable_symbol(model, name).detail)
    if is_jump or (model.dialect == B1 and after not in ("", "smash")):
        for name, index in model.labels.items():
            symbol = label_symbol(model, name)
            detail = symbol.detail or label_detail(model.span(index).line)
            yield Completion(name, symbol.kind, span, name, detail)


def signature(model: Model, position: Position) -> Signature | None:
    typed = _typed(model, position)
    word = _form(typed) if typed else None
    if not typed or word is None or not word.parameters:
        return None
    # Each of these marks in a form comes before its next parameter.
    marks = [mark for mark in word.form.split()[1:] if mark in ("@", "=", "goto", "thengoto")]
    texts = {token.text for token in typed[1:]}
    active = max((number for number, mark in enumerate(marks, 1) if mark in texts), default=0)
    return Signature(word.form, word.parameters, active, word.description)


def _form(typed: list[Token]) -> Word | None:
    if typed[0].kind == KEYWORD and typed[0].text in STATEMENTS:
        return STATEMENTS[typed[0].text]
    if any(token.text == "thengoto" for token in typed):
        return STATEMENTS["thengoto"]
    return {"=": ASSIGNMENT, "@": STORE}.get(typed[1].text) if len(typed) > 1 else None
