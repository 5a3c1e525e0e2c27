"""The conversion of lines, columns and paths to and from what the client uses."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from urllib.parse import unquote

from pentaglot_analyzers.text.paths import absolute_path
from pentaglot_analyzers.text.source import Position, Source, Span
from pentaglot_server.columns import Columns
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.revisions import Revisions, line_map
from pentaglot_server.framing import Json
from pentaglot_server.uris import file_key, path_of, uri_of

_UTF_16 = Columns("utf-16")


class Client:
    """The client's conventions for positions and paths, and the text that it shows for each file."""

    def __init__(self, initialize: Arguments) -> None:
        self.pages_variables = initialize.flag("supportsVariablePaging")
        self.shows_progress = initialize.flag("supportsProgressReporting")
        self._first_line = int(initialize.flag("linesStartAt1", True))
        self._first_column = int(initialize.flag("columnsStartAt1", True))
        self._wants_uris = initialize.text("pathFormat") == "uri"
        self._client_paths: dict[str, str] = {}
        self._keys: dict[str, str] = {}
        self.files: dict[str, Revisions] = {}

    def follow(self, sources: Iterable[Source]) -> None:
        """Takes these for the running texts. Positions in them are given as the client now has them."""
        self._keys.clear()  # A link may lead elsewhere by now.
        self.files = {self.key_of(source): Revisions(source) for source in sources}

    def shown(self, source: Source) -> Source:
        """The text that the client has in place of this one."""
        file = self.files.get(self.key_of(source))
        is_stale = file is not None and file.shown is not file.running and file.running.text == source.text
        return file.shown if file and is_stale else source

    def key(self, path_or_uri: str) -> str:
        """The key of a file that the client names. Answers will spell it the same way."""
        key = file_key(path_or_uri)
        if os.path.isabs(path_or_uri) or path_of(path_or_uri) != path_or_uri:
            self._client_paths[key] = path_or_uri
        return key

    def key_of(self, source: Source) -> str:
        if source.path not in self._keys:
            self._keys[source.path] = file_key(source.path)
        return self._keys[source.path]

    def source(self, source: Source) -> Json:
        path_or_uri = self._client_paths.get(self.key_of(source))
        if path_or_uri is None:
            path_or_uri = uri_of(source.path) if self._wants_uris else absolute_path(source.path)
        is_file = path_of(source.path) is not None
        name = os.path.basename(source.path) if is_file else unquote(re.split("[:/]", source.path)[-1])
        return {"name": name, "path": path_or_uri}

    def location(self, span: Span) -> Json:
        """Where a span starts, in the text that was read just now."""
        column = self.column_to(span.source.lines[span.line], span.column)
        return {"source": self.source(span.source), "line": span.line + self._first_line, "column": column}

    def range(self, span: Span) -> Json:
        if (shown := self.shown(span.source)) is not span.source:
            span = line_map(span.source, shown).span(span)
        lines = span.source.lines
        return {
            "line": span.line + self._first_line,
            "column": self.column_to(lines[span.line], span.column),
            "endLine": span.end_line + self._first_line,
            "endColumn": self.column_to(lines[span.end_line], span.end_column),
        }

    def by_line(self, source: Source, values: Mapping[int, int]) -> list[tuple[int, int]]:
        """Values by the client's lines. Those of lines that an edit has removed are left out."""
        if (shown := self.shown(source)) is not source:
            moved = line_map(source, shown)
            values = {moved.position(Position(at, 0)).line: n for at, n in values.items() if moved.has(at)}
        return [(line + self._first_line, value) for line, value in sorted(values.items())]

    def column_to(self, text: str, column: int) -> int:
        return _UTF_16.to_client(text, column) + self._first_column

    def line_from(self, line: int) -> int:
        return max(line - self._first_line, 0)

    def column_from(self, text: str, column: int) -> int:
        return _UTF_16.from_client(text, max(column - self._first_column, 0))

    def position_from(self, source: Source, line: int, column: int | None) -> tuple[int, int | None]:
        line = self.line_from(line)
        text = source.lines[line] if line < len(source.lines) else ""
        return line, None if column is None else self.column_from(text, column)
