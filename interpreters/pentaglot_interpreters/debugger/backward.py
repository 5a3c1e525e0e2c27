"""Stepping back, and running back to the last breakpoint. Both replay stretches of the past."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from pentaglot_interpreters.debugger.control import Course
from pentaglot_interpreters.debugger.stops import Granularity, Halt, Motion, Reason
from pentaglot_interpreters.debugger.timeline import RUN_UP_STEPS, Obstacle

# Only the last stop in a stretch matters, so one that has more than these is halved instead of walked.
_MOST_STOPS = 16
_FIRST_LOOK_BACK = 16
_LONGEST_LOOK_BACK = 4096


class _Found(NamedTuple):
    moment: int
    halt: Halt


def step_back(course: Course, granularity: Granularity) -> Motion:
    """Goes to the start of the instruction, statement or line that ran last, whichever frame that was in."""
    course.timeline.seek(max(course.machine.steps - 1, 0))
    if granularity != "instruction":
        _seek_statement(course)
    if granularity == "line":
        yield from _seek_line(course)
    return Halt(Reason.STEP)


def undo_statement(course: Course) -> None:
    """Goes from the middle of a statement to its start, so that it reads mended variables anew.

    A call that the statement has made is not undone.
    """
    if course.is_at_statement:
        return
    machine, depth = course.machine, course.inspector.depth
    moment, here = machine.steps, (course.statement, depth(machine))
    _seek_statement(course)
    if (course.statement, depth(machine)) != here:
        course.timeline.seek(moment)


def _seek_line(course: Course) -> Generator[None, None, None]:
    """Goes from a statement to the moment when the run came onto its line."""
    timeline, line = course.timeline, course.line
    found = end = course.machine.steps
    length, has_left = _FIRST_LOOK_BACK, False
    while end > 0 and not has_left:
        start, first = max(end - length, 0), found
        for moment in range(start, end):
            timeline.seek(moment)
            if course.is_at_statement and course.line == line:
                first = min(first, moment)
            elif course.is_at_statement:
                first, has_left = found, True
        found, end, length = first, start, min(length * 4, _LONGEST_LOOK_BACK)
        timeline.seek(found)
        yield


def _seek_statement(course: Course) -> None:
    if course.is_at_statement:
        return
    timeline = course.timeline
    end, length, found = course.machine.steps, _FIRST_LOOK_BACK, None
    while found is None and end > 0:
        start = max(end - length, 0)
        for moment in range(start, end):
            timeline.seek(moment)
            found = moment if course.is_at_statement else found
        end, length = start, length * 4
    timeline.seek(found or 0)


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
