"""KNL's scopes and stack, for the debugger."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import preview
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.names import LABEL
from pentaglot_analyzers.languages.knl.spec.values import number_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import BLOCK_CELLS, FIRST_ADDRESS, LABELS, NUMBERS
from pentaglot_interpreters.assignment import checked_integer, checked_string
from pentaglot_interpreters.inspection import Inspector, Items, Outline, Place, Scalar, Scope, Variable
from pentaglot_interpreters.ir.nodes import Binary, Choose, Const, Expr, Item, Operator
from pentaglot_interpreters.languages.knl import runtime, slots, stack
from pentaglot_interpreters.languages.knl.layout import MemoryLayout
from pentaglot_interpreters.languages.knl.lower import KnlProgram, lower
from pentaglot_interpreters.languages.knl.slots import MEMORY, TEXT_KINDS, Binding
from pentaglot_interpreters.machine import Fault, Machine
from pentaglot_interpreters.registry import checked

_MOST_SCOPES = 20
_MOST_VALUES = 50
_PREVIEWED_ITEMS = 8
_LONGEST_TEXT = 10_000
_FLAT_KINDS = {"array var", *TEXT_KINDS}


class KnlInspector(Inspector):
    """The debugger's view of a KNL program: frames as scopes, and cells as variables."""

    def __init__(self, program: KnlProgram) -> None:
        self._layout = program.layout
        self._names = list(program.layout.numbers)

    def scopes(self, machine: Machine, frame: int) -> list[Scope]:
        """Innermost first. Frames that declare nothing are left out, however many have piled up."""
        view = _View(machine, self._layout)
        current = list(map(slots.unpacked, machine.slots[slots.BINDINGS.number]))
        shadowed = machine.slots[slots.SHADOWED.number]
        bindings = list(current)
        levels: dict[int, list[Variable]] = {}
        for level, earlier, name in zip(shadowed[-1:0:-3], shadowed[-2:0:-3], shadowed[-3:0:-3], strict=True):
            is_shadowed = bindings[name] is not current[name]
            if level in levels or len(levels) < _MOST_SCOPES or not is_shadowed:
                variable = view.variable(self._names[name], bindings[name], is_shadowed)
                levels.setdefault(level, []).append(variable)
            bindings[name] = slots.unpacked(earlier)
        outermost = [
            view.variable(self._names[name], binding, binding is not current[name])
            for name, binding in sorted(enumerate(bindings), key=lambda pair: pair[1])
            if binding[0]
        ]
        labels = [variable for variable in outermost if variable.type == LABEL]
        return [
            *(Scope(f"Frame {level}", variables[::-1]) for level, variables in levels.items()),
            Scope("Globals", [variable for variable in outermost if variable.type != LABEL], is_global=True),
            Scope("Stack", view.operands(), is_stack=True),
            *([Scope("Labels", labels, is_global=True)] if labels else []),
        ]

    def entries(self) -> dict[str, int]:
        return {name: self._layout.after_label(name) for name in self._layout.label_addresses}

    def outline(self) -> Outline:
        layout, model = self._layout, self._layout.model
        landings = cache(lambda labels: frozenset(map(layout.after_label, labels)))

        def targets(index: int) -> frozenset[int]:
            if name := layout.steps[index].name:
                return landings(model.jumps.targets(name))
            with suppress(Fault):
                if operand := layout.steps[index].operand:
                    return frozenset({layout.jump_target(number_of(operand.text))})
            return frozenset()

        return Outline(
            lambda _: ("false", "true"),
            markers={index for index, step in enumerate(layout.steps) if step.op == "label"},
            closers={index for index, step in enumerate(layout.steps) if step.op == "end"},
            calls=self._calls(),
            targets=targets,
            goes_anywhere=model.jumps.has_unknown_targets,
        )

    def _calls(self) -> dict[int, int]:
        """A call takes a label's value, and jumps to another label from just above that one."""
        layout, calls = self._layout, {}
        mentioned: set[str] = set()
        for index, step in enumerate(layout.steps):
            if step.op == "label":
                jump = layout.steps[index - 1]
                if step.name in mentioned and jump.op == "goto" and layout.model.names.is_label(jump.name):
                    calls[index - 1] = layout.after_label(step.name)
                mentioned.clear()
            elif step.op != "goto" and step.name in layout.label_addresses:
                mentioned.add(step.name)
        return calls

    def operand(self, name: str, position: int) -> Expr | None:
        kinds = self._layout.model.names.kinds(name)
        return self._value(name) if kinds and kinds <= NUMBERS | LABELS else None

    def part_operand(self, name: str, selectors: Sequence[Expr | str], position: int) -> Expr | None:
        kinds = self._layout.model.names.kinds(name)
        if len(selectors) != 1 or isinstance(selectors[0], str) or not kinds or not kinds <= _FLAT_KINDS:
            return None
        return Item(MEMORY, Binary(Operator.ADD, self._value(name), selectors[0]))

    def _value(self, name: str) -> Expr:
        address = stack.address_of(self._layout.numbers[name])
        # With no binding there is no value, and the division raises so that the debugger takes a look.
        return Choose(address, Item(MEMORY, address), Binary(Operator.UNSIGNED_QUOTIENT, Const(1), address))

    def jump_error(self, machine: Machine, target: int) -> str | None:
        flow = self._layout.model.flow
        state = flow.before[self._layout.event(target)] if target < len(self._layout.steps) else None
        if state and state.level > len(machine.slots[slots.FRAMES.number]):
            return "That place is inside a `then` block whose frame is not open."
        return None


