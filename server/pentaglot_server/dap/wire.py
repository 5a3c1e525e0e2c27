"""The debug adapter's messages: requests as they are read, and the one sender, which numbers the rest."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from pentaglot_server.core import Send
from pentaglot_server.framing import Json


class Request(NamedTuple):
    seq: int
    command: str
    arguments: object


class Malformed(NamedTuple):
    """A message that is not a request, and why."""

    problem: str


def decoded(body: str | bytes | None) -> Request | Malformed:
    if body is None:
        return Malformed("it has no usable Content-Length")
    try:
        message = json.loads(body)
    except (ValueError, RecursionError):
        return Malformed("it is not JSON")
    match message:
        case {"type": "request", "seq": int(seq), "command": str(command)}:
            return Request(seq, command, message.get("arguments"))
    return Malformed("it is not a request")


class Outbox:
    """The sender of outgoing messages."""

    def __init__(self, send: Send) -> None:
        self._send = send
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
        self._send(json.dumps({"seq": next(self._numbers), **message}, separators=(",", ":")))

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
