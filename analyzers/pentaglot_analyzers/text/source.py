"""Source text and positions in it. Lines and columns count from 0, columns in code points."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from pentaglot_analyzers.base.lazy import lazy

LINE_END = re.compile(r"\r\n|\r|\n")


class Position(NamedTuple):
    line: int
    column: int


class Source:
    """One version of one file's text. Only LF, CRLF and CR end a line."""

    def __init__(self, text: str, path: str = "<text>") -> None:
        self.text = text
        self.path = path

    def __repr__(self) -> str:
        return f"Source({self.path!r})"

    @lazy
    def lines(self) -> list[str]:
        """The lines without their endings. Text that ends in a line ending has a last, empty line."""
        text = self.text
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text.split("\n")

    @lazy
    def newline(self) -> str:
        """The line ending for new lines: the file's first."""
        first = LINE_END.search(self.text)
        return first.group() if first else "\n"

    @lazy
    def _line_starts(self) -> list[int]:
        return [0, *(ending.end() for ending in LINE_END.finditer(self.text))]

    def offset(self, position: Position) -> int:
        """The index into `text`. A position past the end of a line or of the text means that end."""
        if position.line >= len(self.lines):
            return len(self.text)
        return self._line_starts[position.line] + min(position.column, len(self.lines[position.line]))

    def position(self, offset: int) -> Position:
        line = bisect_right(self._line_starts, offset) - 1
        return Position(line, min(offset - self._line_starts[line], len(self.lines[line])))

    def span(self, line: int, column: int, end_column: int) -> Span:
        return Span(self, line, column, line, end_column)

    def line_span(self, line: int) -> Span:
        """A line without its outer blanks."""
        text = self.lines[line].rstrip(" \t")
        return self.span(line, len(text) - len(text.lstrip(" \t")), len(text))

    @property
    def end(self) -> Span:
        """The empty span after the last character."""
        return self.span(len(self.lines) - 1, len(self.lines[-1]), len(self.lines[-1]))


class Span(NamedTuple):
    """A range of one version of one file. The end is exclusive."""

    source: Source
    line: int
    column: int
    end_line: int
    end_column: int

    @property
    def start(self) -> Position:
        return Position(self.line, self.column)

    @property
    def end(self) -> Position:
        return Position(self.end_line, self.end_column)

    @property
    def text(self) -> str:
        if self.line == self.end_line:
            return self.source.lines[self.line][self.column : self.end_column]
        return self.source.text[self.source.offset(self.start) : self.source.offset(self.end)]

    def touches(self, position: Position) -> bool:
        """Whether a cursor is in the span or at its end."""
        return (self.line, self.column) <= position <= (self.end_line, self.end_column)

    def covers(self, other: Span) -> bool:
        return self.source is other.source and self.start <= other.start and other.end <= self.end

    def through(self, last: Span) -> Span:
        return Span(self.source, self.line, self.column, last.end_line, last.end_column)

    def before(self) -> Span:
        return self.source.span(self.line, self.column, self.column)

    def after(self) -> Span:
        return self.source.span(self.end_line, self.end_column, self.end_column)


class Edit(NamedTuple):
    """Replaces a span. A line feed in `text` stands for the file's own line ending."""

    span: Span
    text: str

    @property
    def text_in_file(self) -> str:
        return self.text.replace("\n", self.span.source.newline)


def apply_edits(source: Source, edits: Iterable[Edit]) -> Source:
    """The text after edits that all refer to `source` and do not overlap."""
    pieces: list[str] = []
    done = 0
    for edit in sorted(edits, key=lambda edit: (edit.span.start, edit.span.end)):
        pieces += source.text[done : source.offset(edit.span.start)], edit.text_in_file
        done = source.offset(edit.span.end)
    return Source("".join(pieces) + source.text[done:], source.path)
