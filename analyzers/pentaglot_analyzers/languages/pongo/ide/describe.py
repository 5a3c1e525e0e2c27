"""Hover and the listing for Pongo."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from pentaglot_analyzers.api.types import Hover, InlayHint
from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.messages import listed, shortened
from pentaglot_analyzers.languages.pongo.ide.formatter import INDENT, is_prefix, spaced
from pentaglot_analyzers.languages.pongo.ide.symbols import is_label
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec.vocabulary import (
    ASSIGNMENT,
    B1,
    KEYWORDS,
    OPERATORS,
    PREFIXES,
    STORE,
    Word,
)
from pentaglot_analyzers.languages.pongo.syntax import statements
from pentaglot_analyzers.languages.pongo.syntax.expressions import BITS, FALSE, TRUE, is_octal, number_value
from pentaglot_analyzers.languages.pongo.syntax.grammar import KEYWORD, NAME, NUMBER, SIGN
from pentaglot_analyzers.languages.pongo.syntax.statements import BUFF, JUMPS, LABEL, SHORT
from pentaglot_analyzers.syntax.lexer import END, Token
from pentaglot_analyzers.syntax.relocate import relocate_span
from pentaglot_analyzers.text.source import Position, Span

_KINDS = {
    SHORT: "A short: one signed 16-bit number.",
    BUFF: "A buff: an array of signed 16-bit numbers.",
    SHORT | BUFF: "A short or a buff, depending on which declaration ran last.",
    LABEL: "A variable that cannot be declared, because a label has the same name.",
}
_TRUTHS = {TRUE: "true", FALSE: "false"}
_MOST_LISTED = 5
_LONGEST_DECLARATION = 200


def hover(model: Model, position: Position) -> Hover | None:
    line, offset = model.locate(position)
    unit = model.units[line]
    tokens = unit.tokens()
    touching = [
        n for n, token in enumerate(tokens) if token.start <= offset <= token.end and token.kind != END
    ]
    for number in reversed(touching):
        token = tokens[number]
        if token.text == ";":
            continue
        index = max(n for n in model.statements_from(line) if model.statements[n].start <= token.start)
        span = relocate_span(unit.span(token), model.source, line)
        if token.kind == NAME:
            return _name(model, index, token, span)
        if token.kind == NUMBER:
            return _number(model, index, token, span)
        if word := _word(model.statements[index], tokens, number):
            only = (f"Only in the {word.dialect} dialect.",) if word.dialect else ()
            return Hover(span, word.form, (word.description, *only))
    return None


def _word(statement: statements.Statement, tokens: Sequence[Token], number: int) -> Word | None:
    token = tokens[number]
    if token.kind == KEYWORD:
        return KEYWORDS[token.text]
    if token.kind != SIGN:
        return None
    if token.text == "=":
        return STORE if statement.kind == statements.STORE else KEYWORDS.get(statement.kind, ASSIGNMENT)
    if statement.kind == statements.STORE and tokens[number - 1] == statement.subject:
        return STORE
    return (PREFIXES if is_prefix(tokens, number) else OPERATORS).get(token.text)


def _number(model: Model, index: int, token: Token, span: Span) -> Hover | None:
    exact = number_value(token.text, model.dialect)
    for part in model.statements[index].parts():
        if part.token == token and not part.is_bracketed:
            exact, span = part.exact, model.span(index, part)
    if exact is None:
        return None
    value = wrap(exact, BITS)
    bits = f"{wrap(value, BITS, signed=False):019_b}".replace("_", " ")
    paragraphs = [f"As a boolean: {_TRUTHS.get(value, 'neither true (-1) nor false (0)')}.", f"Bits: {bits}."]
    if is_octal(token.text, model.dialect):
        paragraphs.append("The leading zero makes it octal.")
    if value != exact:
        paragraphs.append("The written number does not fit in 16 bits. This is what it wraps around to.")
    return Hover(span, f"{value} = {wrap(value, BITS, signed=False):#06x}", tuple(paragraphs))


def _name(model: Model, index: int, token: Token, span: Span) -> Hover:
    name = token.text
    mention = next(mention for mention in model.statements[index].mentions if mention.token == token)
    if is_label(model, mention):
        if name not in model.labels:
            return Hover(span, name, ("A label that nothing declares.",))
        return Hover(span, _declaration(model, model.labels[name]), _about_label(model, name))
    declarations = model.declarations.get(name)
    if declarations is None:
        return Hover(span, name, ("A variable that nothing declares.",))
    shown = next((at for at in reversed(declarations) if at <= index), declarations[0])
    lines = list(dict.fromkeys(str(model.span(at).line + 1) for at in declarations[:_MOST_LISTED]))
    if len(declarations) > _MOST_LISTED:
        lines.append("more")
    where = f"Declared on line{'s' * (len(lines) > 1)} {listed(lines, 'and')}."
    return Hover(span, _declaration(model, shown), (_KINDS[model.possible_kinds(name)], where))


def _about_label(model: Model, name: str) -> tuple[str, ...]:
    where = f"A label, declared on line {model.span(model.labels[name]).line + 1}."
    if model.dialect != B1:
        return (where,)
    destination = model.destination(name)
    if destination < len(model.statements):
        jump = f"carries on at statement {destination}, on line {model.span(destination).line + 1}"
    else:
        jump = "ends the program"
    return where, f"Its value is {model.label_value(name)}. A jump to it {jump}."


def _declaration(model: Model, index: int) -> str:
    return shortened(_one_line(model, index), _LONGEST_DECLARATION)


def _one_line(model: Model, index: int) -> str:
    statement = model.statements[index]
    tokens = model.unit_of(index).tokens_of(statement)
    return spaced(tokens) + ("" if statement.is_broken or tokens[-1].text == ";" else ";")


def hints(model: Model, lines: range) -> tuple[InlayHint, ...]:
    """Pongo reads as it is written."""
    return ()


def mnemonics(model: Model, statement: Span) -> str:
    return _one_line(
        model, bisect_left(range(len(model.statements)), statement.start, key=lambda i: model.span(i).start)
    )


def listing(model: Model) -> Iterator[str]:
    """One statement a line. In b1, where a label's value is a statement's number, they are numbered."""
    width = len(str(len(model.statements) - 1))
    for index, statement in enumerate(model.statements):
        text = ("" if statement.kind == "lbl" else INDENT) + _one_line(model, index)
        if model.dialect != B1:
            yield text
            continue
        if statement.kind in JUMPS and statement.name in model.labels:
            destination = model.destination(statement.name)
            text += f"  # to {destination if destination < len(model.statements) else 'the end'}"
        yield f"{index:{width}}  {text}"
