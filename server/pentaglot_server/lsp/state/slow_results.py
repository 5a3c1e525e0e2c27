"""What the slow checks found in a program, and how it is carried over an edit until they have run again."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.text.source import Source, Span
from pentaglot_server.lsp.state.documents import Text, as_text

if TYPE_CHECKING:
    from pentaglot_interpreters.trial.live import LiveValue
    from pentaglot_interpreters.trial.trial import Finding


class SlowResults(NamedTuple):
    """The results of the deep checks and of the trial run, which had `given` as its input.

    `conditions` is all that they depend on, apart from the program.
    """

    conditions: Hashable
    diagnostics: dict[str, list[Diagnostic]]
    findings: Sequence[Finding] = ()
    live_values: Sequence[LiveValue] = ()
    given: bytes | None = None


class Carried(NamedTuple):
    """What an earlier version showed beyond its quick diagnostics."""

    diagnostics: Sequence[Diagnostic] = ()
    live_values: Sequence[LiveValue] = ()

    def moved_to(self, files: Mapping[str, Text]) -> Carried:
        """The same in newer texts, without what is on an edited line. Fixes are for the old text, and go."""
        mover = _Mover(files)
        return Carried(
            [
                found._replace(span=span, notes=(), fixes=())
                for found in self.diagnostics
                if (span := mover.moved(found.span))
            ],
            [value._replace(span=span) for value in self.live_values if (span := mover.moved(value.span))],
        )


class _Mover:
    """The mapping of spans from older texts to the present ones."""

    def __init__(self, files: Mapping[str, Text]) -> None:
        self._files = files
        self._same_starts: dict[Source, int] = {}

    def moved(self, span: Span) -> Span | None:
        old, new = span.source, self._files.get(as_text(span.source).key)
        if new is None:
            return None
        if old not in self._same_starts:
            differing = (at for at, (a, b) in enumerate(zip(old.lines, new.lines, strict=False)) if a != b)
            self._same_starts[old] = next(differing, min(len(old.lines), len(new.lines)))
        shift = 0 if span.end_line < self._same_starts[old] else len(new.lines) - len(old.lines)
        line, end_line = span.line + shift, span.end_line + shift
        if line < 0 or old.lines[span.line : span.end_line + 1] != new.lines[line : end_line + 1]:
            return None
        return Span(new, line, span.column, end_line, span.end_column)
