"""Rename. It is exact because the result is analysed again and compared."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, Occurrence, RequestError, Role, SemanticToken, Symbol
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.text.source import Edit, Source, Span, apply_edits


def rename(analysis: Analysis, symbol: Symbol, name: str) -> list[Edit]:
    """Raises RequestError, with the reason, if a use may be missed or the program's meaning would change."""
    if not name.strip() or not name.isprintable():
        raise RequestError("A name cannot be empty, or hold line breaks or control characters.")
    edits = analysis.rename_edits(symbol, name)
    for use, mistake in missed_uses(analysis, symbol, name, edits):
        same_line = use.source is mistake.span.source and use.line == mistake.span.line
        blamed = "that line" if same_line else _line(analysis, mistake.span)
        raise RequestError(
            f"{quote(use.text)} on {_line(analysis, use)} may be a use, but a mistake on {blamed} hides its "
            f"meaning. Mend that first: {mistake.message}"
        )
    sources = {edit.span.source for edit in edits}
    renamed = analysis.revised(
        *(apply_edits(source, (edit for edit in edits if edit.span.source is source)) for source in sources)
    )
    if renamed.model.dialect != analysis.model.dialect:
        raise RequestError(f"{quote(name)} would make the file read as another dialect.")
    if _bindings(renamed) != _bindings(analysis):
        taken = any(mention.symbol.name == name for mention in analysis.occurrences)
        reason = "is already in use" if taken else "would be read as something else"
        raise RequestError(f"{quote(name)} {reason}, so renaming would change what the program means.")
    known = _errors(analysis)
    for diagnostic in renamed.diagnostics:
        if diagnostic.severity is Severity.ERROR:
            known[diagnostic.code] -= 1
            if known[diagnostic.code] < 0:
                raise RequestError(f"Renaming to {quote(name)} would cause an error: {diagnostic.message}")
    return edits


def _line(analysis: Analysis, span: Span) -> str:
    file = f" of {os.path.basename(span.source.path)}" if len(analysis.model.sources) > 1 else ""
    return f"line {span.line + 1}{file}"


def _errors(analysis: Analysis) -> Counter[str]:
    return Counter(found.code for found in analysis.diagnostics if found.severity is Severity.ERROR)


def _bindings(analysis: Analysis) -> list[int]:
    """Which uses share a symbol, whatever the names. Definitions are left out: a rename may add one."""
    numbers: dict[Symbol, int] = {}
    uses = (mention for mention in analysis.occurrences if mention.role is not Role.DEFINITION)
    return [numbers.setdefault(mention.symbol, len(numbers)) for mention in uses]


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
