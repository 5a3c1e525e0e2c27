"""Deferred diagnostics: lints that are cached with a unit, and confirmed against the whole program."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.diagnostics.diagnostic import Rule
from pentaglot_analyzers.languages.knl.checks.evidence import Evidence
from pentaglot_analyzers.languages.knl.syntax.grammar import Word


class WordEdit(NamedTuple):
    """An edit within a unit: `text` replaces the words from `first` to `last`."""

    first: Word
    last: Word
    text: str


class DeferredDiagnostic(NamedTuple):
    """A lint with a span relative to its unit, which may depend on what a name is.

    With a `name`, it holds only if that name is sure to be of one of the `kinds`. It is dropped if the
    variable `unless_pointer` may hold an address, if the program has the evidence `unless`, or with
    `unless_in_row` if `name` starts a row of strings.
    One that `unbalances` the stack is the cause of whatever else seems wrong with the stack on its line.
    """

    rule: Rule
    first: Word
    last: Word
    message: str
    name: str = ""
    kinds: frozenset[str] = frozenset()
    unless_pointer: str = ""
    unless: Evidence | None = None
    unless_in_row: bool = False
    unbalances: bool = False
    fix_title: str = ""
    edits: tuple[WordEdit, ...] = ()

    def when(self, name: str, kinds: frozenset[str]) -> DeferredDiagnostic:
        return self._replace(name=name, kinds=kinds)

    def fixed_by(self, title: str, *edits: WordEdit) -> DeferredDiagnostic:
        return self._replace(fix_title=title, edits=edits)


def appended(word: Word, text: str) -> WordEdit:
    end = word._replace(start=word.end)
    return WordEdit(end, end, text)
