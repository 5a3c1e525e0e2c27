"""The garbage collection policy: collect between tasks, not in the middle of a keystroke.

Python counts objects to decide when to collect. That has it walk a new analysis again and again while it
is built, and yet keep an old one for long, if that is a few large arrays. So we count analyses, and freeze
what lives long (code, parsed lines) to keep each collection short.

A slow check or a scan may need more memory for a moment than all else together. That goes back to the system.
"""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from contextlib import suppress

_OBJECTS_BETWEEN_AUTOMATIC_COLLECTIONS = 2_000_000
_ANALYSES_BEFORE_WORK_MUST_WAIT = 3
_GROWTH_BEFORE_FREEZING = 0.5


class GarbageCollector:
    """The trigger of collections: after one analysis if the server is idle, else after a few."""

    def __init__(self, analyses_made: Callable[[], int], slow_jobs_run: Callable[[], int]) -> None:
        self._analyses_made, self._slow_jobs_run = analyses_made, slow_jobs_run
        self._analyses_collected = self._jobs_collected = self._jobs_released = 0
        self._is_swept = True
        self._freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_AUTOMATIC_COLLECTIONS, 2, 2)

    def collect(self, is_idle: bool) -> None:
        analyses, jobs = self._analyses_made(), self._slow_jobs_run()
        new_analyses, new_jobs = analyses - self._analyses_collected, jobs - self._jobs_collected
        if new_analyses + new_jobs >= (1 if is_idle else _ANALYSES_BEFORE_WORK_MUST_WAIT):
            self._analyses_collected, self._jobs_collected = analyses, jobs
            self._collect(after_slow_job=new_jobs > 0)
        if is_idle and self._jobs_released != jobs:
            self._jobs_released = jobs
            _release_free_memory()

    def _collect(self, after_slow_job: bool) -> None:
        enough = self._frozen * _GROWTH_BEFORE_FREEZING
        made, automatic_collections, _ = gc.get_count()
        if self._is_swept and not after_slow_job and (made > enough or automatic_collections):
            # A large file was opened. That leaves next to no garbage, and looking for it could take seconds.
            self._is_swept = False
            self._freeze()
            return
        gc.collect()
        if len(gc.get_objects()) > enough:
            # What was frozen earlier and has died since goes now, so it cannot pile up.
            gc.unfreeze()
            gc.collect()
            self._is_swept = True
            self._freeze()

    def _freeze(self) -> None:
        gc.freeze()
        self._frozen = gc.get_freeze_count()


def vacate_arenas() -> None:
    """For the end of work that took much memory, before anything is made that will be kept.

    One live object keeps a whole arena of 1 MiB from the system. Python's free lists, which only a full
    collection empties, would put the next objects all over those of the work that has ended.
    """
    gc.collect()
    _clear_type_cache()


def _clear_type_cache() -> None:
    """It holds names from dead code."""
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()


def _release_free_memory() -> None:
    _clear_type_cache()
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):  # Only glibc has it, and needs it.
            import ctypes

            ctypes.CDLL(None).malloc_trim(0)
