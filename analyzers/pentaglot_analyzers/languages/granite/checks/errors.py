"""Granite's compile errors: broken operations, and labels that are missing or defined twice."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import SuggestionBudget, creating_label, undefined_label
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.diagnostics.labels import duplicate_labels
from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.spec import rules
from pentaglot_analyzers.languages.granite.spec.operations import JUMPS
from pentaglot_analyzers.text.source import Span


def compile_diagnostics(model: Model) -> Iterator[Diagnostic]:
    broken_line, suggestions = None, SuggestionBudget()
    for index in model.indices_of(""):
        # What follows a broken operation on its line is usually the rest of the same mistake.
        if model.line_numbers[index] != broken_line and (problem := model.instructions[index].problem):
            yield _syntax_error(model.span(index), problem)
        broken_line = model.line_numbers[index]
    if missing := model.targets.difference(model.labels):
        for index in model.indices_of(*JUMPS):
            if model.instructions[index].arguments[0].text in missing:
                yield _undefined_label(model, model.label_span(index), suggestions)
    yield from duplicate_labels(model.labels, model.indices_of("@"), model.label_span, Severity.ERROR)


def _syntax_error(span: Span, problem: str) -> Diagnostic:
    from pentaglot_analyzers.languages.granite.syntax.confusables import pasted_operation

    return pasted_operation(span) or rules.SYNTAX_ERROR.at(span, problem)


def _undefined_label(model: Model, span: Span, suggestions: SuggestionBudget) -> Diagnostic:
    from pentaglot_analyzers.languages.granite.syntax.confusables import pasted_name

    if pasted := pasted_name(span, model.labels):
        return pasted
    definition = f":@{span.text}"
    found = suggestions.suggesting(undefined_label(span, span.text, definition), model.labels.keys)
    return creating_label(found, quote(span.text), definition)
