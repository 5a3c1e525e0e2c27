"""Counts from generated code, against a walk of the IR that takes one statement at a time."""

import random
import signal
from collections import Counter
from contextlib import suppress
from itertools import pairwise

import pytest

from pentaglot_interpreters.codegen import cache
from pentaglot_interpreters.debugger.locations import Locations
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import Executor, ExitReason
from pentaglot_interpreters.inspection import Place
from pentaglot_interpreters.machine import Fault
from support.fixtures import analyse
from support.maze import MARK, Maze, state_of
from support.running import CASES, MemoryHost, start


@pytest.fixture(autouse=True)
def _grow_early(monkeypatch):
    monkeypatch.setattr(cache, "HOT_AFTER", 3)
    monkeypatch.setattr(cache, "_DISPATCHES_PER_STATEMENT", 1)


def walk(executor, steps):
    """Each position that single steps visit, synthetic ones too, with no counting involved."""
    visited, enter = [executor.machine.position], executor._enter

    def noting(region, bound):
        visited.append(min(enter(region, bound), executor.program.size))

    executor._enter = noting
    with suppress(Fault):
        while not executor.is_finished and executor.machine.steps < steps:
            executor.step()
    return visited


def assert_agree(counts, visited, size):
    assert counts.edges() == Counter(pairwise(visited))
    assert counts.statements() == Counter(at for at in visited if at < size)


def in_maze(program):
    return Executor(program, Devices(MemoryHost()))


def run_to(executor, limit, slice_steps=333):
    with suppress(Fault):
        while executor.machine.steps < limit and not executor.is_finished:
            if executor.run(limit, slice_steps) is ExitReason.TRAPPED:
                executor.step()


@pytest.mark.parametrize("language", sorted({case.language.id for case in CASES}))
def test_conformance_programs_count_as_single_steps_do(language):
    chance = random.Random(language)
    cases = [case for case in CASES if case.language.id == language and case.exit_code != 2]
    checked = 0
    for case in chance.sample(cases, min(len(cases), 25)):
        analysis = case.analysis()
        if analysis.compile_errors or "open" in analysis.source.text:
            continue
        limit = chance.choice([chance.randrange(1, 60), 1000, 1000])
        executor, _ = start(analysis, case.stdin)
        counts = executor.start_counting()
        run_to(executor, limit)
        visited = walk(start(analysis, case.stdin, optimise=False)[0], limit)
        assert_agree(counts, visited, executor.program.size)
        locations, reached = Locations(executor.program), Counter(visited)
        for source, lines in counts.lines().items():
            assert lines == {line: sum(reached[at] for at in locations.at(source, line)) for line in lines}
        checked += 1
    assert checked >= 10


@pytest.mark.parametrize("seed", range(12))
def test_faults_fallbacks_traps_and_watches_lose_no_count(seed):
    program = Maze(seed)
    executor = in_maze(program)
    counts = executor.start_counting()
    run_to(executor, 1500)
    executor.set_traps({executor.machine.position: None})
    run_to(executor, 2000)
    executor.watch([Place(MARK.number)])
    run_to(executor, 2500)
    assert_agree(counts, walk(in_maze(program), 2500), program.size)


@pytest.mark.parametrize("seed", range(4))
def test_restored_counts_go_on_from_there_in_any_executor(seed):
    program = Maze(seed)
    program.fatal = -1
    executor = in_maze(program)
    machine, counts = executor.machine, executor.start_counting()
    executor.run(50)
    saved, position, slots = counts.save(), machine.position, machine.slots[:]
    other = Executor(program, executor.devices, machine)
    other.start_counting(counts)
    executor.run(2000)
    for again, limit in ((executor, 700), (other, 900)):
        counts.restore(saved)
        machine.position, machine.slots, machine.steps = position, slots[:], 50
        again.run(limit)
        assert_agree(counts, walk(in_maze(program), limit), program.size)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
@pytest.mark.parametrize("seed", range(8))
def test_ctrl_c_leaves_an_exact_moment(seed):
    program = Maze(seed)
    program.fatal = -1
    executor, calm = in_maze(program), in_maze(program)
    counts, expected = executor.start_counting(), calm.start_counting()
    executor.run(3000)
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        for _ in range(3):
            with suppress(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)
                # Bounded, since Python drops an interrupt that lands in a callback of the collector.
                executor.run(executor.machine.steps + 50_000)
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    executor.step()
    calm.run(executor.machine.steps)
    assert (state_of(executor), counts.edges()) == (state_of(calm), expected.edges())


def test_a_line_counts_its_first_statement_and_the_one_that_failed():
    text = ":>3,n\n:0 a comment\n:@again:vn\n\n:+again,n,0\n:!missing\n:!n\n"
    executor, _ = start(analyse("granite", text))
    counts = executor.start_counting()
    with pytest.raises(Fault):
        executor.run()
    assert list(counts.lines().values()) == [{0: 1, 2: 3, 4: 3, 5: 1, 6: 0}]
