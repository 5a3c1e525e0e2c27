"""Python lines for the operations that do not jump, with the checks that data breakpoints need."""

from __future__ import annotations

import marshal
from array import array
from collections.abc import Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from pentaglot_interpreters.codegen.expressions import Expressions
from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.ir.nodes import Op, Slot
from pentaglot_interpreters.machine import Fault

if TYPE_CHECKING:
    from pentaglot_interpreters.inspection import Place


class Signal(Enum):
    """Why generated code came back early. A watched Place that was written is a signal too."""

    TRAP = auto()
    FALLBACK = auto()
    INTERRUPT = auto()


def _fingerprint(value: Any, place: Place) -> bytes | None:
    if place.items is not None:
        value = value[place.items.start : place.items.stop] if isinstance(value, list) else None
    try:
        return marshal.dumps(value, 2)  # Later versions depend on reference counts.
    except ValueError:
        return None


class Operations:
    """The writer of a region's lines. `origins` has each line's statement and its uncounted steps."""

    def __init__(self, watched: Sequence[Place]) -> None:
        self.expressions = Expressions()
        self.lines: list[str] = []
        self.origins: list[tuple[int, int]] = []
        self.assigned: set[int] = set()
        self._watched = watched
        self._position = 0
        # Storing in this and reading back is CPython's cheapest way to round to 32 bits.
        self._float_cell = memoryview(array("f", (0.0,)))

    def at(self, position: int, uncounted_steps: int) -> None:
        self._position = position
        self.expressions.new_statement(uncounted_steps)

    def line(self, depth: int, text: str) -> None:
        self.lines.append(" " * depth + text)
        self.origins.append((self._position, self.expressions.uncounted_steps))

    def signal(self, what: object) -> str:
        return f"signals.append({self.expressions.constant(what)})"

    def leave(self, depth: int, position: object, steps: int) -> None:
        self.count(depth, steps)
        self.line(depth, f"return {position}")

    def count(self, depth: int, steps: int) -> None:
        if steps:
            self.line(depth, f"steps += {steps}")

    def may_write_watched(self, ops: Sequence[Op]) -> bool:
        return bool(self._watched) and any(
            place.slot == slot
            for op in nodes.parts(ops)
            for slot in _changed_slots(op)
            for place in self._watched
        )

    def write(self, depth: int, ops: Sequence[Op]) -> None:
        for op in ops:
            if isinstance(op, nodes.If):
                self._if(depth, op)
            elif self._watched:
                self._watching(depth, op)
            else:
                self._plain(depth, op)

    def _if(self, depth: int, op: nodes.If) -> None:
        self.line(depth, f"if {self.expressions.text(op.condition)}:")
        self.write(depth + 1, op.then)
        if not op.then:
            self.line(depth + 1, "pass")
        if op.otherwise:
            self.line(depth, "else:")
            self.write(depth + 1, op.otherwise)

    def _plain(self, depth: int, op: Op) -> None:
        text, constant = self.expressions.text, self.expressions.constant
        match op:
            case nodes.Assign(target, value):
                if isinstance(target, Slot):
                    self.assigned.add(target.number)
                if isinstance(value, nodes.Float32):
                    cell = constant(self._float_cell)
                    self.line(depth, f"{cell}[0] = {text(value.value)}; {text(target)} = {cell}[0]")
                else:
                    self.line(depth, f"{text(target)} = {text(value)}")
            case nodes.Store(container, at, value):
                index = f"(stored_at := {text(at)})" if self._watched else text(at)
                self.line(depth, f"{text(container)}[{index}] = {text(value)}")
            case nodes.Append(container, value):
                self.line(depth, f"{text(container)}.append({text(value)})")
            case nodes.Do(call):
                self.line(depth, text(call))
            case nodes.Warn(rule, message, once):
                self.line(depth, f"devices.warn({self._position}, {constant(rule)}, {text(message)}, {once})")
            case nodes.Fail(rule, message):
                self.line(depth, f"raise {constant(Fault)}({constant(rule)}, {text(message)})")
            case nodes.Fallback():
                self.line(depth, self.signal(Signal.FALLBACK))
                self.leave(depth, self._position, self.expressions.uncounted_steps)
            case _:
                raise AssertionError(op)

    def _watching(self, depth: int, op: Op) -> None:
        """A plain store counts even if the value stays. What the runtime does is seen by comparing."""
        indirect = {slot for part in nodes.parts([op]) if part is not op for slot in _changed_slots(part)}
        tests = []
        for number, place in enumerate(self._watched):
            is_target = place.slot in _changed_slots(op)
            if is_target and place.items is None:
                tests.append(("True", place))
            elif is_target and place.items is not None and isinstance(op, nodes.Store):
                tests.append((f"{place.items.start} <= stored_at < {place.items.stop}", place))
            if place.slot in indirect or (is_target and place.items and not isinstance(op, nodes.Store)):
                look = self.expressions.text(nodes.Call(_fingerprint, (Slot(place.slot), nodes.Const(place))))
                self.line(depth, f"seen{number} = {look}")
                tests.append((f"seen{number} != {look}", place))
        self._plain(depth, op)
        for test, place in tests:
            self.line(depth, f"if {test}: {self.signal(place)}")


def _changed_slots(part: object) -> list[int]:
    """The slots that an operation or expression may itself change."""
    match part:
        case nodes.Assign(Slot(slot), _) | nodes.Store(Slot(slot), _, _):
            return [slot]
        case nodes.Append(Slot(slot), _) | nodes.Take(Slot(slot), _):
            return [slot]
        case nodes.Call(_, arguments):
            return [argument.number for argument in arguments if isinstance(argument, Slot)]
    return []
