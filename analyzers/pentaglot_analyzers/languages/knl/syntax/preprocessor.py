"""The preprocessor: it appends the included files, puts constants in and cuts the text into units.

A row is a line's number in that whole.
"""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from pentaglot_analyzers.api.model import Context
from pentaglot_analyzers.api.types import Include, Link
from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.values import number_of, text_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import DIRECTIVES, LARGEST_ALLOCATE
from pentaglot_analyzers.languages.knl.syntax import phrases
from pentaglot_analyzers.languages.knl.syntax.grammar import KEYWORD, NAME, NUMBER, STRING, Word, WordError
from pentaglot_analyzers.languages.knl.syntax.lines import (
    Directive,
    Line,
    Replacement,
    expand,
    parse_line,
    soften,
    tail_after,
)
from pentaglot_analyzers.languages.knl.syntax.parser import Unit
from pentaglot_analyzers.text.files import UnreadableFile
from pentaglot_analyzers.text.paths import file_identity, normal_path
from pentaglot_analyzers.text.source import Source, Span

_ONE: Replacement = ((NUMBER, "1"),)


class Constant(NamedTuple):
    """One `#const` definition."""

    row: int
    name: Word
    value: Replacement

    @property
    def text(self) -> str:
        words = [text for _, text in self.value]
        return words[0] if len(words) == 1 else f"{{{', '.join(words[1:-1])}}}"


