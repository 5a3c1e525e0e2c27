"""What each of our kinds is called in the protocol."""

from __future__ import annotations

from typing import NamedTuple

from lsprotocol.types import CompletionItemKind, SemanticTokensLegend, SymbolKind

from pentaglot_analyzers.api.types import Kind


class _Names(NamedTuple):
    symbol: SymbolKind
    completion: CompletionItemKind
    token: str
    modifier: str = ""


_NAMES = {
    Kind.BUILTIN: _Names(SymbolKind.Function, CompletionItemKind.Function, "function", "defaultLibrary"),
    Kind.COMMENT: _Names(SymbolKind.String, CompletionItemKind.Text, "comment"),
    Kind.CONSTANT: _Names(SymbolKind.Constant, CompletionItemKind.Constant, "variable", "readonly"),
    Kind.DIRECTIVE: _Names(SymbolKind.Module, CompletionItemKind.Keyword, "macro"),
    Kind.FILE: _Names(SymbolKind.File, CompletionItemKind.File, "string"),
    Kind.FUNCTION: _Names(SymbolKind.Function, CompletionItemKind.Function, "function"),
    Kind.KEYWORD: _Names(SymbolKind.Key, CompletionItemKind.Keyword, "keyword"),
    Kind.LABEL: _Names(SymbolKind.Key, CompletionItemKind.Reference, "label"),
    Kind.MEMBER: _Names(SymbolKind.Field, CompletionItemKind.Field, "property"),
    Kind.NUMBER: _Names(SymbolKind.Number, CompletionItemKind.Value, "number"),
    Kind.OPERATOR: _Names(SymbolKind.Operator, CompletionItemKind.Operator, "operator"),
    Kind.PARAMETER: _Names(SymbolKind.Variable, CompletionItemKind.Variable, "parameter"),
    Kind.STRING: _Names(SymbolKind.String, CompletionItemKind.Text, "string"),
    Kind.STRUCT: _Names(SymbolKind.Struct, CompletionItemKind.Struct, "struct"),
    Kind.TYPE: _Names(SymbolKind.Class, CompletionItemKind.Class, "type"),
    Kind.VARIABLE: _Names(SymbolKind.Variable, CompletionItemKind.Variable, "variable"),
}
_TYPES = list(dict.fromkeys(names.token for names in _NAMES.values()))
_MODIFIERS = [names.modifier for names in _NAMES.values() if names.modifier]

LEGEND = SemanticTokensLegend(_TYPES, _MODIFIERS)
TOKEN_CODES = {
    kind: (_TYPES.index(names.token), 1 << _MODIFIERS.index(names.modifier) if names.modifier else 0)
    for kind, names in _NAMES.items()
}


def symbol_kind(kind: Kind, known: frozenset[int]) -> int:
    wanted = _NAMES[kind].symbol
    return wanted if wanted in known else SymbolKind.Class if kind is Kind.STRUCT else SymbolKind.Constant


def completion_kind(kind: Kind, known: frozenset[int]) -> int:
    wanted = _NAMES[kind].completion
    return wanted if wanted in known else CompletionItemKind.Value
