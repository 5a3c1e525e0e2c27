"""The unified diff of a file's old and new text."""

from __future__ import annotations

import os
from contextlib import suppress
from difflib import diff_bytes, unified_diff

from pentaglot_analyzers.text.files import Encoding


def diff(path: str, old: str, new: str, encoding: Encoding) -> bytes:
    """A patch of the file's own bytes, so that `patch -p0` applies it in any encoding."""
    name = _header_name(path)
    lines = diff_bytes(unified_diff, _lines(encoding.encode(old)), _lines(encoding.encode(new)), name, name)
    return b"".join(
        line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n" for line in lines
    )


def _header_name(path: str) -> bytes:
    if os.path.islink(path):  # `patch` refuses a symbolic link.
        path = os.path.realpath(path)
        with suppress(ValueError):  # It is on another drive.
            path = os.path.relpath(path)
    name = os.fsencode(path.replace(os.sep, "/"))
    if not any(byte <= 32 or byte == ord('"') for byte in name):
        return name
    return b'"%s"' % b"".join(b"\\%03o" % c if c < 32 or c in b'"\\' else b"%c" % c for c in name)


def _lines(data: bytes) -> list[bytes]:
    """Split as `patch` does: at line feeds only, which stay."""
    *whole, last = data.split(b"\n")
    return [line + b"\n" for line in whole] + ([last] if last else [])