class ProgramText:
    """A whole program's preprocessed text, with the errors of its directives.

    `lines` are as written. Each row has one of `units`; a joined unit's later rows have empty ones.
    """

    def __init__(self, source: Source, context: Context, soft: frozenset[str] = frozenset()) -> None:
        self.sources = [source]
        self.first_rows: list[int] = []
        self.lines: list[Line] = []
        self.constants: dict[str, list[Constant]] = {}
        self.links: list[Link] = []
        self.includes: list[Include] = []
        self.errors: list[Diagnostic] = []
        self.allocate = 1
        self.is_incomplete = False
        self._context = context
        self._soft = soft
        self._files = {file_identity(source.path): source}
        self._depths = {source: 0}
        self._values: dict[str, Replacement] = {}
        self._expanded: list[Line] = []
        for file in self.sources:  # An include adds to the list.
            self._add(file)
        self.soft_keywords = [
            (row, word) for row, line in enumerate(self.lines) for word in line.soft_keywords
        ]

    @classmethod
    def of(cls, source: Source, context: Context) -> ProgramText:
        """A soft keyword may be used above its declaration, so a program that has one is read twice."""
        text = cls(source, context)
        soft = frozenset(word.text for _, word in text.soft_keywords)
        return cls(source, context, soft) if soft else text

    @lazy
    def units(self) -> list[Unit]:
        return self._context.caches.units(Unit).get_all(_joined(self._expanded))

    def source_line(self, row: int) -> tuple[Source, int]:
        file = bisect_right(self.first_rows, row) - 1
        return self.sources[file], row - self.first_rows[file]

    def span(self, row: int, first: Word, last: Word | None = None) -> Span:
        """The span of words of the unit at `row`. It never reaches into the next file."""
        source, line = self.source_line(row + first.row)
        end = last or first
        if line + end.row - first.row >= len(source.lines):
            end = first
        return Span(source, line, first.start, line + end.row - first.row, end.end)

    def constant_at(self, name: str, row: int) -> Constant | None:
        """The definition in force on a row."""
        return next((c for c in reversed(self.constants.get(name, ())) if c.row < row), None)

    def diagnostic(self, row: int, error: WordError) -> Diagnostic:
        span = self.span(row, error.word)
        if not (span.text.isascii() and span.text.isprintable()) and error.word.kind != STRING:
            from pentaglot_analyzers.languages.knl.syntax.confusables import pasted_cause

            above = row + error.word.row - 1
            if pasted := pasted_cause(span, span.line > 0 and self.lines[above].ends_in_comment):
                return pasted
        return error.rule.at(span, error.message)

    def _add(self, source: Source) -> None:
        first = len(self.lines)
        lines = self._read(source)
        if self._soft:
            softened = self._context.caches.units(soften, source.path)
            lines = softened.get_all([(line, self._soft) for line in lines])
        self.first_rows.append(first)
        self.lines += lines
        expansions = self._context.caches.units(expand, source.path)
        keys = []
        values, defined = self._values, self._values.keys()
        for row, line in enumerate(lines, first) if values or "#" in source.text else ():
            if values and not defined.isdisjoint(line.names):
                keys.append((line, tuple(map(values.get, line.names))))
                lines[row - first] = expansions.get(keys[-1])
            for directive in line.directives:
                if error := self._apply(row, directive):
                    self.errors.append(self.diagnostic(row, error))
        expansions.keep_only(keys)
        self._expanded += lines
        if lines[-1].ends_in_comment:
            self.errors.append(self._open_comment(first + len(lines) - 1))

    def _read(self, source: Source) -> list[Line]:
        cache = self._context.caches.units(parse_line, source.path)
        if "/*" not in source.text:
            return cache.get_all(source.lines)
        keys: list[str | tuple[str]] = []
        is_inside = False
        for text in source.lines:
            keys.append((text,) if is_inside else text)
            if "*" in text:
                is_inside = cache.get(keys[-1]).ends_in_comment
        return cache.get_all(keys)

    def _open_comment(self, row: int) -> Diagnostic:
        first_row = row - self.source_line(row)[1]
        while row > first_row and self.lines[row - 1].ends_in_comment and len(self.lines[row].comments) == 1:
            row -= 1
        opener = self.lines[row].comments[-1]
        self.is_incomplete = True
        span = self.span(row, opener._replace(end=opener.start + 2))
        return rules.SYNTAX_ERROR.at(span, "This comment is never closed. Add `*/`.")

    def _apply(self, row: int, directive: Directive) -> WordError | None:
        head, arguments = directive
        if head.text not in DIRECTIVES:
            # It may have been meant to bring names in.
            self.is_incomplete = True
            message = f"{quote(head.text)} is not a directive. A comment starts with `//`."
            self.errors.append(rules.SYNTAX_ERROR.at(self.span(row, head), message).suggesting(DIRECTIVES))
            return None
        if not DIRECTIVES[head.text].parameters:
            return None
        if head.text == "#const" and arguments and arguments[0].kind == NAME:
            return self._define(row, arguments[0], arguments[1:])
        word = self._resolved(arguments[:1])[0] if arguments else head
        error = phrases.error_in_word(word) if arguments else None
        if error is None and head.text == "#allocate" and word.kind == NUMBER:
            self.allocate = number_of(word.text) or 1
            is_too_large = not 0 < self.allocate <= LARGEST_ALLOCATE
            message = f"`#allocate` goes up to {LARGEST_ALLOCATE}, which is the limit. Ask for less."
            return WordError(word, message, rules.OVERFLOW) if is_too_large else None
        if error is None and head.text == "#include" and word.kind == STRING:
            self._include(self.span(row, word), text_of(word.text))
            return None
        self.is_incomplete |= head.text != "#allocate"
        if head.text == "#const" and word.kind == KEYWORD:
            return WordError(word, f"{quote(word.text)} is a keyword. Use another name.", rules.RESERVED_NAME)
        example = {"#const": "SIZE 10", "#include": '"file.kh"', "#allocate": "2"}[head.text]
        return error or WordError(word, f"Write this directive as in `{head.text} {example}`.")

    def _resolved(self, words: Sequence[Word]) -> Sequence[Word]:
        line = Line(words)
        return expand((line, tuple(map(self._values.get, line.names)))).words

    def _define(self, row: int, name: Word, rest: Sequence[Word]) -> WordError | None:
        words = self._resolved(constant_value(rest))
        error = phrases.error_in_word(name) or (phrases.error_in(words) if words else None)
        if error is None and words and words[0].kind not in (NAME, NUMBER, STRING) and words[0].text != "{":
            error = WordError(
                words[0], "A constant is one number, text, name or `{...}` list, and has no sign."
            )
        if words and words[0].kind == KEYWORD:
            error = WordError(words[0], "A constant cannot stand for a keyword.", rules.RESERVED_NAME)
        value = _ONE if error or not words else tuple((word.kind, word.text) for word in words)
        self._values[name.text] = value
        self.constants.setdefault(name.text, []).append(Constant(row, name, value))
        return error

    def _include(self, span: Span, name: str) -> None:
        folders = search_folders(self._context.working_directory or "", span.source.path)
        depth = self._depths[span.source] + 1
        reasons = []
        for path in dict.fromkeys(normal_path(os.path.join(folder, name)) for folder in folders):
            try:
                if (identity := file_identity(path)) not in self._files:
                    included = self._context.read(path)
                    if depth > limits.INCLUDE_DEPTH:
                        self._refuse_depth(span)
                        return
                    self._files[identity], self._depths[included] = included, depth
                    self.sources.append(included)
            except UnreadableFile as reason:
                reasons.append(str(reason))
            else:
                self.links.append(Link(span, self._files[identity].path))
                self.includes.append(Include(span, name, span.text.startswith('"')))
                return
        self.is_incomplete = True
        reason_given = next((reason for reason in reasons if "no such" not in reason), reasons[0])
        message = (
            f"{quote(name)} cannot be included: {reason_given}. It is looked for in the working directory, "
            "then beside this file."
        )
        self.errors.append(rules.MISSING_INCLUDE.at(span, message))

    def _refuse_depth(self, span: Span) -> None:
        self.is_incomplete = True
        message = (
            f"Includes may go {limits.INCLUDE_DEPTH} files deep, which is the limit. "
            "Include this one from the main file."
        )
        self.errors.append(rules.LIMIT_EXCEEDED.at(span, message))


def search_folders(working_directory: str, includer: str) -> tuple[str, str]:
    return working_directory, os.path.dirname(includer)


def constant_value(rest: Sequence[Word]) -> Sequence[Word]:
    """The words after a constant's name that make its value. The others are ignored."""
    if rest and rest[0].text == "{":
        return rest[: next((index for index, word in enumerate(rest, 1) if word.text == "}"), None)]
    return rest[:1]


def _joined(lines: Sequence[Line]) -> list[Line | tuple[Line, ...]]:
    keys: list[Line | tuple[Line, ...]] = list(lines)
    taken = -1
    for first in [row for row, line in enumerate(lines) if line.tail]:
        if first <= taken:
            continue
        tail, taken = lines[first].tail, first
        for row in range(first + 1, len(lines)):
            if words := lines[row].words:
                if tail is None or not tail.is_continued_by(words):
                    break
                tail, taken = tail_after(words, tail), row
        if taken > first:
            keys[first : taken + 1] = [tuple(lines[first : taken + 1]), *[()] * (taken - first)]
    return keys
