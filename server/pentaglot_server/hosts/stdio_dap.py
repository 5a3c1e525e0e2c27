"""`pentaglot dap`: the debug adapter on standard input and output.

A reader thread queues requests. The main thread owns the adapter, and is the only writer, so a slow client
holds the program back and no queue can grow. A ticker thread only ends slices that are slow.
"""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable
from typing import BinaryIO

from pentaglot_server.dap.adapter import Adapter
from pentaglot_server.framing import message_bodies, write_message
from pentaglot_server.processes import limit_memory
from pentaglot_server.stdio import claim_standard_streams

_TICK_SECONDS = 0.02
_GRACE_SECONDS = 2.0
# A signal may overtake the end of input that was sent before it.
_OVERTAKING_SECONDS = 0.5


def serve() -> int:
    reader, writer = claim_standard_streams()
    limit_memory()
    host = Host(reader, writer, on_end_of_input=_exit_soon)
    signal.signal(signal.SIGINT, lambda *_: _interrupt(host))
    host.serve()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return 0


def _interrupt(host: Host) -> None:
    """nvim-dap ends every session by closing our input and sending SIGINT. That is no failure."""
    if host.has_ended():
        os._exit(0)
    raise KeyboardInterrupt


def _exit_soon() -> None:
    """Ends the process even if the main thread is stuck writing to a client that no longer reads."""
    time.sleep(_GRACE_SECONDS)
    os._exit(0)


class Host:
    """The adapter's main loop, and its threads."""

    def __init__(self, reader: BinaryIO, writer: BinaryIO, on_end_of_input: Callable[[], None]) -> None:
        self._reader, self._writer = reader, writer
        self._on_end_of_input = on_end_of_input
        self._adapter = Adapter(self._send, self._listen, is_interrupted=True)
        self._arrival = threading.Condition()
        self._input_ended = threading.Event()
        self._is_working = threading.Event()
        self._is_closed = False

    def serve(self) -> None:
        threading.Thread(target=self._read, name="reader", daemon=True).start()
        threading.Thread(target=self._tick, name="ticker", daemon=True).start()
        while not (self._adapter.is_over or self._is_closed):
            self._is_working.set()
            seconds = self._adapter.work()
            self._is_working.clear()
            if seconds != 0:
                self._listen(seconds)
        self._is_closed = True
        self._is_working.set()

    def has_ended(self) -> bool:
        return self._adapter.has_ended or self._input_ended.wait(_OVERTAKING_SECONDS)

    def _listen(self, seconds: float | None) -> bool:
        with self._arrival:
            return self._arrival.wait_for(lambda: self._adapter.has_message, seconds)

    def _read(self) -> None:
        try:
            for body in message_bodies(self._reader):
                self._adapter.receive(body)
                self._notify()
        finally:
            self._input_ended.set()
            self._adapter.finish()
            self._notify()
            self._on_end_of_input()

    def _notify(self) -> None:
        with self._arrival:
            self._arrival.notify()

    def _tick(self) -> None:
        while self._is_working.wait() and not self._is_closed:
            time.sleep(_TICK_SECONDS)
            self._adapter.interrupt()

    def _send(self, text: str) -> None:
        try:
            write_message(self._writer, text)
        except OSError:
            self._is_closed = True
