"""The debug adapter's core: it takes turns between requests, slices of the program and slices of queries."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Mapping
from enum import IntEnum

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import quote
from pentaglot_interpreters.debugger.timeline import SLICE_STEPS
from pentaglot_interpreters.executor import OUT_OF_MEMORY
from pentaglot_server.core import Listen, Send
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.handlers import (
    breakpoints,
    execution,
    expressions,
    lifecycle,
    memory,
    panel,
    stack,
    timeline,
    variables,
)
from pentaglot_server.dap.launch import CompileFailure
from pentaglot_server.dap.run import Run
from pentaglot_server.dap.session import Session
from pentaglot_server.dap.tasks import Pending, Task
from pentaglot_server.dap.wire import Malformed, Outbox, Request, decoded, failure, success
from pentaglot_server.framing import Json
from pentaglot_server.rendering import internal_error, render

_TURN_SECONDS = 0.01
# Steps can turn slow at any moment, so a slice that nothing interrupts is short even while they are fast.
_MOST_TIMED_STEPS = 4096

HANDLERS: Mapping[str, Callable[[Session, Arguments], Json | Task | None]] = {
    command: handler
    for module in (breakpoints, expressions, lifecycle, memory, execution, panel, stack, timeline, variables)
    for command, handler in module.HANDLERS.items()
}


class ErrorId(IntEnum):
    REFUSED = 1
    UNKNOWN_REQUEST = 2
    INTERNAL = 3
    CANCELLED = 4


class Adapter:
    """A Core. It sizes slices by how long the last one took, unless it `is_interrupted` by its host."""

    def __init__(self, send: Send, listen: Listen | None = None, *, is_interrupted: bool = False) -> None:
        self._inbox: deque[Request | Malformed | None] = deque()
        self._outbox = Outbox(send)
        self._session = Session(listen, self._outbox)
        self._unanswered_launch: Request | None = None
        self._pending: list[Pending] = []
        self._is_interrupted = is_interrupted
        self._is_in_slice = False
        self._slice_steps = 1

    @property
    def is_over(self) -> bool:
        return self._session.is_over

    @property
    def has_ended(self) -> bool:
        """Whether the session or its program has."""
        return self.is_over or (self._session.run is not None and self._session.run.has_ended)

    @property
    def has_message(self) -> bool:
        return bool(self._inbox)

    def receive(self, body: str | bytes | None) -> None:
        self._inbox.append(decoded(body))

    def finish(self) -> None:
        """For any thread: ends the session after the requests that have come."""
        self._inbox.append(None)

    def interrupt(self) -> None:
        """For any thread: ends the slice that is running."""
        if self._is_in_slice and (run := self._session.run) is not None:
            run.debugger.interrupt()

    def work(self) -> float | None:
        run = self._session.run
        if self.is_over:
            return None
        if self._inbox:
            self._receive(self._inbox.popleft())
            return 0
        if run is not None and run.sought is not None:
            self._finish_seeking()
            return 0
        if run is not None and run.idle_timeout is not None:
            self._work(run)
        self._work_on_queries()
        return 0 if self._pending or self._inbox else run.idle_timeout if run else None

    def _receive(self, message: Request | Malformed | None) -> None:
        if message is None:
            self._session.is_over = True
        elif isinstance(message, Malformed):
            self._end_line()
            self._outbox.output("console", f"The debugger ignored a message: {message.problem}.\n")
        else:
            if message.command not in ("pentaglot/seek", "cancel"):
                self._finish_seeking()
            with self._outbox.holding() as consequences:
                response = self._answer(message)
                if isinstance(response, Task):
                    shows_progress = self._session.client.shows_progress
                    self._pending.append(Pending(message, response, self._outbox, shows_progress))
                elif message.command == "launch" and response["success"]:
                    self._unanswered_launch = message
                elif message.command in ("launch", "restart") and not response["success"]:
                    consequences.append(response)  # A client stops listening once the start has failed.
                else:
                    consequences.insert(0, response)
            self._start_if_ready()

    def _answer(self, request: Request) -> Json | Task:
        handler = self._cancel if request.command == "cancel" else HANDLERS.get(request.command)
        if handler is None:
            return failure(request, ErrorId.UNKNOWN_REQUEST, f"{quote(request.command)} is not supported.")
        return self._response(request, lambda: handler(self._session, Arguments(request.arguments)))

    def _response(self, request: Request, work: Callable[[], Json | Task | None]) -> Json | Task:
        try:
            body = work()
            return body if isinstance(body, Task) else success(request, body)
        except CompileFailure as failed:
            self._announce(failed)
            return failure(request, ErrorId.REFUSED, str(failed), is_in_view=True)
        except RequestError as error:
            return failure(request, ErrorId.REFUSED, str(error))
        except Exception as error:
            return failure(request, ErrorId.INTERNAL, _internal(error))

    def _cancel(self, session: Session, arguments: Arguments) -> None:
        seq, progress_id = arguments.optional("requestId", int), arguments.text("progressId")
        for pending in self._pending[:]:
            if pending.request.seq == seq or pending.progress_id == progress_id:
                self._settle(pending, failure(pending.request, ErrorId.CANCELLED, "cancelled"))

    def _work_on_queries(self) -> None:
        """Gives a turn to the oldest task of each kind."""
        for pending in {one.title: one for one in reversed(self._pending)}.values():
            if not isinstance(response := self._response(pending.request, pending.work), Task):
                self._settle(pending, response)

    def _settle(self, pending: Pending, response: Json) -> None:
        self._pending.remove(pending)
        pending.close()
        self._outbox.send(response)

    def _finish_seeking(self) -> None:
        if (run := self._session.run) is not None:
            self._guarded(run, run.finish_seeking)

    def _end_line(self) -> None:
        if self._session.run is not None:
            self._session.run.console.end_line()

    def _announce(self, failed: CompileFailure) -> None:
        client, outbox = self._session.client, self._outbox
        self._end_line()
        for error in failed.errors:
            outbox.output("stderr", render(error), **client.location(error.span))
        if failed.rest:
            outbox.output("stderr", failed.rest)
        first = failed.errors[0]
        location = client.location(first.span)
        path = location.pop("source")["path"]
        outbox.event("pentaglot/rejected", {"path": path, **location, "message": first.message})

    def _start_if_ready(self) -> None:
        """Only once both `launch` and `configurationDone` have come, in either order."""
        session, run = self._session, self._session.run
        if run is None or not (session.is_configured or run.has_ended):
            return
        if self._unanswered_launch is not None:
            self._outbox.send(success(self._unanswered_launch))
            self._unanswered_launch = None
        if not (run.has_started or run.has_ended):
            self._guarded(run, run.start)

    def _work(self, run: Run) -> None:
        self._is_in_slice = True
        self._guarded(run, lambda: run.work(SLICE_STEPS) if self._is_interrupted else self._take_turn(run))
        self._is_in_slice = False

    def _take_turn(self, run: Run) -> None:
        began = now = time.monotonic()
        while True:
            steps = run.debugger.machine.steps
            run.work(self._slice_steps)
            before, now = now, time.monotonic()
            # At most double what has been seen to be quick.
            made = max(run.debugger.machine.steps - steps, 1)
            affordable = made * _TURN_SECONDS / max(now - before, _TURN_SECONDS / 2)
            self._slice_steps = min(max(int(affordable), 1), _MOST_TIMED_STEPS)
            if now - began >= _TURN_SECONDS or self._inbox or run.idle_timeout != 0:
                return

    def _guarded(self, run: Run, action: Callable[[], None]) -> None:
        try:
            action()
        except Exception as error:
            run.console.complain(f"{_internal(error)}\n")
            run.end(1)


def _internal(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return f"The debugger {OUT_OF_MEMORY}"
    if os.environ.get("PENTAGLOT_TRACEBACK"):
        import traceback

        return "".join(traceback.format_exception(error))
    return f"Internal error: {internal_error(error)}"
