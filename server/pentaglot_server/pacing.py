"""The pacing of a run to a number of steps a second."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from pentaglot_interpreters.machine import Machine

if TYPE_CHECKING:
    from pentaglot_interpreters.inspection import Panel

_SLICES_A_SECOND = 60
_LONGEST_CATCH_UP = 0.1


class Pacer:
    """A rate limiter. Call `reset`, then run `slice_steps` at a time and wait `delay` after each slice."""

    def __init__(self, clock: float, panel: Panel | None) -> None:
        self.clock = clock
        self._panel = panel
        self._rate = clock
        self._due = 0.0
        self._steps = 0

    @property
    def slice_steps(self) -> int:
        return max(1, int(self._rate / _SLICES_A_SECOND))

    def reset(self, machine: Machine) -> None:
        """Starts counting afresh, as after a pause."""
        self._due, self._steps = time.monotonic(), machine.steps

    def delay(self, machine: Machine) -> float:
        self._due += (machine.steps - self._steps) / self._rate
        self._steps = machine.steps
        if self._panel:
            self._rate = self.clock / self._panel.stretch(machine)
        ahead = self._due - time.monotonic()
        if ahead < -_LONGEST_CATCH_UP:
            # Racing to make up for a stall would spoil a game.
            self.reset(machine)
        return max(ahead, 0.0)
