"""The standard streams as a program's host."""

from __future__ import annotations

import codecs
import io
import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pentaglot_interpreters.devices import RunWarning
from pentaglot_interpreters.program import Program
from pentaglot_server.cli.messages import complain
from pentaglot_server.cli.terminal.streams import is_terminal

_LONGEST_SLEEP = 10**8
_MOST_HELD = 10


def _buffer_output() -> None:
    """Under PYTHONUNBUFFERED, each print would cost a system call. A run flushes often enough by itself."""
    if type(sys.stdout.buffer) is io.FileIO:
        buffered = io.BufferedWriter(io.FileIO(sys.stdout.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(
            buffered, sys.stdout.encoding, sys.stdout.errors, "\n", line_buffering=True
        )


class Console:
    """The Host of a program that runs on the command line."""

    def __init__(self, program: Program) -> None:
        self._program = program
        _buffer_output()
        self._output = sys.stdout.buffer
        self._held: deque[bytes] | None = None
        self._is_watched = is_terminal(sys.stdout)
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    @contextmanager
    def output_held(self) -> Iterator[None]:
        """Keeps output from a terminal that shows something else, then gives it the last of it."""
        if not self._is_watched:
            yield
            return
        self._held = deque(maxlen=_MOST_HELD)
        try:
            yield
        finally:
            held, self._held = self._held, None
            self.write(b"".join(held))

    def write(self, data: bytes) -> None:
        if self._held is not None:
            self._held.append(data)
            return
        if sys.platform == "win32" and self._is_watched:
            data = self._decoder.decode(data).encode()  # Its console spoils a character that comes in parts.
        self._output.write(data)
        if self._is_watched:
            self._output.flush()

    def read(self, single_key: bool) -> bytes:
        self._output.flush()
        if sys.stdin is None:
            return b""
        if single_key and is_terminal(sys.stdin):
            from pentaglot_server.cli.terminal.keyboard import read_key

            return read_key()
        stream: Any = sys.stdin.buffer
        return bytes(stream.read1(65536))

    def wait(self, seconds: float) -> None:
        self._output.flush()
        time.sleep(min(max(seconds, 0), _LONGEST_SLEEP))

    def warn(self, warning: RunWarning, is_new: bool) -> None:
        if is_new:
            complain([warning.at(self._program.span(warning.position))])
