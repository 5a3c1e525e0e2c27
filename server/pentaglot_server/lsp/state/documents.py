"""The text of each file: the editor's while it is open, else the disk's."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Iterable
from itertools import chain
from urllib.parse import unquote

from lsprotocol import types

from pentaglot_analyzers.api.registry import Language
from pentaglot_analyzers.base import limits
from pentaglot_analyzers.text.files import UnreadableFile, read_source
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_analyzers.text.source import Source
from pentaglot_server.columns import Columns
from pentaglot_server.uris import file_key, path_of, uri_of

BYTE_ORDER_MARK = "\ufeff"
_DRIVE = re.compile(r"^/[A-Z]:")
_LINE_END = re.compile(r"(\r\n|\r|\n)")


class NoDocument(Exception):
    """A request names a file that cannot be read or is in none of our languages. Its answer is null."""


def document_name(uri: str) -> str:
    """The same for every way to write a URI, but not for two links: an editor keeps a text for each."""
    path = path_of(uri)
    return uri if path is None else path_name(path)


def path_name(path: str) -> str:
    """The `document_name` of a path. The editor may be on Windows though the server is not."""
    return _DRIVE.sub(lambda drive: drive[0].lower(), os.path.normcase(path))


def disk_stamp(path: str) -> Hashable:
    """Changes when the file does. None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class Text(Source):
    """A source that knows its file, and the open document that it came from, if any.

    `key` is the file's identity. `mark` is a byte-order mark that the editor's copy starts with.
    """

    def __init__(
        self,
        text: str,
        path: str,
        key: str,
        uri: str | None = None,
        version: int | None = None,
        mark: str = "",
    ) -> None:
        super().__init__(text, path)
        self.key = key
        self.uri = uri
        self.version = version
        self.mark = mark


def as_text(source: Source) -> Text:
    return source if isinstance(source, Text) else Text(source.text, source.path, file_identity(source.path))


class Buffer:
    """An open document. An edit costs little, since it keeps all the lines that it does not touch."""

    def __init__(self, item: types.TextDocumentItem, language: Language | None, folder: str) -> None:
        self.uri = item.uri
        self.name = document_name(item.uri)
        self.key = file_key(item.uri)
        self.language = language
        path = path_of(item.uri)
        self.has_path = path is not None
        # A document with no path finds its includes and settings in `folder`.
        self.path = path or os.path.join(folder, re.split("[:/]", unquote(item.uri))[-1] or "untitled")
        self._lines, self._endings = _split(item.text)
        self._version = item.version
        self._text: Text | None = None
        self.stamp = object()

    def identify(self) -> None:
        """Links may be made or moved while a document is open."""
        if (key := file_key(self.uri)) != self.key:
            self.key, self._text, self.stamp = key, None, object()

    def change(
        self, version: int, changes: Iterable[types.TextDocumentContentChangeEvent], columns: Columns
    ) -> None:
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                ends = change.range.start, change.range.end
                start, end = sorted(self._position(position, columns) for position in ends)
                self._replace(*start, *end, change.text)
            else:
                self._lines, self._endings = _split(change.text)
        self._version, self._text, self.stamp = version, None, object()

    @property
    def text(self) -> Text:
        if self._text is None:
            whole = "".join(chain.from_iterable(zip(self._lines, self._endings, strict=True)))
            mark = BYTE_ORDER_MARK if whole.startswith(BYTE_ORDER_MARK) else ""
            self._text = Text(whole.removeprefix(mark), self.path, self.key, self.uri, self._version, mark)
            # The same strings as last time, so the caches of parsed lines need not hash them again.
            self._text.lines = [self._lines[0].removeprefix(mark), *self._lines[1:]]
        return self._text

    def _position(self, position: types.Position, columns: Columns) -> tuple[int, int]:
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
    """The open documents as an overlay on the disk. They and the client's URIs go by `document_name`."""

    def __init__(self) -> None:
        self.open: dict[str, Buffer] = {}
        self._client_uris: dict[str, str] = {}

    def name(self, uri: str) -> str:
        """The name of a URI from the client, which answers will repeat exactly."""
        name = document_name(uri)
        self._client_uris[name] = uri
        return name

    def uri(self, path: str) -> str:
        """For a file that is not open."""
        name = path_name(path)
        if name not in self._client_uris:
            self._client_uris[name] = uri_of(path)
        return self._client_uris[name]

    def uri_at(self, path: str) -> str:
        buffer = self.buffer_at(path)
        return buffer.uri if buffer else self.uri(path)

    def buffers_of(self, key: str) -> list[Buffer]:
        """A file is open more than once if the editor reached it through different links."""
        return [buffer for buffer in self.open.values() if buffer.key == key]

    def buffer_at(self, path: str) -> Buffer | None:
        """The document that is open under this path, else under any other path to the same file."""
        return self.open.get(path_name(path)) or next(iter(self.buffers_of(file_identity(path))), None)

    def stamp(self, path: str) -> Hashable:
        """Changes whenever `read` would give another result."""
        buffer = self.buffer_at(path)
        return buffer.stamp if buffer else disk_stamp(path)

    def read(self, path: str) -> Text:
        """Raises UnreadableFile. The result's `path` is spelt as asked."""
        buffer = self.buffer_at(path)
        if buffer is None:
            return Text(read_source(path).text, path, file_identity(path))
        text = within_limit(buffer.text)
        return (
            text if text.path == path else Text(text.text, path, text.key, text.uri, text.version, text.mark)
        )


def within_limit(text: Text) -> Text:
    if len(text.text) > limits.FILE_BYTES:
        raise UnreadableFile(f"it is larger than the limit of {limits.FILE_BYTES // 2**20} MiB")
    return text
