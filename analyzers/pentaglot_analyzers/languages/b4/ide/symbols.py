"""Occurrences, regions, semantic tokens and rename, over code, assembly and data."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from pentaglot_analyzers.api.types import Kind, Occurrence, Region, RequestError, Role, SemanticToken, Symbol
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.semantics.declarations import (
    Declaration,
    Function,
    Key,
    Storage,
    Variable,
)
from pentaglot_analyzers.languages.b4.semantics.labels import ENTRY_PREFIX
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.scope import reserved_words
from pentaglot_analyzers.languages.b4.semantics.unit import Mention
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.types import Member, Type
from pentaglot_analyzers.languages.b4.spec.vocabulary import TERMS, TYPES
from pentaglot_analyzers.languages.b4.syntax import assembly
from pentaglot_analyzers.languages.b4.syntax.chunks import DataBlock
from pentaglot_analyzers.languages.b4.syntax.tree import Instruction
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.text.source import Edit

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_DOTTED_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*(?:\.[A-Za-z0-9_]+)*")
_DATA_PIECE = re.compile(
    r"(?P<COMMENT>//.*)|(?P<DIRECTIVE>###|\$align)|(?P<NUMBER>(?<!\S)[-+]?[0-9]\w*(?!\S))"
)
_TYPE_NAMES = frozenset(term.text for term in TYPES)
_STORAGE_KINDS = {Storage.CONSTANT: Kind.CONSTANT, Storage.PARAMETER: Kind.PARAMETER}
_TOKEN_KINDS = {
    **{kind: Kind[kind] for kind in ("KEYWORD", "NUMBER", "STRING", "COMMENT")},
    **dict.fromkeys(("OPERATOR", "PREFIX", "POSTFIX", "ASSIGN", "STEP", "STAR", "SIGIL"), Kind.OPERATOR),
}


def kind_of(model: Model, declaration: Declaration) -> Kind:
    match declaration:
        case Variable(in_library=True) | Variable(storage=Storage.RESULT) | Function(in_library=True):
            return Kind.BUILTIN
        case Variable():
            return _STORAGE_KINDS.get(declaration.storage, Kind.VARIABLE)
        case Function():
            return Kind.FUNCTION
        case Type():
            return Kind.STRUCT
        case Member():
            return Kind.MEMBER
    is_builtin = declaration.name in LIBRARIES[model.dialect].labels and declaration.name not in model.labels
    return Kind.BUILTIN if is_builtin else Kind.LABEL


def detail_of(declaration: Declaration) -> str:
    if isinstance(declaration, Variable | Member):
        return declaration.type.text
    return declaration.header.removeprefix(declaration.name) if isinstance(declaration, Function) else ""


class _Symbols:
    """One Symbol for each key, although a `sig` and its `def` may differ in their details."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._known: dict[Key, Symbol] = {}

    def of(self, declaration: Declaration) -> Symbol:
        key = declaration.key
        if key not in self._known:
            first = self._first(key) or declaration
            owner = self._owner(first)
            self._known[key] = Symbol(
                kind_of(self._model, first), first.name, key, detail_of(first), owner and self.of(owner)
            )
        return self._known[key]

    def _first(self, key: Key) -> Declaration | None:
        found = self._model.definitions.get(key)
        return found[1].declaration if found else None

    def _owner(self, declaration: Declaration) -> Declaration | None:
        if isinstance(declaration, Member):
            return self._first(Type(declaration.struct, 0).key)
        if isinstance(declaration, Variable) and declaration.owner in self._model.functions:
            return self._model.functions[declaration.owner][1].function
        return None


def occurrences(model: Model) -> Iterator[Occurrence]:
    symbols = _Symbols(model)
    for mention in model.mentions():
        symbol, role, span = symbols.of(mention.declaration), mention.role, model.span(mention)
        if symbol.kind is Kind.BUILTIN and role is Role.WRITE:
            role = Role.READ  # A first write would count as its definition.
        elif role is Role.DEFINITION and symbol.kind is Kind.FUNCTION:
            is_announcement = span != model.definition(mention.declaration)
            role = Role.READ if is_announcement else role
        yield Occurrence(symbol, span, role)


