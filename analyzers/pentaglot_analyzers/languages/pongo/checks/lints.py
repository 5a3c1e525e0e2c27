"""Pongo's lints: the mistakes that do not keep a program from starting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from pentaglot_analyzers.diagnostics.common import unreachable_statements, unused_variable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.diagnostics.labels import duplicate_labels, unused_labels
from pentaglot_analyzers.languages.pongo.checks.lifetimes import lifetime_lints
from pentaglot_analyzers.languages.pongo.checks.names import NameChecker
from pentaglot_analyzers.languages.pongo.checks.values import value_lints
from pentaglot_analyzers.languages.pongo.semantics.flow import Flow
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.semantics.segments import findings
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, CLASSIC
from pentaglot_analyzers.languages.pongo.syntax.statements import JUMPS


def lints(model: Model, errors: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    flow, names = Flow(model), NameChecker(model)
    yield from (problem for problem in model.problems if problem.severity is not Severity.ERROR)
    if model.dialect == CLASSIC:
        yield from duplicate_labels(
            model.labels, model.numbers_of("lbl"), model.subject_span, Severity.WARNING
        )
    yield from names.clashes()
    undefined = [*names.undefined_labels(), *names.undeclared_variables()]
    yield from undefined
    unproven, unreachable = findings(model, flow)
    yield from lifetime_lints(model, flow, unproven, names.suppressed)
    yield from value_lints(model, flow)
    # After these, what looks unused or unreachable is usually the other half of the same mistake.
    if not undefined and not errors:
        # A label does nothing when it is reached, and counts wherever it stands.
        yield from unreachable_statements(
            unreachable, lambda at: model.statements[at].kind != "lbl", model.span
        )
        yield from _unused(model)


def _unused(model: Model) -> Iterator[Diagnostic]:
    read = set(chain.from_iterable([chunk.reads for chunk in model.chunks]))
    targets = set(model.names_of(*JUMPS))
    used = targets | read if model.dialect == B1 else targets  # In b1, a label is a constant too.
    yield from unused_labels(model.labels, used, model.subject_span)
    for name, indexes in model.declarations.items():
        if name not in read:
            yield unused_variable(model.subject_span(indexes[0]), name)
