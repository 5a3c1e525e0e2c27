"""Forward execution: continuing, and stepping in, over and out. A breakpoint ends a step early."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TypeAlias

from pentaglot_interpreters.debugger.backward import undo_statement
from pentaglot_interpreters.debugger.control import RunControl
from pentaglot_interpreters.debugger.stops import Granularity, Reason, RunCommand, StopEvent
from pentaglot_interpreters.debugger.timeline import AbortedStep
from pentaglot_interpreters.executor import UNLIMITED
from pentaglot_interpreters.machine import Fault

_Phase: TypeAlias = Generator[None, None, StopEvent | None]
"""A part of a run command. It gives a StopEvent only if something got in its way."""


def check_breakpoints(control: RunControl) -> StopEvent | None:
    """The stop, if any, on arriving at the present statement. It counts hits and prints log messages."""
    if control.timeline.is_finished:
        return StopEvent(Reason.FINISHED)
    here = control.breakpoints.at(control.machine.position)
    stopping = control.stops_forward(here) if here else ()
    return StopEvent(Reason.BREAKPOINT, stopping) if stopping else None


class ForwardCommand:
    """One forward run command. Each public method gives it as a generator."""

    def __init__(self, control: RunControl, *, is_after_warning: bool, granularity: Granularity) -> None:
        self._control = control
        self._machine = control.machine
        self._by_instruction = granularity == "instruction"
        self._line_to_leave = control.line if granularity == "line" else None
        self._warned_at = control.machine.steps if is_after_warning else None

    def resume(self) -> RunCommand:
        while (stop := self._move(is_single=False)) is None:
            yield
        return stop

    def run_to(self, step: int) -> RunCommand:
        """Goes to a step count, past any breakpoints and warnings."""
        control = self._control
        while self._machine.steps < step and not control.timeline.is_finished:
            outcome = control.timeline.advance(step, control.slice_steps)
            if isinstance(outcome, AbortedStep) and (stop := self._stop_for(outcome)):
                return stop
            yield
        return StopEvent(Reason.FINISHED if control.timeline.is_finished else Reason.STEP)

    def step_in(self) -> RunCommand:
        while (stop := (yield from self._one_step())) is None and not self._is_step_complete():
            yield
        return stop or StopEvent(Reason.STEP)

    def step_over(self) -> RunCommand:
        while True:
            depth = self._depth()
            stop = (yield from self._one_step()) or (yield from self._return_to(depth))
            if stop or self._is_step_complete() or self._depth() < depth:
                return stop or StopEvent(Reason.STEP)
            yield

    def step_out(self) -> RunCommand:
        """Stops in the caller, even in mid-statement: the rest of that may return too, or end the program."""
        depth = self._depth()
        if depth <= 1:
            return (yield from self.resume())
        stop = (yield from self._one_step()) or (yield from self._return_to(depth - 1))
        return stop or StopEvent(Reason.STEP)

    def _depth(self) -> int:
        return self._control.inspector.depth(self._machine)

    def _is_step_complete(self) -> bool:
        control = self._control
        if self._by_instruction or not control.is_at_statement:
            return self._by_instruction
        return self._line_to_leave is None or control.line != self._line_to_leave

    def _one_step(self) -> _Phase:
        return self._until(lambda: True, is_single=True)

    def _return_to(self, depth: int) -> _Phase:
        """Runs at full speed until the calls deeper than `depth` are over."""
        control, machine = self._control, self._machine
        extra = self._depth() - depth
        if extra <= 0:
            return None
        frames = control.inspector.frames(machine)
        resume = [next(frames) for _ in range(extra)][-1].resume
        landings = None if resume is None else control.locations.landings(resume)
        if landings is None:
            return (yield from self._until(lambda: self._depth() <= depth, is_single=True))
        if extra == 1 and machine.position == resume:
            return None  # A conditional call that was not taken.
        control.set_goals(landings)
        try:
            return (yield from self._until(lambda: machine.position in landings and self._depth() <= depth))
        finally:
            control.set_goals(())

    def _until(self, is_there: Callable[[], bool], *, is_single: bool = False) -> _Phase:
        start = self._machine.steps
        while (stop := self._move(is_single)) is None and not (self._machine.steps > start and is_there()):
            yield
        return stop

    def _stop_for(self, aborted: AbortedStep) -> StopEvent | None:
        if isinstance(aborted.cause, Fault) and aborted.can_replay:
            undo_statement(self._control)
        return self._control.stop_for(aborted)

    def _move(self, is_single: bool) -> StopEvent | None:
        control, before = self._control, self._machine.steps
        has_warned = before == self._warned_at
        outcome = control.timeline.advance(
            before + 1 if is_single or has_warned else UNLIMITED,
            control.slice_steps,
            stop_at_warnings=control.stops_at_warnings and not has_warned,
        )
        if isinstance(outcome, AbortedStep):
            return self._stop_for(outcome)
        if self._machine.steps == before or control.timeline.is_finished:
            return StopEvent(Reason.FINISHED) if control.timeline.is_finished else None
        stop = check_breakpoints(control)
        watching = control.breakpoints.watching(control.timeline.written)
        if watching and (stopping := control.stops_forward(watching)):
            return StopEvent(Reason.WROTE, [*stopping, *(stop.breakpoints if stop else ())])
        return stop
