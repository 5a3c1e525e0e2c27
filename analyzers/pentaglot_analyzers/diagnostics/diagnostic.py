"""Rules, and the diagnostics that report them. Both are data: the server decides how they look."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from pentaglot_analyzers.base.messages import nearest_name, quote
from pentaglot_analyzers.text.source import Edit, Span

# No colon, because some languages' comments cannot hold one.
IGNORE_MARKER = "pentaglot-ignore"


class Severity(IntEnum):
    ERROR = 1
    WARNING = 2
    INFO = 3
    HINT = 4

    @property
    def label(self) -> str:
        return self.name.lower()


class Rule(NamedTuple):
    """A kind of mistake: its code, its usual severity and its documentation."""

    severity: Severity
    code: str
    summary: str
    why: str
    # Example programs: `wrong` reports this rule and `right` reports nothing. Run-time rules have none.
    wrong: str = ""
    right: str = ""
    faded: bool = False  # The code does nothing, so editors dim it.
    unparsed: bool = False  # The text was not understood, so a file that this stops is not formatted.
    misread: bool = False  # The line parsed, but not as it was meant, so rename distrusts it.
    tentative: bool = False  # As a warning it may be false, so it waits for the abstract interpreter.
    has_safe_fix: bool = False  # `check --fix` applies no fix of any other rule.
    languages: tuple[str, ...] = ()  # Filled in by `all_rules`. The example is in the first.

    def at(self, span: Span, message: str, severity: Severity | None = None) -> Diagnostic:
        return Diagnostic(self, severity or self.severity, span, message)

    def with_example(self, wrong: str, right: str) -> Rule:
        return self._replace(wrong=wrong, right=right)

    def as_warning(self) -> Rule:
        return self._replace(severity=Severity.WARNING)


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
    """One mistake at one span. `message` is plain text that says what is wrong, then what to do."""

    rule: Rule
    severity: Severity
    span: Span
    message: str
    notes: tuple[Note, ...] = ()
    fixes: tuple[Fix, ...] = ()

    @property
    def code(self) -> str:
        return self.rule.code

    @property
    def is_tentative(self) -> bool:
        return self.rule.tentative and self.severity is Severity.WARNING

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


error = partial(Rule, Severity.ERROR)
warning = partial(Rule, Severity.WARNING)
info = partial(Rule, Severity.INFO)
hint = partial(Rule, Severity.HINT)
