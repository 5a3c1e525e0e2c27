"""Generated code against a plain walk of the same random jumps."""

import random

import pytest

from pentaglot_analyzers.diagnostics.diagnostic import error
from pentaglot_interpreters.codegen import cache
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import Executor, ExitReason
from pentaglot_interpreters.inspection import Place
from pentaglot_interpreters.ir.nodes import (
    Assign,
    Binary,
    Const,
    Fallback,
    FastPath,
    If,
    Jump,
    JumpTo,
    Operator,
    Slot,
    Statement,
    fail,
)
from pentaglot_interpreters.machine import Fault, Machine
from pentaglot_interpreters.program import Program, StepKind
from support.running import MemoryHost

HASH, MARK = Slot(0), Slot(1)


class Maze(Program):
    """Each statement mixes its number into a hash, then may jump by it."""

    def __init__(self, seed):
        chance = random.Random(seed)
        self.size = chance.choice([5, 20, 120])
        kinds = ["plain"] * 4 + ["branch"] * 4 + ["mark", "synthetic", "jump", "computed"]
        self.plan = [(chance.choice(kinds), chance.randrange(self.size)) for _ in range(self.size - 1)]
        self.plan.append(("jump", 0))
        self.fatal = chance.choice([-1, chance.randrange(3000)])

    def start(self):
        return Machine([1, 0])

    def span(self, index):
        raise NotImplementedError

    def inspector(self):
        raise NotImplementedError

    def step_kind(self, index):
        return StepKind.SYNTHETIC if self.plan[index][0] == "synthetic" else StepKind.STATEMENT

    def statement(self, index):
        kind, target = self.plan[index]
        ops = [mix(index)]
        if kind == "branch":
            is_fatal = Binary(Operator.EQUAL, HASH, Const(self.fatal))
            ops = [If(is_fatal, [fail(error("fatal", "", ""), "")]), *ops, If(modulo(3), [], [Jump(target)])]
        elif kind == "mark":
            ops.append(Assign(MARK, HASH))
        elif kind == "jump":
            ops.append(Jump(target))
        elif kind == "computed":
            ops.append(JumpTo(modulo(min(self.size, 7))))
        if kind == "plain" and self.plan[index + 1][0] == "plain":
            return Statement(ops, FastPath([If(modulo(5), [mix(index), mix(index + 1)], [Fallback()])], 2, 2))
        return Statement(ops)

    def states(self, count):
        """(position, hash, mark) before each step, up to a fatal one."""
        position, value, mark, found = 0, 1, 0, []
        while len(found) < count:
            kind, target = self.plan[position]
            if kind != "synthetic":
                found.append((position, value, mark))
            if kind == "branch" and value == self.fatal:
                break
            value = (value * 31 + position + 7) % 10007
            mark = value if kind == "mark" else mark
            if kind == "jump" or (kind == "branch" and value % 3 == 0):
                position = target
            else:
                position = value % min(self.size, 7) if kind == "computed" else position + 1
        return found


def mix(index):
    mixed = Binary(Operator.ADD, Binary(Operator.MULTIPLY, HASH, Const(31)), Const(index + 7))
    return Assign(HASH, Binary(Operator.REMAINDER, mixed, Const(10007)))


def modulo(divisor):
    return Binary(Operator.REMAINDER, HASH, Const(divisor))


def state_of(executor):
    return (executor.machine.position, *executor.machine.slots)


@pytest.fixture(params=range(60))
def maze(request, monkeypatch):
    monkeypatch.setattr(cache, "HOT_AFTER", 3)
    monkeypatch.setattr(cache, "_DISPATCHES_PER_STATEMENT", 1)
    program = Maze(request.param)
    return program, program.states(4001), Executor(program, Devices(MemoryHost()))


def test_limits_slices_and_faults_are_exact(maze):
    _, states, executor = maze
    try:
        for limit in range(500, 4001, 500):
            while executor.run(limit, slice_steps=333) is not ExitReason.LIMIT:
                assert state_of(executor) == states[executor.machine.steps]
            assert (executor.machine.steps, state_of(executor)) == (limit, states[limit])
    except Fault:
        assert (executor.machine.steps, state_of(executor)) == (len(states) - 1, states[-1])


def test_a_guarded_trap_misses_no_pass(maze):
    _, states, executor = maze
    trapped = states[-1][0]
    executor.run(len(states) // 2)
    executor.set_traps({trapped: Binary(Operator.EQUAL, modulo(4), Const(0))})
    expected = [
        step
        for step in range(executor.machine.steps, len(states) - 1)
        if states[step][0] == trapped and states[step][1] % 4 == 0
    ]
    hits = []
    while executor.run(len(states) - 1) is ExitReason.TRAPPED:
        assert state_of(executor) == states[executor.machine.steps]
        if executor.machine.slots[0] % 4 == 0:
            hits.append(executor.machine.steps)
        executor.step()
    assert hits == expected


def test_a_watch_stops_after_each_write(maze):
    program, states, executor = maze
    executor.watch([Place(MARK.number)])
    hits = []
    while executor.run(len(states) - 1) is ExitReason.WROTE:
        assert (executor.written, state_of(executor)) == (
            [Place(MARK.number)],
            states[executor.machine.steps],
        )
        hits.append(executor.machine.steps - 1)
    assert hits == [step for step, (at, _, _) in enumerate(states[:-1]) if program.plan[at][0] == "mark"]
