"""The findings that need no flow analysis. All but a look at each name's kind is cached with the unit."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from pentaglot_analyzers.diagnostics import Diagnostic
from pentaglot_analyzers.knl import spelling
from pentaglot_analyzers.knl.expressions import Expressions
from pentaglot_analyzers.knl.grammar import NUMBER
from pentaglot_analyzers.knl.lines import Directive
from pentaglot_analyzers.knl.model import Model
from pentaglot_analyzers.knl.phrases import flaw_in_word
from pentaglot_analyzers.knl.reading import Form, Reading
from pentaglot_analyzers.knl.steps import runs
from pentaglot_analyzers.knl.suspicions import NUMBERS, Suspicion
from pentaglot_analyzers.knl.syntax import Unit
from pentaglot_analyzers.knl.text import constant_value
from pentaglot_analyzers.lazy import lazy
from pentaglot_analyzers.source import Edit


class _Examined(NamedTuple):
    """`pointers` are the variables in which the unit may store an address."""

    suspicions: tuple[Suspicion, ...]
    pointers: tuple[str, ...]


def _examine(unit: Unit) -> _Examined:
    suspicions: list[Suspicion] = []
    pointers = []
    for run in runs(unit.steps):
        reading = Reading(unit.steps, run)
        found = list(spelling.suspicions(unit.steps, reading))
        if not any(suspicion.upsets_stack for suspicion in found):
            found += Expressions(unit.steps, reading).suspicions()
        suspicions += found
        for _, operands, result in reading.uses:
            if result is None and len(operands) == 2 and operands[0].form is Form.ADDRESS:
                pointers += [operands[0].name] * bool(operands[1].pointers - {operands[0].name})
    return _Examined(tuple(suspicions), tuple(pointers))


class UnitChecks:
    """`upset_rows` are those whose stack is not what their author thinks."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._examined = model.context.caches.units(_examine).get_all(model.units)
        kinds = model.names.kinds
        self._held = [
            (row, suspicion)
            for row, examined in enumerate(self._examined)
            for suspicion in examined.suspicions
            if not suspicion.name or ((known := kinds(suspicion.name)) <= suspicion.kinds and known)
        ]
        self.upset_rows = {row for row, suspicion in self._held if suspicion.upsets_stack}

    def findings(self) -> Iterator[Diagnostic]:
        text = self._model.text
        for row, suspicion in self._held:
            if not (suspicion.excuse and self._may_hold_address(suspicion.excuse)):
                yield self._diagnostic(row, suspicion)
        for row in {constant.row for constant in chain.from_iterable(text.constants.values())}:
            for suspicion in _octal_constants(text.lines[row].directives[-1]):
                yield self._diagnostic(row, suspicion)

    @lazy
    def _pointers(self) -> set[str]:
        return set(chain.from_iterable([examined.pointers for examined in self._examined]))

    def _may_hold_address(self, name: str) -> bool:
        model, names = self._model, self._model.names
        if model.is_header or model.text.is_incomplete:
            return True
        return name in self._pointers or name in names.escaping or not names.kinds(name) <= NUMBERS

    def _diagnostic(self, row: int, suspicion: Suspicion) -> Diagnostic:
        span = self._model.text.span
        place = span(row, suspicion.first, suspicion.last)
        found = Diagnostic(suspicion.code, suspicion.severity, place, suspicion.message)
        edits = [Edit(span(row, first, last), text) for first, last, text in suspicion.changes]
        return found.fixed_by(suspicion.fix_title, *edits) if edits else found


def _octal_constants(directive: Directive) -> Iterator[Suspicion]:
    for word in constant_value(directive.arguments[1:]):
        if word.kind == NUMBER and not flaw_in_word(word):
            yield from spelling.octal(word)
