"""Each variable's life across jumps. The interpreter drops checks on this, so it must be sound.

A run gets past a use only if the name exists. Where it never does, the set of kinds becomes empty, and
nothing more is said about that name on that path: one mistake, one message.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pentaglot_analyzers.flow.graph import EXIT, FlowGraph
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.lazy import lazy
from pentaglot_analyzers.pongo.expressions import TRUE
from pentaglot_analyzers.pongo.model import Model
from pentaglot_analyzers.pongo.statements import (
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
from pentaglot_analyzers.pongo.vocabulary import B1

_LIFE_CHANGES = frozenset(("short", "buff", "smash", "smashall"))
_AFTER_SMASH = bytes(
    held & ~(SHORT | BUFF) | SMASHED if held & (SHORT | BUFF) else held for held in range(256)
)

# What a name must not be when it is declared, and when it is smashed.
NOT_TO_DECLARE = PRESENT
NOT_TO_SMASH = ABSENT | LABEL


class Doubt(NamedTuple):
    """At `statement`, a name may be any of `held`, and some of that is `forbidden` there."""

    statement: int
    name: str
    forbidden: int
    held: int


class Flow:
    """`settled` tells, for some conditional jumps, whether they are always or never taken."""

    def __init__(self, model: Model, settled: Mapping[int, bool] | None = None) -> None:
        self._model = model
        branches: dict[int, Sequence[int]] = {index: (EXIT,) for index, _ in model.of_kind("exit")}
        # Landing on a label is the same as landing after it, and makes fewer blocks.
        landings = {
            name: index if model.statements[index].value is None else model.destination(name)
            for name, index in model.labels.items()
        }
        for index, statement in model.of_kind(*JUMPS):
            target = landings.get(statement.name, EXIT)
            is_taken = settled[index] if settled and index in settled else _is_taken(statement)
            if is_taken is not False:
                branches[index] = (target,) if is_taken else (index + 1, target)
        self.graph = FlowGraph(len(model.statements), branches)

    @lazy
    def kinds(self) -> KindFlow:
        model = self._model
        initial = bytearray([UNDECLARED]) * len(model.variables)
        if model.dialect == B1:
            for name in model.labels.keys() & model.variables.keys():
                initial[model.variables[name]] = LABEL
        return KindFlow(self.graph, bytes(initial), self._advance)

    @lazy
    def doubts(self) -> list[Doubt]:
        """Every check on a name that some run might fail."""
        doubts: list[Doubt] = []
        for statements, kinds in self.kinds.blocks():
            self._advance(statements, kinds, doubts)
        return doubts

    def _advance(self, statements: range, kinds: bytearray, doubts: list[Doubt] | None = None) -> None:
        variables, all_statements = self._model.variables, self._model.statements
        for index in statements:
            statement = all_statements[index]
            for name, forbidden in statement.needs:
                if kinds[variables[name]] & forbidden:
                    if doubts is not None:
                        doubts.append(Doubt(index, name, forbidden, kinds[variables[name]]))
                    kinds[variables[name]] &= PRESENT
            if statement.kind in _LIFE_CHANGES:
                self._change_life(index, statement, kinds, doubts)

    def _change_life(
        self, index: int, statement: Statement, kinds: bytearray, doubts: list[Doubt] | None
    ) -> None:
        if statement.kind == "smashall":
            kinds[:] = kinds.translate(_AFTER_SMASH)
            return
        number = self._model.variables[statement.name]
        held = kinds[number]
        forbidden = NOT_TO_SMASH if statement.kind == "smash" else NOT_TO_DECLARE
        if doubts is not None and held & forbidden:
            doubts.append(Doubt(index, statement.name, forbidden, held))
        if statement.kind == "smash":
            kinds[number] = _AFTER_SMASH[held]
        elif held & ~LABEL:
            kinds[number] = SHORT if statement.kind == "short" else BUFF


def _is_taken(jump: Statement) -> bool | None:
    if jump.kind == "goto":
        return True
    return None if jump.value is None or jump.value.exact is None else jump.value.constant == TRUE
