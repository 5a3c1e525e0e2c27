"""Requests that are answered later: they work in slices, report progress, and can be cancelled."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import NamedTuple

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.debugger.queries.replay import Query
from pentaglot_server.dap.wire import Outbox, Request
from pentaglot_server.framing import Json

QUIET_SECONDS = 0.3
_TURN_SECONDS = 0.01


class Task(NamedTuple):
    """What a handler gives in place of a body. Tasks with the same `title` run one after another."""

    title: str
    query: Query[Json]
    is_stale: Callable[[], bool]


class Pending:
    """A request whose task is not done."""

    def __init__(self, request: Request, task: Task, outbox: Outbox, shows_progress: bool) -> None:
        self.request = request
        self.title = task.title
        self.progress_id = f"request-{request.seq}"
        self._task = task
        self._outbox = outbox
        self._report_at = time.monotonic() + QUIET_SECONDS if shows_progress else float("inf")
        self._has_reported = False

    def work(self) -> Json | Task:
        """Takes a turn. It gives the body of the response, or the task if there is more to do."""
        if self._task.is_stale():
            raise RequestError("The run has changed since this was asked.")
        end = time.monotonic() + _TURN_SECONDS
        try:
            progress = next(self._task.query)
            while time.monotonic() < end:
                progress = next(self._task.query)
        except StopIteration as done:
            body: Json = done.value
            return body
        if time.monotonic() >= self._report_at:
            self._report({"progressId": self.progress_id, "percentage": int(100 * progress)})
        return self._task

    def close(self) -> None:
        self._task.query.close()
        if self._has_reported:
            self._outbox.event("progressEnd", {"progressId": self.progress_id})

    def _report(self, body: Json) -> None:
        if self._has_reported:
            self._outbox.event("progressUpdate", body)
        else:
            start = {"title": self.title, "requestId": self.request.seq, "cancellable": True}
            self._outbox.event("progressStart", body | start)
        self._has_reported, self._report_at = True, time.monotonic() + QUIET_SECONDS
