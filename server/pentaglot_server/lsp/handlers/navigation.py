"""Finding one's way: definitions, references, symbols, calls, links, folds and selections."""

from __future__ import annotations

import os
from collections.abc import Iterator

from lsprotocol import types

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.features import navigation
from pentaglot_analyzers.features.calls import CallGraph, Routine, top_level
from pentaglot_analyzers.features.outline import Entry, flattened, outline
from pentaglot_analyzers.features.sharing import Binding, bindings_at, tied_bindings
from pentaglot_analyzers.features.structure import folds, selections
from pentaglot_server.framing import Json
from pentaglot_server.lsp.conversion.convert import Converter, span_key
from pentaglot_server.lsp.conversion.kinds import symbol_kind
from pentaglot_server.lsp.handlers.library import library_definition
from pentaglot_server.lsp.state.session import AtCursor, Session
from pentaglot_server.lsp.state.workspace import AnalysedFile


def all_bindings(session: Session, params: AtCursor) -> tuple[AnalysedFile, list[Binding]]:
    """The symbol at the cursor in every program that shares it, going by the disk as it is now."""
    session.files.invalidate()
    file, position = session.cursor(params)
    copies_of = session.files.steady_readings()
    return file, tied_bindings(bindings_at(copies_of(file.text), position), copies_of)


def definition(session: Session, params: types.DefinitionParams) -> list[Json] | None:
    file, position = session.cursor(params)
    bindings = bindings_at(session.files.copies(file), position)
    spans = [occurrence.span for binding in bindings if (occurrence := navigation.definition(*binding))]
    return session.convert.locations(spans, file.text) or library_definition(session, file, position)


def references(session: Session, params: types.ReferenceParams) -> list[Json]:
    file, bindings = all_bindings(session, params)
    spans = (
        occurrence.span
        for binding in bindings
        for occurrence in navigation.references(*binding)
        if params.context.include_declaration or occurrence.role is not Role.DEFINITION
    )
    return session.convert.locations(spans, file.text)


def highlights(session: Session, params: types.DocumentHighlightParams) -> list[Json]:
    file, position = session.cursor(params)
    found = {
        (occurrence.span.start, occurrence.span.end): occurrence
        for copy in session.files.copies(file)
        for binding in bindings_at([copy], position)
        for occurrence in navigation.references(*binding)
        if occurrence.span.source is copy.source
    }
    kinds, writes = types.DocumentHighlightKind, (Role.DEFINITION, Role.WRITE)
    return [
        {"range": session.convert.range(one.span), "kind": kinds.Write if one.role in writes else kinds.Read}
        for one in found.values()
    ]


def document_symbols(session: Session, params: types.DocumentSymbolParams) -> list[Json]:
    convert = session.convert
    entries = outline(*session.files.copies(session.file(params))[0])
    if session.client.symbol_tree:
        return [_document_symbol(convert, entry) for entry in entries]
    return [
        {
            "name": symbol.name,
            "kind": symbol_kind(symbol.kind, session.client.symbol_kinds),
            "containerName": symbol.owner.name if symbol.owner else "",
            "location": convert.location(whole),
        }
        for symbol, _, whole, _ in flattened(entries)
    ]


def _document_symbol(convert: Converter, entry: Entry) -> Json:
    return {
        "name": entry.symbol.name,
        "detail": entry.symbol.detail,
        "kind": symbol_kind(entry.symbol.kind, convert.client.symbol_kinds),
        "range": convert.range(entry.whole),
        "selectionRange": convert.range(entry.name),
        "children": [_document_symbol(convert, child) for child in entry.children],
    }


def workspace_symbols(session: Session, params: types.WorkspaceSymbolParams) -> list[Json]:
    return session.symbol_index.search(params.query)


def prepare_calls(session: Session, params: types.CallHierarchyPrepareParams) -> list[Json] | None:
    file, position = session.cursor(params)
    for analysis, symbol in bindings_at(session.files.copies(file), position):
        if routine := CallGraph(analysis).routines.get(symbol):
            return [_call_item(session.convert, routine)]
    return None


def incoming_calls(session: Session, params: types.CallHierarchyIncomingCallsParams) -> list[Json]:
    return _calls(session, params.item, "from")


def outgoing_calls(session: Session, params: types.CallHierarchyOutgoingCallsParams) -> list[Json]:
    return _calls(session, params.item, "to")


def _calls(session: Session, item: types.CallHierarchyItem, direction: str) -> list[Json]:
    convert = session.convert
    found = {
        span_key(other.name): {
            direction: _call_item(convert, other),
            "fromRanges": [convert.range(span) for span in spans],
        }
        for graph, routine in _routines(session, item)
        for other, spans in (graph.callers if direction == "from" else graph.callees)(routine).items()
    }
    return list(found.values())


def _routines(session: Session, item: types.CallHierarchyItem) -> Iterator[tuple[CallGraph, Routine]]:
    file = session.files.file_at(item.uri)
    position = session.convert.cursor(file.text, item.selection_range.start)
    for copy in session.files.copies(file):
        graph = CallGraph(copy.analysis)
        if item.kind == types.SymbolKind.File:
            yield graph, top_level(copy.source)
        else:
            symbols = (binding.symbol for binding in bindings_at([copy], position))
            yield from ((graph, graph.routines[symbol]) for symbol in symbols if symbol in graph.routines)


def _call_item(convert: Converter, routine: Routine) -> Json:
    symbol, name, whole = routine
    return {
        "name": symbol.name if symbol else os.path.basename(name.source.path),
        "detail": symbol.detail if symbol else "top level",
        "kind": types.SymbolKind.Function if symbol else types.SymbolKind.File,
        "uri": convert.uri(name.source),
        "range": convert.range(whole),
        "selectionRange": convert.range(name),
    }


def links(session: Session, params: types.DocumentLinkParams) -> list[Json]:
    file, documents = session.file(params), session.files.documents
    return [
        {"range": session.convert.range(span), "target": documents.uri_at(path)}
        for span, path in file.analysis.links
        if span.source is file.text
    ]


def folding(session: Session, params: types.FoldingRangeParams) -> list[Json]:
    found = folds(session.file(params).analysis)
    return [
        {"startLine": first, "endLine": last} | ({"kind": types.FoldingRangeKind.Comment} if comment else {})
        for first, last, comment in found[: session.client.folding_limit]
    ]


def selection(session: Session, params: types.SelectionRangeParams) -> list[Json]:
    file = session.file(params)
    answers = []
    for position in params.positions:
        chain: Json = {}
        for span in reversed(selections(file.analysis, session.convert.cursor(file.text, position))):
            chain = {"range": session.convert.range(span)} | ({"parent": chain} if chain else {})
        answers.append(chain)
    return answers
