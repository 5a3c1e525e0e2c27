"""Generated code against a plain walk of the same random jumps."""

import pytest

from pentaglot_interpreters.codegen import cache
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import Executor, ExitReason
from pentaglot_interpreters.inspection import Place
from pentaglot_interpreters.ir.nodes import (
    Binary,
    Const,
    Operator,
)
from pentaglot_interpreters.machine import Fault
from support.maze import MARK, Maze, modulo, state_of
from support.running import MemoryHost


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


@pytest.mark.slow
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


@pytest.mark.slow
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
