"""Keys from a terminal, one at a time and without Enter."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_CHUNK = 65536

if sys.platform == "win32":
    import time

    from pentaglot_server.cli.terminal.streams import is_terminal
    from pentaglot_server.cli.terminal.windows import is_empty_pipe, next_key

    @contextmanager
    def single_keys() -> Iterator[None]:
        yield

    def read_keys(timeout: float | None = None) -> bytes | None:
        deadline = None if timeout is None else time.monotonic() + timeout
        is_console = is_terminal(sys.stdin)
        while True:
            if is_console and (key := next_key()):
                return key.replace("\r", "\n").encode()
            if not is_console and not is_empty_pipe():
                return os.read(0, _CHUNK)
            if deadline is not None and time.monotonic() >= deadline:
                return None
            time.sleep(0.005)  # Unlike a wait on the handle, Ctrl-C interrupts this.

    def read_key() -> bytes:
        key = read_keys() or b""
        return b"" if key in (b"\x04", b"\x1a") else key

else:
    import select
    import signal
    import termios
    import tty
    from contextlib import nullcontext, suppress

    @contextmanager
    def single_keys() -> Iterator[None]:
        """Turns off line editing and echo, and restores them however the block ends, signals included."""
        if not os.isatty(0):
            yield
            return
        saved = termios.tcgetattr(0)
        raw = termios.tcgetattr(0)
        raw[tty.LFLAG] &= ~(termios.ECHO | termios.ICANON)
        raw[tty.CC][termios.VMIN], raw[tty.CC][termios.VTIME] = 1, 0

        def enter(*_: object) -> None:
            termios.tcsetattr(0, termios.TCSANOW, raw)

        ending = (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
        handlers = {
            number: signal.signal(number, lambda number, _: sys.exit(128 + number)) for number in ending
        }
        # A shell resets the terminal while we are suspended.
        handlers[signal.SIGCONT] = signal.signal(signal.SIGCONT, enter)
        try:
            enter()
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
            with suppress(termios.error):
                termios.tcsetattr(0, termios.TCSANOW, saved)

    def read_keys(timeout: float | None = None) -> bytes | None:
        """What was typed; None if nothing came in time, and empty at the end of input."""
        if not select.select([0], [], [], timeout)[0]:
            return None
        return os.read(0, _CHUNK)

    def read_key() -> bytes:
        """One byte. Empty at the end of input, which the terminal's own key for it, Ctrl-D, also means."""
        end_of_input = termios.tcgetattr(0)[tty.CC][termios.VEOF]
        # A Ctrl-D that was typed ahead would turn into NUL if the mode changed first.
        with nullcontext() if select.select([0], [], [], 0)[0] else single_keys():
            key = os.read(0, 1)
        return b"" if key == end_of_input else key
