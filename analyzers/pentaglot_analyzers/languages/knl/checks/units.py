"""The findings that need no flow analysis. All but a look at each name's kind is cached with the unit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.knl.checks import tokens
from pentaglot_analyzers.languages.knl.checks.deferred import NUMBERS, DeferredDiagnostic
from pentaglot_analyzers.languages.knl.checks.operands import Expressions
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.printer import Form, Reading
from pentaglot_analyzers.languages.knl.syntax.chunks import Section
from pentaglot_analyzers.languages.knl.syntax.grammar import NUMBER
from pentaglot_analyzers.languages.knl.syntax.lines import Directive
from pentaglot_analyzers.languages.knl.syntax.parser import Unit
from pentaglot_analyzers.languages.knl.syntax.phrases import flaw_in_word
from pentaglot_analyzers.languages.knl.syntax.preprocessor import constant_value
from pentaglot_analyzers.languages.knl.syntax.steps import runs
from pentaglot_analyzers.syntax.cache import UnitCache
from pentaglot_analyzers.text.source import Edit


class _Examined(NamedTuple):
    """`pointers` are the variables in which the unit may store an address."""

    suspicions: tuple[DeferredDiagnostic, ...]
    pointers: tuple[str, ...]


def _examine(unit: Unit) -> _Examined:
    suspicions: list[DeferredDiagnostic] = []
    pointers = []
    for run in runs(unit.steps):
        reading = Reading(unit.steps, run)
        found = list(tokens.suspicions(unit.steps, reading))
        if not any(suspicion.upsets_stack for suspicion in found):
            found += Expressions(unit.steps, reading).suspicions()
        suspicions += found
        for _, operands, result in reading.uses:
            if result is None and len(operands) == 2 and operands[0].form is Form.ADDRESS:
                pointers += [operands[0].name] * bool(operands[1].pointers - {operands[0].name})
    return _Examined(tuple(suspicions), tuple(pointers))


class _Gathered:
    """A section's suspicions with their rows: the `certain` ones, and the others by kinds and then name."""

    def __init__(self, examined: UnitCache[Unit, _Examined], section: Section) -> None:
        self.certain: list[tuple[int, DeferredDiagnostic]] = []
        self.conditional: dict[frozenset[str], dict[str, list[tuple[int, DeferredDiagnostic]]]] = {}
        self.pointers: set[str] = set()
        for row, (suspicions, pointers) in enumerate(map(examined.get, section.units)):
            self.pointers.update(pointers)
            for suspicion in suspicions:
                by_name = self.conditional.setdefault(suspicion.kinds, {}) if suspicion.name else None
                held = self.certain if by_name is None else by_name.setdefault(suspicion.name, [])
                held.append((row, suspicion))


class UnitChecks:
    """`upset_rows` are those whose stack is not what their author thinks."""

    def __init__(self, model: Model) -> None:
        self._model = model
        caches = model.context.caches
        examined = caches.units(_examine)
        cancellable = caches.kept(_Gathered, lambda: UnitCache(partial(_Gathered, examined)))
        self._gathered = cancellable.get_all(model.sections)
        examined.keep_only(model.units)
        surely = cache(model.names.surely)
        self._held: list[tuple[int, DeferredDiagnostic]] = []
        for first_row, section in zip(model.section_rows, self._gathered, strict=True):
            held = list(section.certain)
            for kinds, by_name in section.conditional.items():
                for name in surely(kinds).intersection(by_name):
                    held += by_name[name]
            held.sort(key=lambda found: (found[0], found[1].first.place, found[1].rule.code))
            self._held += [(first_row + row, suspicion) for row, suspicion in held]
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
        return set(chain.from_iterable(section.pointers for section in self._gathered))

    def _may_hold_address(self, name: str) -> bool:
        model, names = self._model, self._model.names
        if model.is_header or model.text.is_incomplete:
            return True
        return name in self._pointers or name in names.escaping or not names.kinds(name) <= NUMBERS

    def _diagnostic(self, row: int, suspicion: DeferredDiagnostic) -> Diagnostic:
        span = self._model.text.span
        place = span(row, suspicion.first, suspicion.last)
        found = Diagnostic(suspicion.rule, suspicion.severity, place, suspicion.message)
        edits = [Edit(span(row, first, last), text) for first, last, text in suspicion.changes]
        return found.fixed_by(suspicion.fix_title, *edits) if edits else found


def _octal_constants(directive: Directive) -> Iterator[DeferredDiagnostic]:
    for word in constant_value(directive.arguments[1:]):
        if word.kind == NUMBER and not flaw_in_word(word):
            yield from tokens.octal(word)
