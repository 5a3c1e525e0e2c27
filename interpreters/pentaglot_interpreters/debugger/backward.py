"""Reverse execution: stepping back and running back to a breakpoint, by replaying the past."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from pentaglot_interpreters.debugger.control import RunControl
from pentaglot_interpreters.debugger.stops import Granularity, Reason, RunCommand, StopEvent
from pentaglot_interpreters.debugger.timeline import RUN_UP_STEPS, AbortedStep

# Only the last stop in a stretch matters, so one that has more than these is halved instead of walked.
_MOST_STOPS = 16
_FIRST_LOOK_BACK = 16
_LONGEST_LOOK_BACK = 4096


class _PastStop(NamedTuple):
    """A stop that a replay found, and its step count."""

    steps: int
    stop: StopEvent


def step_back(control: RunControl, granularity: Granularity) -> RunCommand:
    """Goes to the start of the instruction, statement or line that ran last, whichever frame that was in."""
    control.timeline.seek(max(control.machine.steps - 1, 0))
    if granularity != "instruction":
        _seek_statement(control)
    if granularity == "line":
        yield from _seek_line(control)
    return StopEvent(Reason.STEP)


def undo_statement(control: RunControl) -> None:
    """Goes from the middle of a statement to its start, so that it reads corrected variables anew.

    A call that the statement has made is not undone.
    """
    if control.is_at_statement:
        return
    machine, depth = control.machine, control.inspector.depth
    steps, here = machine.steps, (control.statement, depth(machine))
    _seek_statement(control)
    if (control.statement, depth(machine)) != here:
        control.timeline.seek(steps)


def _seek_line(control: RunControl) -> Generator[None, None, None]:
    """Goes from a statement to the step count at which the run came onto its line."""
    timeline, line = control.timeline, control.line
    found = end = control.machine.steps
    length, has_left = _FIRST_LOOK_BACK, False
    while end > 0 and not has_left:
        start, first = max(end - length, 0), found
        for steps in range(start, end):
            timeline.seek(steps)
            if control.is_at_statement and control.line == line:
                first = min(first, steps)
            elif control.is_at_statement:
                first, has_left = found, True
        found, end, length = first, start, min(length * 4, _LONGEST_LOOK_BACK)
        timeline.seek(found)
        yield


def _seek_statement(control: RunControl) -> None:
    if control.is_at_statement:
        return
    timeline = control.timeline
    end, length, found = control.machine.steps, _FIRST_LOOK_BACK, None
    while found is None and end > 0:
        start = max(end - length, 0)
        for steps in range(start, end):
            timeline.seek(steps)
            found = steps if control.is_at_statement else found
        end, length = start, length * 4
    timeline.seek(found or 0)


def run_back(control: RunControl) -> RunCommand:
    """If it is dropped, the machine stays at the earliest step count that has no stop after it."""
    timeline = control.timeline
    end = control.machine.steps
    start = max(end - RUN_UP_STEPS // 2, 0)
    found = None
    while found is None and end > 0 and (control.breakpoints.all or control.stops_at_warnings):
        try:
            found = yield from _last_stop(control, start, end)
        except GeneratorExit:
            timeline.seek(end)
            raise
        end, start = start, timeline.history.latest(max(start - 1, 0)).steps
    steps, stop = found or (0, StopEvent(Reason.START))
    timeline.seek(steps)
    return stop


def _last_stop(control: RunControl, start: int, end: int) -> Generator[None, None, _PastStop | None]:
    """The last stop at a step count from `start` up to, but not including, `end`."""
    timeline, machine = control.timeline, control.machine
    timeline.seek(start)
    found, stops = None, 0
    while (steps := machine.steps) < end:
        if stops > _MOST_STOPS and end - steps > _MOST_STOPS:
            middle = (steps + end) // 2
            later = yield from _last_stop(control, middle, end)
            return later or (yield from _last_stop(control, steps, middle)) or found
        latest = _advance(control, end)
        found, stops = latest or found, stops + (latest is not None)
        yield
    return found


def _advance(control: RunControl, end: int) -> _PastStop | None:
    """Moves on by a slice or to the next trap, and gives the last stop among the steps left behind."""
    timeline, machine, breakpoints = control.timeline, control.machine, control.breakpoints
    found = None
    if stopping := control.stops_backward(breakpoints.at(machine.position)):
        found = _PastStop(machine.steps, StopEvent(Reason.BREAKPOINT, stopping))
    outcome = timeline.advance(end, stop_at_warnings=control.stops_at_warnings)
    if isinstance(outcome, AbortedStep):
        stop = control.stop_for(outcome)
        assert stop is not None, "a replay never waits"
        found = _PastStop(machine.steps, stop)
        timeline.advance(machine.steps + 1)
    if stopping := control.stops_backward(breakpoints.watching(timeline.written)):
        found = _PastStop(machine.steps - 1, StopEvent(Reason.WILL_WRITE, stopping))
    return found
