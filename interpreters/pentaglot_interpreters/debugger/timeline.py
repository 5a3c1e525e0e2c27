"""Time travel by checkpoint and replay. A step count names one point of a run.

Going back restores a checkpoint and runs forward again, with the devices replaying what came from outside.
What the user did to the machine is stamped with its step count, and done again there.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from pentaglot_interpreters.debugger.checkpoints import History
from pentaglot_interpreters.devices import Devices, Host, RunWarning
from pentaglot_interpreters.executor import UNLIMITED, Executor, ExitReason
from pentaglot_interpreters.inspection import Place
from pentaglot_interpreters.ir.nodes import Expr
from pentaglot_interpreters.machine import Fault, Machine
from pentaglot_interpreters.program import Program, StepKind

SLICE_STEPS = 100_000
NATIVE_SLICE_STEPS = 20_000_000
# A long replay leaves a checkpoint this far before its goal, since one step back is seldom the last.
RUN_UP_STEPS = 2000
# Set aside, untouched, so that a program that has used up its memory can still be looked at.
_SPARE_BYTES = 64 * 2**20


class WouldBlock(Exception):
    """What a host raises instead of waiting for input or sleeping on. The step is tried again later."""


class Warned(Exception):
    """A run-time warning, raised to unwind the run and stop at it."""

    def __init__(self, warning: RunWarning) -> None:
        super().__init__(warning.message)
        self.warning = warning


class AbortedStep(NamedTuple):
    """A step that did not complete, and the statement in it that raised. The machine is from before it."""

    cause: Fault | Warned | WouldBlock
    position: int
    can_replay: bool = True


class _Intervention(NamedTuple):
    """A change that the user made to the machine, and when."""

    steps: int
    change: Callable[[Machine], None]


class _Relay:
    """The host as the devices see it: a warning can unwind the run."""

    def __init__(self, host: Host) -> None:
        self.write, self.read, self.wait = host.write, host.read, host.wait
        self.unwinds_at_warnings = False
        self._host = host

    def warn(self, warning: RunWarning, is_new: bool) -> None:
        self._host.warn(warning, is_new)
        if self.unwinds_at_warnings:
            raise Warned(warning)


class Timeline:
    """A run that can seek to any earlier step count.

    `frontier` is the highest step count so far. `revision` goes up when what is known of the run may no
    longer hold.
    """

    def __init__(self, program: Program, host: Host, seed: int | None, working_directory: str) -> None:
        self.frontier = self.revision = 0
        self.is_paced = False
        self.history = History(program.memory_slot)
        self.machine = program.start()
        self._relay = _Relay(host)
        self.devices = Devices(self._relay, seed=seed, recording=True, working_directory=working_directory)
        self._interventions: list[_Intervention] = []
        self._applied = 0
        self._cpu_time = 0.0
        self._spare_memory = bytes(_SPARE_BYTES)
        self._traps: Mapping[int, Expr | None] = {}
        self._places: Sequence[Place] = ()
        self.use(program)
        self._run_prologue()
        self._record()

    @property
    def is_finished(self) -> bool:
        return self.machine.position >= self.program.size

    @property
    def is_in_past(self) -> bool:
        return self.machine.steps < self.frontier

    @property
    def written(self) -> Sequence[Place]:
        """The watched places that the last step wrote."""
        return self._active.written

    def use(self, program: Program) -> None:
        """Carries on with another lowering of the same program."""
        self.program = program
        # Changing traps generates code again, so replay has an executor of its own that never has any.
        self._plain = self._active = Executor(program, self.devices, self.machine)
        self._instrumented = Executor(program, self.devices, self.machine)
        self.set_traps(self._traps, self._places)

    def set_traps(self, traps: Mapping[int, Expr | None], places: Sequence[Place]) -> None:
        self._traps, self._places = traps, places
        self._instrumented.set_traps(traps)
        self._instrumented.watch(places)

    def interrupt(self) -> None:
        """Ends a slice of slow steps early. Safe from any thread."""
        self._active.interrupt()

    def advance(
        self, limit: int = UNLIMITED, slice_steps: int = SLICE_STEPS, *, stop_at_warnings: bool = False
    ) -> ExitReason | AbortedStep:
        """Moves toward `limit` for at most about a slice. A trap at the present statement is passed."""
        is_single = limit == self.machine.steps + 1 or self.machine.position in self._traps
        executor = self._instrumented if self._places or (self._traps and not is_single) else self._plain
        self._relay.unwinds_at_warnings = stop_at_warnings
        try:
            return self._move(executor, limit, slice_steps, is_single)
        except (Fault, Warned, WouldBlock) as cause:
            is_out_of_memory = isinstance(cause.__context__, MemoryError)
            # Tracebacks would keep the program's values alive.
            cause.__context__ = cause.__traceback__ = None
            aborted = AbortedStep(cause, self.machine.position)
        if is_out_of_memory:
            # A replay would run out as well, so the machine stays as it is.
            self._spare_memory = b""
            return aborted._replace(can_replay=False)
        # The statement may have done part of its work. A synthetic one belongs to the step before it.
        is_synthetic = self.program.step_kind(aborted.position) is StepKind.SYNTHETIC
        steps = max(self.machine.steps - is_synthetic, 0)
        self.frontier = max(self.frontier, steps)
        self._restore(steps)
        self.seek(steps)
        return aborted

    def seek(self, steps: int, *, leaves_checkpoint: bool = True) -> None:
        """Goes silently to a step count that the run has reached."""
        self._relay.unwinds_at_warnings = False
        if not self.history.latest(steps).steps <= self.machine.steps <= steps:
            self._restore(steps)
        distance = steps - max(self.history.latest(steps).steps, self.machine.steps)
        if leaves_checkpoint and distance > 2 * RUN_UP_STEPS:
            self._replay(steps - RUN_UP_STEPS)
            self._record()
        self._replay(steps)

    def intervene(self, change: Callable[[Machine], None], *, may_redirect: bool) -> None:
        """Changes the machine now and in each replay. What had followed this step is forgotten.

        A change that `may_redirect` the present step makes it start afresh, prompt and all.
        """
        change(self.machine)
        steps = self.machine.steps
        if may_redirect or self.is_in_past:
            self.devices.forget_future()
            self.revision += 1
        self.history.forget_after(steps)
        self._interventions[self._applied :] = [_Intervention(steps, change)]
        self._applied += 1
        self.frontier = steps

    def before_intervention(self, applied: int, limit: int) -> int:
        """How far toward `limit` a machine may run that has had the first `applied` interventions."""
        return min(limit, self._interventions[applied].steps) if applied < len(self._interventions) else limit

    def repeat_interventions(self, machine: Machine, applied: int) -> int:
        """Makes those that are due at the machine's step count, and gives how many it has had by then."""
        made = self._interventions
        while applied < len(made) and made[applied].steps == machine.steps:
            made[applied].change(machine)
            applied += 1
        return applied

    def would_alter(self, change: Callable[[Machine], None]) -> bool:
        trial = Machine([], self.machine.position, self.machine.steps)
        snapshots = self.history.snapshots
        if (snapshot := snapshots.take(self.machine.slots)) is None:
            return True
        snapshots.restore(snapshot, trial.slots)
        change(trial)
        return trial.slots != self.machine.slots

    def _run_prologue(self) -> None:
        try:
            self._plain.run(0)
        except (Fault, WouldBlock):
            # The first move meets this again, and has someone to tell.
            fresh = self.program.start()
            self.machine.slots, self.machine.position = fresh.slots, fresh.position

    def _move(self, executor: Executor, limit: int, slice_steps: int, is_single: bool) -> ExitReason:
        limit = self.before_intervention(self._applied, limit)
        self._active, native_steps = executor, 0 if self.is_paced else NATIVE_SLICE_STEPS
        started = time.process_time()
        try:
            stop = executor.step() if is_single else executor.run(limit, slice_steps, native_steps)
        finally:
            self._cpu_time += time.process_time() - started
        self._apply_interventions()
        self.frontier = max(self.frontier, self.machine.steps)
        if self.history.is_due(self.machine.steps, self._cpu_time):
            self._record()
        return stop

    def _replay(self, steps: int) -> None:
        while self.machine.steps < steps and not self.is_finished:
            self._move(self._plain, steps, SLICE_STEPS, is_single=False)

    def _record(self) -> None:
        self.history.record(self.machine, self.devices.mark(), self._applied, self._cpu_time)

    def _restore(self, steps: int) -> None:
        checkpoint = self.history.latest(steps)
        self.history.restore(checkpoint, self.machine)
        self.devices.rewind(checkpoint.mark)
        self._applied, self._cpu_time = checkpoint.interventions, checkpoint.cpu_time
        self._apply_interventions()

    def _apply_interventions(self) -> None:
        self._applied = self.repeat_interventions(self.machine, self._applied)
