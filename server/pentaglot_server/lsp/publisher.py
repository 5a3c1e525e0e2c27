"""The diagnostics of open documents. It also tells `ClosedFiles` and `Scanner` of each change."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from lsprotocol import types

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_server.framing import Json
from pentaglot_server.lsp.closed_files import ClosedFiles
from pentaglot_server.lsp.conversion.convert import Converter, span_key
from pentaglot_server.lsp.dispatch.protocol import Dispatcher
from pentaglot_server.lsp.scanner import Scanner
from pentaglot_server.lsp.slow_checks import check_slowly, is_due
from pentaglot_server.lsp.state.documents import Buffer, NoDocument
from pentaglot_server.lsp.state.workspace import AnalysedFile, Workspace


def merged_diagnostics(programs: Iterable[Mapping[str, list[Diagnostic]]], key: str) -> list[Diagnostic]:
    """What any of the programs that read a file finds in it, once."""
    found = {(span_key(d.span), d.code, d.message): d for files in programs for d in files[key]}
    return list(found.values())


class Publisher:
    """The sender of `publishDiagnostics`. It schedules checks, and remembers what each file shows.

    The quick diagnostics of a text go out at once. The slow ones follow, if they change anything.
    """

    def __init__(
        self,
        protocol: Dispatcher,
        workspace: Workspace,
        convert: Converter,
        refresh: Callable[[], None],
        tell: Callable[[str], None],
    ) -> None:
        """`refresh` is called when a document means something new though its own text is the same."""
        self._protocol = protocol
        self._workspace = workspace
        self._convert = convert
        self._refresh = refresh
        # For each open document, the stamp and the programs behind what it now shows.
        self._shown: dict[str, tuple[object, list[AnalysedFile]]] = {}
        self._sent: dict[str, list[Json]] = {}
        self._closed = ClosedFiles(workspace.documents, convert, self._send)
        self.scanner = Scanner(protocol, workspace, convert, self._closed, tell)
        self._unfinished: set[str] = set()

    def poll(self) -> None:
        """Finds changes on disk. A check that failed is not tried again until there is some news."""
        self._workspace.folders.expire()
        self._workspace.identify()
        for buffer in self._workspace.documents.open.values():
            if buffer.name not in self._unfinished:
                self._schedule(buffer)
        self.scanner.poll()

    def check_all(self) -> None:
        """A check of a document for which nothing changed costs next to nothing, and sends nothing."""
        for buffer in self._workspace.documents.open.values():
            self._schedule(buffer)
        self.scanner.request()

    def edited(self, buffer: Buffer) -> None:
        """Also for a document that was just opened."""
        self._closed.opened(buffer)
        for other in self._workspace.documents.open.values():
            if other.language and other.language.has_includes:
                self._schedule(other)
        self._schedule(buffer)

    def closed(self, buffer: Buffer) -> None:
        self._shown.pop(buffer.name, None)
        self._sent.pop(buffer.name, None)
        self._send(buffer.uri, [])
        self._publish_closed()
        self._closed.show(buffer.key)
        self.check_all()

    def _schedule(self, buffer: Buffer) -> None:
        if buffer.language is not None:
            check = partial(self._protocol.guarded, partial(self._check, buffer))
            self._protocol.scheduler.check(buffer.name, check)

    def _check(self, buffer: Buffer) -> None:
        if self._is_open(buffer):
            self._unfinished.add(buffer.name)
            self._publish_open(buffer)
            self._unfinished.discard(buffer.name)
            if self._slowly_due(buffer):
                check = partial(self._protocol.guarded, partial(self._check_slowly, buffer))
                self._protocol.scheduler.check_slowly(buffer.name, check)

    @property
    def _may_run(self) -> bool:
        return self._convert.client.trusted and not self.scanner.awaits_settings

    def _slowly_due(self, buffer: Buffer) -> list[AnalysedFile]:
        stamp, roots = self._shown.get(buffer.name, (None, []))
        return [root for root in roots if is_due(root, self._may_run)] if stamp is buffer.stamp else []

    def _check_slowly(self, buffer: Buffer) -> None:
        for root in self._slowly_due(buffer):
            values = root.live_values
            try:
                check_slowly(root, self._may_run)
            finally:
                if root.slow:
                    self._publish_slow(root)
            if (values or root.live_values) and values != root.live_values:
                self._refresh()

    def _publish_slow(self, root: AnalysedFile) -> None:
        """For each file of the program. Nothing here yields, so no edit comes between."""
        for name, (stamp, roots) in self._shown.items():
            buffer = self._workspace.documents.open.get(name)
            if root in roots and buffer and self._is_open(buffer) and stamp is buffer.stamp:
                text = buffer.text
                if (found := self._converted(roots, text.key)) != self._sent[name]:
                    self._sent[name] = found
                    self._send(self._convert.uri(text), found, text.version)
        for key, text in root.files.items():
            if text.uri is None:
                self._closed.show(key)

    def _publish_open(self, buffer: Buffer) -> None:
        stamp = buffer.stamp
        try:
            file = self._workspace.file(buffer.name, buffer.path)
        except NoDocument as reason:
            return self._publish(buffer, stamp, [], str(reason))
        if self._seems_outermost(buffer, file) and self._workspace.folders.is_slow_to_search(file.text.path):
            self._publish(buffer, stamp, [file])
        return self._publish(buffer, stamp, self._workspace.roots(file))

    def _seems_outermost(self, buffer: Buffer, file: AnalysedFile) -> bool:
        """A main file is rarely included, so its diagnostics need not wait for the search for includers."""
        _, roots = self._shown.get(buffer.name, (None, []))
        return (
            file.analysis.language.has_includes
            and file.is_runnable
            and all(root.text.key == buffer.key for root in roots)
            and not self._closed.findings.is_included(buffer.key)
        )

    def _publish(self, buffer: Buffer, stamp: object, roots: list[AnalysedFile], reason: str = "") -> None:
        """With no `roots`, shows the `reason` why the document is not checked."""
        text = buffer.text
        shown_stamp, shown_roots = self._shown.get(buffer.name, (None, []))
        if stamp is not buffer.stamp or (stamp, roots) == (shown_stamp, shown_roots):
            return
        yield_point()
        found = self._converted(roots, text.key) if roots else [self._convert.not_checked(reason)]
        # Waiting requests go first. A waiting edit ends the check here, and another follows.
        yield_point()
        if not self._is_open(buffer) or stamp is not buffer.stamp:
            return
        self._send(self._convert.uri(text), found, text.version)
        self._shown[buffer.name], self._sent[buffer.name] = (stamp, roots), found
        self._publish_closed()
        if stamp is shown_stamp:
            self._refresh()

    def _publish_closed(self) -> None:
        self._closed.tie(root for _, roots in self._shown.values() for root in roots)

    def _converted(self, roots: list[AnalysedFile], key: str) -> list[Json]:
        merged = merged_diagnostics((root.known_diagnostics for root in roots), key)
        return [self._convert.diagnostic(found) for found in merged]

    def _is_open(self, buffer: Buffer) -> bool:
        return self._workspace.documents.open.get(buffer.name) is buffer and not self._protocol.was_shut_down

    def _send(self, uri: str, diagnostics: list[Json], version: int | None = None) -> None:
        params: Json = {"uri": uri, "diagnostics": diagnostics}
        if version is not None:
            params["version"] = version
        self._protocol.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
