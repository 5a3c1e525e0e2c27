"""The input of a trial run."""

from __future__ import annotations

import os
from contextlib import suppress

_MOST_BYTES = 2**20


def input_path(program_path: str) -> str:
    return os.path.splitext(program_path)[0] + ".in"


def read_input(program_path: str) -> bytes | None:
    """The file `NAME.in` beside a program, if there is one of a size that a trial takes."""
    path = input_path(program_path)
    with suppress(OSError, ValueError):
        if os.path.isfile(path) and os.path.getsize(path) <= _MOST_BYTES:
            with open(path, "rb") as file:
                return file.read(_MOST_BYTES)
    return None
