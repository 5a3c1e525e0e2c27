"""Pongo's compile errors: syntax errors, the other dialect's statements and, in b1, duplicate labels."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.diagnostics.labels import duplicate_labels
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1
from pentaglot_analyzers.languages.pongo.syntax.dialects import B1_ONLY_RULES
from pentaglot_analyzers.languages.pongo.syntax.splitting import CLASSIC_WORDS


def compile_diagnostics(model: Model) -> Iterator[Diagnostic]:
    errors = [problem for problem in model.problems if problem.severity is Severity.ERROR]
    if model.context.dialect is None and any(found.rule in B1_ONLY_RULES for found in errors):
        line = next((line for line, traits in enumerate(model.traits) if traits & CLASSIC_WORDS), 0)
        note = model.source.line_span(line), "`thengoto` or a prompt after `input` makes a file classic."
        errors = [found.noting(*note) if found.rule in B1_ONLY_RULES else found for found in errors]
    yield from errors
    if model.dialect == B1:
        yield from duplicate_labels(model.labels, model.numbers_of("lbl"), model.subject_span, Severity.ERROR)
