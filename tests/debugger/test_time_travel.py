"""Wherever the debugger goes, it finds what a plain run has at that step."""

import random
from contextlib import suppress
from itertools import groupby
from operator import itemgetter

import pytest

from pentaglot_interpreters.debugger import backward, history, timeline
from pentaglot_interpreters.debugger.breakpoints import Breakpoint, Terms
from pentaglot_interpreters.debugger.halts import Reason
from pentaglot_interpreters.program import Fault, Grain
from support.debugging import debugger_for, settle
from support.running import CASES, start

RUNNABLE = [case for case in CASES if not case.file(".line") and (case.exit_code == 0 or case.stdout)]
MOVES = 16
HORIZON = 2000


def launch(case):
    return debugger_for(case.analysis(), case.stdin, case.seed, str(case.path.parent))


def plain_run(case):
    return start(case.analysis(), case.stdin, case.seed, working_directory=str(case.path.parent))[0]


def state(machine, program):
    """As text, since a NaN is not equal to itself. Of the memory, only the pages that are in use."""
    slots = [used_pages(v) if n == program.memory_slot else repr(v) for n, v in enumerate(machine.slots)]
    return machine.position, slots


def used_pages(words, size=4096):
    blank = [0] * size
    return {at: page for at in range(0, len(words), size) if (page := words[at : at + size]) != blank}


def positions_of(case):
    """The statement of each step that a plain run starts, up to the horizon."""
    executor, positions = plain_run(case), []
    with suppress(Fault):
        executor.run(0)
        while not executor.is_finished and len(positions) < HORIZON:
            positions.append(executor.machine.position)
            executor.step()
    return positions


@pytest.fixture
def crowded_history(monkeypatch):
    """Checkpoints at every turn, and few kept, so that short programs meet all of the machinery."""
    monkeypatch.setattr(history, "SECONDS_APART", 0)
    monkeypatch.setattr(history, "MOST_CHECKPOINTS", 6)
    monkeypatch.setattr(timeline, "RUN_UP_STEPS", 5)
    monkeypatch.setattr(backward, "RUN_UP_STEPS", 5)
    monkeypatch.setattr(backward, "_MOST_STOPS", 2)
    monkeypatch.setattr(history, "_RUN_TIME_PER_COPY_TIME", 0.3)


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_any_mix_of_moves_gives_the_state_of_a_plain_run(case, crowded_history):
    positions = positions_of(case)
    chance = random.Random(str(case))
    debugger, console = launch(case)
    program, machine = debugger.program, debugger.machine
    starts = [step for step, at in enumerate(positions) if program.grain(at) is Grain.STATEMENT]
    visited = []
    for _ in range(MOVES):
        trapped = {positions[chance.randrange(len(positions))], positions[-1]}
        debugger.set_breakpoints([Breakpoint(Terms(), [at]) for at in trapped])
        now, stops = machine.steps, [step for step, at in enumerate(positions) if at in trapped]
        moves = {
            debugger.step_back: max((step for step in starts if step < now), default=0),
            debugger.run_back: max((step for step in stops if step < now), default=0),
        }
        if now < len(positions) - 1:
            moves[debugger.resume] = min(step for step in stops if step > now)
            moves[debugger.step_in] = min(step for step in starts + stops if step > now)
            moves[debugger.step_over] = moves[debugger.step_out] = None
        move = chance.choice(list(moves))
        move()
        assert settle(debugger).reason in (Reason.START, Reason.STEP, Reason.BREAKPOINT)
        assert machine.steps == moves[move] if moves[move] is not None else machine.steps > now
        assert machine.position == positions[machine.steps]
        visited.append((machine.steps, state(machine, program)))
    plain = plain_run(case)
    for steps, moments in groupby(sorted(visited, key=itemgetter(0)), itemgetter(0)):
        plain.run(steps)
        expected = state(plain.machine, program)
        assert all(found == expected for _, found in moments)
    assert case.stdout.startswith(console.text)


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_stepping_through_gives_the_same_output(case):
    """A case that is too long to step all the way is stepped to the horizon, and then continued."""
    debugger, console = launch(case)
    debugger.start(stop_on_entry=True)
    halt = settle(debugger)
    limit = case.max_steps if case.option("--max-steps") else None
    while halt.reason in (Reason.START, Reason.STEP) and debugger.machine.steps != limit:
        if limit is not None and debugger.machine.steps >= HORIZON:
            debugger.timeline.advance(limit)
            continue
        if debugger.machine.steps < HORIZON:
            debugger.step_in(by_instruction=limit is not None)
        else:
            debugger.resume()
        halt = settle(debugger)
    assert console.text == case.stdout
    assert (halt.reason is Reason.FINISHED) == (case.exit_code == 0)
