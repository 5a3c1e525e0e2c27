"""A second machine that goes over a timeline's past, and leaves the timeline as it is."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TypeAlias, TypeVar

from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.debugger.timeline import NATIVE_SLICE_STEPS, SLICE_STEPS, Timeline
from pentaglot_interpreters.devices import Devices, Host, RunWarning
from pentaglot_interpreters.executor import Executor
from pentaglot_interpreters.ir.nodes import Statement
from pentaglot_interpreters.ir.primitives import Intrinsics
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program, StepKind

T = TypeVar("T")

Query: TypeAlias = Generator[float, None, T]
"""Work that yields after each slice how far it has got, from 0 to 1. It may be dropped at any of those."""


class Instrumented(Program):
    """A program whose statements are rewritten as they are lowered, so that they report what they do."""

    def __init__(self, program: Program, rewrite: Callable[[int, Statement], Statement]) -> None:
        self.size, self.word_bits = program.size, program.word_bits
        self.memory_slot, self.memory_words = program.memory_slot, program.memory_words
        self._program = program
        self._rewrite = rewrite

    def start(self) -> Machine:
        return self._program.start()

    def statement(self, index: int) -> Statement:
        return self._rewrite(index, self._program.statement(index))

    def intrinsics(self) -> Intrinsics:
        return self._program.intrinsics()

    def span(self, index: int) -> Span:
        return self._program.span(index)

    def step_kind(self, index: int) -> StepKind:
        return self._program.step_kind(index)


class _Listener:
    """A host that only passes output on."""

    def __init__(self, on_write: Callable[[bytes], None]) -> None:
        self._on_write = on_write

    def write(self, data: bytes) -> None:
        self._on_write(data)

    def read(self, single_key: bool) -> bytes:
        raise AssertionError("a replay has all of its input")

    def wait(self, seconds: float) -> None:
        pass

    def warn(self, warning: RunWarning, is_new: bool) -> None:
        pass


class _Playback(Devices):
    """Devices that read the record of others. Their own host gets every effect again."""

    def __init__(self, recorder: Devices, host: Host) -> None:
        super().__init__(host, seed=0)
        self._recorder = recorder

    def catch_up(self) -> None:
        """Takes in what has been recorded so far."""
        mark = self.mark()
        vars(self).update(vars(self._recorder), _host=self._host, _warned=self._warned)
        self.rewind(mark)

    def _new_effects(self, count: int) -> int:
        return count


class Replay:
    """A replay of a timeline, up to its frontier. It is of no use once the timeline's `revision` changes."""

    def __init__(
        self,
        timeline: Timeline,
        program: Program | None = None,
        on_write: Callable[[bytes], None] = lambda data: None,
    ) -> None:
        self.machine = Machine([], steps=-1)
        self._timeline = timeline
        self._devices = _Playback(timeline.devices, _Listener(on_write))
        self._applied = 0
        self.executor = Executor(program or timeline.program, self._devices, self.machine)

    def restore(self, steps: int) -> None:
        """Goes to the nearest checkpoint before a step count, unless this is nearer."""
        history = self._timeline.history
        checkpoint = history.latest(steps)
        if not checkpoint.steps <= self.machine.steps <= steps:
            history.restore(checkpoint, self.machine)
            self._devices.rewind(checkpoint.mark)
            self._applied = checkpoint.interventions

    def seek(self, steps: int) -> Query[None]:
        self.restore(steps)
        for progress in self.run(steps):
            if self.machine.steps < steps:
                yield progress

    def run(self, steps: int) -> Query[None]:
        """Takes every step up to a step count, and yields after each slice, the last one too."""
        timeline, machine = self._timeline, self.machine
        self._applied = timeline.repeat_interventions(machine, self._applied)
        while machine.steps < steps and not self.executor.is_finished:
            self._devices.catch_up()
            # Checkpoints are spaced by time, so they tell where steps are slow.
            length = min(timeline.history.distance_to_next(machine.steps) or SLICE_STEPS, SLICE_STEPS)
            self.executor.run(timeline.before_intervention(self._applied, steps), length, NATIVE_SLICE_STEPS)
            self._applied = timeline.repeat_interventions(machine, self._applied)
            yield machine.steps / steps
