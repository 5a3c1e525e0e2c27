"""A finding that is cached with its unit: its place is relative, and it may depend on what a name is."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.diagnostics.diagnostic import Rule, Severity
from pentaglot_analyzers.languages.knl.semantics.names import LABEL
from pentaglot_analyzers.languages.knl.syntax.grammar import Word

NUMBERS = frozenset({"var", "char", "file"})
POINTERS = frozenset({"string", "array", "array var", "array char", "array string"})
VARIABLES = NUMBERS | POINTERS
LABELS = frozenset({LABEL})


class Change(NamedTuple):
    """Puts `text` in place of the words from `first` to `last`."""

    first: Word
    last: Word
    text: str


class DeferredDiagnostic(NamedTuple):
    """With a `name`, it holds only if that name is sure to be of one of the `kinds`.

    It is dropped if the variable `excuse` may hold an address. One that `upsets_stack` is the cause of
    whatever else seems wrong with the stack on its line.
    """

    rule: Rule
    first: Word
    last: Word
    message: str
    severity: Severity = Severity.WARNING
    name: str = ""
    kinds: frozenset[str] = frozenset()
    excuse: str = ""
    upsets_stack: bool = False
    fix_title: str = ""
    changes: tuple[Change, ...] = ()

    def when(self, name: str, kinds: frozenset[str]) -> DeferredDiagnostic:
        return self._replace(name=name, kinds=kinds)

    def fixed_by(self, title: str, *changes: Change) -> DeferredDiagnostic:
        return self._replace(fix_title=title, changes=changes)


def appended(word: Word, text: str) -> Change:
    end = word._replace(start=word.end)
    return Change(end, end, text)
