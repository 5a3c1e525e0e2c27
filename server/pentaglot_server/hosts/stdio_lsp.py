"""`pentaglot lsp`: the language server on standard input and output."""

from __future__ import annotations

import logging
import signal
import sys
import threading
from contextlib import suppress
from typing import BinaryIO

from pentaglot_server.framing import message_bodies, write_message
from pentaglot_server.processes import is_alive
from pentaglot_server.stdio import claim_standard_streams

# How long the reading thread waits for the interpreter while an analysis runs.
_THREAD_SWITCH_SECONDS = 0.001


def serve() -> int:
    """The exit code: 0 after `shutdown`, else 1."""
    reader, writer = claim_standard_streams()
    logging.basicConfig(level=logging.ERROR, format="%(name)s: %(message)s")
    # pygls imports asyncio, which loads OpenSSL if it can. That is 5 MB, for a server with no sockets.
    sys.modules.setdefault("ssl", None)  # type: ignore[arg-type]
    host = _Host(reader, writer)
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    for name in ("SIGTERM", "SIGHUP", "SIGINT"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit(1))
    return 0 if host.serve() else 1


class _Host:
    """The server's main loop, and the thread that reads."""

    def __init__(self, reader: BinaryIO, writer: BinaryIO) -> None:
        from pentaglot_server.lsp.server import Server

        self._reader, self._writer = reader, writer
        self._posted = threading.Event()
        self._server = Server(self._send, self._listen, self._watch_editor)
        self._server.scheduler.wake = self._posted.set

    def serve(self) -> bool:
        """Whether the server was shut down before it ended."""
        from pentaglot_server.lsp.runner import Runner

        session = self._server.session
        runner = session.runner = Runner()
        threading.Thread(target=self._read, name="reader", daemon=True).start()
        try:
            while (seconds := self._server.work()) is not None:
                self._listen(seconds)
        finally:
            runner.stop_all()
        return session.protocol.was_shut_down

    def _listen(self, seconds: float) -> bool:
        if has_come := self._posted.is_set() or (seconds > 0 and self._posted.wait(seconds)):
            self._posted.clear()
        return has_come

    def _read(self) -> None:
        try:
            for body in message_bodies(self._reader):
                self._server.receive(body)
        finally:
            self._server.scheduler.finish()

    def _send(self, text: str) -> None:
        # The editor is gone, and the end of its input will stop the server.
        with suppress(OSError):
            write_message(self._writer, text)

    def _watch_editor(self) -> None:
        editor = self._server.session.client.process_id
        if editor is not None and not is_alive(editor):
            self._server.scheduler.stop()
