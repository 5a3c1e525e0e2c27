"""Stepping back, and running back to the last breakpoint. Both replay stretches of the past."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from pentaglot_interpreters.debugger.control import RunControl
from pentaglot_interpreters.debugger.stops import Granularity, Reason, RunCommand, StopEvent
from pentaglot_interpreters.debugger.timeline import RUN_UP_STEPS, Obstacle

# Only the last stop in a stretch matters, so one that has more than these is halved instead of walked.
_MOST_STOPS = 16
_FIRST_LOOK_BACK = 16
_LONGEST_LOOK_BACK = 4096


class _Found(NamedTuple):
    moment: int
    halt: StopEvent


def step_back(control: RunControl, granularity: Granularity) -> RunCommand:
    """Goes to the start of the instruction, statement or line that ran last, whichever frame that was in."""
    control.timeline.seek(max(control.machine.steps - 1, 0))
    if granularity != "instruction":
        _seek_statement(control)
    if granularity == "line":
        yield from _seek_line(control)
    return StopEvent(Reason.STEP)


def undo_statement(control: RunControl) -> None:
    """Goes from the middle of a statement to its start, so that it reads mended variables anew.

    A call that the statement has made is not undone.
    """
    if control.is_at_statement:
        return
    machine, depth = control.machine, control.inspector.depth
    moment, here = machine.steps, (control.statement, depth(machine))
    _seek_statement(control)
    if (control.statement, depth(machine)) != here:
        control.timeline.seek(moment)


def _seek_line(control: RunControl) -> Generator[None, None, None]:
    """Goes from a statement to the moment when the run came onto its line."""
    timeline, line = control.timeline, control.line
    found = end = control.machine.steps
    length, has_left = _FIRST_LOOK_BACK, False
    while end > 0 and not has_left:
        start, first = max(end - length, 0), found
        for moment in range(start, end):
            timeline.seek(moment)
            if control.is_at_statement and control.line == line:
                first = min(first, moment)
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
        for moment in range(start, end):
            timeline.seek(moment)
            found = moment if control.is_at_statement else found
        end, length = start, length * 4
    timeline.seek(found or 0)


def run_back(control: RunControl) -> RunCommand:
    """If it is dropped, the machine stays at the earliest moment that has no stop after it."""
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
    moment, halt = found or (0, StopEvent(Reason.START))
    timeline.seek(moment)
    return halt


def _last_stop(control: RunControl, start: int, end: int) -> Generator[None, None, _Found | None]:
    """The last stop at a moment from `start` up to, but not including, `end`."""
    timeline, machine = control.timeline, control.machine
    timeline.seek(start)
    found, stops = None, 0
    while (moment := machine.steps) < end:
        if stops > _MOST_STOPS and end - moment > _MOST_STOPS:
            middle = (moment + end) // 2
            later = yield from _last_stop(control, middle, end)
            return later or (yield from _last_stop(control, moment, middle)) or found
        latest = _advance(control, end)
        found, stops = latest or found, stops + (latest is not None)
        yield
    return found


def _advance(control: RunControl, end: int) -> _Found | None:
    """Moves on by a slice or to the next trap, and gives the last stop among the moments left behind."""
    timeline, machine, breakpoints = control.timeline, control.machine, control.breakpoints
    found = None
    if stopping := control.had_stopped(breakpoints.at(machine.position)):
        found = _Found(machine.steps, StopEvent(Reason.BREAKPOINT, stopping))
    outcome = timeline.advance(end, mind_warnings=control.stops_at_warnings)
    if isinstance(outcome, Obstacle):
        halt = control.halt_for(outcome)
        assert halt is not None, "a replay never waits"
        found = _Found(machine.steps, halt)
        timeline.advance(machine.steps + 1)
    if stopping := control.had_stopped(breakpoints.watching(timeline.written)):
        found = _Found(machine.steps - 1, StopEvent(Reason.WILL_WRITE, stopping))
    return found
