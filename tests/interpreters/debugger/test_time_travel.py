"""Wherever the debugger goes, it finds what a plain run has at that step."""

import random
from contextlib import suppress
from itertools import groupby
from operator import itemgetter

import pytest

from pentaglot_interpreters.codegen.expressions import Expressions
from pentaglot_interpreters.debugger import backward, checkpoints, timeline
from pentaglot_interpreters.debugger.breakpoints import Breakpoint, Options
from pentaglot_interpreters.debugger.expressions.syntax import quote_name
from pentaglot_interpreters.debugger.stops import Reason
from pentaglot_interpreters.executor import ExitReason
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.program import StepKind
from pentaglot_interpreters.registry import inspector_of
from support.debugging import debugger_for, settle
from support.running import CASES, start

RUNNABLE = [case for case in CASES if not case.file(".line") and (case.exit_code == 0 or case.stdout)]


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
    """The statement of each step that a plain run starts, and the number of frames."""
    executor, positions, depths = plain_run(case), [], []
    inspector = inspector_of(executor.program)
    with suppress(Fault):
        executor.run(0)
        while not executor.is_finished and len(positions) < case.max_steps:
            positions.append(executor.machine.position)
            depths.append(inspector.depth(executor.machine))
            executor.step()
    return positions, depths


def end_of_step(now, depths, starts, stops):
    """The first breakpoint, return to a caller, or step among `starts` in the present frame."""
    for step in range(now + 1, len(depths)):
        if step in stops or depths[step] < depths[now] or (depths[step] == depths[now] and step in starts):
            return step
    raise AssertionError("the last step always has a breakpoint")


@pytest.fixture
def crowded_history(monkeypatch):
    """Checkpoints at every turn, and few kept, so that short programs meet all of the machinery."""
    monkeypatch.setattr(checkpoints, "SECONDS_APART", 0)
    monkeypatch.setattr(checkpoints, "MOST_CHECKPOINTS", 6)
    monkeypatch.setattr(timeline, "RUN_UP_STEPS", 5)
    monkeypatch.setattr(backward, "RUN_UP_STEPS", 5)
    monkeypatch.setattr(backward, "_MOST_STOPS", 2)
    monkeypatch.setattr(checkpoints, "_RUN_TIME_PER_COPY_TIME", 0.3)


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
@pytest.mark.slow
def test_any_mix_of_moves_gives_the_state_of_a_plain_run(case, crowded_history):
    positions, depths = positions_of(case)
    chance = random.Random(str(case))
    debugger, console = launch(case)
    program, machine = debugger.program, debugger.machine
    starts = [step for step, at in enumerate(positions) if program.step_kind(at) is StepKind.STATEMENT]
    visited = []
    # Each move copies and compares the word memory, which takes most of this test's time.
    for _ in range(24 if program.memory_slot is None else 8):
        trapped = {positions[chance.randrange(len(positions))], positions[-1]}
        debugger.set_breakpoints([Breakpoint(Options(), [at]) for at in trapped])
        now, stops = machine.steps, [step for step, at in enumerate(positions) if at in trapped]
        moves = {
            debugger.step_back: max((step for step in starts if step < now), default=0),
            debugger.run_back: max((step for step in stops if step < now), default=0),
        }
        if now < len(positions) - 1:
            moves[debugger.resume] = min(step for step in stops if step > now)
            moves[debugger.step_in] = min(step for step in starts + stops if step > now)
            moves[debugger.step_over] = end_of_step(now, depths, starts, stops)
            moves[debugger.step_out] = end_of_step(now, depths, (), stops)
        move = chance.choice(list(moves))
        move()
        assert settle(debugger).reason in (Reason.START, Reason.STEP, Reason.BREAKPOINT)
        assert machine.steps == moves[move], (move.__name__, now)
        assert machine.position == positions[machine.steps]
        visited.append((machine.steps, state(machine, program)))
    plain = plain_run(case)
    for steps, visits in groupby(sorted(visited, key=itemgetter(0)), itemgetter(0)):
        plain.run(steps)
        expected = state(plain.machine, program)
        assert all(found == expected for _, found in visits)
    assert case.stdout.startswith(console.text)


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
@pytest.mark.slow
def test_stepping_through_gives_the_same_output(case):
    debugger, console = launch(case)
    debugger.start(stop_on_entry=True)
    stop = settle(debugger)
    while stop.reason in (Reason.START, Reason.STEP) and debugger.machine.steps < case.max_steps:
        debugger.step_in("instruction" if case.option("--max-steps") else "statement")
        stop = settle(debugger)
    assert console.text == case.stdout
    assert (stop.reason is Reason.FINISHED) == (case.exit_code == 0)


def scalars(variable, expression):
    """Expressions for a variable's value, and for those of its first items and its members."""
    if variable.value is not None:
        yield expression
    for index in range(min(variable.items.length, 2) if variable.items else 0):
        yield from scalars(variable.items.get(index), f"{expression}[{index}]")
    for member in variable.members:
        yield from scalars(member, f"{expression}.{quote_name(member.name)}")


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_compiled_conditions_see_the_values_that_the_user_does(case):
    """Each language's compiled operands must agree with its variables, or a breakpoint would be missed."""
    debugger, _ = launch(case)
    machine = debugger.machine
    chance = random.Random(str(case))
    for _ in range(4):
        if debugger.timeline.advance(machine.steps + chance.randrange(1, 40)) is not ExitReason.LIMIT:
            break
        if debugger.timeline.is_finished:
            break
        evaluator = debugger.evaluator()
        for name, variable in evaluator.variables.items():
            for text in scalars(variable, quote_name(name)):
                value = evaluator.evaluate(text).value
                writer = Expressions()
                compiled = Breakpoint(Options(text)).guard(debugger.inspector, machine.position)
                if compiled is not None:
                    code = writer.text(compiled)
                    slots = {f"v{slot}": machine.slots[slot] for slot in writer.slots}
                    with suppress(LookupError, TypeError, ArithmeticError):
                        assert repr(eval(code, writer.constants | slots)) == repr(value), text