class _View:
    """A machine's memory at one moment, read as variables."""

    def __init__(self, machine: Machine, layout: MemoryLayout) -> None:
        self._slots = machine.slots
        self._memory: list[int] = machine.slots[MEMORY.number]
        self._layout = layout

    def variable(self, name: str, binding: Binding, is_shadowed: bool) -> Variable:
        address, kind, _ = binding
        notes = ["shadowed"] * is_shadowed + ["popped"] * (address >= self._slots[slots.TOP.number])
        return self._cell(name, kind, address)._replace(note=", ".join(notes))

    def operands(self) -> list[Variable]:
        """The values of the innermost frame, top first, without its variables."""
        named = {binding >> slots.ADDRESS_SHIFT for binding in self._slots[slots.BINDINGS.number]}
        base, top = self._slots[slots.BASE.number], self._slots[slots.TOP.number]
        unnamed = (address for address in range(top - 1, base - 1, -1) if address not in named)
        addresses = list(islice(unnamed, _MOST_VALUES + 1))
        values = [
            self._cell(f"top-{depth}" if depth else "top", "var", address)
            for depth, address in enumerate(addresses[:_MOST_VALUES])
        ]
        if len(addresses) > _MOST_VALUES:
            below = Items(addresses[-1] + 1 - base, lambda n: self._cell(f"[{n}]", "var", addresses[-1] - n))
            values.append(Variable("below", "cells", f"{below.length} more", items=below))
        return values

    def _cell(self, name: str, kind: str, address: int) -> Variable:
        value = self._memory[address]
        place = Place(MEMORY.number, range(address, address + 1))
        if kind == LABEL:
            return Variable(name, kind, str(value), value, 64)
        assign = _assigner(address, kind)
        is_pointer = kind == "string" or kind.startswith("array")
        if not is_pointer or not FIRST_ADDRESS <= value < len(self._memory):
            if kind == "string" and not value:
                return Variable(name, kind, "", "", place=place, assign=_text_assigner(address, 0))
            bits = 8 if kind == "char" else 64
            return Variable(name, kind, str(value), value, bits, place=place, assign=assign)
        item_kind = "char" if kind == "string" else kind.removeprefix("array ")
        room = self._room(value)
        if kind not in TEXT_KINDS:
            items = Items(1 if room is None else room, lambda n: self._cell(f"[{n}]", item_kind, value + n))
            shown = preview(self._memory[value : value + min(items.length, _PREVIEWED_ITEMS)], items.length)
            return Variable(name, kind, f"{{{shown}}}", items=items, place=place)
        cells = self._memory[value : value + _LONGEST_TEXT]
        length = cells.index(0) if 0 in cells else len(cells)
        count = room if room and kind != "string" else length
        items = Items(count, lambda n: self._cell(f"[{n}]", item_kind, value + n))
        text = runtime.decoded(cells[:length]).encode("utf-8", "surrogateescape").decode("utf-8", "replace")
        assign = _text_assigner(address, room or 0)
        return Variable(name, kind, text, text, items=items, place=place, assign=assign)

    def _room(self, address: int) -> int | None:
        """The cells from an address to the end of its array, list literal or allocation, if it has one."""
        heap: list[int] = self._slots[slots.HEAP.number]
        block = (address - self._layout.heap_start) // BLOCK_CELLS
        if block < 0 or not heap[block]:
            return None
        owner = heap[block]
        length: int | None = self._slots[slots.LENGTHS.number].get(owner)
        if length is not None and address <= owner + length:
            return owner + length - address
        literal = self._layout.contents.get(owner, ())
        if address < owner + len(literal):
            return owner + len(literal) - address
        return owner + heap.count(owner) * BLOCK_CELLS - address


def _assigner(address: int, kind: str) -> Callable[[Machine, Scalar], None]:
    def assign(machine: Machine, value: Scalar) -> None:
        number = checked_integer(value, 8, signed=False) if kind == "char" else checked_integer(value, 64)
        machine.slots[MEMORY.number][address] = number

    return assign


def _text_assigner(address: int, room: int) -> Callable[[Machine, Scalar], None]:
    def assign(machine: Machine, value: Scalar) -> None:
        cells = runtime.cells_of(checked_string(value))
        if len(cells) > room:
            raise RequestError(f"This variable points at room for {max(room - 1, 0)} bytes of text.")
        memory = machine.slots[MEMORY.number]
        memory[memory[address] : memory[address] + len(cells)] = cells

    return assign


inspector = checked(Model, lower, KnlInspector)
