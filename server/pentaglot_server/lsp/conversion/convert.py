"""The conversion of positions, edits and diagnostics between our types and the client's."""

from __future__ import annotations

from collections.abc import Iterable

from lsprotocol import types

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.text.source import Edit, Position, Source, Span
from pentaglot_server.columns import Columns
from pentaglot_server.framing import Json
from pentaglot_server.lsp.state.client import Client
from pentaglot_server.lsp.state.documents import Documents, Text, as_text


def span_key(span: Span) -> tuple[str, int, int, int, int]:
    """Equal for one span of one file, whichever program read it."""
    return as_text(span.source).key, span.line, span.column, span.end_line, span.end_column


def _in_one_copy(span: Span, copies: dict[str, Text]) -> Span:
    """The same span in the first copy of its file, unless that is a document with other text."""
    text = as_text(span.source)
    first = copies.setdefault(text.key, text)
    return span._replace(source=first) if first.text == text.text else span


def lines_of(wanted: types.Range) -> range:
    return range(wanted.start.line, wanted.end.line + 1)


class Converter:
    """A converter for one client, in its position encoding and with its URIs."""

    def __init__(self, client: Client, columns: Columns, documents: Documents) -> None:
        self.client = client
        self.columns = columns
        self._documents = documents

    def cursor(self, source: Source, position: types.Position) -> Position:
        if position.line >= len(source.lines):
            return source.end.start
        mark = "" if position.line else as_text(source).mark
        column = self.columns.from_client(mark + source.lines[position.line], position.character)
        return Position(position.line, max(column - len(mark), 0))

    def column(self, source: Source, line: int, column: int) -> int:
        mark = "" if line else as_text(source).mark
        return self.columns.to_client(mark + source.lines[line], len(mark) + column)

    def position(self, source: Source, line: int, column: int) -> Json:
        return {"line": line, "character": self.column(source, line, column)}

    def range(self, span: Span) -> Json:
        source, line, column, end_line, end_column = span
        return {
            "start": self.position(source, line, column),
            "end": self.position(source, end_line, end_column),
        }

    def uri(self, source: Source) -> str:
        return as_text(source).uri or self._documents.uri(source.path)

    def location(self, span: Span) -> Json:
        return {"uri": self.uri(span.source), "range": self.range(span)}

    def locations(self, spans: Iterable[Span], asked: Text) -> list[Json]:
        """Each span once, under one URI for each file. `asked` is the document of the request."""
        copies = {asked.key: asked}
        return [self.location(span) for span in dict.fromkeys(_in_one_copy(span, copies) for span in spans)]

    def text_edit(self, edit: Edit) -> Json:
        return {"range": self.range(edit.span), "newText": edit.text_in_file}

    def workspace_edit(self, edits: Iterable[Edit], asked: Text) -> Json:
        """An edit is made once, however many programs ask for it and by whatever paths."""
        copies = {asked.key: asked}
        files: dict[tuple[str, int | None], list[Json]] = {}
        for edit in dict.fromkeys(Edit(_in_one_copy(span, copies), text) for span, text in edits):
            text = as_text(edit.span.source)
            files.setdefault((self.uri(text), text.version), []).append(self.text_edit(edit))
        if not self.client.document_changes:
            return {"changes": {uri: changes for (uri, _), changes in files.items()}}
        return {
            "documentChanges": [
                {"textDocument": {"uri": uri, "version": version}, "edits": changes}
                for (uri, version), changes in files.items()
            ]
        }

    def not_checked(self, reason: str) -> Json:
        """The one diagnostic of a file that cannot be analysed."""
        start = {"line": 0, "character": 0}
        return {
            "range": {"start": start, "end": start},
            "severity": types.DiagnosticSeverity.Error,
            "source": "pentaglot",
            "message": f"This file is not checked: {reason}.",
        }

    def diagnostic(self, diagnostic: Diagnostic) -> Json:
        converted: Json = {
            "range": self.range(diagnostic.span),
            "severity": diagnostic.severity,
            "code": diagnostic.code,
            "source": "pentaglot",
            "message": diagnostic.message,
        }
        if self.client.faded_diagnostics and diagnostic.rule.faded:
            converted["tags"] = [types.DiagnosticTag.Unnecessary]
        if self.client.related_information and diagnostic.notes:
            converted["relatedInformation"] = [
                {"location": self.location(note.span), "message": note.message} for note in diagnostic.notes
            ]
        return converted
