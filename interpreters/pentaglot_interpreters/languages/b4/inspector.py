"""Blizzard 4's call stack and variables, for the debugger. All of it is read from the word memory."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.b4.semantics import declarations
from pentaglot_analyzers.languages.b4.semantics.declarations import MAIN, Key, Storage
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.memory_map import ALU_A, ALU_B
from pentaglot_analyzers.languages.b4.spec.types import BOOL, Type
from pentaglot_analyzers.languages.b4.syntax.tree import Declare
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.inspection import Frame, Inspector, Outline, Scope, Variable
from pentaglot_interpreters.ir.builders import plus
from pentaglot_interpreters.ir.nodes import Binary, Const, Expr, Item, Operator, Wrap
from pentaglot_interpreters.languages.b4.arithmetic import as_word
from pentaglot_interpreters.languages.b4.lower import B4Program, lower
from pentaglot_interpreters.languages.b4.slots import MEMORY, STACK
from pentaglot_interpreters.languages.b4.viewer import Viewer
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.registry import checked

_RESIZES = re.compile(r"\.(?:append|insert|pop)\b")
_SCOPES = {
    Storage.PARAMETER: "Arguments",
    Storage.LOCAL: "Locals",
    Storage.RESULT: "Locals",
    Storage.GLOBAL: "Globals",
    Storage.CONSTANT: "Constants",
}


class B4Inspector(Inspector):
    """The `Inspector` that walks the frames in the word memory."""

    def __init__(self, program: B4Program) -> None:
        self._program = program
        self._model = program.model

    def frames(self, machine: Machine) -> Iterator[Frame]:
        for position, _, resume in self._walk(machine):
            yield Frame(self._program.owner(position) or "main", position, resume)

    def depth(self, machine: Machine) -> int:
        return sum(1 for _ in self._walk(machine))

    def _walk(self, machine: Machine) -> Iterator[tuple[int, int, int | None]]:
        """Each frame's position, address and resume position.

        A program may overwrite its frames, so the walk ends where they make no sense or run in a circle.
        """
        memory, program = machine.slots[MEMORY.number], self._program
        position, address = machine.position, machine.slots[STACK.number]
        seen = set()
        while program.owner(position) != MAIN and address not in seen:
            seen.add(address)
            resume = program.resumes.get(memory[address & 0xFFFF])
            if resume is None or resume.call is None:
                break
            yield position, address, resume.position
            position, address = resume.call, memory[address + 1 & 0xFFFF] + program.stack_origin
        yield position, address, None

    def scopes(self, machine: Machine, frame: int) -> list[Scope]:
        position, address, _ = next(islice(self._walk(machine), frame, None))
        viewer = Viewer(machine.slots[MEMORY.number], self._model.addresses.strings)
        shown: dict[str, list[Variable]] = {"Arguments": [], "Locals": [], "Globals": [], "Constants": []}
        names = set()
        for variable in self._variables(position):
            at = self._model.addresses.of(variable) or address + variable.offset
            seen = viewer.variable(variable, at, is_list=variable.key in self._lists)
            shown[_SCOPES[variable.storage]].append(
                seen._replace(note="shadowed") if seen.name in names else seen
            )
            names.add(seen.name)
        registers = [viewer.word("alu.1", ALU_A), viewer.word("alu.2", ALU_B)]
        shown["Machine"] = [Variable("sp", "u16", str(address), address, 16), *registers]
        return [
            Scope(name, found, is_global=name in ("Globals", "Constants"))
            for name, found in shown.items()
            if found or name == "Locals"
        ]

    def _variables(self, position: int) -> list[declarations.Variable]:
        """The frame's variables that are declared by this statement, then the globals and constants."""
        here = self._program.span(position) if position < self._program.size else self._model.source.end
        visible = {each.key for each in self._model.visible(here.line).values()}
        in_frame = [
            variable
            for variable in self._program.variables(self._program.owner(position))
            if variable.key in visible and self._holds_a_value(variable, here)
        ]
        # Where `free` lets globals share a name, the one that is in force comes first.
        return in_frame + sorted(self._program.globals, key=lambda variable: variable.key not in visible)

    def _holds_a_value(self, variable: declarations.Variable, here: Span) -> bool:
        if variable.storage is Storage.RESULT:
            return variable.key in self._mentioned
        declared = self._model.definition(variable)
        if variable.storage is Storage.PARAMETER or declared is None or declared.line != here.line:
            return True
        return (
            not isinstance(self._model.line(here.line).statement, Declare) and here.column > declared.column
        )

    @lazy
    def _mentioned(self) -> set[Key]:
        return {mention.declaration.key for mention in self._model.mentions()}

    @lazy
    def _lists(self) -> set[Key]:
        """The arrays whose length the program changes. It uses the others up to their capacity."""
        lines = self._model.source.lines
        return {m.declaration.key for m in self._model.mentions() if _RESIZES.match(lines[m.line], m.end)}

    def entries(self) -> Mapping[str, int]:
        return self._program.entries

    def outline(self) -> Outline:
        program = self._program
        return Outline(
            lambda index: ("again", "done") if index in program.repeat_ends else ("false", "true"),
            implied=program.implied,
            calls={call: position for position, call in program.resumes.values() if call is not None},
            returns=range(program.size),
            start=program.first_statement,
            other_entries=program.taken_entries(),
            owner=program.owner,
        )

    def operand(self, name: str, position: int) -> Expr | None:
        return self.part_operand(name, (), position)

    def part_operand(self, name: str, selectors: Sequence[Expr | str], position: int) -> Expr | None:
        variable = next((each for each in self._variables(position) if each.name == name), None)
        if variable is None:
            return None
        fixed, kind = self._model.addresses.of(variable), variable.type
        address = plus(STACK, variable.offset) if fixed is None else Const(fixed)
        for selector in selectors:
            if isinstance(selector, str) and (member := kind.member(selector)):
                address, kind = plus(address, member.offset), member.type
            elif not isinstance(selector, str) and kind.item:
                offset = Binary(Operator.MULTIPLY, selector, Const(kind.item.size))
                address, kind = Binary(Operator.ADD, _word(address), offset), kind.item
            else:
                return None
        return _value(kind, address)

    def jump_error(self, machine: Machine, target: int) -> str | None:
        owner = self._program.owner(machine.position)
        if self._program.owner(target) == owner:
            return None
        return f"That line is outside {owner or 'the main program'}, so it needs another frame."


def _word(address: Expr) -> Expr:
    return Item(MEMORY, as_word(address))


def _value(kind: Type, address: Expr) -> Expr | None:
    value = _word(address)
    if kind == BOOL:
        return Binary(Operator.EQUAL, Binary(Operator.AND, value, Const(1)), Const(1))
    if not kind.is_integer:
        return None
    if kind.size == 2:
        value = Binary(Operator.OR, Binary(Operator.SHIFT_LEFT, value, Const(16)), _word(plus(address, 1)))
    return Wrap(value, kind.bits) if kind.signed else value


inspector = checked(Model, lower, B4Inspector)
