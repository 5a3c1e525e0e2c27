"""Granite's variables and calls, for the debugger."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.spec.values import stored, value_of
from pentaglot_interpreters.assignment import checked_integer, checked_string
from pentaglot_interpreters.inspection import Frame, Inspector, Outline, Place, Scalar, Scope, Variable
from pentaglot_interpreters.ir.nodes import Expr
from pentaglot_interpreters.languages.granite.lower import RETURN_STACK, GraniteProgram, lower, normalized
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.registry import checked


class GraniteInspector(Inspector):
    """The debugger's view of a Granite machine. Frames come from the return stack."""

    def __init__(self, program: GraniteProgram) -> None:
        self._program = program
        self._model = program.model

    def frames(self, machine: Machine) -> Iterator[Frame]:
        position = machine.position
        pushes = machine.slots[RETURN_STACK.number]
        for level in range(self.depth(machine) - 2, -1, -1):
            resume = self._program.resumes[pushes[level]]
            call = self._model.instructions[resume - 1]
            yield Frame(call.arguments[0].text if call.arguments else "(no label)", position, resume)
            position = resume - 1
        yield Frame("main", position)

    def depth(self, machine: Machine) -> int:
        """Between a `:#` and its jump, the call has not begun."""
        pushes = machine.slots[RETURN_STACK.number]
        is_pending = bool(pushes) and pushes[-1] + 1 == machine.position < self._program.resumes[pushes[-1]]
        return len(pushes) + 1 - is_pending

    def scopes(self, machine: Machine, frame: int) -> list[Scope]:
        slots = {name: self._program.slot(name).number for name in self._model.variables}
        held = [(name, slot) for name, slot in slots.items() if machine.slots[slot] is not None]
        return [Scope("Variables", [_variable(name, slot, machine.slots[slot]) for name, slot in held])]

    def entries(self) -> dict[str, int]:
        return self._model.labels

    def outline(self) -> Outline:
        symbols, resumes = [each.symbol for each in self._model.instructions], self._program.resumes
        calls = {push + 1: resume for push, resume in resumes.items() if resume > push + 1}
        targets = frozenset(resumes.values())
        return Outline(
            lambda _: ("true", "false"),
            markers={index for index, symbol in enumerate(symbols) if symbol == "@"},
            calls=calls,
            returns=() if targets else range(len(symbols)),
            targets=lambda _: targets,
        )

    def operand(self, name: str, position: int) -> Expr | None:
        return normalized(self._program.slot(name)) if name in self._model.variables else None


def _variable(name: str, slot: int, held: int | str) -> Variable:
    value = value_of(held) if isinstance(held, str) else held
    is_integer = isinstance(value, int)

    def assign(machine: Machine, new: Scalar) -> None:
        is_numeric_text = isinstance(new, str) and isinstance(value_of(new), int)
        takes_text = is_numeric_text or not is_integer
        machine.slots[slot] = stored(checked_string(new)) if takes_text else checked_integer(new, 64)

    kind, bits = ("integer", 64) if is_integer else ("string", None)
    return Variable(name, kind, str(held), value, bits, place=Place(slot), assign=assign)


inspector = checked(Model, lower, GraniteInspector)
