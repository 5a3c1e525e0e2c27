"""The diagnostics that a user sees: after silencing comments, chosen severities and the cap."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from pentaglot_analyzers import limits
from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.diagnostics import Diagnostic, Severity, info
from pentaglot_analyzers.facts import Kind
from pentaglot_analyzers.source import Position, Source

# No colon, because a Granite comment cannot hold one.
SILENCER = "pentaglot-ignore"
_SILENCED_CODES = re.compile(rf"{SILENCER}[ \t]+([a-z-]+(?:[ \t]*,[ \t]*[a-z-]+)*)")
CAP_CODE = "too-many-diagnostics"


def report(analysis: Analysis, severities: Mapping[str, Severity | None] | None = None) -> list[Diagnostic]:
    """In text order, included files last."""
    by_file: dict[Source, list[Diagnostic]] = {}
    for diagnostic in wanted(analysis, severities):
        by_file.setdefault(diagnostic.span.source, []).append(diagnostic)
    return [diagnostic for found in by_file.values() for diagnostic in _capped(found)]


def wanted(analysis: Analysis, severities: Mapping[str, Severity | None] | None) -> Iterator[Diagnostic]:
    """Before the cap. A severity of None turns a code off.

    An error that keeps the program from starting stays as it is, whatever the comments and settings say.
    """
    rejections = set(map(id, analysis.rejections))
    silenced = {source: _silenced(analysis, source) for source in analysis.model.sources}
    for diagnostic in analysis.diagnostics:
        source = diagnostic.span.source
        if id(diagnostic) not in rejections:
            severity = (severities or {}).get(diagnostic.code, diagnostic.severity)
            if severity is None or (diagnostic.span.line, diagnostic.code) in silenced.get(source, ()):
                continue
            if severity != diagnostic.severity:
                diagnostic = diagnostic._replace(severity=severity)
        yield diagnostic


def _silenced(analysis: Analysis, source: Source) -> set[tuple[int, str]]:
    """A silencing comment applies to its own line or, when it stands alone, to the next."""
    silenced: set[tuple[int, str]] = set()
    if SILENCER not in source.text:
        return silenced
    if source is not analysis.source:
        analysis = Analysis(analysis.language, source, dialect=analysis.context.dialect)
    for line, text in enumerate(source.lines):
        if match := _SILENCED_CODES.search(text):
            tokens = analysis.highlights(range(line, line + 1))
            comments = [token.span for token in tokens if token.kind is Kind.COMMENT]
            if any(comment.touches(Position(line, match.start())) for comment in comments):
                target = line + 1 if len(comments) == len(tokens) else line
                silenced.update((target, code.strip()) for code in match[1].split(","))
    return silenced


def _capped(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    cap = limits.DIAGNOSTICS_PER_FILE
    if len(diagnostics) <= cap:
        return diagnostics
    by_severity = sorted(diagnostics, key=lambda diagnostic: diagnostic.severity)
    message = f"Only the {cap} most severe of this file's {len(diagnostics)} diagnostics are shown."
    kept = sorted(by_severity[:cap], key=lambda diagnostic: diagnostic.span.start)
    return [*kept, info(CAP_CODE, by_severity[cap].span, message)]
