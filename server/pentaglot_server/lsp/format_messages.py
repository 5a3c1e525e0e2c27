"""Messages on why a document was not formatted, without one at every save of unfinished code."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from pentaglot_server.lsp.dispatch.scheduler import Scheduler

_SAVE_FOLLOWS_SECONDS = 0.75


class FormatMessages:
    """A filter that drops the messages which format-on-save causes.

    A request does not say whether a save caused it, so a message waits to see if one follows. A document's
    first is shown at once either way: it also explains the silence at later saves.
    """

    def __init__(self, scheduler: Scheduler, show: Callable[[str], None]) -> None:
        self._scheduler = scheduler
        self._show = show
        # For each document that has had a message, the one that is waiting.
        self._waiting: dict[str, str | None] = {}

    def add(self, document: str, message: str) -> None:
        if document not in self._waiting:
            self._waiting[document] = None
            self._show(message)
            return
        if self._waiting[document] is None:
            self._scheduler.call_later(_SAVE_FOLLOWS_SECONDS, partial(self._show_waiting, document))
        self._waiting[document] = message

    def saved(self, document: str) -> None:
        if document in self._waiting:
            self._waiting[document] = None

    def closed(self, document: str) -> None:
        self._waiting.pop(document, None)

    def _show_waiting(self, document: str) -> None:
        if message := self._waiting.get(document):
            self._waiting[document] = None
            self._show(message)
