"""The Windows console: its modes and its keys."""

# ruff: noqa: E402 - the assertion keeps other systems, and mypy for them, from the imports
from __future__ import annotations

import sys

assert sys.platform == "win32"

import _winapi
import atexit
import ctypes
import msvcrt
import struct
from ctypes.wintypes import DWORD, HANDLE
from typing import TextIO

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_VIRTUAL_TERMINAL_OUTPUT = 0x1 | 0x4
# An INPUT_RECORD, as a key's: the kind of event, whether the key is down, its virtual key and its character.
KEY_RECORD = struct.Struct("<Hxxi2xH2xH4x")
_KEY_EVENT, _ALT = 1, 0x12
# The keys that type no character, as other terminals send them.
_SEQUENCES = {
    **dict(enumerate(("[5~", "[6~", "[F", "[H", "[D", "[A", "[C", "[B"), 0x21)),
    **dict(enumerate(("[2~", "[3~"), 0x2D)),
    **dict(enumerate(("OP", "OQ", "OR", "OS", *(f"[{n}~" for n in (15, 17, 18, 19, 20, 21, 23, 24))), 0x70)),
}


def console_mode(stream: TextIO) -> int | None:
    """None if the stream is not a console."""
    mode = DWORD()
    return mode.value if _kernel.GetConsoleMode(_handle(stream.fileno()), ctypes.byref(mode)) else None


def enable_virtual_terminal(stream: TextIO) -> bool:
    """Turns escape sequences on until this process ends. False before Windows 10, or if it is no console."""
    mode, handle = console_mode(stream), _handle(stream.fileno())
    if mode is None:
        return False
    if mode | _VIRTUAL_TERMINAL_OUTPUT == mode:
        return True
    atexit.register(_kernel.SetConsoleMode, handle, mode)
    return bool(_kernel.SetConsoleMode(handle, mode | _VIRTUAL_TERMINAL_OUTPUT))


def next_key() -> str | None:
    """What the next waiting key types, if there is one. `msvcrt.getwch` cannot tell `à` from an arrow."""
    handle, count, record = _handle(0), DWORD(), ctypes.create_string_buffer(KEY_RECORD.size)
    first_half = ""
    while _kernel.GetNumberOfConsoleInputEvents(handle, ctypes.byref(count)) and count.value:
        if not _kernel.ReadConsoleInputW(handle, record, 1, ctypes.byref(count)):
            raise ctypes.WinError(ctypes.get_last_error())
        kind, is_down, key, unit = KEY_RECORD.unpack(record.raw)
        # A character that is entered by its number comes as Alt is released.
        if kind != _KEY_EVENT or not (is_down or key == _ALT):
            continue
        if 0xD800 <= unit < 0xDC00:
            first_half = chr(unit)
        elif unit:
            return (first_half + chr(unit)).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        elif key in _SEQUENCES:
            return "\x1b" + _SEQUENCES[key]
    return None


def is_empty_pipe() -> bool:
    """Whether stdin is a pipe that is open and empty, so that a read would wait."""
    try:
        return not _winapi.PeekNamedPipe(msvcrt.get_osfhandle(0))[0]
    except OSError:
        return False


def _handle(descriptor: int) -> HANDLE:
    return HANDLE(msvcrt.get_osfhandle(descriptor))
