"""The symbols of every file in the workspace. A closed file keeps only its list, never its analysis."""

from __future__ import annotations

from collections.abc import Hashable
from heapq import nsmallest
from typing import NamedTuple

from pentaglot_analyzers.api.types import Kind
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.features.outline import flattened, match_rank, outline
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_server.framing import Json
from pentaglot_server.lsp.conversion.convert import Converter
from pentaglot_server.lsp.conversion.kinds import symbol_kind
from pentaglot_server.lsp.state.documents import NoDocument, path_name
from pentaglot_server.lsp.state.workspace import Workspace

MOST_RESULTS = 500


class _IndexedSymbol(NamedTuple):
    name: str
    kind: Kind
    owner: str
    line: int
    column: int
    end_column: int


class SymbolIndex:
    """The index behind `workspace/symbol`. A file is listed again when its stamp changes."""

    def __init__(self, workspace: Workspace, convert: Converter) -> None:
        self._workspace = workspace
        self._convert = convert
        self._files: dict[str, tuple[Hashable, list[_IndexedSymbol]]] = {}

    def search(self, query: str) -> list[Json]:
        documents = self._workspace.documents
        self._workspace.invalidate()
        # By identity, the document name and the path of each file. An open one takes a closed one's place.
        paths: dict[str, tuple[str, str]] = {}
        for path in self._workspace.folders.files():
            paths.setdefault(file_identity(path), (path_name(path), path))
        paths |= {buffer.key: (name, buffer.path) for name, buffer in documents.open.items()}
        self._files = {key: known for key, known in self._files.items() if key in paths}
        matches = [
            (rank, name, path, listed)
            for key, (name, path) in paths.items()
            for listed in self._symbols(key, name, path)
            if (rank := match_rank(query, listed.name)) is not None
        ]
        best = nsmallest(MOST_RESULTS, matches, key=lambda match: match[0])
        uris = {name: buffer.uri for name, buffer in documents.open.items()}
        return [
            self._information(uris.get(name) or documents.uri(path), listed) for _, name, path, listed in best
        ]

    def _symbols(self, key: str, name: str, path: str) -> list[_IndexedSymbol]:
        yield_point()
        buffer = self._workspace.documents.open.get(name)
        stamp = buffer.stamp if buffer else self._workspace.documents.stamp(path)
        known = self._files.get(key)
        if known is None or known[0] != stamp:
            known = self._files[key] = stamp, self._list(name, path)
        return known[1]

    def _list(self, document: str, path: str) -> list[_IndexedSymbol]:
        try:
            analysis = self._workspace.file(document, path).analysis
        except NoDocument:
            return []
        return [
            _IndexedSymbol(
                symbol.name,
                symbol.kind,
                symbol.owner.name if symbol.owner else "",
                name.line,
                self._convert.column(name.source, name.line, name.column),
                self._convert.column(name.source, name.line, name.end_column),
            )
            for symbol, name, _, _ in flattened(outline(analysis))
        ]

    def _information(self, uri: str, listed: _IndexedSymbol) -> Json:
        start, end = ({"line": listed.line, "character": at} for at in (listed.column, listed.end_column))
        return {
            "name": listed.name,
            "kind": symbol_kind(listed.kind, self._convert.client.workspace_symbol_kinds),
            "containerName": listed.owner,
            "location": {"uri": uri, "range": {"start": start, "end": end}},
        }
