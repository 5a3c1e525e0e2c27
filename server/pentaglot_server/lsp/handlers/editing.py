"""What helps to write a program: completion, signature help, rename and formatting."""

from __future__ import annotations

import os
from contextlib import suppress

from lsprotocol import types

from pentaglot_analyzers.api.completion import with_typed_name
from pentaglot_analyzers.api.types import Completion, Kind, RequestError, Signature
from pentaglot_analyzers.base.messages import listed, quote
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.features.navigation import occurrence_at
from pentaglot_analyzers.features.sharing import Binding, refuse_if_include_fails, rename_everywhere
from pentaglot_analyzers.text.source import Edit
from pentaglot_server.framing import Json
from pentaglot_server.lsp.conversion import markup
from pentaglot_server.lsp.conversion.convert import Converter
from pentaglot_server.lsp.conversion.kinds import completion_kind
from pentaglot_server.lsp.handlers.navigation import all_bindings
from pentaglot_server.lsp.state.documents import NoDocument, Text, as_text, document_name
from pentaglot_server.lsp.state.session import Session


def completion(session: Session, params: types.CompletionParams) -> Json:
    file, position = session.cursor(params)
    # The trigger characters that the server announces are those of all the languages together.
    trigger = params.context.trigger_character if params.context else None
    meant = not trigger or trigger in file.analysis.language.completion_triggers
    offered = file.analysis.completions(position) if meant else []
    usable = with_typed_name([offer for offer in offered if session.client.snippets or not offer.is_snippet])
    items = [_completion_item(session.convert, offer, rank) for rank, offer in enumerate(usable)]
    # The name as typed changes with each key, so the client must ask again.
    return {"isIncomplete": any(offer.is_guess for offer in usable), "items": items}


def _completion_item(convert: Converter, offer: Completion, rank: int) -> Json:
    item: Json = {
        "label": offer.label,
        "kind": completion_kind(offer.kind, convert.client.completion_kinds),
        "sortText": f"{rank:06}",
        "filterText": offer.keywords or offer.label,
        "textEdit": convert.text_edit(Edit(offer.span, offer.text)),
    }
    if offer.is_snippet:
        item |= {"kind": types.CompletionItemKind.Snippet, "insertTextFormat": types.InsertTextFormat.Snippet}
    if offer.detail:
        item["detail"] = offer.detail
    if offer.documentation:
        item["documentation"] = _documentation(offer.documentation, convert.client.markdown_completion)
    return item


def _documentation(text: str, markdown: bool) -> dict[str, str] | str:
    return markup.content([text], markdown=True) if markdown else text


def signature_help(session: Session, params: types.SignatureHelpParams) -> Json | None:
    file, position = session.cursor(params)
    found = file.analysis.signature(position)
    if found is None:
        return None
    labels = _offsets(session.convert, found) if session.client.parameter_offsets else found.parameters
    signature = {
        "label": found.label,
        "documentation": _documentation(found.documentation, session.client.markdown_signature),
        "parameters": [{"label": label} for label in labels],
    }
    return {"signatures": [signature], "activeSignature": 0, "activeParameter": max(found.active, 0)}


def _offsets(convert: Converter, signature: Signature) -> list[list[int]]:
    """Searched from the right, because a parameter's name may also be part of the function's."""
    offsets = []
    limit = len(signature.label)
    for parameter in reversed(signature.parameters):
        limit = max(signature.label.rfind(parameter, 0, limit), 0)
        ends = limit, limit + len(parameter)
        offsets.append([convert.columns.to_client(signature.label, at) for at in ends])
    return offsets[::-1]


def prepare_rename(session: Session, params: types.PrepareRenameParams) -> Json | None:
    file, position = session.cursor(params)
    for analysis, source in session.files.copies(file):
        if occurrence := occurrence_at(analysis, position, source):
            name = occurrence.symbol.name
            if occurrence.symbol.kind is Kind.BUILTIN:
                raise RequestError(f"{quote(name)} belongs to the language, so it cannot be renamed.")
            # A symbol that is written as a number is offered under its name, if it has one.
            placeholder = name if name[:1].isalpha() else occurrence.span.text
            return {"range": session.convert.range(occurrence.span), "placeholder": placeholder}
    return None


def rename(session: Session, params: types.RenameParams) -> Json:
    file, bindings = all_bindings(session, params)
    if not bindings:
        raise RequestError("There is no name here to rename.")
    edits = rename_everywhere(bindings, params.new_name)
    for text in {as_text(edit.span.source).key: as_text(edit.span.source) for edit in edits}.values():
        _require_unambiguous(session, text, bindings)
    if session.files.folders.was_cut and any(len(analysis.model.sources) > 1 for analysis, _ in bindings):
        session.warn(
            "The workspace is too large to search in full, so other programs that include these files "
            "may not be renamed. Narrow it with the `exclude` setting."
        )
    return session.convert.workspace_edit(edits, file.text)


def _require_unambiguous(session: Session, text: Text, bindings: list[Binding]) -> None:
    """Refuses if it is unclear what a file's text is, or who includes it."""
    buffers = session.files.documents.buffers_of(text.key)
    if len({buffer.text.text for buffer in buffers}) > 1:
        paths = listed([buffer.path for buffer in buffers], "and")
        raise RequestError(
            f"{paths} are one file, but are open with different text. Save or close one first."
        )
    renamed = {as_text(source).key for analysis, _ in bindings for source in analysis.model.sources}
    with suppress(NoDocument):
        file = session.files.file_of(text)
        if file.analysis.language.has_includes:
            for other in session.files.possible_includers(file):
                if text.key not in other.files and other.text.key not in renamed:
                    refuse_if_include_fails(other.analysis, text, bindings[0].symbol)


def formatting(session: Session, params: types.DocumentFormattingParams) -> list[Json] | None:
    file = session.file(params)
    try:
        return [session.convert.text_edit(edit) for edit in format_edits(file.analysis)]
    except RequestError as reason:
        # No error: with format-on-save, each save of unfinished code would bring a pop-up.
        session.log(f"{file.text.path} was not formatted: {reason}.")
        message = f"{os.path.basename(file.text.path)} was not formatted: {reason}."
        session.format_messages.add(document_name(params.text_document.uri), message)
        return None
