"""Pongo's lifetime analysis: whether each variable exists at each statement, and as what.

The interpreter relies on it to drop run-time checks, so it must be sound. A run gets past a use only if
the name exists. Where it never does, the set of kinds becomes empty, and nothing more is said about that
name on that path: one mistake, one message.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from pentaglot_analyzers.base.lazy import lazy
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
AFTER_SMASH = bytes(held & ~(SHORT | BUFF) | SMASHED * bool(held & (SHORT | BUFF)) for held in range(256))
_LIFETIME_CHANGES = {
    "short": (NOT_TO_DECLARE, bytes(SHORT if held & ~LABEL else held for held in range(256))),
    "buff": (NOT_TO_DECLARE, bytes(BUFF if held & ~LABEL else held for held in range(256))),
    "smash": (NOT_TO_SMASH, AFTER_SMASH),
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
    """The control-flow graph and its solved lifetimes, each worked out when first asked for."""

    def __init__(self, model: Model) -> None:
        self._model = model

    @lazy
    def graph(self) -> FlowGraph:
        model = self._model
        branches: dict[int, Sequence[int]] = dict.fromkeys(model.numbers_of("exit"), (EXIT,))
        for index, statement in model.of_kind(*JUMPS):
            if (taken := is_taken(statement)) is not False:
                target = landing(model, statement.name) if statement.name in model.labels else EXIT
                branches[index] = (target,) if taken else (index + 1, target)
        # Most edits move no jump.
        shape = len(model.statements), branches
        last = model.context.caches.kept(Flow, list[tuple[object, FlowGraph]])
        if not last or last[0][0] != shape:
            last[:] = [(shape, FlowGraph(*shape))]
        return last[0][1]

    @lazy
    def lookback(self) -> Lookback:
        return Lookback(self.graph)

    @property
    def kinds(self) -> KindFlow:
        return self._solved[0]

    @property
    def unproven(self) -> list[UnprovenCheck]:
        return self._solved[1]

    @lazy
    def _solved(self) -> tuple[KindFlow, list[UnprovenCheck]]:
        model = self._model
        return solve_lifetimes(model.statements, model.variables, self.graph, initial_kinds(model))


def landing(model: Model, label: str) -> int:
    """Where a jump leads. Landing on a label is the same as landing after it, and makes fewer blocks."""
    index = model.labels[label]
    return index if model.statements[index].value is None else model.destination(label)


def initial_kinds(model: Model) -> bytes:
    initial = bytearray([UNDECLARED]) * len(model.variables)
    if model.dialect == B1:
        for name in model.labels.keys() & model.variables.keys():
            initial[model.variables[name]] = LABEL
    return bytes(initial)


def solve_lifetimes(
    statements: Sequence[Statement], variables: Mapping[str, int], graph: FlowGraph, initial: bytes
) -> tuple[KindFlow, list[UnprovenCheck]]:
    """The checks are in text order. Any of the graph's statements past the given ones do nothing."""
    # The solver's last visit to a block starts from the final state, so that visit's checks stand.
    by_block: dict[int, list[UnprovenCheck]] = {}

    def advance(block: range, kinds: bytearray) -> None:
        by_block[block.start] = _advance(statements[block.start : block.stop], block.start, variables, kinds)

    solved = KindFlow(graph, initial, advance)
    return solved, sorted(chain.from_iterable(by_block.values()), key=attrgetter("statement"))


def _advance(
    statements: Sequence[Statement], first: int, variables: Mapping[str, int], kinds: bytearray
) -> list[UnprovenCheck]:
    unproven = []
    for index, statement in enumerate(statements, first):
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
            kinds[:] = kinds.translate(AFTER_SMASH)
    return unproven


def is_taken(jump: Statement) -> bool | None:
    """None if that depends on the run."""
    if jump.kind == "goto":
        return True
    return None if jump.value is None or jump.value.exact is None else jump.value.constant == TRUE
