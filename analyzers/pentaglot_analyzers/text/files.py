"""Reads source files as people save them. This is the one place that decodes."""

from __future__ import annotations

import codecs
import errno
import os
import stat
from collections.abc import Callable, Mapping
from typing import NamedTuple

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_analyzers.text.source import Source

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class UnreadableFile(Exception):
    """The message says why, without the file's name."""


class Encoding(NamedTuple):
    codec: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec)


def decode(data: bytes) -> tuple[str, Encoding]:
    """A byte-order mark decides, else UTF-8, else Windows-1252."""
    marked = [Encoding(codec, mark) for mark, codec in _MARKS if data.startswith(mark)]
    for encoding in marked[:1] or [Encoding("utf-8"), Encoding("cp1252")]:
        try:
            text = data[len(encoding.mark) :].decode(encoding.codec)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            raise UnreadableFile(
                "it holds NUL bytes, so it is binary, or UTF-16 with no byte-order mark; save it as UTF-8"
            )
        return text, encoding
    expected = f"the {marked[0].codec.upper()} that it is marked as" if marked else "UTF-8 or Windows-1252"
    raise UnreadableFile(f"it is not text in {expected}; save it as UTF-8")


def read_with_encoding(path: str) -> tuple[Source, Encoding]:
    try:
        mode = os.stat(path).st_mode
        if not stat.S_ISREG(mode):
            # Opening a pipe or a device could wait, or read, for ever.
            raise UnreadableFile("it is a folder" if stat.S_ISDIR(mode) else "it is not a regular file")
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        if error.errno == errno.EINVAL:  # On Windows, it has a sign such as `*` or `<`.
            raise UnreadableFile("its name is not a valid path") from error
        # Windows's own `strerror` is a sentence, in the user's language.
        reason = os.strerror(error.errno) if error.errno else "it cannot be opened"
        raise UnreadableFile(reason.lower()) from error
    except ValueError as error:
        raise UnreadableFile("its name is not a valid path") from error
    return source_of(data, path)


def source_of(data: bytes, path: str) -> tuple[Source, Encoding]:
    if len(data) > limits.FILE_BYTES:
        raise UnreadableFile(f"it is larger than the limit of {limits.FILE_BYTES // 2**20} MiB")
    text, encoding = decode(data)
    return Source(text, path), encoding


def read_source(path: str) -> Source:
    return read_with_encoding(path)[0]


def reader_with(unsaved: Mapping[str, str]) -> Callable[[str], Source]:
    """Like `read_source`, but the files named in `unsaved` have the text given there."""
    texts = {file_identity(path): text for path, text in unsaved.items()}

    def read(path: str) -> Source:
        text = texts.get(file_identity(path))
        return read_source(path) if text is None else Source(text, path)

    return read
