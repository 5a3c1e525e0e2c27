"""Keeps a run to a number of steps a second."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from pentaglot_interpreters.program import Machine

if TYPE_CHECKING:
    from pentaglot_interpreters.inspection import Panel

_SLICES_A_SECOND = 60
_LONGEST_CATCH_UP = 0.1

_SHORTEST_ROUND_STEPS = 100
_STEPS_BETWEEN_LOOKS = 128
_CHANGES_THAT_MAKE_A_GAME = 3
_MOST_STRETCH = 8


class Pacer:
    """Run `slice_steps` at a time, and wait `delay` after each slice. Call `reset` first."""

    def __init__(self, clock: float, panel: Panel | None) -> None:
        self.clock = clock
        self._game = _GameLoop(panel) if panel else None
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
        if self._game:
            self._rate = self.clock / self._game.stretch(machine)
        ahead = self._due - time.monotonic()
        if ahead < -_LONGEST_CATCH_UP:
            # Racing to make up for a stall would spoil a game.
            self.reset(machine)
        return max(ahead, 0.0)


class _GameLoop:
    """Notices a short loop that both polls the keyboard and draws.

    Such a game is paced by the time that drawing takes on its own machine, and here drawing is one step.
    """

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._steps = self._polls = self._changes = 0
        self._pixels = b""
        self._stretch = 1.0

    def stretch(self, machine: Machine) -> float:
        """How many steps' time each step should take."""
        steps = machine.steps - self._steps
        if not 0 <= steps < _STEPS_BETWEEN_LOOKS:
            pixels, polls = self._panel.picture(machine).pixels, self._panel.idle_polls(machine)
            self._changes = self._changes + 1 if steps > 0 and pixels != self._pixels else 0
            rounds = polls - self._polls & 0xFFFF if self._changes >= _CHANGES_THAT_MAKE_A_GAME else 0
            self._stretch = min(max(rounds * _SHORTEST_ROUND_STEPS / steps, 1), _MOST_STRETCH)
            self._steps, self._polls, self._pixels = machine.steps, polls, pixels
        return self._stretch
