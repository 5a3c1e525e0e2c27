"""Moves what was found in a cached unit, whose positions are relative, to its place in the file."""

from __future__ import annotations

from typing import Protocol

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Fix, Note
from pentaglot_analyzers.text.source import Edit, Source, Span


class Written(Protocol):
    """A token, an expression or a statement, placed within its unit."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


def shifted(span: Span, source: Source, lines: int) -> Span:
    return Span(source, span.line + lines, span.column, span.end_line + lines, span.end_column)


def moved(found: Diagnostic, source: Source, lines: int) -> Diagnostic:
    if not (found.notes or found.fixes):
        return Diagnostic(found.rule, found.severity, shifted(found.span, source, lines), found.message)
    notes = tuple([Note(shifted(span, source, lines), message) for span, message in found.notes])
    fixes = [
        Fix(title, tuple([Edit(shifted(span, source, lines), text) for span, text in edits]), safe)
        for title, edits, safe in found.fixes
    ]
    return Diagnostic(
        found.rule, found.severity, shifted(found.span, source, lines), found.message, notes, tuple(fixes)
    )
