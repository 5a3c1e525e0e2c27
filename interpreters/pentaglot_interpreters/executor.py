"""The executor, which `run` and the debugger share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.integers import LARGEST_QUICK
from pentaglot_analyzers.diagnostics import rules
from pentaglot_interpreters.codegen.cache import RegionCache
from pentaglot_interpreters.codegen.operations import Signal
from pentaglot_interpreters.codegen.region import Environment, Region
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.nodes import Expr
from pentaglot_interpreters.machine import Fault, Machine
from pentaglot_interpreters.program import Program, StepKind

if TYPE_CHECKING:
    from pentaglot_interpreters.counting import Counts
    from pentaglot_interpreters.inspection import Place
    from pentaglot_interpreters.native.tier import NativeTier

UNLIMITED = 2**62
NATIVE_AFTER = 50_000
_STEPS_BETWEEN_TRIES = 5000
OUT_OF_MEMORY = f"ran out of memory; the limit is {limits.PROGRAM_MEMORY_BYTES // 2**20} MiB."


def out_of_memory() -> Fault:
    return Fault(rules.LIMIT_EXCEEDED, f"The program {OUT_OF_MEMORY}")


class ExitReason(Enum):
    """Why the executor returned."""

    FINISHED = auto()
    LIMIT = auto()  # the step count is exactly the limit
    YIELDED = auto()  # the slice is over, or `interrupt` was called
    TRAPPED = auto()  # before a statement with a trap
    WROTE = auto()  # after a step that wrote the places in `written`


class Executor:
    """The dispatch loop: it runs a program's compiled regions on a machine.

    A run stops only between steps, so a step count names one point of it.

    A Fault, or whatever the host raises, passes through. The machine is then at the statement that raised
    it, with the step count from before it; the statement may have done part of its work.
    """

    def __init__(
        self,
        program: Program,
        devices: Devices,
        machine: Machine | None = None,
        native_after: int = NATIVE_AFTER,
    ) -> None:
        """Native code is tried after `native_after` steps: with 0 at every chance, with UNLIMITED never."""
        self.program = program
        self.devices = devices
        self.machine = machine or program.start()
        self.written: list[Place] = []
        self.counts: Counts | None = None
        self.native: NativeTier | None = None
        self._native_after = native_after
        self._native_wait = native_after  # in steps of Python, since a debugger moves the step count about
        self._signals: list[object] = []
        self._places: Sequence[Place] = ()
        self._cache = RegionCache(program, Environment(devices, self._signals, set()))

    @property
    def is_finished(self) -> bool:
        return self.machine.position >= self.program.size

    def set_traps(self, traps: Mapping[int, Expr | None]) -> None:
        """Stops runs before these statements, which are not synthetic. Only their regions are regenerated.

        A false guard usually lets the run pass, but not always. Guards are compared by identity.
        """
        if self._cache.set_traps(traps) and self.native:
            self.native.forget()

    def watch(self, places: Sequence[Place]) -> None:
        self._places = places
        self._cache.set_watched(places)

    def start_counting(self, shared: Counts | None = None) -> Counts:
        """Counts what runs from now on. Executors of one machine may add to the same `shared` counts."""
        from pentaglot_interpreters.counting import Counts

        self.counts = shared or Counts(self.program, self.machine)
        self._cache.set_counts(self.counts)
        if self.native:
            self.native.forget()
        return self.counts

    def interrupt(self) -> None:
        """Ends the current or the next slice early if it is calling the runtime. Safe from any thread."""
        self._signals.append(Signal.INTERRUPT)

    def step(self) -> ExitReason:
        """Takes one step, whether or not there is a trap here."""
        self.written = []
        self._run_synthetic()
        if not self.is_finished:
            self._enter(self._cache.single(self.machine.position), 0)
        return self._stopped(ExitReason.LIMIT)

    def run(self, limit: int = UNLIMITED, slice_steps: int = UNLIMITED, native_steps: int = 0) -> ExitReason:
        """Runs until the step count is `limit`, or for roughly `slice_steps`, which is cheaper to stop at.

        Where a slice stands for a length of time, native code may make it `native_steps` long.
        """
        self.written = []
        slice_end = min(self.machine.steps + slice_steps, limit)
        native_end = min(max(self.machine.steps + native_steps, slice_end), limit)
        while True:
            if self._native_wait <= 0:
                self._run_native(limit, native_end, is_elastic=native_steps > 0)
            started = self.machine.steps
            self._dispatch(limit, min(slice_end, started + self._native_wait))
            self._native_wait -= self.machine.steps - started
            signals = self._take_signals()
            if Signal.TRAP in signals:
                return ExitReason.TRAPPED
            if Signal.FALLBACK in signals:
                self._enter(self._cache.single(self.machine.position), 0)
            is_slice_over = Signal.INTERRUPT in signals or self.machine.steps >= slice_end
            if is_slice_over or self.written or self.is_finished:
                return self._stopped(ExitReason.LIMIT if self.machine.steps >= limit else ExitReason.YIELDED)

    def _run_native(self, limit: int, slice_end: int, is_elastic: bool) -> None:
        from pentaglot_interpreters.native.tier import NativeTier

        machine, cache, signals = self.machine, self._cache, self._signals
        self.native = self.native or NativeTier(
            self.program, machine, self.devices, cache, self._native_after
        )
        while not (self._places or signals or self.is_finished) and (step := self.native.step_to_entry()):
            if machine.steps + step.weight > slice_end or cache.is_trapped(machine.position):
                break
            self._enter(step, 0)
        if self._places or signals or self.is_finished or machine.steps >= slice_end:
            self._native_wait = min(max(self._native_after, 1), _STEPS_BETWEEN_TRIES)
            return
        try:
            rest = self.native.run(limit, slice_end, is_elastic, signals, self.counts)
        except MemoryError:
            raise out_of_memory() from None
        self._native_wait = self.native.wait
        if rest is not None:
            self._enter(rest, 0)

    def _dispatch(self, limit: int, slice_end: int) -> None:
        machine, signals, cache, size = self.machine, self._signals, self._cache, self.program.size
        entries = cache.entries
        position = machine.position
        while position < size and (steps := machine.steps) < slice_end and not signals:
            entry = entries.get(position) or cache.add(position)
            entry.countdown -= 1
            if not entry.countdown:
                cache.grow(position, entry)
            region = entry.region
            bound = limit - region.weight
            if steps >= bound:
                region = entry.straight
                if steps + region.weight > limit:
                    if cache.is_trapped(position):
                        signals.append(Signal.TRAP)
                        return
                    region = cache.single(position)
            elif bound > slice_end:
                bound = slice_end
            # Loops look up before `bound` needs to be a slower number.
            position = self._enter(region, LARGEST_QUICK if steps < LARGEST_QUICK < bound else bound)

    def _enter(self, region: Region, bound: int) -> int:
        machine = self.machine
        try:
            position = machine.position = region.run(machine, bound)
        except BaseException as error:
            region.locate_error(machine, self.counts, error.__traceback__)
            self._take_signals()
            if isinstance(error, MemoryError):
                raise out_of_memory() from None
            raise
        return position

    def _run_synthetic(self) -> None:
        while not self.is_finished and self.program.step_kind(self.machine.position) is StepKind.SYNTHETIC:
            self._enter(self._cache.single(self.machine.position), 0)

    def _take_signals(self) -> list[object]:
        signals = self._signals[:]
        del self._signals[: len(signals)]
        self.written += [place for place in self._places if place in signals and place not in self.written]
        return signals

    def _stopped(self, otherwise: ExitReason) -> ExitReason:
        self._run_synthetic()
        self._take_signals()
        if self.written:
            return ExitReason.WROTE
        return ExitReason.FINISHED if self.is_finished else otherwise
