"""The errors and warnings about labels, which are checked over the whole program."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.diagnostics.common import SuggestionBudget, duplicate_label, undefined_label
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.b4.semantics.declarations import Variable
from pentaglot_analyzers.languages.b4.semantics.labels import ENTRY_PREFIX, IF_REACHED, bare_variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.unit import LabelUse
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.languages.b4.syntax.tree import Instruction
from pentaglot_analyzers.text.source import Span


def _uses(model: Model) -> Iterator[tuple[int, LabelUse]]:
    groups = [(first, unit.labels) for first, unit in model.notable_units]
    groups += [(block.line, data.labels) for block, data in model.data if block.is_closed]
    return ((first, use) for first, uses in groups for use in uses)


def label_errors(model: Model) -> Iterator[Diagnostic]:
    source, labels = model.source, model.labels
    missing: dict[str, tuple[Span, bool]] = {}
    for first, use in _uses(model):
        if use.role is Role.DEFINITION:
            if (span := use.span(source, first)) != labels[use.name]:
                yield duplicate_label(span, use.name, labels[use.name], Severity.ERROR)
        elif not model.labels.resolves(name := model.labels.split(use.name)[0]):
            missing.setdefault(name, (use._replace(name=name).span(source, first), use.owner is not None))
    entries = [ENTRY_PREFIX + name for name in model.functions] if missing else []
    suggestions = SuggestionBudget(most=8)
    unclear = _on_broken_lines(model) if missing else set()
    names = (
        {binding.declaration.name for _, unit in model.units for binding in unit.bindings} if missing else ()
    )
    for name, (span, is_in_code) in missing.items():
        if name in unclear:
            continue
        yield_point()
        if is_in_code and name in names and (found := _meant_as_variable(model, span)):
            yield found
            continue
        yield suggestions.suggesting(
            undefined_label(span, name, f"{name}:", " in assembly or data"),
            lambda: [*labels, *LIBRARIES[model.dialect].labels, *entries],
        )


def _meant_as_variable(model: Model, span: Span) -> Diagnostic | None:
    variable = model.visible(span.line).get(span.text)
    if not isinstance(variable, Variable):
        return None
    line = model.line(span.line).statement
    is_target = (
        isinstance(line, Instruction) and line.name.text != "goto" and line.operands[-1].start <= span.column
    )
    marked = span._replace(column=span.column - (model.dialect != CLASSIC))
    return bare_variable(marked, variable, is_target)


def _on_broken_lines(model: Model) -> set[str]:
    """The labels that assembly which could not be parsed was meant to define."""
    numbers = {first + found.span.line for first, unit in model.notable_units for found in unit.errors}
    lines = (model.source.lines[number] for number in numbers)
    return {label[1] for line in lines if (label := re.match(r"\s*[{#]\s*([^\s:]+):", line))}


def label_warnings(model: Model) -> Iterator[Diagnostic]:
    for first, use in _uses(model):
        if use.role is not Role.DEFINITION and model.labels.resolves(model.labels.split(use.name)[0]):
            jumps_from = use.owner if use.role is Role.JUMP else None
            if problem := model.labels.needs_machine_code(use.name, jumps_from):
                message = problem if use.owner is None else f"{problem} {IF_REACHED}"
                yield rules.UNSUPPORTED_ASM.at(use.span(model.source, first), message)
