"""Rename. It is exact because the result is analysed again and compared."""

from __future__ import annotations

import os
from collections import Counter

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import RequestError, Role, Symbol
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.features.missed_uses import missed_uses
from pentaglot_analyzers.text.source import Edit, Span, apply_edits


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
