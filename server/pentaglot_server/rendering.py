"""Diagnostics as text for a terminal or a debug console."""

from __future__ import annotations

import os

from pentaglot_analyzers.base.messages import printable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.text.paths import normal_path
from pentaglot_analyzers.text.source import Span

_COLOURS = {Severity.ERROR: "1;31", Severity.WARNING: "1;33", Severity.INFO: "1;34", Severity.HINT: "1;36"}
_CONTEXT = 60


def render(diagnostic: Diagnostic, *, colour: bool = False) -> str:
    """`file:line:column: severity: message [code]`, the source line, and the same for each note."""

    def paint(text: str) -> str:
        return f"\x1b[{_COLOURS[diagnostic.severity]}m{text}\x1b[0m" if colour else text

    heading = f"{paint(diagnostic.severity.label)}: {printable(diagnostic.message)} [{diagnostic.code}]"
    entries = [
        (diagnostic.span, heading),
        *((n.span, f"note: {printable(n.message)}") for n in diagnostic.notes),
    ]
    lines = []
    for span, text in entries:
        shown, marker = _excerpt(span)
        number = f"{span.line + 1:>5}"
        lines += [
            f"{printable(shown_path(span.source.path))}:{span.line + 1}:{span.column + 1}: {text}",
            f"{number} | {shown}".rstrip(),
            f"{' ' * len(number)} | {paint(marker)}",
        ]
    return "".join(f"{line}\n" for line in lines)


def internal_error(error: Exception) -> str:
    """What the user reads about a fault of ours."""
    return f"{error!r}. Please report it; PENTAGLOT_TRACEBACK=1 shows the details."


def shown_path(path: str) -> str:
    return normal_path(path) if os.sep in path else path


def _excerpt(span: Span) -> tuple[str, str]:
    """The span's first line, cut short around it if it is long, and the carets to go below."""
    line = span.source.lines[span.line]
    end = min(span.end_column if span.end_line == span.line else len(line), span.column + 2 * _CONTEXT)
    start = max(0, span.column - _CONTEXT)
    before, inside, after = (
        printable(part.replace("\t", "    "))
        for part in (line[start : span.column], line[span.column : end], line[end : end + _CONTEXT])
    )
    before = "..." + before if start else before
    after += "..." if len(line) > end + _CONTEXT else ""
    return before + inside + after, " " * _width(before) + "^" * max(1, _width(inside))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
