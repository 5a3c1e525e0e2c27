"""The labels of assembly and data, which are global, and so are checked over the whole program."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from pentaglot_analyzers.b4.library import LIBRARIES
from pentaglot_analyzers.b4.unit import LabelUse
from pentaglot_analyzers.common_findings import Speller, duplicate_label, undefined_label
from pentaglot_analyzers.diagnostics import Diagnostic, Severity, error
from pentaglot_analyzers.facts import Role
from pentaglot_analyzers.source import Source, Span
from pentaglot_analyzers.wording import quote

if TYPE_CHECKING:
    from pentaglot_analyzers.b4.model import Model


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


def label_errors(model: Model) -> Iterator[Diagnostic]:
    source, labels = model.source, model.labels
    groups = [(first, unit.labels) for first, unit in model.units]
    groups += [(block.line, data.labels) for block, data in model.data if block.is_closed]
    missing: dict[str, Span] = {}
    for first, uses in groups:
        for use in uses:
            if use.role is Role.DEFINITION:
                if (span := _span(source, first, use)) != labels[use.name]:
                    yield duplicate_label(span, use.name, labels[use.name], Severity.ERROR)
                continue
            name, offset = model.split_label(use.name)
            definition = labels.definition(name)
            is_entry = definition is None and model.entered_by(name) is not None
            if definition is None and not is_entry and name not in LIBRARIES[model.dialect].labels:
                missing.setdefault(name, _span(source, first, use._replace(name=name)))
                continue
            owner = definition.owner if definition else None
            if problem := _misuse(use, owner, offset != 0 and (is_entry or owner is not None)):
                yield error("unsupported-asm", _span(source, first, use), problem)
    speller = Speller(most=8)
    unclear = _on_broken_lines(model) if missing else set()
    for name, span in missing.items():
        if name in unclear:
            continue
        found = undefined_label(span, name, f"{name}:", " in assembly or data")
        yield speller.suggesting(
            found, lambda: [*labels, *LIBRARIES[model.dialect].labels, *model.entry_labels()]
        )


def _on_broken_lines(model: Model) -> set[str]:
    """The labels that assembly which could not be read was meant to define."""
    numbers = {first + found.span.line for first, unit in model.units for found in unit.errors}
    lines = (model.source.lines[number] for number in numbers)
    return {label[1] for line in lines if (label := re.match(r"\s*[{#]\s*([^\s:]+):", line))}


def _misuse(use: LabelUse, owner: str | None, is_past_code: bool) -> str | None:
    if is_past_code:
        return "Statements have no addresses here, so a label in code takes no offset. Add another label."
    if use.role is Role.JUMP and owner != use.owner:
        place = "is not among the statements" if owner is None else "is in another function"
        return f"A `goto` stays within its function, but {quote(use.name)} {place}. Call a function instead."
    return None
