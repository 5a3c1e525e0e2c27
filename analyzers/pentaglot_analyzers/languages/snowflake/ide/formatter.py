"""Snowflake's formatter: numbers of at least two digits, one blank between them, and comments lined up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec.values import BLANKS
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, Line

_GAP = 2
# A longer line keeps its comment to itself, and does not push its neighbours' comments out.
_WIDEST_ALIGNED = 48


def formatted_lines(model: Model) -> list[str]:
    paragraphs = groupby(
        zip(model.lines, model.source.lines, strict=True), key=lambda pair: _is_blank(pair[0])
    )
    return [text for _, paragraph in paragraphs for text in _aligned(list(paragraph))]


def _is_blank(line: Line) -> bool:
    return line.head is None and line.comment is None


def _aligned(paragraph: Sequence[tuple[Line, str]]) -> Iterator[str]:
    codes = [(_code(line, text), line.comment) for line, text in paragraph]
    widths = (len(code) for code, comment in codes if comment and len(code) <= _WIDEST_ALIGNED)
    column = max(widths, default=0) + _GAP
    is_beside_code = False
    for code, comment in codes:
        if comment is None:
            is_beside_code = False
            yield code
            continue
        # An indented comment below one that stands beside code carries that one on.
        is_beside_code = bool(code) or (is_beside_code and comment.start > 0)
        lead = code.ljust(max(column, len(code) + _GAP)) if is_beside_code else ""
        yield lead + comment.text.rstrip(BLANKS)


def _code(line: Line, text: str) -> str:
    """A line that may not mean what its author thinks stays as it is, and so keeps its warning."""
    if line.opcode == ABSENT or line.runs_on:
        return text[: line.end]
    arguments = [a.token.text if a.number == ABSENT else _padded(a.token.text) for a in line.arguments]
    return " ".join([f"{line.opcode:02}", *arguments, *([line.extra.text] if line.extra else [])])


def _padded(number: str) -> str:
    return number.lstrip("+0").zfill(2)
