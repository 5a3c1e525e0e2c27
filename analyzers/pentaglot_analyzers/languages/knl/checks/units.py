"""The lints that need no flow analysis. All but a look at each name's kind is cached with the unit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from itertools import chain, pairwise
from typing import NamedTuple

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.knl.checks import tokens
from pentaglot_analyzers.languages.knl.checks.deferred import DeferredDiagnostic
from pentaglot_analyzers.languages.knl.checks.evidence import Evidence, Sign, evidence
from pentaglot_analyzers.languages.knl.checks.operands import OperandChecks
from pentaglot_analyzers.languages.knl.semantics.infix import Infix
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.spec.vocabulary import NUMBERS
from pentaglot_analyzers.languages.knl.syntax.chunks import Chunk
from pentaglot_analyzers.languages.knl.syntax.grammar import NUMBER
from pentaglot_analyzers.languages.knl.syntax.lines import Directive
from pentaglot_analyzers.languages.knl.syntax.parser import Unit
from pentaglot_analyzers.languages.knl.syntax.phrases import error_in_word
from pentaglot_analyzers.languages.knl.syntax.preprocessor import constant_value
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE, runs
from pentaglot_analyzers.syntax.cache import UnitCache
from pentaglot_analyzers.text.source import Edit


class _UnitLints(NamedTuple):
    """A unit's lints, and what it shows of the names that it uses."""

    lints: tuple[DeferredDiagnostic, ...]
    evidence: tuple[Evidence, ...]


def _unit_lints(unit: Unit) -> _UnitLints:
    lints: list[DeferredDiagnostic] = []
    shown: set[Evidence] = set()
    for run in runs(unit.steps):
        infix = Infix(unit.steps, run)
        found = list(tokens.lints(unit.steps, infix))
        if not any(lint.unbalances for lint in found):
            found += OperandChecks(unit.steps, infix).lints()
        lints += found
        shown.update(evidence(unit.steps, infix))
    return _UnitLints(tuple(lints), tuple(shown))


class _ChunkLints:
    """A chunk's lints with their rows: the `certain` ones, and the others by kinds and then name."""

    def __init__(self, by_unit: UnitCache[Unit, _UnitLints], chunk: Chunk) -> None:
        self.certain: list[tuple[int, DeferredDiagnostic]] = []
        self.conditional: dict[frozenset[str], dict[str, list[tuple[int, DeferredDiagnostic]]]] = {}
        self.evidence: set[Evidence] = set()
        for row, (lints, shown) in enumerate(map(by_unit.get, chunk.units)):
            self.evidence.update(shown)
            for lint in lints:
                by_name = self.conditional.setdefault(lint.kinds, {}) if lint.name else None
                held = self.certain if by_name is None else by_name.setdefault(lint.name, [])
                held.append((row, lint))


class UnitChecks:
    """The deferred diagnostics that hold in this program.

    `unbalanced_rows` are those whose stack is not what their author thinks.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        caches = model.context.caches
        by_unit = caches.units(_unit_lints)
        by_chunk = caches.kept(_ChunkLints, lambda: UnitCache(partial(_ChunkLints, by_unit)))
        self._chunks = by_chunk.get_all(model.table.chunks)
        by_unit.keep_only(model.units)
        surely = cache(model.names.surely)
        self._held: list[tuple[int, DeferredDiagnostic]] = []
        for first_row, chunk in zip(model.table.chunk_rows, self._chunks, strict=True):
            held = list(chunk.certain)
            for kinds, by_name in chunk.conditional.items():
                for name in surely(kinds).intersection(by_name):
                    held += by_name[name]
            held.sort(key=lambda found: (found[0], found[1].first.location, found[1].rule.code))
            self._held += [(first_row + row, lint) for row, lint in held]
        self.unbalanced_rows = {row for row, lint in self._held if lint.unbalances}

    def lints(self) -> Iterator[Diagnostic]:
        text = self._model.text
        for row, lint in self._held:
            if (lint.unless and self.shows(lint.unless)) or (
                lint.unless_in_row and self._starts_row(lint.name)
            ):
                continue
            if not (lint.unless_pointer and self._may_hold_address(lint.unless_pointer)):
                yield self._diagnostic(row, lint)
        for row in {constant.row for constant in chain.from_iterable(text.constants.values())}:
            for lint in _octal_constants(text.lines[row].directives[-1]):
                yield self._diagnostic(row, lint)

    def shows(self, wanted: Evidence) -> bool:
        return wanted in self._evidence

    @lazy
    def _evidence(self) -> set[Evidence]:
        return set(chain.from_iterable(chunk.evidence for chunk in self._chunks))

    def _may_hold_address(self, name: str) -> bool:
        model, names = self._model, self._model.names
        if model.is_header or model.text.is_incomplete:
            return True
        is_shown = self.shows((Sign.GETS_ADDRESS, name)) or self.shows((Sign.IS_READ_THROUGH, name))
        return is_shown or name in names.escaping or not names.kinds(name) <= NUMBERS

    def _starts_row(self, name: str) -> bool:
        """Whether a like variable is declared next, with no size, so that the two may serve as a table."""
        events = self._model.events
        return any(
            first.step.op == second.step.op == DECLARE and first.kind == second.kind
            for index in self._model.names.variables.get(name, ())
            for first, second in pairwise(events[index : index + 2])
        )

    def _diagnostic(self, row: int, lint: DeferredDiagnostic) -> Diagnostic:
        span = self._model.text.span
        found = lint.rule.at(span(row, lint.first, lint.last), lint.message)
        edits = [Edit(span(row, first, last), text) for first, last, text in lint.edits]
        return found.fixed_by(lint.fix_title, *edits) if edits else found


def _octal_constants(directive: Directive) -> Iterator[DeferredDiagnostic]:
    for word in constant_value(directive.arguments[1:]):
        if word.kind == NUMBER and not error_in_word(word):
            yield from tokens.octal(word)
