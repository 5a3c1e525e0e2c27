"""All the findings for a classic program."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.errors import compile_diagnostics
from pentaglot_analyzers.languages.b4.checks.portability.classic import (
    evaluation,
    layout,
    library,
    reading,
    statements,
    values,
)
from pentaglot_analyzers.languages.b4.checks.portability.classic.terms import Rewriter, sites
from pentaglot_analyzers.languages.b4.checks.portability.v15 import lints as v15
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.memory_map import V15
from pentaglot_analyzers.syntax.cache import Caches


def findings(model: Model) -> Iterable[Diagnostic]:
    """In a file that may as well be 1.5, a line that the 1.5 compiler handles is left alone."""
    found = list(_findings(model))
    if found and model.dialect_is_assumed:
        other = Model(model.source, model.context._replace(dialect=V15, caches=Caches()))
        if not any(compile_diagnostics(other)):
            lines = {each.span.line for each in v15.findings(other)}
            found = [each for each in found if each.span.line in lines]
    return [*found, *layout.label_clashes(model)]


def _findings(model: Model) -> Iterator[Diagnostic]:
    yield from statements.findings(model)
    found, rewriter = list(sites(model)), Rewriter(model)
    for site in cancellable(found):
        if fault := next(reading.faults(site), None) or next(evaluation.faults(model, site), None):
            yield rewriter.warning(site, fault)
    yield from values.findings(model, found)
    yield from library.findings(model, found)
    yield from layout.bad_labels(model)
    yield from layout.overflows(model)
