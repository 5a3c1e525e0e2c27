"""A Pongo program as the abstract interpreter takes it: a step for each statement.

A name's short and its buff are two variables, so that `Defined` tells which of them it is.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.integers import COMPARISONS
from pentaglot_analyzers.diagnostics.common import division_by_zero
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.flow.absint import program as ap
from pentaglot_analyzers.flow.absint.program import Binary, Term
from pentaglot_analyzers.languages.pongo.checks import failures
from pentaglot_analyzers.languages.pongo.checks.lifetimes import certain_failure, lifetime_span
from pentaglot_analyzers.languages.pongo.semantics.flow import NOT_TO_DECLARE, Flow, UnprovenCheck
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.semantics.returns import return_tables
from pentaglot_analyzers.languages.pongo.spec.vocabulary import CLASSIC
from pentaglot_analyzers.languages.pongo.syntax.expressions import (
    ABSOLUTE,
    BITS,
    FALSE,
    HIGHEST,
    LOWEST,
    NEGATE,
    TRUE,
    Expression,
)
from pentaglot_analyzers.languages.pongo.syntax.grammar import NAME, STRING
from pentaglot_analyzers.languages.pongo.syntax.statements import ASSIGN, BRANCH, BUFF, SHORT, STORE
from pentaglot_analyzers.text.source import Span

_DEEPEST = 5
_MOST_SMASHES = 50_000
_EXACT = "\0exact"


def abstract_steps(model: Model) -> list[ap.Step]:
    if len(model.numbers_of("smashall")) * len(model.declarations) > _MOST_SMASHES:
        return []
    flow, returns = Flow(model), return_tables(model)
    unproven = defaultdict(list)
    for check in flow.unproven:
        unproven[check.statement].append(check)
    steps = [
        _Translation(model, flow, index).step(unproven[index])
        for index in cancellable(range(len(model.statements)))
    ]
    for index, table in returns.items():
        steps[index] = steps[index]._replace(jump=ap.Switch(*table))
    return steps


class _Translation:
    """The builder of one statement's step."""

    def __init__(self, model: Model, flow: Flow, index: int) -> None:
        self._model = model
        self._flow = flow
        self._index = index
        self._actions: list[ap.Action] = []

    def step(self, unproven: Sequence[UnprovenCheck]) -> ap.Step:
        model, index = self._model, self._index
        statement = model.statements[index]
        for check in unproven:
            if statement.kind != "smash" or model.dialect != CLASSIC:
                self._check_lifetime(check)
        jump: ap.Goto | ap.Branch | None = None
        target = model.destination(statement.name) if statement.name in model.labels else ap.END
        if statement.kind == BRANCH and statement.value:
            jump = ap.Branch(self._condition(statement.value), target, index + 1)
        elif statement.kind in ("goto", "exit"):
            jump = ap.Goto(target)
        elif statement.kind != "lbl":
            self._effects()
        return ap.Step(model.span(index), self._actions, jump)

    def _check_lifetime(self, check: UnprovenCheck) -> None:
        model, flow = self._model, self._flow
        kinds = model.possible_kinds(check.name) & (SHORT | BUFF)
        if check.forbidden != NOT_TO_DECLARE:
            kinds &= ~check.forbidden
        tests: list[Term] = [ap.Defined(variable) for variable in _variables(check.name, kinds)]
        exists = reduce(lambda a, b: Binary("||", a, b), tests) if tests else 0
        condition = Binary("==", exists, 0) if check.forbidden == NOT_TO_DECLARE else exists
        span = lifetime_span(model, check)
        self._actions.append(ap.Check(condition, span, lambda _: certain_failure(model, flow, check)))

    def _effects(self) -> None:
        model, statement = self._model, self._model.statements[self._index]
        kind, name, value = statement.kind, statement.name, statement.value
        if kind == STORE and statement.at and value:
            self._store(name, statement.at, value)
        elif kind in ("smash", "smashall"):
            held = self._flow.kinds.before(self._index) if kind == "smashall" else None
            for smashed in [name] if kind == "smash" else model.declarations if held else ():
                kinds = held[model.variables[smashed]] if held else model.possible_kinds(smashed)
                self._actions += [ap.Set(variable, None) for variable in _variables(smashed, kinds)]
        else:
            term = self._term(value) if value else 0
            if kind == "buff" and value:
                self._require(Binary(">", term, 0), value, failures.bad_size, term)
                self._actions.append(ap.Set(_buff(name), ap.NewArray(term, 0)))
            elif value and isinstance(term, ap.Wrap) and model.dialect == CLASSIC:
                self._warn_of_overflow(value, term, name)
            elif kind in ("short", ASSIGN):
                self._actions.append(ap.Set(name, term))

    def _warn_of_overflow(self, value: Expression, term: ap.Wrap, name: str) -> None:
        """The check comes last, since a run goes on after it."""
        self._actions += [ap.Set(_EXACT, term.value), *([ap.Set(name, term)] if name else [])]
        self._require(_between(LOWEST, _EXACT, HIGHEST), value, failures.overflow, _EXACT, is_fatal=False)

    def _require(
        self,
        condition: Term,
        part: Expression,
        report: Callable[..., Diagnostic],
        *shown: Term,
        is_fatal: bool = True,
    ) -> None:
        """`report` takes the part's span, then the value of each `shown` term."""
        span = self._model.span(self._index, part)
        self._actions.append(
            ap.Check(condition, span, lambda known: report(span, *map(known, shown)), is_fatal)
        )

    def _condition(self, root: Expression) -> Term:
        term = self._term(root)
        if self._model.dialect == CLASSIC:
            self._require_boolean(root, term)
        return _truth(term) or Binary("==", term, TRUE)

    def _require_boolean(self, part: Expression, term: Term) -> None:
        if not _truth(term):
            self._require(_between(TRUE, term, FALSE), part, failures.not_a_boolean, term)

    def _store(self, name: str, at: Expression, value: Expression) -> None:
        kinds, index = self._model.possible_kinds(name), self._term(at)
        self._require_index(name, kinds, at, index)
        stored = self._term(value)
        if kinds == BUFF:
            self._actions.append(ap.SetItem(_buff(name), index, stored))
        elif kinds == SHORT:
            self._require_boolean(value, stored)
            mask = Binary("<<", 1, index)
            changed = Binary("&", Binary("^", name, stored), mask)
            self._actions.append(ap.Set(name, ap.Wrap(Binary("^", name, changed), BITS)))
        else:
            self._actions.append(ap.Forget(_variables(name, kinds)))

    def _require_index(self, name: str, kinds: int, at: Expression, index: Term) -> None:
        def report(span: Span, value: int | None, size: int | None) -> Diagnostic:
            return failures.bad_element(span, name, value, size)

        if kinds == BUFF:
            size = ap.Length(_buff(name))
            self._require(ap.in_bounds(index, size), at, report, index, size)
        elif not kinds & BUFF:
            self._require(ap.in_bounds(index, BITS), at, failures.bad_bit, index)

    def _term(self, root: Expression) -> Term:
        """A deep expression is cut up with temporaries, since terms are walked by recursion."""
        stack: list[tuple[Term, int]] = []
        for part in root.postorder():
            first = len(stack) - len(part.operands)
            term = self._part(part, [operand for operand, _ in stack[first:]])
            depth = max((depth + 1 for _, depth in stack[first:]), default=0)
            if depth > _DEEPEST or part.kind == ABSOLUTE:
                self._actions.append(ap.Set(temporary := f"\0{len(self._actions)}", term))
                term, depth = temporary, 0
            stack[first:] = [(term, depth)]
        return stack[0][0]

    def _part(self, part: Expression, operands: list[Term]) -> Term:
        kind, text = part.kind, part.token.text
        if part.constant is not None:
            return part.constant
        if kind == NAME:
            return self._model.label_value(text) if self._model.is_constant(text) else text
        if kind == STRING:
            return ap.Opaque()
        if kind in ("input", "rand"):
            self._actions += [ap.Wait(reads=True)] * (kind == "input")
            return ap.Unknown(LOWEST, HIGHEST)
        if kind in ("@", "sizeof"):
            return self._indexed(part, operands)
        if kind in ("/", "%"):
            self._require(operands[1], part.operands[1], division_by_zero)
        return _operation(kind, operands[0], operands[-1])

    def _indexed(self, part: Expression, operands: list[Term]) -> Term:
        name = part.operands[0].token.text
        kinds = self._model.possible_kinds(name) if part.operands[0].kind == NAME else SHORT
        if part.kind == "@":
            self._require_index(name, kinds, part.operands[1], operands[1])
        if kinds == SHORT | BUFF:
            return ap.Wrap(ap.Opaque([_buff(name), *operands]), BITS)
        if part.kind == "sizeof":
            return ap.Length(_buff(name)) if kinds == BUFF else BITS
        if kinds == BUFF:
            return ap.Wrap(ap.Item(_buff(name), operands[1]), BITS)
        return _boolean(Binary("!=", Binary("&", operands[0], Binary("<<", 1, operands[1])), 0))


