"""The read-only pages that declare and describe the standard libraries."""

from __future__ import annotations

from lsprotocol import types

from pentaglot_analyzers.api.registry import language_of
from pentaglot_analyzers.text.source import Position
from pentaglot_server.framing import Json
from pentaglot_server.lsp.state.library import page_dialect, virtual_uri, written_page
from pentaglot_server.lsp.state.session import Session
from pentaglot_server.lsp.state.workspace import AnalysedFile


def library_definition(session: Session, file: AnalysedFile, position: Position) -> list[Json] | None:
    language, model = file.analysis.language, file.analysis.model
    if not language.has_library or model.dialect is None:
        return None
    span = language.library.page(model.dialect).places.get(language.library.name_at(model, position) or "")
    if span is None:
        return None
    if session.client.virtual_documents:
        uri = virtual_uri(language, model.dialect)
    else:
        uri = session.files.documents.uri_at(written_page(language, model.dialect))
    return [{"uri": uri, "range": session.convert.range(span)}]


def content(session: Session, params: types.TextDocumentIdentifier) -> Json | None:
    language = language_of(params.uri)
    if language and (dialect := page_dialect(language, params.uri)):
        return {"text": language.library.page(dialect).text}
    return None
