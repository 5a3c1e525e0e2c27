"""Instrumentation that logs the writes to some places without leaving generated code.

It sees what a data breakpoint sees: a plain store counts even if the value stays, and what the runtime does
is found by comparing.
"""

from __future__ import annotations

import marshal
from collections.abc import Iterator, Sequence

from pentaglot_interpreters.inspection import Place
from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.ir.builders import plus
from pentaglot_interpreters.ir.nodes import (
    Assign,
    Binary,
    Call,
    Const,
    Expr,
    If,
    Op,
    Operator,
    Slot,
    Temp,
)
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program, StepKind

# Above those of any lowering.
_VALUE, _INDEX, _FIRST_LOOK = Temp(10_000), Temp(10_001), 10_002
_LEAVING = (nodes.Jump, nodes.Fail, nodes.Fallback)


class WriteLog:
    """The writes that a program, once rewritten, has made to `places`.

    They are noted in two more slots, after the machine's `slots` own, so that native code can do it.
    """

    def __init__(self, program: Program, places: Sequence[Place], slots: int) -> None:
        self._program = program
        self._places = places
        self._steps, self._positions = Slot(slots), Slot(slots + 1)

    def take(self, machine: Machine) -> tuple[list[int], list[int]]:
        """Starts an empty log. It gives the step count after each write, and the statement that made it."""
        steps, positions = machine.slots[self._steps.number :] or ([-1], [])
        machine.slots[self._steps.number :] = [-1], []
        return steps[1:], positions

    def rewrite(self, position: int, statement: nodes.Statement) -> nodes.Statement:
        ops, fast = statement
        if fast is not None:
            last = position + fast.covers - 1
            note = self._note(last, fast.steps)
            is_exact = self._writes_only_at_end(fast.ops, last)
            fast = fast._replace(ops=self._logging(fast.ops, note)) if is_exact else None
        is_step = self._program.step_kind(position) is not StepKind.SYNTHETIC
        return nodes.Statement(self._logging(ops, self._note(position, int(is_step))), fast)

    def _writes_only_at_end(self, ops: Sequence[Op], last: int) -> bool:
        """A fast path has no moments inside it, so an earlier write needs the plain statements."""
        if not any(map(self._may_write, nodes.parts(ops))):
            return True
        plain = nodes.parts(self._program.statement(last).ops)
        ends_in_store = any(isinstance(part, nodes.Store) and self._may_write(part) for part in plain)
        return ends_in_store and not any(map(self._may_write, nodes.parts(ops[:-1])))

    def _note(self, position: int, steps: int) -> Op:
        now = plus(nodes.StepCount(), steps)
        is_first = Binary(Operator.NOT_EQUAL, nodes.Item(self._steps, Const(-1)), now)
        return If(is_first, [nodes.Append(self._steps, now), nodes.Append(self._positions, Const(position))])

    def _may_write(self, part: object) -> bool:
        return any(_may_write(part, place) for place in self._places)

    def _logging(self, ops: Sequence[Op], note: Op) -> list[Op]:
        return [new for op in ops for new in self._logged(op, note)]

    def _logged(self, op: Op, note: Op) -> Iterator[Op]:
        if isinstance(op, If):
            condition = op.condition
            if any(map(self._may_write, nodes.parts([condition]))):
                yield from self._logged(Assign(_VALUE, condition), note)
                condition = _VALUE
            yield If(condition, self._logging(op.then, note), self._logging(op.otherwise, note))
        elif isinstance(op, _LEAVING) or not any(map(self._may_write, nodes.parts([op]))):
            yield op
        elif isinstance(op, nodes.JumpTo):
            yield from self._logged(Assign(_VALUE, op.target), note)
            yield nodes.JumpTo(_VALUE)
        else:
            yield from self._checked(op, note)

    def _checked(self, op: Op, note: Op) -> Iterator[Op]:
        first: list[Op] = []
        after: list[Op] = []
        inner = [part for part in nodes.parts([op]) if part is not op]
        for number, place in enumerate(self._places):
            items, is_target = place.items, _may_write(op, place)
            if is_target and (items is None or (isinstance(op, nodes.Store) and isinstance(op.at, Const))):
                after.append(note)
                continue
            if is_target and items is not None and isinstance(op, nodes.Store):
                after.append(If(_is_among(_INDEX, items), [note]))
                first, is_target = [Assign(_VALUE, op.value), Assign(_INDEX, op.at)], False
            if is_target or any(_may_write(part, place) for part in inner):
                seen, look = Temp(_FIRST_LOOK + number), self._look(place)
                yield Assign(seen, look)
                after.append(If(Binary(Operator.NOT_EQUAL, seen, look), [note]))
        yield from first
        yield nodes.Store(op.container, _INDEX, _VALUE) if first and isinstance(op, nodes.Store) else op
        yield from after

    def _look(self, place: Place) -> Expr:
        slot, items = Slot(place.slot), place.items
        if items is not None and place.slot == self._program.memory_slot:
            return nodes.Item(slot, Const(items.start if len(items) == 1 else slice(items.start, items.stop)))
        chosen = slice(None) if items is None else slice(items.start, items.stop)
        return nodes.Choose(nodes.IsType(slot, list), Call(_fingerprint, (slot, Const(chosen))), Const(0))


def _may_write(part: object, place: Place) -> bool:
    match part:
        case nodes.Store(Slot(slot), Const(at), _) if place.items is not None:
            return slot == place.slot and at in place.items
        case Assign(Slot(slot), _) | nodes.Store(Slot(slot), _, _):
            return slot == place.slot
        case nodes.Append(Slot(slot), _) | nodes.Take(Slot(slot), _):
            return slot == place.slot
        case Call(_, arguments):
            return any(isinstance(one, Slot) and one.number == place.slot for one in arguments)
    return False


def _is_among(index: Expr, items: range) -> Expr:
    if len(items) == 1:
        return Binary(Operator.EQUAL, index, Const(items.start))
    is_above = Binary(Operator.GREATER_OR_EQUAL, index, Const(items.start))
    return Binary(Operator.BOTH, is_above, Binary(Operator.LESS, index, Const(items.stop)))


def _fingerprint(items: list[object], chosen: slice) -> bytes | None:
    try:
        return marshal.dumps(items[chosen], 2)  # Later versions depend on reference counts.
    except ValueError:
        return None
