"""Python lines for the operations that do not jump, with the checks that data breakpoints need."""

from __future__ import annotations

import marshal
from array import array
from collections.abc import Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from pentaglot_interpreters.codegen.expressions import Expressions
from pentaglot_interpreters.codegen.nodes import Trail
from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.ir.nodes import Op, Slot
from pentaglot_interpreters.machine import Fault

if TYPE_CHECKING:
    from pentaglot_interpreters.counting import Counts
    from pentaglot_interpreters.inspection import Place

COMPUTED = -1
"""Stands for the statement whose number is in generated code's local `position`."""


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
    """The writer of a region's lines. `origins` has each line's statement and the trail before it.

    `tallied` has the counters that are kept in locals while the region runs.
    """

    def __init__(self, watched: Sequence[Place], counts: Counts | None) -> None:
        self.expressions = Expressions()
        self.lines: list[str] = []
        self.origins: list[tuple[int, Trail]] = []
        self.assigned: set[int] = set()
        self.tallied: set[int] = set()
        self._watched = watched
        self._counts = counts
        self._position = 0
        self._trail = Trail()
        # Storing in this and reading back is CPython's cheapest way to round to 32 bits.
        self._float_cell = memoryview(array("f", (0.0,)))

    def at(self, position: int, trail: Trail) -> None:
        self._position, self._trail = position, trail
        self.expressions.new_statement(trail.steps)

    def line(self, depth: int, text: str) -> None:
        self.lines.append(" " * depth + text)
        self.origins.append((self._position, self._trail))

    def signal(self, what: object) -> str:
        return f"signals.append({self.expressions.constant(what)})"

    def leave(self, depth: int, target: int, trail: Trail) -> None:
        self.count(depth, target, trail, is_in_loop=False)
        self.line(depth, f"return {'position' if target == COMPUTED else target}")

    def count(self, depth: int, target: int, trail: Trail, is_in_loop: bool) -> None:
        """Accounts for a trail that leads to `target`."""
        if trail.steps:
            self.line(depth, f"steps += {trail.steps}")
        if self._counts is None or not trail.statements:
            return
        if target == COMPUTED:
            counter = f"{self.expressions.constant(self._counts.landings(trail.statements))}[position]"
        else:
            index = self._counts.counter((*trail.statements, target))
            counter = f"hits{index}" if is_in_loop else f"hits[{index}]"
            if is_in_loop:
                self.tallied.add(index)
        self.line(depth, f"{counter} += 1")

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
                self.leave(depth, self._position, self._trail)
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
