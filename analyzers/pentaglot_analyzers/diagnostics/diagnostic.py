"""A diagnostic is data: front doors decide how it looks."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from pentaglot_analyzers.base.messages import nearest_name, quote
from pentaglot_analyzers.text.source import Edit, Span


class Severity(IntEnum):
    ERROR = 1
    WARNING = 2
    INFO = 3
    HINT = 4

    @property
    def label(self) -> str:
        return self.name.lower()


class Note(NamedTuple):
    """Another place that explains a diagnostic."""

    span: Span
    message: str


class Fix(NamedTuple):
    """A remedy. It is `safe` when it cannot be the wrong one, so `check --fix` applies it unasked.

    A safe fix alters no string, comment or data, nor what a working program does. A guess is never safe.
    """

    title: str
    edits: tuple[Edit, ...]
    safe: bool = False


class Diagnostic(NamedTuple):
    """`message` is plain text that says what is wrong, then what to do."""

    code: str
    severity: Severity
    span: Span
    message: str
    notes: tuple[Note, ...] = ()
    fixes: tuple[Fix, ...] = ()

    def noting(self, span: Span, message: str) -> Diagnostic:
        return self._replace(notes=(*self.notes, Note(span, message)))

    def fixed_by(self, title: str, *edits: Edit, safe: bool = False) -> Diagnostic:
        return self._replace(fixes=(*self.fixes, Fix(title, edits, safe)))

    def replaced_by(self, text: str, *, safe: bool = False) -> Diagnostic:
        """Adds the fix that puts `text` in place of the diagnostic's own span."""
        return self.fixed_by(f"Change to {quote(text)}", Edit(self.span, text), safe=safe)

    def suggesting(self, candidates: Iterable[str]) -> Diagnostic:
        """Asks "did you mean", with a fix, if a candidate is close to the text of the span."""
        nearest = nearest_name(self.span.text, candidates)
        if nearest is None:
            return self
        return self._replace(message=f"{self.message} Did you mean {quote(nearest)}?").replaced_by(nearest)


def error(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(code, Severity.ERROR, span, message)


def warning(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(code, Severity.WARNING, span, message)


def info(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(code, Severity.INFO, span, message)


def hint(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(code, Severity.HINT, span, message)
