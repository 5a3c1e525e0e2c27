"""`pentaglot dap`

Who runs what: a reader thread queues requests. The main thread owns the session, takes turns between the
requests, slices of the program and slices of long queries, and is the only writer. A ticker thread only ends
slices that are slow.
"""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import BinaryIO

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import quote
from pentaglot_interpreters.executor import OUT_OF_MEMORY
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
from pentaglot_server.dap.wire import Inbox, Malformed, Outbox, Request, failure, success
from pentaglot_server.framing import Json
from pentaglot_server.processes import limit_memory
from pentaglot_server.rendering import internal_error, render
from pentaglot_server.stdio import claim_standard_streams

_TICK_SECONDS = 0.02
_GRACE_SECONDS = 2.0
# A signal may overtake the end of input that was sent before it.
_OVERTAKING_SECONDS = 0.5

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


def serve() -> int:
    reader, writer = claim_standard_streams()
    limit_memory()
    adapter = Adapter(reader, writer, on_end_of_input=_exit_soon)
    signal.signal(signal.SIGINT, lambda *_: _interrupt(adapter))
    adapter.serve()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return 0


def _interrupt(adapter: Adapter) -> None:
    """nvim-dap ends every session by closing our input and sending SIGINT. That is no failure."""
    if adapter.has_ended():
        os._exit(0)
    raise KeyboardInterrupt


def _exit_soon() -> None:
    """Ends the process even if the main thread is stuck writing to a client that no longer reads."""
    time.sleep(_GRACE_SECONDS)
    os._exit(0)


class Adapter:
    """The debug adapter's main loop: it answers requests, and runs the program between them."""

    def __init__(
        self, reader: BinaryIO, writer: BinaryIO, on_end_of_input: Callable[[], None] = lambda: None
    ) -> None:
        self._inbox = Inbox(reader, on_end_of_input)
        self._outbox = Outbox(writer)
        self._session = Session(self._inbox, self._outbox)
        self._unanswered_launch: Request | None = None
        self._pending: list[Pending] = []
        self._is_working = threading.Event()

    def serve(self) -> None:
        session = self._session
        threading.Thread(target=self._tick, name="ticker", daemon=True).start()
        while not (session.is_over or self._outbox.is_closed):
            run = session.run
            is_seeking = run is not None and run.sought is not None
            timeout = None if run is None else run.idle_timeout
            if self._inbox.has_message(0 if self._pending or is_seeking else timeout):
                self._receive(self._inbox.take())
            elif is_seeking:
                self._finish_seeking()
            else:
                if run is not None and timeout is not None:
                    self._work(run)
                self._work_on_queries()
        session.is_over = True
        self._is_working.set()

    def has_ended(self) -> bool:
        session = self._session
        is_done = session.is_over or (session.run is not None and session.run.has_ended)
        return is_done or self._inbox.ended.wait(_OVERTAKING_SECONDS)

    def _tick(self) -> None:
        while self._is_working.wait() and not self._session.is_over:
            time.sleep(_TICK_SECONDS)
            if self._is_working.is_set() and (run := self._session.run) is not None:
                run.debugger.interrupt()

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
        self._is_working.set()
        self._guarded(run, run.work)
        self._is_working.clear()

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
