"""One launch of a program."""

from __future__ import annotations

import base64
import time
from collections.abc import Callable, Sequence

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.debugger.breakpoints import Breakpoint
from pentaglot_interpreters.debugger.debugger import Debugger
from pentaglot_interpreters.debugger.stops import Reason, StopEvent
from pentaglot_interpreters.flowgraph.graph import FlowGraph
from pentaglot_interpreters.inspection import Picture
from pentaglot_interpreters.program import StepKind
from pentaglot_interpreters.registry import panel_of
from pentaglot_server.core import Listen
from pentaglot_server.dap.console import DebugConsole
from pentaglot_server.dap.launch import Clock, Launch
from pentaglot_server.dap.wire import Outbox
from pentaglot_server.framing import Json
from pentaglot_server.pacing import Pacer
from pentaglot_server.rendering import render

THREAD = 1
_REFRESH_SECONDS = 1 / 30
_REASONS = {
    Reason.START: "entry",
    Reason.STEP: "step",
    Reason.PAUSE: "pause",
    Reason.JUMP: "goto",
    Reason.WARNING: "exception",
    Reason.ERROR: "exception",
    Reason.FINISHED: "exit",
}

HitDescriber = Callable[[Reason, Sequence[Breakpoint]], Json]


class Run:
    """The driver of a Debugger: it runs and paces the slices, and sends the client the events.

    `by_instruction` is how the last step was taken, which decides how much text a stop highlights.
    `sought` is the step of a seek that is answered but not yet made, so that a later one can replace it.
    """

    def __init__(
        self, launch: Launch, listen: Listen | None, outbox: Outbox, describe_hits: HitDescriber
    ) -> None:
        self.launch = launch
        self.console = DebugConsole(listen, outbox, launch.stdin, launch.has_terminal)
        self.debugger = Debugger(
            launch.analysis, self.console, seed=launch.seed, working_directory=launch.directory
        )
        self.console.program = self.debugger.program
        self.panel = panel_of(self.debugger.program)
        self.by_instruction = False
        self.sought: int | None = None
        self.has_started = False
        self.has_ended = False
        self._is_at_exit = False
        self._outbox = outbox
        self._describe_hits = describe_hits
        self._pacer: Pacer | None = None
        self._shown: Picture | None = None
        self._refresh_at = 0.0
        self._reported_error: tuple[int, object] | None = None
        self.set_clock(launch.clock)

    @property
    def is_running(self) -> bool:
        return self.has_started and not self.has_ended and self.debugger.stop is None

    @property
    def idle_timeout(self) -> float | None:
        """How long there is nothing to do. None means until the client says something."""
        if not self.is_running or self.console.needs_input:
            return None
        return min(max(self.console.wake_at - time.monotonic(), 0), _REFRESH_SECONDS)

    @lazy
    def flow_graph(self) -> FlowGraph:
        return FlowGraph(self.launch.analysis)

    def start(self) -> None:
        self.has_started = True
        for note in self.launch.notes:
            self.console.complain(note)
        if self.launch.stop_at_step is None:
            self.debugger.start(stop_on_entry=self.launch.stop_on_entry)
        else:
            self.debugger.start_at(self.launch.stop_at_step)
            self.console.skips_waits = True
        self.resumed(by_instruction=False)

    def resumed(self, by_instruction: bool) -> None:
        self.by_instruction = by_instruction
        self.console.stop_waiting()
        if self._pacer:
            self._pacer.reset(self.debugger.machine)

    def finish_seeking(self) -> None:
        step, self.sought = self.sought, None
        if step is not None:
            stop = self.debugger.seek(step)
            self.resumed(by_instruction=False)
            # Clients do not know that a seek moves the program: VS Code would keep the old stop's reason.
            self._outbox.event("continued", {"threadId": THREAD, "allThreadsContinued": True})
            self.report(stop)

    def set_clock(self, clock: Clock) -> None:
        if clock == "default":
            clock = self.panel.default_clock if self.panel else 0
        self._pacer = Pacer(clock, self.panel) if clock else None
        self.debugger.timeline.is_paced = bool(clock)
        self.resumed(self.by_instruction)

    def work(self, most_steps: int) -> None:
        """Runs one slice, unless the program has to wait."""
        debugger, console = self.debugger, self.console
        pacer = None if console.skips_waits else self._pacer
        if time.monotonic() >= console.wake_at:
            debugger.control.slice_steps = min(pacer.slice_steps, most_steps) if pacer else most_steps
            if stop := debugger.work():
                self.report(stop)
                return
            if pacer and not debugger.is_going_back:
                due = time.monotonic() + pacer.delay(debugger.machine)
                console.wake_at = max(console.wake_at, due)
        if time.monotonic() >= self._refresh_at and not debugger.is_going_back:
            self._refresh_at = time.monotonic() + _REFRESH_SECONDS
            console.flush()
            self.show_screen(only_if_changed=True)

    def report(self, stop: StopEvent) -> None:
        self.console.skips_waits = False
        if stop.reason is Reason.ERROR and stop.problem is not None:
            # Meeting the same error again after going back prints nothing twice.
            if (error := (self.debugger.machine.steps, stop.problem)) != self._reported_error:
                self.console.complain(render(stop.problem))
            self._reported_error = error
        was_at_exit, self._is_at_exit = self._is_at_exit, self.debugger.timeline.is_finished
        if stop.reason is Reason.FINISHED and (was_at_exit or not self.launch.stop_on_exit):
            self.end(0)
        elif stop.reason is Reason.FAILED or not self.launch.is_debugging:
            self.end(1)
        else:
            self.console.flush()
            self.show_screen()
            self._outbox.event("stopped", {"threadId": THREAD, "allThreadsStopped": True, **self._why(stop)})

    def end(self, exit_code: int) -> None:
        self.has_ended = True
        self.console.close()
        self.show_screen()
        self._outbox.event("exited", {"exitCode": exit_code})
        self._outbox.event("terminated")

    def span(self, position: int, *, is_innermost: bool = False) -> Span:
        """The text to highlight for a statement, or for the program's end."""
        program = self.debugger.program
        if position >= program.size:
            source = self.launch.analysis.source
            line = max((number for number, text in enumerate(source.lines) if text.strip()), default=0)
            return Span(source, line, len(source.lines[line]), line, len(source.lines[line]))
        is_part = self.by_instruction and is_innermost
        is_whole = program.step_kind(position) is StepKind.STATEMENT and not is_part
        return program.whole_span(position) if is_whole else program.span(position)

    def show_screen(self, *, only_if_changed: bool = False) -> None:
        if self.panel and not (only_if_changed and self.panel.picture(self.debugger.machine) == self._shown):
            self._outbox.event("pentaglot/screen", self.screen())

    def screen(self) -> Json:
        assert self.panel is not None
        picture = self._shown = self.panel.picture(self.debugger.machine)
        return {
            "width": picture.width,
            "height": picture.height,
            "pixels": base64.b64encode(picture.pixels).decode(),
            "leds": picture.leds,
            "switches": picture.switches,
            "clock": self._pacer.clock if self._pacer else 0,
            "defaultClock": self.panel.default_clock,
        }

    def _why(self, stop: StopEvent) -> Json:
        if stop.breakpoints:
            return self._describe_hits(stop.reason, stop.breakpoints)
        why = {"reason": _REASONS[stop.reason]}
        if stop.reason is Reason.FINISHED:
            why["description"] = "Paused at the end of the program"
        if stop.problem is not None:
            why |= {"description": f"Paused on {stop.problem.severity.label}", "text": stop.problem.message}
        return why
