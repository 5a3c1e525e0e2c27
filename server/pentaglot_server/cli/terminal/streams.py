"""What the standard streams lead to, and what can be shown there."""

from __future__ import annotations

import io
import os
import sys
from typing import TextIO

END_OF_INPUT = "Ctrl-Z and Enter" if sys.platform == "win32" else "Ctrl-D"


def is_terminal(stream: TextIO | None) -> bool:
    if stream is None or not stream.isatty():
        return False
    if sys.platform == "win32":
        from pentaglot_server.cli.terminal.windows import console_mode

        return console_mode(stream) is not None  # `isatty` is true of any device, such as NUL.
    return True


def enable_escapes(stream: TextIO) -> bool:
    """Makes a terminal obey escape sequences. False if the stream is no such terminal."""
    if sys.platform == "win32" and stream.isatty():
        from pentaglot_server.cli.terminal.windows import enable_virtual_terminal

        return enable_virtual_terminal(stream)
    return stream.isatty()


def has_colour(stream: TextIO) -> bool:
    kind = os.environ.get("TERM", "console" if sys.platform == "win32" else "dumb")
    return kind != "dumb" and not os.environ.get("NO_COLOR") and enable_escapes(stream)


def write_utf8() -> None:
    """Gives pipes and files the same bytes on every system and in every locale."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors=stream.errors, newline="\n")