def regions(model: Model) -> Iterator[Region]:
    symbols, line_span = _Symbols(model), model.source.line_span
    for block in model.blocks():
        span = line_span(block.line).through(line_span(block.last_line))
        yield Region(span, block.declaration and symbols.of(block.declaration))
    for fenced, data in model.data:
        yield Region(line_span(fenced.line).through(line_span(min(fenced.end, len(model.source.lines) - 1))))
        labels = sorted(data.definitions.values(), key=lambda mention: mention.line)
        ends = [*(fenced.line + label.line for label in labels[1:]), fenced.end]
        for label, end in zip(labels, ends, strict=False):
            name = model.source.span(fenced.line + label.line, label.start, label.end)
            yield Region(
                name.through(line_span(_last_filled(model, name.line, end))), symbols.of(label.declaration)
            )


def _last_filled(model: Model, first: int, end: int) -> int:
    return next((n for n in range(end - 1, first, -1) if model.source.lines[n].strip()), first)


def semantic_tokens(model: Model, lines: range) -> Iterator[SemanticToken]:
    mentioned = {line: list(found) for line, found in groupby(model.mentions(lines), lambda m: m.line)}
    block: DataBlock | None = None
    for number in cancellable(lines):
        if block is None or number > block.end:
            block = model.data_at(number)
        mentions = mentioned.get(number, [])
        found = [(m.start, m.end, kind_of(model, m.declaration)) for m in mentions]
        found += _data_pieces(model, number) if block else _code_pieces(model, number, mentions)
        done = 0
        for start, end, kind in sorted(found, key=lambda piece: piece[0]):
            if done <= start < end:
                yield SemanticToken(model.source.span(number, start, end), kind)
                done = end


def _data_pieces(model: Model, number: int) -> Iterator[tuple[int, int, Kind]]:
    for piece in _DATA_PIECE.finditer(model.source.lines[number]):
        yield *piece.span(), Kind[piece.lastgroup or ""]


def _code_pieces(model: Model, number: int, mentions: list[Mention]) -> Iterator[tuple[int, int, Kind]]:
    """What is not a mention."""
    line = model.line(number)
    mnemonic = line.statement.name.start if isinstance(line.statement, Instruction) else None
    starts = {mention.start: mention for mention in mentions}
    for token in line.tokens:
        if token.kind in ("RAW", "BRACES"):
            for piece in assembly.subtokens(token):
                if piece.start == mnemonic:
                    yield piece.start, piece.end, Kind.KEYWORD
                elif piece.kind == "NAME" and not piece.text.startswith(ENTRY_PREFIX):
                    yield piece.start, piece.end, Kind.BUILTIN
                elif piece.kind in _TOKEN_KINDS:
                    yield piece.start, piece.end, _TOKEN_KINDS[piece.kind]
        elif token.kind in _TOKEN_KINDS:
            yield token.start, token.end, _TOKEN_KINDS[token.kind]
        elif token.kind == "NAME" and token.start in starts:
            yield starts[token.start].end + 1, token.end, Kind.BUILTIN  # An array's method.
        elif token.kind == "NAME":
            yield token.start, token.end, _plain_name_kind(model, token)


def _plain_name_kind(model: Model, token: Token) -> Kind:
    if token.text in _TYPE_NAMES:
        return Kind.TYPE
    if token.text.startswith("sys."):
        return Kind.BUILTIN
    return Kind.KEYWORD if token.text in TERMS[model.dialect] else Kind.VARIABLE


def mention_pattern(symbol: Symbol, name: str) -> str:
    """Assembly calls a function by its name with a prefix."""
    return rf"(?:(?<!\w)|(?<=~{ENTRY_PREFIX})){re.escape(symbol.name)}(?!\w)"


def rename(model: Model, symbol: Symbol, uses: Sequence[Occurrence], name: str) -> list[Edit]:
    if symbol.kind is Kind.BUILTIN:
        raise RequestError(f"{quote(symbol.name)} belongs to the language, so it cannot be renamed.")
    takes_dots = symbol.kind in (Kind.FUNCTION, Kind.LABEL)
    if not (_DOTTED_NAME if takes_dots else _NAME).fullmatch(name):
        allowed = "letters, digits, `_` and dots" if takes_dots else "letters, digits and `_`"
        raise RequestError(f"This name may hold only {allowed}, and must start with a letter or `_`.")
    if name in reserved_words(model.dialect):
        raise RequestError(f"{quote(name)} is a reserved word.")
    return [Edit(use.span, name) for use in uses]
