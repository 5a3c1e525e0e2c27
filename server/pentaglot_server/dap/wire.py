"""Messages on byte streams: a thread that reads and queues, and the one writer, which numbers them."""

from __future__ import annotations

import json
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import BinaryIO, NamedTuple

from pentaglot_server.framing import Json, message_bodies


class Request(NamedTuple):
    seq: int
    command: str
    arguments: object


class Malformed(NamedTuple):
    """A message that is not a request, and why."""

    problem: str


class Inbox:
    """The queue of incoming messages. None stands for the end of input."""

    def __init__(self, stream: BinaryIO, on_end: Callable[[], None]) -> None:
        self.ended = threading.Event()
        self._stream = stream
        self._on_end = on_end
        self._waiting: deque[Request | Malformed | None] = deque()
        self._arrival = threading.Condition()
        threading.Thread(target=self._read_all, name="reader", daemon=True).start()

    def has_message(self, timeout: float | None) -> bool:
        """Waits that many seconds for one, or for as long as it takes."""
        with self._arrival:
            return self._arrival.wait_for(lambda: bool(self._waiting), timeout)

    def take(self) -> Request | Malformed | None:
        return self._waiting.popleft()

    def _put(self, message: Request | Malformed | None) -> None:
        with self._arrival:
            self._waiting.append(message)
            self._arrival.notify()

    def _read_all(self) -> None:
        try:
            for body in message_bodies(self._stream):
                self._put(Malformed("it has no usable Content-Length") if body is None else _decoded(body))
        finally:
            self.ended.set()
            self._put(None)
            self._on_end()


def _decoded(body: bytes) -> Request | Malformed:
    try:
        message = json.loads(body)
    except (ValueError, RecursionError):
        return Malformed("it is not JSON")
    match message:
        case {"type": "request", "seq": int(seq), "command": str(command)}:
            return Request(seq, command, message.get("arguments"))
    return Malformed("it is not a request")


class Outbox:
    """The writer of outgoing messages. A slow client holds the program back, so no queue can grow."""

    def __init__(self, stream: BinaryIO) -> None:
        self.is_closed = False
        self._stream = stream
        self._numbers = count(1)
        self._held: list[Json] | None = None

    def event(self, name: str, body: Json | None = None) -> None:
        self.send({"type": "event", "event": name, **({} if body is None else {"body": body})})

    def output(self, category: str, text: str, **location: object) -> None:
        self.event("output", {"category": category, "output": text, **location})

    def send(self, message: Json) -> None:
        if self._held is not None:
            self._held.append(message)
            return
        data = json.dumps({"seq": next(self._numbers), **message}, separators=(",", ":")).encode()
        try:
            self._stream.write(b"Content-Length: %d\r\n\r\n%b" % (len(data), data))
            self._stream.flush()
        except OSError:
            self.is_closed = True

    @contextmanager
    def holding(self) -> Iterator[list[Json]]:
        """Keeps back what a request causes, so that its response can be put first."""
        held = self._held = []
        try:
            yield held
        finally:
            self._held = None
            for message in held:
                self.send(message)


def success(request: Request, body: Json | None = None) -> Json:
    return {**_response(request), "success": True, **({} if body is None else {"body": body})}


def failure(request: Request, number: int, message: str, *, is_in_view: bool = False) -> Json:
    """A failed start gets a dialog, unless its cause `is_in_view` already."""
    show_user = request.command in ("launch", "restart") and not is_in_view
    error = {"id": number, "format": message, "showUser": show_user}
    return {**_response(request), "success": False, "message": message, "body": {"error": error}}


def _response(request: Request) -> Json:
    return {"type": "response", "request_seq": request.seq, "command": request.command}
