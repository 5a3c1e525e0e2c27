"""Checkpoints along a run, thinned so that they fit a budget and every step stays near one."""

from __future__ import annotations

import time
from bisect import bisect_right
from operator import attrgetter
from typing import NamedTuple

from pentaglot_interpreters.debugger.snapshots import Snapshot, Snapshots
from pentaglot_interpreters.devices import Mark
from pentaglot_interpreters.machine import Machine

BUDGET_BYTES = 96 * 2**20
MOST_CHECKPOINTS = 4000
SECONDS_APART = 0.02
# Checkpoints of a large state are further apart, so that taking them stays a small share of the run.
_RUN_TIME_PER_COPY_TIME = 4
# Those of a small state are closer, which makes seeking quicker, while they cost next to nothing.
_LEAST_SECONDS_APART, _RUN_TIME_PER_SMALL_COPY = 0.005, 100

_STEPS = attrgetter("steps")


class Checkpoint(NamedTuple):
    """The whole state of a run at one step count.

    `interventions` counts those made so far. `cpu_time` is the CPU time that a run from the start takes.
    """

    steps: int
    position: int
    snapshot: Snapshot
    mark: Mark
    interventions: int
    cpu_time: float


class History:
    """The checkpoints of a run, in order. The first is the start of the run, and always stays."""

    def __init__(self, memory_slot: int | None) -> None:
        self.checkpoints: list[Checkpoint] = []
        self.snapshots = Snapshots(memory_slot)
        self._copy_seconds = 0.0
        self._refused_at = 0.0

    def latest(self, steps: int) -> Checkpoint:
        """The last checkpoint at or before a step count."""
        return self.checkpoints[bisect_right(self.checkpoints, steps, key=_STEPS) - 1]

    def distance_to_next(self, steps: int) -> int | None:
        index = bisect_right(self.checkpoints, steps, key=_STEPS)
        return self.checkpoints[index].steps - steps if index < len(self.checkpoints) else None

    def is_due(self, steps: int, cpu_time: float) -> bool:
        closest = max(_LEAST_SECONDS_APART, _RUN_TIME_PER_SMALL_COPY * self._copy_seconds)
        apart = max(min(SECONDS_APART, closest), _RUN_TIME_PER_COPY_TIME * self._copy_seconds)
        return cpu_time - self.latest(steps).cpu_time >= apart and not 0 < cpu_time - self._refused_at < apart

    def record(self, machine: Machine, mark: Mark, interventions: int, cpu_time: float) -> None:
        index = bisect_right(self.checkpoints, machine.steps, key=_STEPS)
        if index and self.checkpoints[index - 1].steps == machine.steps:
            return
        started = time.process_time()
        snapshot = self.snapshots.take(machine.slots)
        if snapshot is not None and (not self.checkpoints or snapshot.size <= BUDGET_BYTES // 2):
            self.snapshots.keep(snapshot)
            checkpoint = Checkpoint(machine.steps, machine.position, snapshot, mark, interventions, cpu_time)
            self.checkpoints.insert(index, checkpoint)
            self._thin(checkpoint)
        if self.latest(machine.steps).steps != machine.steps:
            self._refused_at = cpu_time
        self._copy_seconds = time.process_time() - started

    def restore(self, checkpoint: Checkpoint, machine: Machine) -> None:
        self.snapshots.restore(checkpoint.snapshot, machine.slots)
        machine.position, machine.steps = checkpoint.position, checkpoint.steps

    def forget_after(self, steps: int) -> None:
        while self.checkpoints[-1].steps > steps:
            self._drop(-1)

    def _thin(self, newest: Checkpoint) -> None:
        """Drops those whose loss leaves the shortest replay. The newest is the likeliest to be needed."""
        kept = self.checkpoints
        while len(kept) > 1 and (self.snapshots.size > BUDGET_BYTES or len(kept) > MOST_CHECKPOINTS):
            gaps = [
                (kept[index + 1].cpu_time - kept[index - 1].cpu_time, index)
                for index in range(1, len(kept) - 1)
                if kept[index] is not newest
            ]
            self._drop(min(gaps)[1] if gaps else -1)

    def _drop(self, index: int) -> None:
        self.snapshots.release(self.checkpoints.pop(index).snapshot)
