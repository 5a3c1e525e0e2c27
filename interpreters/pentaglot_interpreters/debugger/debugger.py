"""The debugger's public interface."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.debugger import backward
from pentaglot_interpreters.debugger.breakpoints import Breakpoint
from pentaglot_interpreters.debugger.control import Console, RunControl
from pentaglot_interpreters.debugger.expressions.evaluation import Evaluator
from pentaglot_interpreters.debugger.forward import ForwardCommand, check_breakpoints
from pentaglot_interpreters.debugger.queries.queries import Queries
from pentaglot_interpreters.debugger.stops import Granularity, Reason, RunCommand, StopEvent
from pentaglot_interpreters.debugger.timeline import Timeline
from pentaglot_interpreters.inspection import Inspector, Scalar, Variable
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program
from pentaglot_interpreters.registry import lower

HISTORY_DISCARDED = "This changes the past, so what had happened after this point is forgotten."

_LANDMARKS = {Reason.PAUSE, Reason.BREAKPOINT, Reason.WROTE, Reason.WILL_WRITE, Reason.WARNING, Reason.ERROR}

Change = Callable[[Machine], None]


class Debugger:
    """One debugged run of a program.

    `resume` and the step methods only begin a run command: call `work` until it gives a StopEvent. `stop`
    is None while a command is under way. Everything but `interrupt` belongs to one thread.

    `landmarks` has, by step count, the position and the event of each stop that was not a mere step.
    """

    def __init__(
        self, analysis: Analysis, console: Console, *, seed: int | None = None, working_directory: str = "."
    ) -> None:
        self.analysis = analysis
        self.timeline = Timeline(lower(analysis), console, seed, working_directory)
        self.machine = self.timeline.machine
        self.control = RunControl(self.timeline, console)
        self.stop: StopEvent | None = StopEvent(Reason.START)
        self.is_going_back = False
        self.landmarks: dict[int, tuple[int, StopEvent]] = {}
        self._queries = Queries(self.timeline, self.inspector)
        self._command: RunCommand | None = None
        self._is_optimised = True
        self._held_changes: list[Change] = []

    @property
    def program(self) -> Program:
        return self.timeline.program

    @property
    def inspector(self) -> Inspector:
        return self.control.inspector

    @property
    def step(self) -> int:
        """The present moment. A machine that ran out of memory may have gone past the frontier."""
        return min(self.machine.steps, self.timeline.frontier)

    @property
    def queries(self) -> Queries:
        if self._queries.revision != self.timeline.revision:
            self._queries = Queries(self.timeline, self.inspector)
        return self._queries

    def evaluator(self, frame: int | None = 0) -> Evaluator:
        """With no frame, a name means a global, else the main program's variable, else the innermost one."""
        inspector, machine = self.inspector, self.machine
        if frame is not None:
            return Evaluator(inspector.scopes(machine, frame))
        outermost = inspector.depth(machine) - 1
        scopes = sorted(inspector.scopes(machine, outermost), key=lambda scope: not scope.is_global)
        return Evaluator([*scopes, *(inspector.scopes(machine, 0) if outermost else ())])

    def set_breakpoints(self, breakpoints: Iterable[Breakpoint]) -> None:
        self.control.set_breakpoints(breakpoints)

    def interrupt(self) -> None:
        """Has `work` return soon even if the program's steps are slow."""
        self.timeline.interrupt()

    def work(self) -> StopEvent | None:
        """Carries the run command on for a slice."""
        assert self._command is not None
        self._release_held_changes()
        try:
            next(self._command)
        except StopIteration as end:
            self._stop_with(end.value)
        return self.stop

    def start(self, *, stop_on_entry: bool) -> None:
        stop = check_breakpoints(self.control)
        if stop_on_entry and not self.timeline.is_finished:
            stop = StopEvent(Reason.START)
        self._begin(self._forward().resume() if stop is None else _at_once(stop))

    def start_at(self, step: int) -> None:
        self._begin(self._forward().run_to(step))

    def resume(self) -> None:
        self._go_forward(self._forward().resume())

    def step_in(self, granularity: Granularity = "statement") -> None:
        self._go_forward(self._forward(granularity).step_in())

    def step_over(self, granularity: Granularity = "statement") -> None:
        self._go_forward(self._forward(granularity).step_over())

    def step_out(self, granularity: Granularity = "statement") -> None:
        self._go_forward(self._forward(granularity).step_out())

    def step_back(self, granularity: Granularity = "statement") -> None:
        self._begin(backward.step_back(self.control, granularity), is_going_back=True)

    def run_back(self) -> None:
        self._begin(backward.run_back(self.control), is_going_back=True)

    def seek(self, step: int) -> StopEvent:
        """Drops the run command, and goes to a step count up to the frontier. A failure is met again."""
        if self._command is not None:
            self._command.close()
        self.timeline.seek(step, leaves_checkpoint=False)
        if step in self.landmarks and (stop := self.landmarks[step][1]).reason is Reason.ERROR:
            return self._stop_with(stop)
        return self._stop_with(StopEvent(Reason.JUMP))

    def pause(self) -> StopEvent:
        """Drops the run command. The machine may be left in the middle of a statement."""
        if self._command is not None:
            self._command.close()
        return self._stop_with(StopEvent(Reason.PAUSE))

    def assign(self, variable: Variable, value: Scalar) -> None:
        """Raises RequestError, and then has changed nothing."""
        if (assign := variable.assign) is None:
            raise RequestError("This value cannot be changed.")
        self._redirect(lambda machine: assign(machine, value), Reason.PAUSE)

    def jump(self, target: int) -> None:
        """Raises RequestError if the language cannot carry on from there."""
        if (reason := self.inspector.jump_error(self.machine, target)) is not None:
            raise RequestError(reason)

        def move(machine: Machine) -> None:
            machine.position = target

        self._redirect(move, Reason.JUMP)

    def press(self, change: Change) -> None:
        """A key goes down or a switch is set. In the past, that discards the later history."""
        if self.is_going_back:
            self._held_changes.append(change)
        elif not self.timeline.is_in_past or self.timeline.would_alter(change):
            self._intervene(change, may_redirect=False)

    def release(self, change: Change) -> None:
        """A key comes up. That should discard no history, so in the past it waits for the present."""
        self._held_changes.append(change)
        self._release_held_changes()

    def _release_held_changes(self) -> None:
        while self._held_changes and not (self.is_going_back or self.timeline.is_in_past):
            self.timeline.intervene(self._held_changes.pop(0), may_redirect=False)

    def _intervene(self, change: Change, *, may_redirect: bool) -> None:
        was_in_past = self.timeline.is_in_past
        self.timeline.intervene(change, may_redirect=may_redirect)
        if was_in_past or may_redirect:
            self.landmarks = {
                step: (position, stop)
                for step, (position, stop) in self.landmarks.items()
                if step < self.machine.steps
                or (step == self.machine.steps and stop.reason is not Reason.ERROR)
            }
        if was_in_past:
            if self.stop is None or self.stop.reason is not Reason.ERROR:
                self.control.console.log(HISTORY_DISCARDED)
            for breakpoint in self.control.breakpoints.all:
                breakpoint.forget_after(self.machine.steps)

    def _redirect(self, change: Change, reason: Reason) -> None:
        self._intervene(change, may_redirect=True)
        self.stop = StopEvent(reason)
        if self._is_optimised:
            # The optimised lowering relies on what the analysis proved, which may no longer be so.
            self._is_optimised = False
            self.control.use(lower(self.analysis, optimise=False))

    def _forward(self, granularity: Granularity = "statement") -> ForwardCommand:
        is_after_warning = self.stop is not None and self.stop.reason is Reason.WARNING
        if self.timeline.is_finished:
            granularity = "instruction"  # There is no line to leave.
        return ForwardCommand(self.control, is_after_warning=is_after_warning, granularity=granularity)

    def _go_forward(self, command: RunCommand) -> None:
        if self.stop is not None and self.stop.reason is Reason.ERROR:
            command = _at_once(self.stop._replace(reason=Reason.FAILED))
        self._begin(command)

    def _begin(self, command: RunCommand, *, is_going_back: bool = False) -> None:
        self._command, self.stop, self.is_going_back = command, None, is_going_back

    def _stop_with(self, stop: StopEvent) -> StopEvent:
        self._command, self.stop, self.is_going_back = None, stop, False
        if stop.reason is Reason.ERROR or (stop.reason in _LANDMARKS and self.step not in self.landmarks):
            self.landmarks[self.step] = self.machine.position, stop
        return stop


def _at_once(stop: StopEvent) -> RunCommand:
    yield from ()
    return stop
