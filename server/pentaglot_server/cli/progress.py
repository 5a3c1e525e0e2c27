"""The line that shows how far a long job is. Only a terminal gets it."""

from __future__ import annotations

import os
import sys
from time import monotonic

from pentaglot_server.cli.terminal.streams import is_terminal

_QUIET_SECONDS = 0.5
_SECONDS_BETWEEN = 0.1


class Progress:
    """One line on stderr, drawn over itself. Whatever else is written must `clear` it first."""

    def __init__(self) -> None:
        self._due: float | None = None
        self._width = 0

    def start(self) -> None:
        is_watched = is_terminal(sys.stdout) and is_terminal(sys.stderr)  # A pager would share the screen.
        self._due = monotonic() + _QUIET_SECONDS if is_watched else None

    def show(self, text: str) -> None:
        if self._due is not None and (now := monotonic()) >= self._due:
            self._due = now + _SECONDS_BETWEEN
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            # A line that wrapped could not be drawn over, and only ASCII has a sure width.
            text = "".join(c if " " <= c <= "~" else "?" for c in text[: max(columns - 3, 1)])
            print(f"\r{text:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width + 2}}\r", end="", file=sys.stderr, flush=True)  # 2 for a `^C`
            self._width = 0

    def stop(self) -> None:
        self.clear()
        self._due = None


progress = Progress()
