"""`run --display`: the live screen on the terminal, and the terminal's keys to the program."""

from __future__ import annotations

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest

from pentaglot_interpreters.inspection import Panel
from pentaglot_interpreters.machine import Machine
from pentaglot_server.cli.messages import UsageError
from pentaglot_server.cli.terminal.console import Console
from pentaglot_server.cli.terminal.drawing import draw
from pentaglot_server.cli.terminal.keyboard import read_keys, single_keys
from pentaglot_server.cli.terminal.streams import enable_escapes

_FRAME_SECONDS = 1 / 30
# A terminal reports no releases, so a key counts as held until this long after its last repeat.
_HOLD_SECONDS = 0.15
_ENTER, _LEAVE = "\x1b[?1049h\x1b[?25l", "\x1b[?25h\x1b[?1049l"
_KEY = re.compile(r"\x1b(?:\[[0-9;]*[~A-Za-z]|O[A-Z])|.", re.DOTALL)
_CURSOR_KEYS = {
    "A": "ArrowUp",
    "B": "ArrowDown",
    "C": "ArrowRight",
    "D": "ArrowLeft",
    "H": "Home",
    "F": "End",
}
_EDITING_KEYS = {1: "Home", 2: "Insert", 3: "Delete", 4: "End", 5: "PageUp", 6: "PageDown"}
_CODES = {
    **{f"\x1b{lead}{letter}": code for letter, code in _CURSOR_KEYS.items() for lead in "[O"},
    **{f"\x1b[{number}~": code for number, code in _EDITING_KEYS.items()},
    **{f"\x1bO{letter}": f"F{n}" for n, letter in enumerate("PQRS", 1)},
    **{f"\x1b[{number}~": f"F{n}" for n, number in enumerate((15, 17, 18, 19, 20, 21, 23, 24), 5)},
    **{letter: f"Key{letter.upper()}" for letter in "abcdefghijklmnopqrstuvwxyz"},
    **{digit: f"Digit{digit}" for digit in "0123456789"},
    " ": "Space",
    "\n": "Enter",
    "\r": "Enter",
    "\t": "Tab",
    "\x1b": "Escape",
    "\x7f": "Backspace",
    "\b": "Backspace",
}


class Display:
    """A live view of a panel. It draws on stderr, so that stdout stays the program's."""

    SLICE_STEPS = 20_000

    def __init__(self, panel: Panel, machine: Machine, console: Console) -> None:
        if not enable_escapes(sys.stderr):
            raise UsageError("--display needs a terminal; use --screen to save the picture instead")
        self._panel = panel
        self._machine = machine
        self._console = console
        self._held: str | None = None
        self._release_at = 0.0
        self._has_keys = sys.stdin is not None
        self._drawn_at = 0.0
        self._drawn: object = None
        self._lines: list[str] = []

    @contextmanager
    def shown(self) -> Iterator[Display]:
        """The last picture stays on the terminal afterwards."""
        with self._console.output_held(), single_keys():
            try:
                _write(_ENTER)
                yield self
            finally:
                picture = self._panel.picture(self._machine)
                _write(_LEAVE + "".join(f"{line}\n" for line in draw(picture, *_size())[:-1]))

    def wait(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while True:
            self._console.wait(0)
            self._refresh()
            self._take_keys(min(max(deadline - time.monotonic(), 0), _FRAME_SECONDS))
            if time.monotonic() >= deadline:
                return

    def _refresh(self) -> None:
        if time.monotonic() - self._drawn_at < _FRAME_SECONDS:
            return
        self._drawn_at = time.monotonic()
        picture, size = self._panel.picture(self._machine), _size()
        if (picture, size) != self._drawn:
            self._drawn = picture, size
            lines = draw(picture, *size)
            pairs = enumerate(zip_longest(self._lines, lines, fillvalue=""), 1)
            _write("".join(f"\x1b[{row};1H\x1b[2K{new}" for row, (old, new) in pairs if old != new))
            self._lines = lines

    def _take_keys(self, timeout: float) -> None:
        if not self._has_keys:
            time.sleep(timeout)
        typed = read_keys(timeout) if self._has_keys else b""
        self._has_keys = typed != b""
        if time.monotonic() >= self._release_at:
            self._release()
        for key in _KEY.findall((typed or b"").decode("utf-8", "ignore")):
            code = _CODES.get(key)
            # Only the newest key repeats, so an earlier one is as good as released.
            if code != self._held:
                self._release()
            if code:
                self._panel.key(self._machine, code, True)
                self._held, self._release_at = code, time.monotonic() + _HOLD_SECONDS
            elif key.isprintable():
                self._panel.type_text(self._machine, key)

    def _release(self) -> None:
        if self._held:
            self._panel.key(self._machine, self._held, False)
            self._held = None


def _size() -> tuple[int, int]:
    columns, lines = os.get_terminal_size(sys.stderr.fileno())
    return columns or 80, lines or 24


def _write(text: str) -> None:
    sys.stderr.buffer.write(text.encode())
    sys.stderr.buffer.flush()
