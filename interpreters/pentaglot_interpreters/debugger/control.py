"""Run control: what executing forward and searching backward have in common."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Protocol

from pentaglot_analyzers.text.source import Source, Span
from pentaglot_interpreters.debugger.breakpoints import Breakpoint, Breakpoints
from pentaglot_interpreters.debugger.expressions.evaluation import Evaluator
from pentaglot_interpreters.debugger.locations import Locations
from pentaglot_interpreters.debugger.stops import Reason, StopEvent
from pentaglot_interpreters.debugger.timeline import SLICE_STEPS, AbortedStep, Timeline, Warned
from pentaglot_interpreters.devices import Host
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.program import Program, StepKind
from pentaglot_interpreters.registry import inspector_of


class Console(Host, Protocol):
    """The debugged program's host, with a log. Its `read` and `wait` may raise WouldBlock."""

    def log(self, text: str) -> None:
        """Shows a line that is the debugger's own, not the program's."""


class RunControl:
    """A timeline with breakpoints set on it.

    It turns breakpoints into the executor's traps and watched places, and decides which of them stop the
    run. The commands in forward.py and backward.py drive it.
    """

    def __init__(self, timeline: Timeline, console: Console) -> None:
        self.timeline = timeline
        self.machine = timeline.machine
        self.console = console
        self.inspector = inspector_of(timeline.program)
        self.locations = Locations(timeline.program)
        self.breakpoints = Breakpoints((), self.inspector)
        self.stops_at_warnings = False
        self.slice_steps = SLICE_STEPS
        self._goals: Sequence[int] = ()

    @property
    def is_at_statement(self) -> bool:
        timeline = self.timeline
        return timeline.is_finished or timeline.program.step_kind(self.machine.position) is StepKind.STATEMENT

    @property
    def statement(self) -> Span:
        """The whole of the one that the machine is at, or in."""
        return self.timeline.program.whole_span(self.machine.position)

    @property
    def line(self) -> tuple[Source, int]:
        span = self.statement
        return span.source, span.line

    def use(self, program: Program) -> None:
        self.timeline.use(program)
        self.inspector = inspector_of(program)
        self.set_breakpoints(self.breakpoints.all)

    def set_breakpoints(self, breakpoints: Iterable[Breakpoint]) -> None:
        self.breakpoints = Breakpoints(breakpoints, self.inspector)
        self.set_goals(self._goals)

    def set_goals(self, positions: Sequence[int]) -> None:
        """Sets temporary breakpoints, as for the return address of a step over a call."""
        self._goals = positions
        traps = {**self.breakpoints.traps, **dict.fromkeys(positions)}
        self.timeline.set_traps(traps, self.breakpoints.places)

    def stops_forward(self, candidates: Sequence[Breakpoint]) -> list[Breakpoint]:
        """Those that stop a run forward now."""
        steps, evaluator = self.machine.steps, cache(self._evaluator)
        return [one for one in candidates if one.stops_forward(steps, evaluator, self.console.log)]

    def stops_backward(self, candidates: Sequence[Breakpoint]) -> list[Breakpoint]:
        """Those that stop a run backward now."""
        steps, evaluator = self.machine.steps, cache(self._evaluator)
        return [one for one in candidates if one.stops_backward(steps, evaluator, self.console.log)]

    def _evaluator(self) -> Evaluator:
        """Gathering the variables is costly, so it waits until a breakpoint asks for them."""
        return Evaluator(self.inspector.scopes(self.machine, 0))

    def stop_for(self, aborted: AbortedStep) -> StopEvent | None:
        """None if the program is only waiting."""
        cause, span = aborted.cause, self.timeline.program.span(aborted.position)
        if isinstance(cause, Fault):
            return StopEvent(Reason.ERROR, problem=cause.at(span))
        if isinstance(cause, Warned):
            return StopEvent(Reason.WARNING, problem=cause.warning.at(span))
        return None
