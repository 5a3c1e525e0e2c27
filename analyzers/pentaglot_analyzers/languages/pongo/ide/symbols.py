"""Pongo's symbols: occurrences, regions, semantic tokens and rename."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from pentaglot_analyzers.api.types import Kind, Occurrence, Region, RequestError, Role, SemanticToken, Symbol
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, KEYWORDS
from pentaglot_analyzers.languages.pongo.syntax.grammar import (
    KEYWORD,
    NAME,
    NAME_PATTERN,
    NUMBER,
    OPEN_STRING,
    SIGN,
    STRING,
)
from pentaglot_analyzers.languages.pongo.syntax.statements import BUFF, SHORT, Mention, Use
from pentaglot_analyzers.languages.pongo.syntax.unit import Unit
from pentaglot_analyzers.syntax.relocate import relocate_span
from pentaglot_analyzers.text.source import Edit, Span

_ROLES = {
    Use.DECLARE: Role.DEFINITION,
    Use.LABEL: Role.DEFINITION,
    Use.JUMP: Role.JUMP,
    Use.ASSIGN: Role.WRITE,
    Use.STORE: Role.WRITE,
    Use.SMASH: Role.WRITE,
}
_TOKEN_KINDS = {
    KEYWORD: Kind.KEYWORD,
    NUMBER: Kind.NUMBER,
    STRING: Kind.STRING,
    OPEN_STRING: Kind.STRING,
    SIGN: Kind.OPERATOR,
}
_DETAILS = {SHORT: "short", BUFF: "buff", SHORT | BUFF: "short or buff"}
_COMMENT = re.compile("#.*")


def is_label(model: Model, mention: Mention) -> bool:
    name, use = mention.token.text, mention.use
    if use is Use.LABEL or use is Use.JUMP:
        return True
    if use is Use.UNCLEAR:
        return name in model.labels and name not in model.declarations
    # A b1 variable that clashes with a label stays a symbol of its own, so that renaming can part them.
    return model.is_constant(name) and name not in model.declarations


def label_symbol(model: Model, name: str) -> Symbol:
    value = model.given_value(name) if name in model.labels else None
    return Symbol(Kind.LABEL, name) if value is None else Symbol(Kind.CONSTANT, name, detail=f"= {value}")


def variable_symbol(model: Model, name: str) -> Symbol:
    return Symbol(Kind.VARIABLE, name, detail=_DETAILS.get(model.possible_kinds(name), ""))


def occurrences(model: Model) -> Iterator[Occurrence]:
    known: dict[tuple[str, bool], Symbol] = {}
    for line, unit in enumerate(cancellable(model.units, 512)):
        for statement in unit.statements:
            for mention in sorted(statement.mentions, key=lambda mention: mention.token.start):
                name, labelled = key = mention.token.text, is_label(model, mention)
                if key not in known:
                    known[key] = (label_symbol if labelled else variable_symbol)(model, name)
                span = relocate_span(unit.span(mention.token), model.source, line)
                yield Occurrence(known[key], span, _ROLES.get(mention.use, Role.READ))


def regions(model: Model) -> Iterator[Region]:
    """A label reaches to the next one."""
    last = len(model.statements) - 1
    for name, start in reversed(model.labels.items()):
        if model.given_value(name) is None:
            yield Region(model.span(start).through(model.span(last)), label_symbol(model, name))
            last = start - 1
    yield from (Region(model.span(index)) for index in range(len(model.statements)))


def semantic_tokens(model: Model, lines: range) -> Iterator[SemanticToken]:
    cache, source = model.context.caches.units(_unit_tokens), model.source
    cache.keep_only(model.units)
    for first in range(model.unit_line(lines.start), lines.stop) if lines else ():
        for offset, column, end, what in cache.get(model.units[first]):
            if (line := first + offset) in lines:
                kind = _name_kind(model, what) if isinstance(what, Mention) else what
                yield SemanticToken(Span(source, line, column, line, end), kind)


def _name_kind(model: Model, mention: Mention) -> Kind:
    return label_symbol(model, mention.token.text).kind if is_label(model, mention) else Kind.VARIABLE


def _unit_tokens(unit: Unit) -> tuple[tuple[int, int, int, Kind | Mention], ...]:
    """Each token's line in the unit, its columns and its kind. Only the whole program tells a name's kind."""
    mentions = {
        mention.token.start: mention for statement in unit.statements for mention in statement.mentions
    }
    found: list[tuple[Span, Kind | Mention]] = []
    for token in unit.tokens():
        if "#" in token.prefix:
            comments = _COMMENT.finditer(unit.source.text, token.start - len(token.prefix), token.start)
            found += [(unit.between(*comment.span()), Kind.COMMENT) for comment in comments]
        if token.kind == NAME:
            found.append((unit.span(token), mentions[token.start]))
        elif token.kind in _TOKEN_KINDS and token.text not in (";", "(", ")"):
            found.append((unit.span(token), _TOKEN_KINDS[token.kind]))
    return tuple((span.line, span.column, span.end_column, what) for span, what in found)


def rename(model: Model, symbol: Symbol, uses: Sequence[Occurrence], name: str) -> list[Edit]:
    if not re.fullmatch(NAME_PATTERN, name):
        raise RequestError(
            "A Pongo name has only the letters A to Z, digits and `_`, and no digit comes first."
        )
    if name in KEYWORDS:
        dialect = KEYWORDS[name].dialect
        raise RequestError(f"{quote(name)} is a keyword{f' of the {dialect} dialect' if dialect else ''}.")
    is_variable = symbol.kind is Kind.VARIABLE
    own, other = (model.declarations, model.labels) if is_variable else (model.labels, model.declarations)
    if name != symbol.name and (name in own or (model.dialect == B1 and name in other)):
        raise RequestError(
            f"{quote(name)} is already in use, so renaming would change what the program means."
        )
    return [Edit(use.span, name) for use in uses]


def mention_pattern(symbol: Symbol, name: str) -> str:
    return rf"(?<!\w){re.escape(symbol.name)}(?!\w)"
