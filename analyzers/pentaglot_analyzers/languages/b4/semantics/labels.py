"""The labels of assembly and data, which are global, and so are checked over the whole program."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import SuggestionBudget, duplicate_label, undefined_label
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.b4.semantics.declarations import Variable
from pentaglot_analyzers.languages.b4.semantics.unit import LabelUse
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.languages.b4.syntax.tree import Instruction
from pentaglot_analyzers.text.source import Source, Span

if TYPE_CHECKING:
    from pentaglot_analyzers.languages.b4.semantics.model import Model

ENTRY_PREFIX = "func_"
IF_REACHED = "A run that gets here stops."
_MAIN_ENTRY = "func__main"


class Labels(Mapping[str, Span]):
    """Where each label is first defined. A group is a first line, and the definitions below it."""

    def __init__(self, source: Source, groups: Sequence[tuple[int, dict[str, LabelUse]]]) -> None:
        self._source = source
        self._homes: dict[str, tuple[int, dict[str, LabelUse]]] = {}
        for group in sorted(groups, key=lambda group: -group[0]):
            self._homes.update(dict.fromkeys(group[1], group))

    def __getitem__(self, name: str) -> Span:
        first, definitions = self._homes[name]
        return _span(self._source, first, definitions[name])

    def __contains__(self, name: object) -> bool:
        return name in self._homes

    def __iter__(self) -> Iterator[str]:
        return iter(self._homes)

    def __len__(self) -> int:
        return len(self._homes)

    def definition(self, name: str) -> LabelUse | None:
        home = self._homes.get(name)
        return home[1][name] if home else None


def _span(source: Source, first: int, use: LabelUse) -> Span:
    return source.span(first + use.line, use.start, use.start + len(use.name))


def _uses(model: Model) -> Iterator[tuple[int, LabelUse]]:
    groups = [(first, unit.labels) for first, unit in model.units]
    groups += [(block.line, data.labels) for block, data in model.data if block.is_closed]
    return ((first, use) for first, uses in groups for use in uses)


def label_errors(model: Model) -> Iterator[Diagnostic]:
    source, labels = model.source, model.labels
    missing: dict[str, tuple[Span, bool]] = {}
    for first, use in _uses(model):
        if use.role is Role.DEFINITION:
            if (span := _span(source, first, use)) != labels[use.name]:
                yield duplicate_label(span, use.name, labels[use.name], Severity.ERROR)
        elif not _exists(model, name := model.split_label(use.name)[0]):
            missing.setdefault(name, (_span(source, first, use._replace(name=name)), use.owner is not None))
    suggestions = SuggestionBudget(most=8)
    unclear = _on_broken_lines(model) if missing else set()
    names = {life.declaration.name for _, unit in model.units for life in unit.lives} if missing else ()
    for name, (span, is_in_code) in missing.items():
        if name in unclear:
            continue
        yield_point()
        if is_in_code and name in names and (found := _meant_as_variable(model, span)):
            yield found
            continue
        yield suggestions.suggesting(
            undefined_label(span, name, f"{name}:", " in assembly or data"),
            lambda: [*labels, *LIBRARIES[model.dialect].labels, *model.entry_labels()],
        )


def _exists(model: Model, name: str) -> bool:
    return (
        name in model.labels
        or name in LIBRARIES[model.dialect].labels
        or model.entered_by(name) is not None
        or _is_hidden_entry(model, name)
    )


def _is_hidden_entry(model: Model, name: str) -> bool:
    """Whether the reference compiler has this label for the main program or a function of the library."""
    if name in model.labels or not name.startswith(ENTRY_PREFIX) or model.entered_by(name):
        return False
    is_main = name == _MAIN_ENTRY and model.dialect != CLASSIC
    return is_main or name.removeprefix(ENTRY_PREFIX) in LIBRARIES[model.dialect].functions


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


def bare_variable(span: Span, variable: Variable, is_target: bool) -> Diagnostic:
    """The error for a variable that is written like a label."""
    word = "" if variable.type.size == 1 else "[0]"
    forms = [(f"${variable.name}{word}", "value"), (f"&{variable.name}", "address")]
    (first, gives), (second, other) = reversed(forms) if is_target else forms
    advice = f"Write {quote(first)} for its {gives}, or {quote(second)} for its {other}."
    message = f"In assembly, a variable needs `$` or `&` before it. {advice}"
    return rules.BAD_ASM.at(span, message).replaced_by(first).replaced_by(second)


def _on_broken_lines(model: Model) -> set[str]:
    """The labels that assembly which could not be read was meant to define."""
    numbers = {first + found.span.line for first, unit in model.units for found in unit.errors}
    lines = (model.source.lines[number] for number in numbers)
    return {label[1] for line in lines if (label := re.match(r"\s*[{#]\s*([^\s:]+):", line))}


def label_warnings(model: Model) -> Iterator[Diagnostic]:
    for first, use in _uses(model):
        if use.role is not Role.DEFINITION and _exists(model, model.split_label(use.name)[0]):
            problem = needs_machine_code(model, use.name, use.owner if use.role is Role.JUMP else None)
            if problem:
                message = problem if use.owner is None else f"{problem} {IF_REACHED}"
                yield rules.UNSUPPORTED_ASM.at(_span(model.source, first, use), message)


def needs_machine_code(model: Model, written: str, jumps_from: str | None = None) -> str | None:
    """Why a use of a label cannot work here. `jumps_from` is the function that holds a `goto` to it."""
    name, offset = model.split_label(written)
    definition = model.labels.definition(name)
    owner = definition.owner if definition else None
    if _is_hidden_entry(model, name):
        return f"{quote(name)} stands for machine code, and there is none here. Use a label of your own."
    if offset and (owner is not None or model.entered_by(name)):
        return "Statements have no addresses here, so a label in code takes no offset. Add another label."
    if jumps_from is not None and owner != jumps_from:
        place = "is not among the statements" if owner is None else "is in another function"
        return f"A `goto` stays within its function, but {quote(written)} {place}. Call a function instead."
    return None