def _operation(kind: str, left: Term, right: Term) -> Term:
    """A prefix operator's operand is both `left` and `right`."""
    if kind in COMPARISONS:
        return _boolean(Binary(kind, left, right))
    first, second = _truth(left), _truth(right)
    if first and second and kind in ("&", "|", "!"):
        return _boolean(Binary("==", first, 0) if kind == "!" else Binary(kind * 2, first, second))
    if kind == ABSOLUTE:
        kind, right = "*", Binary("-", Binary(">", left, 0), Binary("<", left, 0))
    elif kind in (NEGATE, "!"):
        kind, left = "-", 0 if kind == NEGATE else -1
    return ap.Wrap(Binary(kind, left, right), BITS)


def _boolean(test: Binary) -> Binary:
    return Binary("-", 0, test)


def _truth(term: Term) -> Term | None:
    """The test inside a `_boolean`. All other arithmetic is inside a Wrap."""
    return term.right if isinstance(term, Binary) else None


def _between(low: int, term: Term, high: int) -> Term:
    return Binary("&&", Binary(">=", term, low), Binary("<=", term, high))


def _buff(name: str) -> str:
    return f"{name}\0buff"


def _variables(name: str, kinds: int) -> list[str]:
    return [variable for kind, variable in ((SHORT, name), (BUFF, _buff(name))) if kinds & kind]
