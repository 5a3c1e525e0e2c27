"""Moves what was found in a cached unit, whose positions are relative, to its place in the file."""

from __future__ import annotations

from typing import Protocol

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Fix, Note
from pentaglot_analyzers.text.source import Edit, Source, Span


class HasRange(Protocol):
    """A token, an expression or a statement, placed within its unit."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


def relocate_span(span: Span, source: Source, lines: int) -> Span:
    return Span(source, span.line + lines, span.column, span.end_line + lines, span.end_column)


def relocate_diagnostic(found: Diagnostic, source: Source, lines: int) -> Diagnostic:
    notes = tuple([Note(relocate_span(span, source, lines), message) for span, message in found.notes])
    fixes = [
        Fix(title, tuple([Edit(relocate_span(span, source, lines), text) for span, text in edits]), safe)
        for title, edits, safe in found.fixes
    ]
    return Diagnostic(
        found.rule,
        found.severity,
        relocate_span(found.span, source, lines),
        found.message,
        notes,
        tuple(fixes),
    )
