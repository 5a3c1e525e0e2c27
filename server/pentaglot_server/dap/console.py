"""The debug console as a program's host: batched output, typed input, and waits that give way."""

from __future__ import annotations

import codecs
import time

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.debugger.timeline import WouldBlock
from pentaglot_interpreters.devices import RunWarning
from pentaglot_interpreters.program import Program
from pentaglot_server.core import Listen
from pentaglot_server.dap.wire import Outbox
from pentaglot_server.rendering import render

END_OF_INPUT = "/eof"
_BATCH_CHARACTERS = 64 * 1024
# Native code can print faster than any client shows it, and what a client falls behind delays Pause.
_CHARACTERS_A_SECOND = 16 * 2**20
_LONGEST_WAIT = 3600.0
_ASK_FOR_INPUT = f"The program is waiting for input. Type a line here, or {END_OF_INPUT} to end the input."


class DebugConsole:
    """The Host of a debugged program.

    The program cannot go on while it `needs_input`, nor before the monotonic time `wake_at`.

    With `is_terminal`, the client shows the output where the user types, so a read needs no notice.
    """

    program: Program

    def __init__(self, listen: Listen | None, outbox: Outbox, stdin: str | None, is_terminal: bool) -> None:
        self.needs_input = False
        self.wake_at = 0.0
        self.skips_waits = False  # on the way to `stopAtStep`
        self._listen = listen
        self._outbox = outbox
        self._is_terminal = is_terminal
        self._is_mid_line = False
        self._unread = _encoded(stdin or "")
        self._has_ended = stdin is not None
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._category = "stdout"
        self._batch: list[str] = []
        self._batch_size = 0

    def write(self, data: bytes) -> None:
        for start in range(0, len(data), _BATCH_CHARACTERS // 16):
            self._add("stdout", self._decoder.decode(data[start : start + _BATCH_CHARACTERS // 16]))

    def read(self, single_key: bool) -> bytes:
        if not (self._unread or self._has_ended):
            if not self._is_terminal:
                self.log(_ASK_FOR_INPUT)
            self.flush()
            self._outbox.event("pentaglot/awaitingInput", {"singleKey": single_key})
            self.needs_input = True
            raise WouldBlock
        data, self._unread = self._unread, b""
        return data

    def wait(self, seconds: float) -> None:
        if self.skips_waits:
            return
        self.flush()
        self.wake_at = time.monotonic() + seconds
        # Giving way costs a replay of the step, which then finds its wait done.
        if self._listen is None or seconds > _LONGEST_WAIT or self._listen(seconds):
            raise WouldBlock

    def warn(self, warning: RunWarning, is_new: bool) -> None:
        if is_new:
            self.complain(render(warning.at(self.program.span(warning.position))))

    def log(self, text: str) -> None:
        self._add("console", self._on_a_new_line(f"{text}\n"))

    def complain(self, lines: str) -> None:
        self._add("stderr", self._on_a_new_line(lines))

    def type_line(self, line: str) -> None:
        if self._has_ended:
            raise RequestError("The program's input has ended. Pause it to evaluate an expression.")
        if line.strip() == END_OF_INPUT:
            self.end_input()
        else:
            self.give(f"{line}\n")

    def give(self, text: str) -> None:
        if self._has_ended:
            raise RequestError("The program's input has ended.")
        self._unread += _encoded(text)
        self.needs_input = False
        if self._is_terminal and text.endswith("\n"):
            self._is_mid_line = False  # The client has echoed it.

    def end_input(self) -> None:
        self._has_ended, self.needs_input = True, False

    def stop_waiting(self) -> None:
        self.needs_input, self.wake_at = False, 0.0

    def flush(self) -> None:
        if self._batch:
            self._outbox.output(self._category, "".join(self._batch))
            if self._batch_size >= _BATCH_CHARACTERS:
                self.wake_at = max(self.wake_at, time.monotonic()) + self._batch_size / _CHARACTERS_A_SECOND
            self._batch, self._batch_size = [], 0

    def end_line(self) -> None:
        self.complain("")
        self.flush()

    def close(self) -> None:
        self._add("stdout", self._decoder.decode(b"", final=True))
        self.flush()

    def _on_a_new_line(self, text: str) -> str:
        return f"\n{text}" if self._is_mid_line else text

    def _add(self, category: str, text: str) -> None:
        if not text:
            return
        self._is_mid_line = not text.endswith("\n")
        if category != self._category:
            self.flush()
            self._category = category
        self._batch.append(text)
        self._batch_size += len(text)
        if self._batch_size >= _BATCH_CHARACTERS:
            self.flush()


def _encoded(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "replace")
