"""The returns of subroutines. A caller stores a constant and jumps, and tests of it lead back."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1
from pentaglot_analyzers.languages.pongo.syntax.expressions import FALSE, TRUE, evaluate
from pentaglot_analyzers.languages.pongo.syntax.statements import ASSIGN, BRANCH, JUMPS, STORE

_MOST_CALLERS = 50


class ReturnTable(NamedTuple):
    """Where a run of conditional jumps leads for each value of the one variable that they test."""

    variable: str
    targets: dict[int, int]
    otherwise: int


def has_many_callers(model: Model) -> bool:
    """Whether a subroutine has more callers than the abstract interpreter can be relied on to keep apart."""
    if max(Counter(model.names_of("short", ASSIGN)).values(), default=0) <= _MOST_CALLERS:
        return False
    tested = {name for _, branch in model.of_kind(BRANCH) for name in branch.reads}
    return any(name in tested and len(values) > _MOST_CALLERS for name, values in _selectors(model).items())


def return_tables(model: Model) -> dict[int, ReturnTable]:
    """The tables, by their first statement."""
    selectors = {name: values for name, values in _selectors(model).items() if len(values) <= _MOST_CALLERS}
    tables, end = {}, 0
    for first, branch in model.of_kind(BRANCH):
        if first < end or len(branch.reads) != 1 or (name := branch.reads[0]) not in selectors:
            continue
        targets: dict[int, int] = {}
        end = first
        while (taken := _taken_for(model, end, name, selectors[name])) is not None:
            targets = dict.fromkeys(taken, model.destination(model.statements[end].name)) | targets
            end += 1
        if targets:
            tables[first] = ReturnTable(name, targets, end)
    return tables


def _selectors(model: Model) -> dict[str, set[int]]:
    """The values of each variable that is given only constants, at least once on the way to a `goto`."""
    given: dict[str, set[int | None]] = defaultdict(set)
    passed: set[str] = set()
    recent: set[str] = set()
    for _, statement in model.of_kind("short", "buff", ASSIGN, STORE, "lbl", *JUMPS):
        if statement.kind in ("lbl", *JUMPS):
            passed |= recent if statement.kind == "goto" else set()
            recent = set()
        else:
            given[statement.name].add(statement.stored_constant)
            recent.add(statement.name)
    return {
        name: {value for value in given[name] if value is not None}
        for name in passed
        if None not in given[name]
    }


def _taken_for(model: Model, index: int, name: str, values: set[int]) -> list[int] | None:
    """The values for which a statement jumps, if it is a jump that they decide and that cannot fail."""
    if index == len(model.statements):
        return None
    branch = model.statements[index]
    if not (branch.kind == BRANCH and branch.value and branch.name in model.labels):
        return None
    outcomes = {value: evaluate(branch.value, {name: value}.get, lambda _: None) for value in values}
    if None in outcomes.values() or not (model.dialect == B1 or {TRUE, FALSE} >= {*outcomes.values()}):
        return None
    return [value for value, outcome in outcomes.items() if outcome == TRUE]
