"""The garbage collection policy: collect between tasks, not in the middle of a keystroke.

Python counts objects to decide when to collect. That has it walk a new analysis again and again while it
is built, and yet keep an old one for long, if that is a few large arrays. So we count analyses, and freeze
what lives long (code, parsed lines) to keep each collection short.
"""

from __future__ import annotations

import gc
from collections.abc import Callable

_OBJECTS_BETWEEN_AUTOMATIC_COLLECTIONS = 2_000_000
_ANALYSES_BEFORE_WORK_MUST_WAIT = 3
_GROWTH_BEFORE_FREEZING = 0.5


class GarbageCollector:
    """The trigger of collections: after one analysis if the server is idle, else after a few."""

    def __init__(self, analyses_made: Callable[[], int]) -> None:
        self._analyses_made = analyses_made
        self._last_collected = 0
        self._freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_AUTOMATIC_COLLECTIONS, 2, 2)

    def collect(self, is_idle: bool) -> None:
        allowed = 1 if is_idle else _ANALYSES_BEFORE_WORK_MUST_WAIT
        if self._analyses_made() - self._last_collected < allowed:
            return
        self._last_collected = self._analyses_made()
        gc.collect()
        if len(gc.get_objects()) > self._frozen * _GROWTH_BEFORE_FREEZING:
            # What was frozen earlier and has died since goes now, so it cannot pile up.
            gc.unfreeze()
            gc.collect()
            self._freeze()

    def _freeze(self) -> None:
        gc.freeze()
        self._frozen = gc.get_freeze_count()
