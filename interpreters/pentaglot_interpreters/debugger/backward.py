"""Stepping back, and running back to the last breakpoint. Both replay stretches of the past."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from pentaglot_interpreters.debugger.course import Course
from pentaglot_interpreters.debugger.halts import Halt, Motion, Reason
from pentaglot_interpreters.debugger.timeline import RUN_UP_STEPS, Obstacle

# Only the last stop in a stretch matters, so one that has more than these is halved instead of walked.
_MOST_STOPS = 16
_LONGEST_LOOK_BACK = 16


class _Found(NamedTuple):
    moment: int
    halt: Halt


def step_back(course: Course, by_instruction: bool) -> Halt:
    """Goes to the start of the statement that ran last, whichever frame that was in."""
    timeline = course.timeline
    end = course.machine.steps
    if end == 0:
        return Halt(Reason.STEP)
    timeline.seek(end - 1)
    if by_instruction or course.is_at_statement:
        return Halt(Reason.STEP)
    end, length, found = end - 1, _LONGEST_LOOK_BACK, None
    while found is None and end > 0:
        start = max(end - length, 0)
        for moment in range(start, end):
            timeline.seek(moment)
            found = moment if course.is_at_statement else found
        end, length = start, length * 4
    timeline.seek(found or 0)
    return Halt(Reason.STEP)


def run_back(course: Course) -> Motion:
    """If it is dropped, the machine stays at the earliest moment that has no stop after it."""
    timeline = course.timeline
    end = course.machine.steps
    start = max(end - RUN_UP_STEPS // 2, 0)
    found = None
    while found is None and end > 0 and (course.breakpoints.all or course.stops_at_warnings):
        try:
            found = yield from _last_stop(course, start, end)
        except GeneratorExit:
            timeline.seek(end)
            raise
        end, start = start, timeline.history.latest(max(start - 1, 0)).steps
    moment, halt = found or (0, Halt(Reason.START))
    timeline.seek(moment)
    return halt


def _last_stop(course: Course, start: int, end: int) -> Generator[None, None, _Found | None]:
    """The last stop at a moment from `start` up to, but not including, `end`."""
    timeline, machine = course.timeline, course.machine
    timeline.seek(start)
    found, stops = None, 0
    while (moment := machine.steps) < end:
        if stops > _MOST_STOPS and end - moment > _MOST_STOPS:
            middle = (moment + end) // 2
            later = yield from _last_stop(course, middle, end)
            return later or (yield from _last_stop(course, moment, middle)) or found
        latest = _advance(course, end)
        found, stops = latest or found, stops + (latest is not None)
        yield
    return found


def _advance(course: Course, end: int) -> _Found | None:
    """Moves on by a slice or to the next trap, and gives the last stop among the moments left behind."""
    timeline, machine, breakpoints = course.timeline, course.machine, course.breakpoints
    found = None
    if stopping := course.had_stopped(breakpoints.at(machine.position)):
        found = _Found(machine.steps, Halt(Reason.BREAKPOINT, stopping))
    outcome = timeline.advance(end, mind_warnings=course.stops_at_warnings)
    if isinstance(outcome, Obstacle):
        halt = course.halt_for(outcome)
        assert halt is not None, "a replay never waits"
        found = _Found(machine.steps, halt)
        timeline.advance(machine.steps + 1)
    if stopping := course.had_stopped(breakpoints.watching(timeline.written)):
        found = _Found(machine.steps - 1, Halt(Reason.WILL_WRITE, stopping))
    return found
