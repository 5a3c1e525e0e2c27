"""The base protocol that LSP and DAP share: headers, an empty line, and a body of the stated length."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO, TypeAlias

from pentaglot_analyzers.base import limits

Json: TypeAlias = dict[str, Any]

_LONGEST_HEADER = 1024
# A message may carry a whole file, with each byte spelt as a six-character escape.
_LONGEST_MESSAGE = 7 * limits.FILE_BYTES


def message_bodies(stream: BinaryIO) -> Iterator[bytes | None]:
    """Each message until the input ends, or None for one with no usable Content-Length."""
    length = None
    has_headers = False
    with suppress(OSError):
        while line := stream.readline(_LONGEST_HEADER):
            if line.strip():
                has_headers = True
                # The body of a message that could not be read runs into the next one's header.
                before, name, value = line.lower().rpartition(b"content-length:")
                is_usable = value.strip().isdigit() and int(value) <= _LONGEST_MESSAGE
                if name and is_usable and not before.endswith(b"-"):
                    length = int(value)
            elif has_headers:
                if length is None:
                    yield None
                elif len(body := stream.read(length)) == length:
                    yield body
                length, has_headers = None, False


def write_message(stream: BinaryIO, text: str) -> None:
    data = text.encode()
    stream.write(b"Content-Length: %d\r\n\r\n%b" % (len(data), data))
    stream.flush()
