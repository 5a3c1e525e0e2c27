"""Finds text that may be a use of a symbol, but that a mistake keeps from being resolved."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, Occurrence, SemanticToken, Symbol
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.text.source import Edit, Source, Span

_NEVER_NAMES = (Kind.KEYWORD, Kind.TYPE, Kind.BUILTIN, Kind.NUMBER, Kind.STRING, Kind.DIRECTIVE)


def missed_uses(
    analysis: Analysis, symbol: Symbol, name: str, edits: Sequence[Edit]
) -> Iterator[tuple[Span, Diagnostic]]:
    """Each span where the edits that rename to `name` may be wrong, and the mistake to blame."""
    codes = {d.code for d in analysis.diagnostics if d.rule.unparsed or d.rule.misread}
    mistakes = [d for d in analysis.diagnostics if d.code in codes or d.severity is Severity.ERROR]
    mistakes.sort(key=lambda mistake: mistake.code not in codes)
    pattern = analysis.language.symbols.mention_pattern(symbol, name)
    if not mistakes or pattern is None:
        return
    edited = {(edit.span.source, edit.span.line, edit.span.end_column) for edit in edits}
    resolved: dict[tuple[Source, int], list[Occurrence]] = {}
    for mention in analysis.occurrences:
        resolved.setdefault((mention.span.source, mention.span.line), []).append(mention)
    misread = {
        (mistake.span.source, line): mistake
        for mistake in reversed(mistakes)
        if mistake.code in codes
        for line in range(mistake.span.line, mistake.span.end_line + 1)
    }
    for source in analysis.model.sources:
        # Only a program's own file has tokens, so an included one is read by itself.
        alone = analysis if source is analysis.source else Analysis(analysis.language, source)
        for span in _matches(re.compile(pattern), source):
            if (source, span.line, span.end_column) in edited:
                continue
            yield_point()
            tokens = alone.semantic_tokens(range(span.line, span.line + 1))
            token = next((token for token in tokens if token.span.covers(span)), None)
            if token and _is_prose(token):
                continue
            is_other = any(mention.span.covers(span) for mention in resolved.get((source, span.line), ()))
            mistake = misread.get((source, span.line))
            if mistake or not (is_other or (token and token.kind in _NEVER_NAMES)):
                yield span, mistake or mistakes[0]
    # On a line that was misread, which of two namesakes is meant is only a guess.
    if any(
        mention.symbol.name == symbol.name and mention.symbol != symbol for mention in analysis.occurrences
    ):
        yield from ((span, misread[span[:2]]) for span, _ in edits if span[:2] in misread)


def _is_prose(token: SemanticToken) -> bool:
    """A comment, or a quoted string on a line whose quotes pair up."""
    is_quoted = token.kind is Kind.STRING and token.span.text.startswith('"')
    line = token.span.source.lines[token.span.line]
    return token.kind is Kind.COMMENT or (is_quoted and line.count('"') % 2 == 0)


def _matches(pattern: re.Pattern[str], source: Source) -> Iterator[Span]:
    for number, line in enumerate(source.lines):
        yield from (source.span(number, *match.span()) for match in pattern.finditer(line))
