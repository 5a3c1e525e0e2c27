"""Execution counts at any moment of a debugged run, which itself counts nothing."""

from __future__ import annotations

from bisect import bisect_right
from operator import itemgetter

from pentaglot_interpreters.counting import Counts
from pentaglot_interpreters.debugger.queries.replay import Query, Replay
from pentaglot_interpreters.debugger.timeline import Timeline

_MOST_SAVED = 512


class CountIndex:
    """A counting replay, with its counters saved along the way so that no stretch is counted twice."""

    def __init__(self, timeline: Timeline) -> None:
        self._replay = Replay(timeline)
        self._counts = self._replay.executor.start_counting()
        self._saved = [(0, self._counts.save())]
        self._spacing = 1000
        self._is_in_step = False  # whether the counters are those of the replay's moment

    def at(self, steps: int) -> Query[Counts]:
        """The counts are good until the next call."""
        replay, saved = self._replay, self._saved
        start, counters = saved[bisect_right(saved, steps, key=itemgetter(0)) - 1]
        if not (self._is_in_step and start <= replay.machine.steps <= steps):
            self._is_in_step = False
            yield from replay.seek(start)
            self._counts.restore(counters)
            self._is_in_step = True
        for progress in replay.run(steps):
            if replay.machine.steps >= saved[-1][0] + self._spacing:
                saved.append((replay.machine.steps, self._counts.save()))
            if len(saved) > _MOST_SAVED:
                del saved[1::2]
                self._spacing = saved[-1][0] // len(saved)
            yield progress
        return self._counts
