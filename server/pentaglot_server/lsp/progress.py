"""Work-done progress for work that the server starts by itself."""

from __future__ import annotations

from concurrent.futures import Future
from itertools import count
from typing import Any

from lsprotocol import types

from pentaglot_server.lsp.dispatch.protocol import Dispatcher

_numbers = count(1)


class Progress:
    """One progress bar, which the user can cancel. The work does not wait for the client to accept it."""

    def __init__(self, protocol: Dispatcher, title: str) -> None:
        self.token = f"pentaglot/{next(_numbers)}"
        self._protocol = protocol
        self._title = title
        self._percentage = 0
        self._has_begun = self._has_ended = False
        params = types.WorkDoneProgressCreateParams(self.token)
        protocol.send_request(types.WINDOW_WORK_DONE_PROGRESS_CREATE, params).add_done_callback(self._begin)

    def report(self, done: int, total: int) -> None:
        """Sends at most one message for each percent."""
        percentage = 100 * done // total
        if self._has_begun and percentage > self._percentage:
            self._percentage = percentage
            self._send(kind="report", message=f"{done:,} of {total:,}", percentage=percentage)

    def end(self) -> None:
        self._has_ended = True
        if self._has_begun:
            self._send(kind="end")

    def _begin(self, answer: Future[Any]) -> None:
        if not answer.cancelled() and answer.exception() is None:
            self._has_begun = True
            self._send(kind="begin", title=self._title, cancellable=True, percentage=0)
            if self._has_ended:  # A client holds on to a token until it ends.
                self.end()

    def _send(self, **value: object) -> None:
        self._protocol.notify(types.PROGRESS, types.ProgressParams(self.token, value))
