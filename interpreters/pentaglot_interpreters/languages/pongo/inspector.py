"""Pongo's variables and label values, for the debugger."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.messages import preview
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1
from pentaglot_analyzers.languages.pongo.syntax.expressions import BITS
from pentaglot_analyzers.languages.pongo.syntax.statements import BUFF, SHORT
from pentaglot_interpreters.assignment import checked_integer
from pentaglot_interpreters.inspection import Inspector, Items, Outline, Place, Scalar, Scope, Variable
from pentaglot_interpreters.ir.nodes import Const, Expr, Item
from pentaglot_interpreters.languages.pongo.lower import PongoProgram, lower
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.registry import checked

_PREVIEWED_ELEMENTS = 16


class PongoInspector(Inspector):
    """The debugger's view of a Pongo machine."""

    def __init__(self, program: PongoProgram) -> None:
        self._program = program
        self._model = program.model

    def scopes(self, machine: Machine, frame: int) -> list[Scope]:
        model = self._model
        variables = [
            _buff(name, slot, held) if isinstance(held, list) else _short(name, slot, held)
            for name, slot in model.variables.items()
            if (held := machine.slots[slot]) is not None
        ]
        scopes = [Scope("Variables", variables)]
        if model.dialect == B1 and model.labels:
            numbers = {name: model.label_value(name) for name in model.labels}
            labels = [Variable(name, "label", str(value), value, BITS) for name, value in numbers.items()]
            scopes.append(Scope("Labels", labels))
        return scopes

    def entries(self) -> dict[str, int]:
        model = self._model
        destinations = {name: model.destination(name) for name in model.labels}
        return {name: at for name, at in destinations.items() if at < self._program.size}

    def outline(self) -> Outline:
        labels = {index for index, statement in enumerate(self._model.statements) if statement.kind == "lbl"}
        return Outline(lambda _: ("true", "false"), labels)

    def operand(self, name: str, position: int) -> Expr | None:
        if self._model.is_constant(name):
            return Const(self._model.label_value(name))
        return self._program.variables.slot(name) if self._model.possible_kinds(name) == SHORT else None

    def part_operand(self, name: str, selectors: Sequence[Expr | str], position: int) -> Expr | None:
        if self._model.possible_kinds(name) != BUFF or len(selectors) != 1 or isinstance(selectors[0], str):
            return None
        return Item(self._program.variables.slot(name), selectors[0])


def _short(name: str, slot: int, value: int, index: int | None = None) -> Variable:
    """A short, or the element `index` of a buff."""

    def assign(machine: Machine, new: Scalar) -> None:
        cells, at = (machine.slots, slot) if index is None else (machine.slots[slot], index)
        cells[at] = -new if isinstance(new, bool) else checked_integer(new, BITS)  # Pongo's `true` is -1.

    place = Place(slot, None if index is None else range(index, index + 1))
    return Variable(name, "short", str(value), value, BITS, place=place, assign=assign)


def _buff(name: str, slot: int, elements: list[int]) -> Variable:
    items = Items(len(elements), lambda index: _short(f"[{index}]", slot, elements[index], index))
    text = preview(elements[:_PREVIEWED_ELEMENTS], len(elements), " ")
    return Variable(name, "buff", text, items=items, place=Place(slot))


inspector = checked(Model, lower, PongoInspector)
