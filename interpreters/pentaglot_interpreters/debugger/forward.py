"""Continuing, and stepping into, over and out. Any breakpoint on the way ends a step early."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TypeAlias

from pentaglot_interpreters.debugger.backward import undo_statement
from pentaglot_interpreters.debugger.control import Course
from pentaglot_interpreters.debugger.stops import Granularity, Halt, Motion, Reason
from pentaglot_interpreters.debugger.timeline import Obstacle
from pentaglot_interpreters.executor import UNLIMITED
from pentaglot_interpreters.program import Fault

_Leg: TypeAlias = Generator[None, None, Halt | None]
"""A part of a motion. It gives a Halt only if something got in its way."""


def arrival(course: Course) -> Halt | None:
    """Passes the breakpoints on the present statement."""
    if course.timeline.is_finished:
        return Halt(Reason.FINISHED)
    here = course.breakpoints.at(course.machine.position)
    stopping = course.passed(here) if here else ()
    return Halt(Reason.BREAKPOINT, stopping) if stopping else None


class Forward:
    """One motion."""

    def __init__(self, course: Course, *, is_after_warning: bool, granularity: Granularity) -> None:
        self._course = course
        self._machine = course.machine
        self._by_instruction = granularity == "instruction"
        self._line_to_leave = course.line if granularity == "line" else None
        self._excused_moment = course.machine.steps if is_after_warning else None

    def resume(self) -> Motion:
        while (halt := self._move(is_single=False)) is None:
            yield
        return halt

    def step_in(self) -> Motion:
        while (halt := (yield from self._one_step())) is None and not self._is_at_rest():
            yield
        return halt or Halt(Reason.STEP)

    def step_over(self) -> Motion:
        while True:
            depth = self._depth()
            halt = (yield from self._one_step()) or (yield from self._return_to(depth))
            if halt or self._is_at_rest() or self._depth() < depth:
                return halt or Halt(Reason.STEP)
            yield

    def step_out(self) -> Motion:
        """Stops in the caller, even in mid-statement: the rest of that may return too, or end the program."""
        depth = self._depth()
        if depth <= 1:
            return (yield from self.resume())
        halt = (yield from self._one_step()) or (yield from self._return_to(depth - 1))
        return halt or Halt(Reason.STEP)

    def _depth(self) -> int:
        return self._course.inspector.depth(self._machine)

    def _is_at_rest(self) -> bool:
        course = self._course
        if self._by_instruction or not course.is_at_statement:
            return self._by_instruction
        return self._line_to_leave is None or course.line != self._line_to_leave

    def _one_step(self) -> _Leg:
        return self._until(lambda: True, is_single=True)

    def _return_to(self, depth: int) -> _Leg:
        """Runs at full speed until the calls deeper than `depth` are over."""
        course, machine = self._course, self._machine
        extra = self._depth() - depth
        if extra <= 0:
            return None
        frames = course.inspector.frames(machine)
        resume = [next(frames) for _ in range(extra)][-1].resume
        landings = None if resume is None else course.locations.landings(resume)
        if landings is None:
            return (yield from self._until(lambda: self._depth() <= depth, is_single=True))
        if extra == 1 and machine.position == resume:
            return None  # A conditional call that was not taken.
        course.set_goals(landings)
        try:
            return (yield from self._until(lambda: machine.position in landings and self._depth() <= depth))
        finally:
            course.set_goals(())

    def _until(self, is_there: Callable[[], bool], *, is_single: bool = False) -> _Leg:
        start = self._machine.steps
        while (halt := self._move(is_single)) is None and not (self._machine.steps > start and is_there()):
            yield
        return halt

    def _move(self, is_single: bool) -> Halt | None:
        course, before = self._course, self._machine.steps
        is_excused = before == self._excused_moment
        outcome = course.timeline.advance(
            before + 1 if is_single or is_excused else UNLIMITED,
            course.slice_steps,
            mind_warnings=course.stops_at_warnings and not is_excused,
        )
        if isinstance(outcome, Obstacle):
            if isinstance(outcome.cause, Fault) and outcome.can_replay:
                undo_statement(course)
            return course.halt_for(outcome)
        if self._machine.steps == before or course.timeline.is_finished:
            return Halt(Reason.FINISHED) if course.timeline.is_finished else None
        halt = arrival(course)
        watching = course.breakpoints.watching(course.timeline.written)
        if watching and (stopping := course.passed(watching)):
            return Halt(Reason.WROTE, [*stopping, *(halt.breakpoints if halt else ())])
        return halt
