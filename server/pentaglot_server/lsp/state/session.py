"""The state of the language server."""

from __future__ import annotations

from typing import Protocol

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from pentaglot_analyzers.text.source import Position
from pentaglot_server import __version__
from pentaglot_server.columns import Columns
from pentaglot_server.lsp.conversion.convert import Converter
from pentaglot_server.lsp.dispatch.protocol import Dispatcher
from pentaglot_server.lsp.format_messages import FormatMessages
from pentaglot_server.lsp.publisher import Publisher
from pentaglot_server.lsp.runner import Runner
from pentaglot_server.lsp.state.client import Client
from pentaglot_server.lsp.state.configuration import Configuration
from pentaglot_server.lsp.state.symbol_index import SymbolIndex
from pentaglot_server.lsp.state.workspace import AnalysedFile, Workspace


class AboutFile(Protocol):
    text_document: types.TextDocumentIdentifier


class AtCursor(AboutFile, Protocol):
    position: types.Position


class Session(LanguageServer):
    """All that the server knows about one editor. Each handler gets it as its first argument.

    Until `initialize` tells otherwise, the client is one that can do nothing.
    """

    protocol: Dispatcher

    def __init__(self) -> None:
        super().__init__("pentaglot", __version__, protocol_cls=Dispatcher)
        self.files = Workspace(Configuration(self.warn))
        self.runner: Runner | None = None  # from a host that can start processes
        self.format_messages = FormatMessages(self.protocol.scheduler, self.warn)
        self.initialize(types.InitializeParams(types.ClientCapabilities()), Columns())

    def initialize(self, params: types.InitializeParams, columns: Columns) -> None:
        self.client = Client(params)
        self.convert = Converter(self.client, columns, self.files.documents)
        self.publisher = Publisher(self.protocol, self.files, self.convert, self._refresh, self.tell)
        self.symbol_index = SymbolIndex(self.files, self.convert)

    def file(self, params: AboutFile) -> AnalysedFile:
        """The file that a request is about. Raises NoDocument."""
        return self.files.file_at(params.text_document.uri)

    def cursor(self, params: AtCursor) -> tuple[AnalysedFile, Position]:
        file = self.file(params)
        return file, self.convert.cursor(file.text, params.position)

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(kind, message))

    def warn(self, message: str) -> None:
        self.tell(message, types.MessageType.Warning)

    def log(self, message: str) -> None:
        self.window_log_message(types.LogMessageParams(types.MessageType.Info, message))

    def report_server_error(self, error: Exception, source: object) -> None:
        """pygls has logged it. A pop-up would not help the user."""

    def _refresh(self) -> None:
        for method in self.client.refreshes:
            self.protocol.send_request(method)
