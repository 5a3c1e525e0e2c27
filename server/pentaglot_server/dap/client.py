"""The one place that converts lines, columns and paths to and from what the client uses."""

from __future__ import annotations

import os
import re
from urllib.parse import unquote

from pentaglot_analyzers.paths import absolute_path
from pentaglot_analyzers.source import Source, Span
from pentaglot_server.columns import Columns
from pentaglot_server.dap.arguments import Arguments, Json
from pentaglot_server.uris import file_key, path_of, uri_of

_UTF_16 = Columns("utf-16")


class Client:
    def __init__(self, initialize: Arguments) -> None:
        self.pages_variables = initialize.flag("supportsVariablePaging")
        self._first_line = int(initialize.flag("linesStartAt1", True))
        self._first_column = int(initialize.flag("columnsStartAt1", True))
        self._wants_uris = initialize.text("pathFormat") == "uri"
        self._spellings: dict[str, str] = {}
        self._keys: dict[str, str] = {}

    def key(self, spelling: str) -> str:
        """The key of a file that the client names. Answers will spell it the same way."""
        key = file_key(spelling)
        if os.path.isabs(spelling) or path_of(spelling) != spelling:
            self._spellings[key] = spelling
        return key

    def key_of(self, source: Source) -> str:
        if source.path not in self._keys:
            self._keys[source.path] = file_key(source.path)
        return self._keys[source.path]

    def source(self, source: Source) -> Json:
        spelling = self._spellings.get(self.key_of(source))
        if spelling is None:
            spelling = uri_of(source.path) if self._wants_uris else absolute_path(source.path)
        is_file = path_of(source.path) is not None
        name = os.path.basename(source.path) if is_file else unquote(re.split("[:/]", source.path)[-1])
        return {"name": name, "path": spelling}

    def place(self, span: Span) -> Json:
        start = self.range(span)
        return {"source": self.source(span.source), "line": start["line"], "column": start["column"]}

    def range(self, span: Span) -> Json:
        lines = span.source.lines
        return {
            "line": span.line + self._first_line,
            "column": self.column_to(lines[span.line], span.column),
            "endLine": span.end_line + self._first_line,
            "endColumn": self.column_to(lines[span.end_line], span.end_column),
        }

    def column_to(self, text: str, column: int) -> int:
        return _UTF_16.to_client(text, column) + self._first_column

    def line_from(self, line: int) -> int:
        return max(line - self._first_line, 0)

    def column_from(self, text: str, column: int) -> int:
        return _UTF_16.from_client(text, max(column - self._first_column, 0))

    def place_from(self, source: Source, line: int, column: int | None) -> tuple[int, int | None]:
        line = self.line_from(line)
        text = source.lines[line] if line < len(source.lines) else ""
        return line, None if column is None else self.column_from(text, column)
