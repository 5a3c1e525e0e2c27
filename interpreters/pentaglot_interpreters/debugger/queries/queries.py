"""The indexes of one run, each made when it is first asked for."""

from __future__ import annotations

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_interpreters.debugger.expressions.evaluation import Evaluator
from pentaglot_interpreters.debugger.queries.counts import CountIndex
from pentaglot_interpreters.debugger.queries.output import OutputIndex
from pentaglot_interpreters.debugger.queries.replay import Query, Replay
from pentaglot_interpreters.debugger.queries.writes import Subject, WriteIndex, subject_of
from pentaglot_interpreters.debugger.timeline import Timeline
from pentaglot_interpreters.inspection import Inspector

_MOST_HISTORIES = 8


class Queries:
    """The indexes of one `revision` of a timeline. Queries of the same index must not overlap."""

    def __init__(self, timeline: Timeline, inspector: Inspector) -> None:
        self.revision = timeline.revision
        self._timeline = timeline
        self._inspector = inspector
        self._subjects: dict[str, Subject] = {}
        self._histories: dict[Subject, WriteIndex] = {}

    @lazy
    def counts(self) -> CountIndex:
        return CountIndex(self._timeline)

    @lazy
    def output(self) -> OutputIndex:
        return OutputIndex(self._timeline)

    @lazy
    def _viewer(self) -> Replay:
        return Replay(self._timeline)

    def history(self, text: str, evaluator: Evaluator, again: bool = False) -> Query[WriteIndex]:
        """An expression that means nothing now means what it last did, or else what it will at the frontier.

        It is evaluated at once, since the present may move before the query's turn comes. With `again` it
        is not: `a[i]` stays the cell that it was, wherever the present has gone.
        """
        try:
            if not (again and text in self._subjects):
                self._subjects[text] = subject_of(text, evaluator, self._timeline.program.memory_slot)
        except RequestError:
            if text not in self._subjects and not self._timeline.is_in_past:
                raise
        return self._history(text, self._subjects.get(text))

    def _history(self, text: str, subject: Subject | None) -> Query[WriteIndex]:
        timeline, histories = self._timeline, self._histories
        if subject is None:
            yield from self._viewer.seek(timeline.frontier)
            evaluator = Evaluator(self._inspector.scopes(self._viewer.machine, 0))
            subject = subject_of(text, evaluator, timeline.program.memory_slot)
        index = histories.pop(subject, None) or WriteIndex(subject, timeline, self._inspector, self._viewer)
        histories[subject] = index
        if len(histories) > _MOST_HISTORIES:
            del histories[next(iter(histories))]
        yield from index.extend()
        return index
