"""The proof that a running program is in a loop that it never leaves.

One turn is traced, with what each operation reads and writes. What differs after the turn is *varying*, and
so is all that is worked out from it. If no jump depends on anything varying, the next turn takes the same
way, and so does each one after it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_interpreters.executor import UNLIMITED, Executor
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program
from pentaglot_interpreters.registry import panel_of
from pentaglot_interpreters.trial.rewriting import Rewritten, mapped
from pentaglot_interpreters.trial.sandbox import Sandbox

_WATCHED_STEPS = 4_000
_MOST_SWEEPS = 16
_MOST_COMPARISONS = 8

# A location is a word's address, or one of these with a number. A list's own "slot" is its length.
_SLOT, _ITEMS, _TEMP = "slot", "items", "temp"
_Locations = frozenset[Hashable]
_NOTHING: _Locations = frozenset()
_JUMPS = (ir.Jump, ir.JumpTo)


class _Event(NamedTuple):
    """A flow from some locations to others. With no `writes`, the way through the loop depends on `reads`."""

    reads: _Locations
    writes: _Locations = _NOTHING


def endless_loop(program: Program, sandbox: Sandbox, is_last: bool) -> tuple[int, int] | None:
    """The position of the loop's test and a step count there, if there is a proof.

    The run goes on a little; for the last try, it may go on for as long again.
    """
    machine, devices = sandbox.machine, sandbox.devices
    contacts = devices.contacts
    path = []
    for _ in cancellable(range(_WATCHED_STEPS)):
        path.append(machine.position)
        sandbox.executor.step()
        if sandbox.executor.is_finished or devices.contacts != contacts:
            return None
    period = _period(path)
    if period is None:
        return None
    tracer = _Tracer(program, sandbox)
    start, step = machine.position, machine.steps
    tracer.trace(period)
    if machine.position != start or devices.contacts != contacts or tracer.uses_machine or tracer.draws():
        return None
    if not tracer.tests and program.has_panel:
        return None  # This is how a program keeps its picture on the screen.
    changed = tracer.changed()
    if not (_is_steady(tracer.events, set(changed)) or (is_last and _comes_round(program, sandbox, changed))):
        return None
    turn = path[-period:]
    tests = [position for position in turn if position in tracer.tests] or [max(turn)]
    # The test that runs least often belongs to the outermost loop.
    position = min(set(tests), key=lambda test: (tests.count(test), not _leaves(program, test, turn), test))
    return position, step + turn.index(position)


def _comes_round(program: Program, sandbox: Sandbox, changed: set[Hashable]) -> bool:
    """Whether the whole state comes back after many turns, as when a counter wraps past its goal."""
    machine, devices = sandbox.machine, sandbox.devices
    cells: list[tuple[ir.Expr, object]] = []
    for location in changed:
        if isinstance(location, int) and program.memory_slot is not None:
            word = ir.Item(ir.Slot(program.memory_slot), ir.Const(location))
            cells.append((word, machine.slots[program.memory_slot][location]))
        elif isinstance(location, tuple) and type(machine.slots[location[1]]) is int:
            cells.append((ir.Slot(location[1]), machine.slots[location[1]]))
    if not cells or any(type(s) is list and list in map(type, s) for s in sandbox.variables):
        return False
    panel = panel_of(program)
    picture = panel and panel.picture(machine)
    before = [slot.copy() if isinstance(slot, list | dict) else slot for slot in machine.slots]
    contacts, position, limit = devices.contacts, machine.position, 2 * machine.steps
    # The trap only spares comparing the whole state on each turn.
    tests: list[ir.Expr] = [ir.Binary(ir.Operator.EQUAL, cell, ir.Const(value)) for cell, value in cells[:8]]
    sandbox.executor.set_traps({position: reduce(partial(ir.Binary, ir.Operator.BOTH), tests)})
    for _ in range(_MOST_COMPARISONS):
        sandbox.executor.step()
        if (
            not sandbox.run(limit)
            or devices.contacts != contacts
            or picture != (panel and panel.picture(machine))
        ):
            break
        if machine.slots == before and list(map(type, machine.slots)) == list(map(type, before)):
            return True
    return False


def _period(path: list[int]) -> int | None:
    text = "".join(chr(number) for number in map({p: n for n, p in enumerate(set(path))}.__getitem__, path))
    period = text.find(text[: len(text) // 2], 1)
    return period if period > 0 and text[period:] == text[:-period] else None


def _leaves(program: Program, position: int, turn: list[int]) -> bool:
    targets = [op.target for op in ir.parts(program.statement(position).ops) if isinstance(op, ir.Jump)]
    return any(not min(turn) <= target <= max(turn) for target in [*targets, position + 1])


def _is_steady(events: list[_Event], varying: set[Hashable]) -> bool:
    for _ in range(_MOST_SWEEPS):
        now = set(varying)
        for reads, writes in cancellable(events, 4_096):
            if now.isdisjoint(reads):
                now -= writes
            elif writes:
                now |= writes
            else:
                return False
        if now <= varying:
            return True
        varying |= now
    return False


class _Tracer:
    """The recorder of one turn's events."""

    def __init__(self, program: Program, sandbox: Sandbox) -> None:
        self.events: list[_Event] = []
        self.tests: set[int] = set()
        self.uses_machine = False  # The runtime was given the time, or wrote to the word memory.
        self._program = program
        self._sandbox = sandbox
        self._slots = sandbox.machine.slots
        self._before = [self._fingerprint(number) for number in range(len(self._slots))]
        self._words_before: dict[int, int] = {}
        self._read: set[Hashable] = set()  # the words that the present operation has read

    def trace(self, steps: int) -> None:
        traced = Rewritten(self._program, lambda at, statement: ir.Statement(self._ops(at, statement.ops)))
        executor = Executor(
            self._sandbox.metered(traced), self._sandbox.devices, self._sandbox.machine, UNLIMITED
        )
        for _ in cancellable(range(steps), 64):
            executor.step()

    def changed(self) -> set[Hashable]:
        found: set[Hashable] = {at for at, word in self._words_before.items() if self._memory[at] != word}
        for number, before in enumerate(self._before):
            after = self._fingerprint(number)
            found.update((part, number) for at, part in enumerate((_SLOT, _ITEMS)) if before[at] != after[at])
        return found

    def draws(self) -> bool:
        """Whether the turn stored to the screen, even what was there already."""
        panel = panel_of(self._program)
        if panel is None:
            return False
        memory = self._memory.copy()
        for address in self._words_before:
            memory[address] ^= 1
        flipped = Machine([memory if slot is self._memory else slot for slot in self._slots])
        return panel.picture(flipped) != panel.picture(self._sandbox.machine)

    @property
    def _memory(self) -> list[int]:
        assert self._program.memory_slot is not None
        memory: list[int] = self._slots[self._program.memory_slot]
        return memory

    def _fingerprint(self, number: int) -> tuple[object, object]:
        value = self._slots[number]
        if number == self._program.memory_slot:
            return None, None
        if not isinstance(value, list | dict):
            return repr(value), None
        # An inner list may have been changed and put back, so it never counts as the same.
        return len(value), object() if list in map(type, value) else value.copy()

    def _is_memory(self, node: object) -> bool:
        return isinstance(node, ir.Slot) and node.number == self._program.memory_slot

    def _ops(self, position: int, ops: Sequence[ir.Op]) -> list[ir.Op]:
        return [traced for op in ops for traced in self._op(position, op)]

    def _op(self, position: int, op: ir.Op) -> Iterator[ir.Op]:
        match op:
            case ir.Assign(target, value):
                yield ir.Assign(target, self._noted(value, _whole(target)))
            case ir.Store(container, at, value) if self._is_memory(container):
                address = ir.Call(partial(self._store, _reads(at), _reads(value)), [self._probed(at)])
                yield ir.Store(container, address, ir.Call(self._hold, [self._probed(value)]))
            case ir.Store(container, at, value):
                items = frozenset([(_ITEMS, container.number)])
                yield ir.Store(container, self._noted(at, items, items), self._noted(value, items, items))
            case ir.Append(container, value):
                items = frozenset([(_ITEMS, container.number)])
                yield ir.Append(container, self._noted(value, items, _whole(container)))
            case ir.Do(call):
                yield ir.Do(self._noted(call, frozenset([(_TEMP, -1)])))
            case ir.JumpTo(target):
                yield ir.JumpTo(self._noted(target))
            case ir.If(condition, then, otherwise):
                inside = list(ir.parts([*then, *otherwise]))
                jumps = any(isinstance(part, _JUMPS) for part in inside)
                if jumps and not isinstance(condition, ir.Const):
                    self.tests.add(position)
                # A test with no jump and no effect, as for overflow, chooses values but not the way.
                steers = jumps or any(map(_has_effects, inside))
                outcome = _NOTHING if steers else frozenset([(_TEMP, id(op))])
                note = partial(self._note, _reads(condition, is_test=True), outcome)
                test = ir.Call(note, [self._probed(condition)])
                yield ir.If(test, self._ops(position, then), self._ops(position, otherwise))
                for part in () if steers else inside:
                    if isinstance(part, ir.Assign):
                        chosen = _whole(part.target)
                        yield ir.Do(ir.Call(partial(self._note, outcome | chosen, chosen, None)))
            case _:
                yield op

    def _noted(self, value: ir.Expr, writes: _Locations = _NOTHING, kept: _Locations = _NOTHING) -> ir.Expr:
        return ir.Call(partial(self._note, _reads(value) | kept, writes), [self._probed(value)])

    def _probed(self, value: ir.Expr) -> ir.Expr:
        def change(node: Any) -> Any:
            if isinstance(node, ir.Item) and self._is_memory(node.container):
                return ir.Item(node.container, ir.Call(self._load, [node.at]))
            if isinstance(node, ir.Take):
                return ir.Take(node.container, ir.Call(partial(self._steer, _reads(node.at)), [node.at]))
            if isinstance(node, ir.Call):
                return ir.Call(partial(self._call, node, _reads(node)), node.arguments)
            return node

        probed: ir.Expr = mapped(value, change)
        return probed

    def _note(self, reads: _Locations, writes: _Locations, value: Any) -> Any:
        self.events.append(_Event(reads | self._read, writes))
        self._read = set()
        return value

    def _steer(self, reads: _Locations, value: Any) -> Any:
        self.events.append(_Event(reads | self._read))
        return value

    def _load(self, address: int) -> int:
        self._read.add(address)
        return address

    def _hold(self, value: int) -> int:
        self._note(_NOTHING, frozenset([(_TEMP, -2)]), None)
        return value

    def _store(self, address_reads: _Locations, value_reads: _Locations, address: int) -> int:
        self._words_before.setdefault(address, self._memory[address])
        self._note(address_reads, _NOTHING, None)
        self._note(value_reads | {(_TEMP, -2)}, frozenset([address]), None)
        return address

    def _call(self, call: ir.Call, reads: _Locations, *values: Any) -> Any:
        self.uses_machine |= any(isinstance(argument, ir.StepCount) for argument in call.arguments)
        pairs = list(zip(call.arguments, values, strict=True))
        written = self._sandbox.devices.writes
        result = call.function(*(_Words(self, value) if self._is_memory(a) else value for a, value in pairs))
        if result is None and self._sandbox.devices.writes == written:
            # It is called for what it does to its lists, which must be the same on each turn.
            self._steer(reads, None)
        return result


