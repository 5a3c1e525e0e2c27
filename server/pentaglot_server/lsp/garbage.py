"""Moves garbage collection out of the keystroke, to the gaps between tasks.

Python counts objects to decide when to collect. That has it walk a new analysis again and again while it
is built, and yet keep an old one for long, if that is a few large arrays. So we count analyses.
"""

from __future__ import annotations

import gc
from collections.abc import Callable

_OBJECTS_BETWEEN_AUTOMATIC_COLLECTIONS = 200_000
_ANALYSES_BEFORE_A_GAP_IS_USED = 4
_ANALYSES_BEFORE_WORK_MUST_WAIT = 12


class Collector:
    def __init__(self, analyses_made: Callable[[], int]) -> None:
        """What exists now is never looked at again, so create this once the imports are done."""
        self._analyses_made = analyses_made
        self._last_collected = 0
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_AUTOMATIC_COLLECTIONS, 2, 2)

    def after_task(self, more_waiting: bool) -> None:
        allowed = _ANALYSES_BEFORE_WORK_MUST_WAIT if more_waiting else _ANALYSES_BEFORE_A_GAP_IS_USED
        if self._analyses_made() - self._last_collected >= allowed:
            gc.collect()
            self._last_collected = self._analyses_made()
