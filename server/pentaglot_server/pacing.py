"""Keeps a run to a number of steps a second."""

from __future__ import annotations

import time

_SLICES_A_SECOND = 60
_LONGEST_CATCH_UP = 0.1


class Pacer:
    """Run `slice_steps` at a time, and wait `delay` after each slice."""

    def __init__(self, clock: float) -> None:
        self.clock = clock
        self.slice_steps = max(1, int(clock / _SLICES_A_SECOND))
        self.reset(0)

    def reset(self, steps_now: int) -> None:
        """Starts counting afresh, as after a pause."""
        self._since = time.monotonic()
        self._steps_then = steps_now

    def delay(self, steps_now: int) -> float:
        ahead = (steps_now - self._steps_then) / self.clock - (time.monotonic() - self._since)
        if ahead < -_LONGEST_CATCH_UP:
            # Racing to make up for a stall would spoil a game.
            self.reset(steps_now)
        return max(ahead, 0.0)
