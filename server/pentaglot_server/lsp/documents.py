"""The text of each file: the editor's while it is open, else the disk's."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Iterable
from itertools import chain
from urllib.parse import unquote

from lsprotocol import types
from pygls import uris

from pentaglot_analyzers import limits
from pentaglot_analyzers.files import UnreadableFile, read_source
from pentaglot_analyzers.languages import Language
from pentaglot_analyzers.paths import file_identity
from pentaglot_analyzers.source import Source
from pentaglot_server.columns import Columns

BYTE_ORDER_MARK = "\ufeff"
_LINE_END = re.compile(r"(\r\n|\r|\n)")


class NoDocument(Exception):
    """A request names a file that cannot be read or is in none of our languages. Its answer is null."""


def path_of(uri: str) -> str | None:
    """None for a document that has no place on disk."""
    try:
        path = uris.to_fs_path(uri)
    except ValueError:
        return None
    return os.path.normpath(path) if path and "\0" not in path else None


def path_key(path: str) -> str:
    return os.path.normcase(os.path.normpath(path))


def file_key(uri: str) -> str:
    """The same for every spelling of a file's URI."""
    path = path_of(uri)
    return uri if path is None else path_key(path)


def disk_stamp(path: str) -> Hashable:
    """Changes when the file does. None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class Text(Source):
    """A source that knows its document. `mark` is a byte-order mark that the editor's copy starts with."""

    def __init__(self, text: str, path: str, key: str, version: int | None = None, mark: str = "") -> None:
        super().__init__(text, path)
        self.key = key
        self.version = version
        self.mark = mark


def as_text(source: Source) -> Text:
    return source if isinstance(source, Text) else Text(source.text, source.path, path_key(source.path))


class Buffer:
    """An open document. An edit costs little, since it keeps all the lines that it does not touch."""

    def __init__(self, item: types.TextDocumentItem, language: Language | None, folder: str) -> None:
        self.key = file_key(item.uri)
        self.language = language
        path = path_of(item.uri)
        self.real_path = path and file_identity(path)
        # A document with no place of its own finds its includes and settings in `folder`.
        self.path = path or os.path.join(folder, re.split("[:/]", unquote(item.uri))[-1] or "untitled")
        self._lines, self._endings = _split(item.text)
        self._version = item.version
        self._text: Text | None = None
        self.stamp = object()

    def change(
        self, version: int, changes: Iterable[types.TextDocumentContentChangeEvent], columns: Columns
    ) -> None:
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = sorted(self._place(p, columns) for p in (change.range.start, change.range.end))
                self._replace(*start, *end, change.text)
            else:
                self._lines, self._endings = _split(change.text)
        self._version, self._text, self.stamp = version, None, object()

    @property
    def text(self) -> Text:
        if self._text is None:
            whole = "".join(chain.from_iterable(zip(self._lines, self._endings, strict=True)))
            mark = BYTE_ORDER_MARK if whole.startswith(BYTE_ORDER_MARK) else ""
            self._text = Text(whole.removeprefix(mark), self.path, self.key, self._version, mark)
            # The same strings as last time, so the caches of parsed lines need not hash them again.
            self._text.lines = [self._lines[0].removeprefix(mark), *self._lines[1:]]
        return self._text

    def _place(self, position: types.Position, columns: Columns) -> tuple[int, int]:
        if position.line >= len(self._lines):
            return len(self._lines) - 1, len(self._lines[-1])
        return position.line, columns.from_client(self._lines[position.line], position.character)

    def _replace(self, line: int, column: int, end_line: int, end_column: int, text: str) -> None:
        piece = (
            self._lines[line][:column] + text + self._lines[end_line][end_column:] + self._endings[end_line]
        )
        if line and self._endings[line - 1] == "\r":
            # That CR and an LF at the start of the piece are one line ending.
            line -= 1
            piece = f"{self._lines[line]}\r{piece}"
        lines, endings = _split(piece)
        if self._endings[end_line]:
            del lines[-1], endings[-1]
        self._lines[line : end_line + 1] = lines
        self._endings[line : end_line + 1] = endings


def _split(text: str) -> tuple[list[str], list[str]]:
    pieces = _LINE_END.split(text)
    return pieces[::2], [*pieces[1::2], ""]


class Documents:
    def __init__(self) -> None:
        self.open: dict[str, Buffer] = {}
        self._spellings: dict[str, str] = {}

    def key(self, uri: str) -> str:
        """The key of a URI from the client, whose spelling answers will use."""
        key = file_key(uri)
        if key not in self.open:
            self._spellings[key] = uri
        return key

    def uri(self, key: str, path: str) -> str:
        if key not in self._spellings:
            self._spellings[key] = uris.from_fs_path(os.path.abspath(path)) or path
        return self._spellings[key]

    def buffer_at(self, path: str) -> Buffer | None:
        """The open document for a path, also when one of the two goes through a symbolic link."""
        if buffer := self.open.get(path_key(path)):
            return buffer
        real_path = file_identity(path)
        return next((b for b in self.open.values() if b.real_path == real_path), None)

    def key_at(self, path: str) -> str:
        buffer = self.buffer_at(path)
        return buffer.key if buffer else path_key(path)

    def stamp(self, path: str) -> Hashable:
        """Changes whenever `read` would give another result."""
        buffer = self.buffer_at(path)
        return buffer.stamp if buffer else disk_stamp(path)

    def read(self, path: str) -> Text:
        """Raises UnreadableFile. The result's `path` is spelt as asked."""
        buffer = self.buffer_at(path)
        if buffer is None:
            return Text(read_source(path).text, path, path_key(path))
        text = within_limit(buffer.text)
        return text if text.path == path else Text(text.text, path, text.key, text.version, text.mark)


def within_limit(text: Text) -> Text:
    if len(text.text) > limits.FILE_BYTES:
        raise UnreadableFile(f"it is larger than the limit of {limits.FILE_BYTES // 2**20} MiB")
    return text
