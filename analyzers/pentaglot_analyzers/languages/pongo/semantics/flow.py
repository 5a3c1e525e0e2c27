"""Pongo's lifetime analysis: whether each variable exists at each statement, and as what.

The interpreter relies on it to drop run-time checks, so it must be sound. A run gets past a use only if
the name exists. Where it never does, the set of kinds becomes empty, and nothing more is said about that
name on that path: one mistake, one message.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from pentaglot_analyzers.flow.graph import EXIT, FlowGraph
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.flow.lookback import Lookback
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1
from pentaglot_analyzers.languages.pongo.syntax.expressions import TRUE
from pentaglot_analyzers.languages.pongo.syntax.statements import (
    ABSENT,
    BUFF,
    JUMPS,
    LABEL,
    PRESENT,
    SHORT,
    SMASHED,
    UNDECLARED,
    Statement,
)

# What a name must not be when it is declared, and when it is smashed.
NOT_TO_DECLARE = PRESENT
NOT_TO_SMASH = ABSENT | LABEL

# These tables map the kinds that a name may have before a statement to those after it.
_AFTER_SMASH = bytes(held & ~(SHORT | BUFF) | SMASHED * bool(held & (SHORT | BUFF)) for held in range(256))
_LIFETIME_CHANGES = {
    "short": (NOT_TO_DECLARE, bytes(SHORT if held & ~LABEL else held for held in range(256))),
    "buff": (NOT_TO_DECLARE, bytes(BUFF if held & ~LABEL else held for held in range(256))),
    "smash": (NOT_TO_SMASH, _AFTER_SMASH),
}


class UnprovenCheck(NamedTuple):
    """A run-time check on a name that the analysis cannot prove to pass.

    At `statement`, a name may be any of `held`, and some of that is `forbidden` there.
    """

    statement: int
    name: str
    forbidden: int
    held: int


class Flow:
    """The control-flow graph and its solved lifetimes. `unproven` is in text order."""

    def __init__(self, model: Model) -> None:
        branches: dict[int, Sequence[int]] = {index: (EXIT,) for index, _ in model.of_kind("exit")}
        # Landing on a label is the same as landing after it, and makes fewer blocks.
        landings = {
            name: index if model.statements[index].value is None else model.destination(name)
            for name, index in model.labels.items()
        }
        for index, statement in model.of_kind(*JUMPS):
            target = landings.get(statement.name, EXIT)
            is_taken = _is_taken(statement)
            if is_taken is not False:
                branches[index] = (target,) if is_taken else (index + 1, target)
        self.graph = FlowGraph(len(model.statements), branches)
        self.lookback = Lookback(self.graph)
        self.kinds, self.unproven = solve_lifetimes(model, self.graph, range(len(model.statements)))


def solve_lifetimes(
    model: Model, graph: FlowGraph, originals: Sequence[int]
) -> tuple[KindFlow, list[UnprovenCheck]]:
    """`originals` gives the model's statement for each of the graph's."""
    initial = bytearray([UNDECLARED]) * len(model.variables)
    if model.dialect == B1:
        for name in model.labels.keys() & model.variables.keys():
            initial[model.variables[name]] = LABEL
    # The solver's last visit to a block starts from the final state, so that visit's checks stand.
    by_block: dict[int, list[UnprovenCheck]] = {}

    def advance(statements: range, kinds: bytearray) -> None:
        by_block[statements.start] = _advance(model, originals[statements.start : statements.stop], kinds)

    solved = KindFlow(graph, bytes(initial), advance)
    return solved, sorted(chain.from_iterable(by_block.values()), key=attrgetter("statement"))


def _advance(model: Model, statements: Sequence[int], kinds: bytearray) -> list[UnprovenCheck]:
    variables, all_statements = model.variables, model.statements
    unproven = []
    for index in statements:
        statement = all_statements[index]
        for name, forbidden in statement.needs:
            if kinds[variables[name]] & forbidden:
                unproven.append(UnprovenCheck(index, name, forbidden, kinds[variables[name]]))
                kinds[variables[name]] &= PRESENT
        if statement.kind in _LIFETIME_CHANGES:
            number = variables[statement.name]
            held = kinds[number]
            forbidden, after = _LIFETIME_CHANGES[statement.kind]
            if held & forbidden:
                unproven.append(UnprovenCheck(index, statement.name, forbidden, held))
            kinds[number] = after[held]
        elif statement.kind == "smashall":
            kinds[:] = kinds.translate(_AFTER_SMASH)
    return unproven


def _is_taken(jump: Statement) -> bool | None:
    if jump.kind == "goto":
        return True
    return None if jump.value is None or jump.value.exact is None else jump.value.constant == TRUE
