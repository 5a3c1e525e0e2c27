"""Folding and selection, from a language's regions and tokens."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, SemanticToken
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.text.source import Position, Span

_LINES_PER_YIELD = 200


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


def tokens(analysis: Analysis, lines: range | None = None) -> Iterator[SemanticToken]:
    """The semantic tokens of many lines, taken in pieces so that the work can be cancelled."""
    wanted = range(len(analysis.source.lines))
    if lines is not None:
        wanted = wanted[lines.start : lines.stop]
    for start in range(0, len(wanted), _LINES_PER_YIELD):
        yield_point()
        yield from analysis.semantic_tokens(wanted[start : start + _LINES_PER_YIELD])


def folds(analysis: Analysis) -> list[Fold]:
    """Blocks and runs of comment lines. Where several start on one line, the longest counts."""
    blocks = [
        # A span that ends at the margin leaves that line alone.
        Fold(span.line, span.end_line - (span.end_column == 0))
        for span, _ in analysis.regions
        if span.end_line > span.line and span.source is analysis.source
    ]
    longest = {fold.first_line: fold for fold in sorted([*blocks, *_comment_runs(analysis)])}
    return [fold for fold in longest.values() if fold.last_line > fold.first_line]


def _comment_runs(analysis: Analysis) -> Iterator[Fold]:
    lines = [
        line
        for line, on_line in groupby(tokens(analysis), key=lambda token: token.span.line)
        if all(token.kind is Kind.COMMENT for token in on_line)
    ]
    for _, numbered in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
        run = [line for _, line in numbered]
        yield Fold(run[0], run[-1], is_comment=True)


def selections(analysis: Analysis, position: Position) -> list[Span]:
    """Ever wider spans around a position, each covering the one before, up to the whole file."""
    source = analysis.source
    on_line = [token.span for token in analysis.semantic_tokens(range(position.line, position.line + 1))]
    # Between two tokens, the one that starts at the cursor is meant.
    token = [span for span in on_line if span.touches(position)][-1:]
    regions = [span for span, _ in analysis.regions if span.source is source and span.touches(position)]
    line = source.line_span(position.line)
    around = [*token, *regions, *([line] if line.touches(position) else [])]
    around.sort(key=lambda span: (-span.line, -span.column, span.end))
    chain: list[Span] = []
    for span in [*around, source.span(0, 0, 0).through(source.end)]:
        if not chain or (span != chain[-1] and span.covers(chain[-1])):
            chain.append(span)
    return chain
