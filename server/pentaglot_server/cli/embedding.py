"""Running a command inside another Python program."""

from __future__ import annotations

import codecs
import gc
import io
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TextIO

from pentaglot_server.processes import own_command


def run_in_child(arguments: Sequence[str]) -> int:
    import subprocess

    return subprocess.call([*own_command(), *arguments])


@contextmanager
def process_restored() -> Iterator[None]:
    """Gives a command streams that take bytes, and afterwards undoes what it set in the process."""
    with ExitStack() as undo:
        undo.callback(_forget_settings)
        undo.callback(gc.set_threshold, *gc.get_threshold())
        if not gc.get_freeze_count():
            undo.callback(gc.unfreeze)
        if sys.platform != "win32":
            import resource

            undo.callback(resource.setrlimit, resource.RLIMIT_DATA, resource.getrlimit(resource.RLIMIT_DATA))
        for name in ("stdin", "stdout", "stderr"):
            undo.callback(setattr, sys, name, stream := getattr(sys, name))
            if not hasattr(stream, "buffer"):
                raw = _BytesOfText(stream or io.StringIO())
                buffer: Any = io.BufferedReader(raw) if name == "stdin" else io.BufferedWriter(raw)
                setattr(sys, name, undo.enter_context(io.TextIOWrapper(buffer, "utf-8", "replace", "")))
            elif name != "stdin":
                stream.flush()  # The caller's text comes before the command's bytes.
        yield


def _forget_settings() -> None:
    if programs := sys.modules.get("pentaglot_server.cli.programs"):
        programs.settings_in.cache_clear()


class _BytesOfText(io.RawIOBase):
    """A text stream, such as a `StringIO`, as a stream of UTF-8."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.readline(len(buffer) // 4).encode("utf-8", "replace")
        buffer[: len(data)] = data
        return len(data)

    def write(self, data: Any) -> int:
        self._stream.write(self._decoder.decode(bytes(data)))
        return len(data)
