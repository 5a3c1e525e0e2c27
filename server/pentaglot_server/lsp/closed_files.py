"""The diagnostics of closed files, from the scan of the workspace and from the programs of open documents."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from typing import NamedTuple

from pentaglot_server.framing import Json
from pentaglot_server.lsp.conversion.convert import Converter
from pentaglot_server.lsp.state.documents import Buffer, Documents, document_name, path_name
from pentaglot_server.lsp.state.findings import Findings
from pentaglot_server.lsp.state.workspace import AnalysedFile


class _Shown(NamedTuple):
    key: str
    uri: str
    diagnostics: list[Json]


class ClosedFiles:
    """What each closed file shows. It uses only finished analyses, so nothing can interrupt it."""

    def __init__(
        self, documents: Documents, convert: Converter, send: Callable[[str, list[Json]], None]
    ) -> None:
        self.findings = Findings()
        self._documents = documents
        self._convert = convert
        self._send = send
        # For each closed file, the programs of open documents that read it, by `document_name`.
        self._tied: dict[str, dict[str, AnalysedFile]] = {}
        # By name and not by key, since saving a file may give it a new identity.
        self._shown: dict[str, _Shown] = {}
        self._names: dict[str, str] = {}

    def opened(self, buffer: Buffer) -> None:
        """The document's own diagnostics will replace those under its URI."""
        self._shown.pop(buffer.name, None)
        self._clear(buffer.key)

    def tie(self, roots: Iterable[AnalysedFile]) -> None:
        """`roots` are the programs behind all the open documents."""
        before, self._tied = self._tied, {}
        for root in roots:
            for key, text in root.files.items():
                # A closed file's last unsaved text no longer counts.
                if text.uri is None:
                    self._tied.setdefault(key, {})[path_name(root.text.path)] = root
        for key in before | self._tied:
            if before.get(key) != self._tied.get(key):
                self.show(key)

    def show(self, key: str) -> None:
        """Sends a file's diagnostics if they have changed."""
        tied = self._tied.get(key, {})
        path = self.findings.paths.get(key) or next((root.files[key].path for root in tied.values()), None)
        if path is None or self._documents.buffers_of(key) or path_name(path) in self._documents.open:
            return self._clear(key)
        uri, found = self._documents.uri(path), self._diagnostics(key, path)
        name = document_name(uri)
        if self._names.get(key) != name:
            self._clear(key)
        shown = self._shown.pop(name, None)
        self._names.pop(key, None)
        if found:
            self._shown[name], self._names[key] = _Shown(key, uri, found), name
        if found != (shown.diagnostics if shown else []):
            self._send(uri, found)
        return None

    def _diagnostics(self, key: str, path: str) -> list[Json]:
        """An open document's programs are newer than the scan's summaries of the same ones."""
        tied = self._tied.get(key, {})
        scanned = dict.fromkeys(
            diagnostic
            for root, found in self.findings.roots(key).items()
            if not (tied and (root == path or path_name(root) in tied))
            for diagnostic in found
        )
        fresh = (self._convert.diagnostic(d) for root in tied.values() for d in root.known_diagnostics[key])
        once = {(str(d["range"]), d["message"]): d for d in (*fresh, *map(json.loads, scanned))}
        return list(once.values())

    def _clear(self, key: str) -> None:
        name = self._names.pop(key, "")
        if name in self._shown and self._shown[name].key == key:
            self._send(self._shown.pop(name).uri, [])
