"""The diagnostics that a user sees: after ignore comments, chosen severities and the cap."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import all_rules
from pentaglot_analyzers.api.types import Kind
from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.diagnostics.diagnostic import IGNORE_MARKER, Diagnostic, Severity
from pentaglot_analyzers.text.source import Position, Source, Span

_CODE = re.compile(r"\w[\w-]*")
_SILENCED_CODES = re.compile(rf"{IGNORE_MARKER}[ \t]+({_CODE.pattern}(?:[ \t]*,[ \t]*{_CODE.pattern})*)")


def report(
    analysis: Analysis,
    severities: Mapping[str, Severity | None] | None = None,
    diagnostics: Sequence[Diagnostic] | None = None,
) -> list[Diagnostic]:
    """In text order, included files last. `diagnostics` are the deep ones, unless others are given."""
    by_file: dict[Source, list[Diagnostic]] = {}
    for diagnostic in wanted(
        analysis, severities, analysis.deep_diagnostics if diagnostics is None else diagnostics
    ):
        by_file.setdefault(diagnostic.span.source, []).append(diagnostic)
    return [diagnostic for found in by_file.values() for diagnostic in _capped(found)]


def wanted(
    analysis: Analysis, severities: Mapping[str, Severity | None] | None, diagnostics: Sequence[Diagnostic]
) -> Iterator[Diagnostic]:
    """Diagnostics after severity overrides and ignore comments, before the limit for each file.

    A severity of None turns a code off.
    An error that keeps the program from starting stays as it is, whatever the comments and settings say.
    """
    compile_errors = set(map(id, analysis.compile_errors))
    named = [code for source in analysis.model.sources for code in _silenced(analysis, source)]
    silenced = {(code.source, line, code.text) for line, code in named}
    if named and (unknown := _unknown_codes(analysis, [code for _, code in named])):
        diagnostics = sorted(
            [*diagnostics, *unknown],
            key=lambda d: (d.span.source is not analysis.source, d.span.source.path, d.span.start),
        )
    for diagnostic in diagnostics:
        span = diagnostic.span
        if id(diagnostic) not in compile_errors:
            severity = (severities or {}).get(diagnostic.code, diagnostic.severity)
            if severity is None or (span.source, span.line, diagnostic.code) in silenced:
                continue
            if severity != diagnostic.severity:
                diagnostic = diagnostic._replace(severity=severity)
        yield diagnostic


def _silenced(analysis: Analysis, source: Source) -> Iterator[tuple[int, Span]]:
    """Each code with the line it is silenced on: the comment's own or, if that stands alone, the next."""
    if IGNORE_MARKER not in source.text:
        return
    if source is not analysis.source:
        analysis = Analysis(analysis.language, source, dialect=analysis.context.dialect)
    for line, text in enumerate(source.lines):
        if match := _SILENCED_CODES.search(text):
            tokens = analysis.semantic_tokens(range(line, line + 1))
            comments = [token.span for token in tokens if token.kind is Kind.COMMENT]
            if any(comment.touches(Position(line, match.start())) for comment in comments):
                target = line + 1 if len(comments) == len(tokens) else line
                for code in _CODE.finditer(text, *match.span(1)):
                    yield target, source.span(line, *code.span())


def _unknown_codes(analysis: Analysis, codes: list[Span]) -> list[Diagnostic]:
    own = analysis.language.rules()
    strange = [code for code in codes if code.text not in own]
    known = all_rules() if strange else own
    return [
        rules.UNKNOWN_CODE.at(
            code, f"{quote(code.text)} is not a diagnostic code, so it silences nothing."
        ).suggesting(known)
        for code in strange
        if code.text not in known
    ]


def _capped(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    cap = limits.DIAGNOSTICS_PER_FILE
    if len(diagnostics) <= cap:
        return diagnostics
    by_severity = sorted(diagnostics, key=lambda diagnostic: diagnostic.severity)
    message = f"Only the {cap} most severe of this file's {len(diagnostics)} diagnostics are shown."
    kept = sorted(by_severity[:cap], key=lambda diagnostic: diagnostic.span.start)
    return [*kept, rules.TOO_MANY_DIAGNOSTICS.at(by_severity[cap].span, message)]