class _Words:
    """A word memory as the runtime sees it during a trace."""

    def __init__(self, tracer: _Tracer, memory: list[int]) -> None:
        self._tracer = tracer
        self._memory = memory

    def __len__(self) -> int:
        return len(self._memory)

    def __getitem__(self, at: Any) -> Any:
        self._tracer._read.update(range(*at.indices(len(self))) if isinstance(at, slice) else [at])
        return self._memory[at]

    def __setitem__(self, at: Any, value: Any) -> None:
        self._tracer.uses_machine = True
        self._memory[at] = value

    def index(self, word: int, start: int, *stop: int) -> int:
        found = self._memory.index(word, start, *stop)
        self._tracer._read.update(range(start, found + 1))
        return found


def _whole(variable: ir.Slot | ir.Temp) -> _Locations:
    parts = (_TEMP,) if isinstance(variable, ir.Temp) else (_SLOT, _ITEMS)
    return frozenset((part, variable.number) for part in parts)


def _reads(node: Any, is_test: bool = False) -> _Locations:
    """The slots and temporaries that an expression may read. A test of a list looks only at its length."""
    match node:
        case ir.Slot(number) if is_test:
            return frozenset([(_SLOT, number)])
        case ir.Slot() | ir.Temp():
            return _whole(node)
        case ir.Length(inner) | ir.IsType(inner, _) | ir.Not(inner):
            return _reads(inner, True)
        case ir.Call(_, arguments):
            return _NOTHING.union(*map(_reads, arguments))
        case ir.Const():
            return _NOTHING
    return _NOTHING.union(*map(_reads, node)) if isinstance(node, tuple) else _NOTHING


def _has_effects(part: object) -> bool:
    return isinstance(part, ir.Store | ir.Append | ir.Take | ir.Do)
