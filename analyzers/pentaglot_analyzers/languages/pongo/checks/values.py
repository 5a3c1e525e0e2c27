"""Lints for values that do not suit their use. What needs no other statement is cached with its chunk."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import division_by_zero
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.pongo.checks import failures
from pentaglot_analyzers.languages.pongo.checks.booleans import BitVariables
from pentaglot_analyzers.languages.pongo.checks.lifetimes import last_lifetime_changes
from pentaglot_analyzers.languages.pongo.semantics.constants import Constants
from pentaglot_analyzers.languages.pongo.semantics.flow import Flow
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, CLASSIC
from pentaglot_analyzers.languages.pongo.syntax.chunks import Chunk
from pentaglot_analyzers.languages.pongo.syntax.expressions import (
    ARITHMETIC,
    BITS,
    FALSE,
    NEGATE,
    TRUE,
    Expression,
    is_octal,
)
from pentaglot_analyzers.languages.pongo.syntax.grammar import NAME, NUMBER
from pentaglot_analyzers.languages.pongo.syntax.statements import BRANCH, DECLARATIONS, STORE, Statement
from pentaglot_analyzers.languages.pongo.syntax.unit import Unit
from pentaglot_analyzers.syntax.cache import UnitCache
from pentaglot_analyzers.syntax.relocate import relocate_diagnostic
from pentaglot_analyzers.text.source import Edit, Span

_MOST_SEARCHES = 50


class _Role(Enum):
    DIVISOR = auto()
    CONDITION = auto()
    BIT_LESS_ONE = auto()
    SIZE = auto()
    INDEX = auto()
    STORED = auto()


class _DeferredCheck(NamedTuple):
    """A value that only the whole program can judge, in its unit's statement number `offset`.

    `owner` is the name that is indexed, if any. `witness` is a name without whose value there is no need
    to evaluate it.
    """

    offset: int
    role: _Role
    value: Expression
    owner: str
    witness: str


class _UnitLints(NamedTuple):
    diagnostics: tuple[Diagnostic, ...]
    deferred: tuple[_DeferredCheck, ...]


_NOTHING = _UnitLints((), ())


def value_lints(model: Model, flow: Flow) -> Iterator[Diagnostic]:
    checker = _ValueChecker(model, flow)
    caches, labels = model.context.caches, model.labels.keys() if model.dialect == B1 else set[str]()
    by_unit = caches.units(_unit_lints)
    by_chunk = caches.kept(_chunk_lints, lambda: UnitCache(partial(_chunk_lints, by_unit.get)))
    keys = [(chunk, frozenset(labels & chunk.varying)) for chunk in model.chunks]
    for first, rows in cancellable(zip(model.chunk_lines, by_chunk.get_all(keys), strict=True), 8):
        for row, own in rows:
            for diagnostic in own.diagnostics:
                yield relocate_diagnostic(diagnostic, model.source, first + row)
            for check in own.deferred:
                if found := checker.diagnose(first + row, check):
                    yield found
    by_unit.keep_only(model.units)


def _chunk_lints(
    unit_lints: Callable[[Unit], _UnitLints], key: tuple[Chunk, frozenset[str]]
) -> list[tuple[int, _UnitLints]]:
    """By row, without the checks that the chunk shows to pass. The key has the labels that it changes."""
    chunk, labels = key
    varying = chunk.varying - labels

    def may_fail(check: _DeferredCheck) -> bool:
        return check.witness not in varying or (
            check.role is _Role.CONDITION and check.witness not in chunk.unmasked
        )

    rows = []
    for row, own in enumerate(map(unit_lints, chunk.units)):
        if own is not _NOTHING and ((deferred := tuple(filter(may_fail, own.deferred))) or own.diagnostics):
            rows.append((row, _UnitLints(own.diagnostics, deferred)))
    return rows


def _unit_lints(unit: Unit) -> _UnitLints:
    diagnostics: list[Diagnostic] = []
    deferred: list[_DeferredCheck] = []
    for offset, statement in enumerate(unit.statements):
        if statement.is_broken:
            continue
        parts = statement.parts()
        diagnostics += _of_constants(unit, parts)
        diagnostics += _of_precedence(unit, parts)
        if statement.kind == BRANCH and statement.value and _is_name_less_one(statement.value):
            deferred.append(_DeferredCheck(offset, _Role.BIT_LESS_ONE, statement.value, "", ""))
        elif statement.kind == BRANCH and statement.value:
            diagnostics += _of_condition(unit, statement.value)
        for role, value, owner in _constrained_values(statement, parts):
            is_safe = role in (_Role.DIVISOR, _Role.SIZE) and (value.constant or 0) > 0
            if not is_safe and (witness := _witness(value)) is not None:
                deferred.append(_DeferredCheck(offset, role, value, owner, witness))
    return _UnitLints(tuple(diagnostics), tuple(deferred)) if diagnostics or deferred else _NOTHING


def _witness(value: Expression) -> str | None:
    """The first name that a value depends on, "" if that is none or only a size, and None if it varies."""
    while value.exact is None and value.kind != "sizeof":
        unknown = [operand for operand in value.operands if operand.exact is None]
        if not unknown:
            return value.token.text if value.kind == NAME else None
        value = unknown[0]
    return ""


def _constrained_values(
    statement: Statement, parts: list[Expression]
) -> Iterator[tuple[_Role, Expression, str]]:
    for part in parts:
        if part.kind in ("/", "%"):
            yield _Role.DIVISOR, part.operands[1], ""
        elif part.kind == "@":
            indexed = part.operands[0]
            yield _Role.INDEX, part.operands[1], indexed.token.text if indexed.kind == NAME else ""
    value = statement.value
    if statement.kind == STORE and statement.at and value:
        yield _Role.INDEX, statement.at, statement.name
        yield _Role.STORED, value, statement.name
    elif statement.kind == "buff" and value:
        yield _Role.SIZE, value, ""
    elif statement.kind == BRANCH and value and (value.kind == NAME or value.exact is not None):
        yield _Role.CONDITION, value, ""


def _of_constants(unit: Unit, parts: list[Expression]) -> Iterator[Diagnostic]:
    has_overflowed = False
    for part in parts:
        if part.overflows and not has_overflowed:
            has_overflowed = True
            yield failures.overflow(unit.span(part), part.exact)
        digits = part.token.text
        if part.kind == NUMBER and is_octal(digits, unit.dialect) and len(digits.lstrip("0")) > 1:
            octal = int(digits.lstrip("0"), 8)
            message = f"A leading zero means octal in b1, so {quote(digits)} is {octal}. Remove the zero."
            found = rules.OCTAL_LITERAL.at(unit.span(part.token), message)
            yield found.replaced_by(digits.lstrip("0")).replaced_by(str(octal))


def _of_precedence(unit: Unit, parts: list[Expression]) -> Iterator[Diagnostic]:
    """Only for a variable index plus a number: `b @ i + b @ j` and `b @ 0 + 1` mean what they do."""
    for part in parts:
        if part.kind in ("+", "-") and (element := part.operands[0]).kind == "@" and not element.is_bracketed:
            index, step = element.operands[1], part.operands[1]
            if index.kind == NAME and not index.is_bracketed and step.kind == NUMBER:
                inner, outer = unit.span(index, step), unit.span(element)
                message = (
                    f"This takes {quote(outer.text)} first, so the index is not {quote(inner.text)}. "
                    "Add brackets to say which you mean."
                )
                found = rules.INDEX_PRECEDENCE.at(unit.span(element, step), message)
                found = found.fixed_by("Bracket the index", *_bracketing(inner))
                yield found.fixed_by("Bracket the element", *_bracketing(outer))


def _bracketing(span: Span, closing: str = ")") -> tuple[Edit, Edit]:
    return Edit(span.before(), "("), Edit(span.after(), closing)


def _of_condition(unit: Unit, condition: Expression) -> Iterator[Diagnostic]:
    span = unit.span(condition)
    if condition.constant == TRUE:
        message = "This is always true, so it always jumps. Use a plain `goto`."
        yield rules.CONSTANT_CONDITION.at(span, message)
    elif condition.constant == FALSE:
        yield rules.CONSTANT_CONDITION.at(span, "This is always false, so it never jumps. Remove the jump.")
    elif condition.exact is None and _is_arithmetic(condition) and not _makes_boolean(condition):
        yield _not_a_boolean(span, "This gives", condition, unit.dialect)


def _not_a_boolean(span: Span, subject: str, condition: Expression, dialect: str) -> Diagnostic:
    effect = "stops the program" if dialect == CLASSIC else "never jumps, not even 1"
    message = f"{subject} a number, and a condition other than true (-1) or false (0) {effect}. "
    return _comparing_with_zero(rules.INVALID_TYPE.at(span, message, Severity.WARNING), condition, dialect)


def _is_arithmetic(condition: Expression) -> bool:
    if condition.kind in ("&", "|"):
        return any(operand.constant not in (None, TRUE, FALSE) for operand in condition.operands)
    return condition.kind in ARITHMETIC or condition.kind == "rand"


def _makes_boolean(condition: Expression) -> bool:
    """Whether it is a way to make a bit into true or false: `-b`, `0 - b`, `b * -1` or `n % 2 - 1`."""
    operands = condition.operands
    if condition.kind == "-":
        return operands[0].constant == 0 or (operands[0].kind in ("%", "&") and operands[1].constant == 1)
    return condition.kind == NEGATE or (condition.kind == "*" and any(o.constant == TRUE for o in operands))


def _is_name_less_one(condition: Expression) -> bool:
    """Such a condition is good if the variable holds a bit."""
    operands = condition.operands
    return condition.kind == "-" and operands[0].kind == NAME and operands[1].constant == 1


def _comparing_with_zero(found: Diagnostic, value: Expression, dialect: str) -> Diagnostic:
    if dialect == CLASSIC and value.operands:
        return found._replace(message=f"{found.message}Store it in a variable, and compare that with 0.")
    found = found._replace(message=f"{found.message}Compare it with 0.")
    if value.kind in ("&", "|") and not value.is_bracketed:
        return found.fixed_by("Compare with 0", *_bracketing(found.span, ") != 0"))
    return found.fixed_by("Compare with 0", Edit(found.span.after(), " != 0"))


class _ValueChecker:
    """The whole-program half of these lints, which decides each unit's deferred checks."""

    def __init__(self, model: Model, flow: Flow) -> None:
        self._model = model
        self._flow = flow
        self._constants = Constants(model)
        self._bit_variables = BitVariables(model)
        self._searches = 0

    def diagnose(self, line: int, check: _DeferredCheck) -> Diagnostic | None:
        if check.role is _Role.BIT_LESS_ONE:
            return self._less_one(line, check)
        if check.witness and self._constants.value(check.witness) is None:
            return self._varying_condition(line, check) if check.role is _Role.CONDITION else None
        value = self._constants.evaluate(check.value)
        if value is None or (check.role is _Role.DIVISOR and value):
            return None
        index = self._model.statements_from(line)[check.offset]
        if check.role is _Role.INDEX:
            return self._index(index, check, value)
        if check.role is _Role.DIVISOR:
            return division_by_zero(self._model.span(index, check.value))
        if check.role is _Role.SIZE:
            return failures.bad_size(self._model.span(index, check.value), value) if value < 1 else None
        if value in (TRUE, FALSE):
            return None
        return (self._condition if check.role is _Role.CONDITION else self._stored)(index, check, value)

    def _less_one(self, line: int, check: _DeferredCheck) -> Diagnostic | None:
        model = self._model
        if self._bit_variables.is_never_true(check.value.operands[0].token.text):
            return None
        span = model.span(model.statements_from(line)[check.offset], check.value)
        return _not_a_boolean(span, "This gives", check.value, model.dialect)

    def _varying_condition(self, line: int, check: _DeferredCheck) -> Diagnostic | None:
        model = self._model
        if not self._bit_variables.is_never_true(check.witness):
            return None
        span = model.span(model.statements_from(line)[check.offset], check.value)
        return _not_a_boolean(span, f"{quote(check.witness)} holds", check.value, model.dialect)

    def _condition(self, index: int, check: _DeferredCheck, value: int) -> Diagnostic:
        dialect = self._model.dialect
        effect = "it never jumps" if dialect == B1 else "it stops the program"
        severity = Severity.WARNING if dialect == B1 else Severity.ERROR
        message = f"This is {value}, which is neither true (-1) nor false (0), so {effect}. "
        found = rules.INVALID_TYPE.at(self._model.span(index, check.value), message, severity)
        return _comparing_with_zero(found, check.value, dialect)

    def _stored(self, index: int, check: _DeferredCheck, value: int) -> Diagnostic | None:
        if not self._bad_declarations(
            index, check.owner, lambda at: self._model.statements[at].kind == "short"
        ):
            return None
        message = (
            f"{quote(check.owner)} is a short, and its bits take only true (-1) or false (0), not {value}."
        )
        return rules.INVALID_TYPE.at(self._model.span(index, check.value), message).replaced_by("true")

    def _index(self, index: int, check: _DeferredCheck, value: int) -> Diagnostic | None:
        def is_outside(declaration: int) -> bool:
            size = self._constants.declared_size(declaration)
            return value < 0 or (size is not None and 0 < size <= value)

        model = self._model
        if not check.owner or model.is_constant(check.owner):
            return None if 0 <= value < BITS else failures.bad_bit(model.span(index, check.value), value)
        if not (bad := self._bad_declarations(index, check.owner, is_outside)):
            return None
        span = model.span(index, check.value)
        if model.statements[bad[0]].kind == "buff":
            return failures.bad_element(span, check.owner, value, self._constants.declared_size(bad[0]))
        return failures.bad_bit(span, value)

    def _bad_declarations(self, index: int, name: str, fails: Callable[[int], bool]) -> list[int]:
        """The declarations of a name that can be in force at a statement, if it fails with all of them."""
        model = self._model
        declarations = [] if model.is_constant(name) else model.declarations.get(name, [])
        if len(declarations) > 1:
            self._searches += 1
            if self._searches > _MOST_SEARCHES:
                return []
            changes = last_lifetime_changes(model, self._flow, index, name) or ()
            declarations = [at for at in changes if model.statements[at].kind in DECLARATIONS]
        return declarations if all(map(fails, declarations)) else []
