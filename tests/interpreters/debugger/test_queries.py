"""A query's answer is what breakpoints and seeking show."""

import random

import pytest

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.debugger import checkpoints
from pentaglot_interpreters.debugger.breakpoints import Breakpoint, Options
from pentaglot_interpreters.debugger.expressions.syntax import quote_name
from pentaglot_interpreters.debugger.stops import Reason
from support.debugging import debugger_for, settle
from support.running import CASES

_CASES_A_LANGUAGE = 12
_MOST_STEPS = 3000


def _chosen():
    by_language = {}
    for case in CASES:
        if not case.file(".line") and case.exit_code == 0:
            by_language.setdefault(case.path.suffix, []).append(case)
    return [
        case for cases in by_language.values() for case in random.Random(16).sample(cases, _CASES_A_LANGUAGE)
    ]


pytestmark = pytest.mark.parametrize("case", _chosen(), ids=lambda case: case.path.name)


def answer(query):
    try:
        while True:
            next(query)
    except StopIteration as end:
        return end.value


@pytest.fixture
def run(case, monkeypatch):
    monkeypatch.setattr(checkpoints, "SECONDS_APART", 0)
    debugger, console = debugger_for(case.analysis(), case.stdin, case.seed, str(case.path.parent))
    debugger.control.slice_steps = 50
    debugger.start_at(_MOST_STEPS)
    settle(debugger)
    printed = console.text
    yield debugger, printed, random.Random(case.path.name)
    assert console.text == printed


def stops_of(debugger, breakpoint):
    """The step counts at which it stops, up to the frontier."""
    frontier, found = debugger.timeline.frontier, []
    debugger.seek(0)
    debugger.set_breakpoints([breakpoint])
    if debugger.machine.position in breakpoint.positions:
        found.append(0)
    while debugger.machine.steps < frontier:
        debugger.step_in("instruction")
        if settle(debugger).reason in (Reason.BREAKPOINT, Reason.WROTE):
            found.append(debugger.machine.steps)
    return found


def test_a_count_is_the_stops_of_a_breakpoint(run):
    debugger, _, chance = run
    moments = [debugger.step, *(chance.randint(0, debugger.step) for _ in range(4))]
    counts = [answer(debugger.queries.counts.at(moment)).lines() for moment in moments]
    assert debugger.step == moments[0]
    lines = [(source, line) for source, lines in counts[0].items() for line in lines]
    for source, line in chance.sample(lines, min(len(lines), 3)):
        stops = stops_of(debugger, Breakpoint(Options(), debugger.control.locations.at(source, line)))
        assert [one[source][line] for one in counts] == [
            sum(s <= moment for s in stops) for moment in moments
        ]


@pytest.mark.slow
def test_seeking_to_a_write_shows_its_value(run):
    debugger, _, chance = run
    now = chance.randint(debugger.step // 2, debugger.step)
    debugger.seek(now)
    variables = {quote_name(v.name): v for v in debugger.evaluator().variables.values() if v.place}
    variables |= {f"{name}[0]": v.items.get(0) for name, v in variables.items() if v.items and v.items.length}
    for name in chance.sample(sorted(variables), min(len(variables), 3)):
        debugger.seek(now)
        variable = debugger.evaluator().evaluate(name)
        index = answer(debugger.queries.history(name, debugger.evaluator()))
        writes = answer(index.writes(range(len(index.steps))))
        assert debugger.step == now
        for write in chance.sample(writes, min(len(writes), 20)):
            debugger.seek(write.steps)
            try:
                shown = debugger.evaluator().evaluate(name)
            except RequestError:
                continue  # The write ended the variable, or a callee made it.
            assert shown.place != variable.place or shown.text == write.variable.text
        if variable.items is None:
            watched = stops_of(debugger, Breakpoint(Options(), place=variable.place))
            seen = [steps for steps in index.steps if 0 < steps < debugger.timeline.frontier]
            if variable.place.slot == debugger.program.memory_slot:
                assert set(seen) <= set(watched)  # The memory may have been another variable's.
            else:
                assert seen == [steps for steps in watched if steps < debugger.timeline.frontier]


def test_the_output_is_what_was_printed(run):
    debugger, printed, _ = run
    index = debugger.queries.output
    answer(index.extend())
    shown = printed.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    lines = [line.removesuffix("\r") for line in shown.removesuffix("\n").split("\n")] if shown else []
    assert [index.text(line) for line in range(len(index.steps))] == lines
