"""The table of the methods that the server handles, by priority."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from lsprotocol import types

from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_server.lsp.conversion.kinds import LEGEND
from pentaglot_server.lsp.dispatch.protocol import CONTENT
from pentaglot_server.lsp.dispatch.scheduler import Priority
from pentaglot_server.lsp.handlers import (
    actions,
    dialects,
    editing,
    flow_graph,
    information,
    library,
    lifecycle,
    moving,
    navigation,
)
from pentaglot_server.lsp.state.session import Session


class Method(NamedTuple):
    """A method's name, its handler and the options that it announces."""

    name: str
    handler: Callable[..., object] | None
    options: object = None


_TRIGGERS = sorted({trigger for language in LANGUAGES.values() for trigger in language.completion_triggers})
_ANY_FILE = types.FileOperationRegistrationOptions(
    [types.FileOperationFilter(types.FileOperationPattern("**/*"), scheme="file")]
)

_METHODS = {
    Priority.EDIT: (
        Method(types.TEXT_DOCUMENT_DID_OPEN, lifecycle.did_open),
        Method(types.TEXT_DOCUMENT_DID_CHANGE, lifecycle.did_change),
        Method(types.TEXT_DOCUMENT_DID_CLOSE, lifecycle.did_close),
    ),
    Priority.NOTIFICATION: (
        Method(types.INITIALIZE, lifecycle.initialize),
        Method(types.INITIALIZED, lifecycle.initialized),
        Method(types.TEXT_DOCUMENT_DID_SAVE, lifecycle.did_save),
        Method(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, lifecycle.disk_changed),
        Method(types.WORKSPACE_DID_CREATE_FILES, lifecycle.disk_changed, _ANY_FILE),
        Method(types.WORKSPACE_DID_DELETE_FILES, lifecycle.disk_changed, _ANY_FILE),
        Method(types.WORKSPACE_DID_RENAME_FILES, lifecycle.disk_changed, _ANY_FILE),
        Method(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, lifecycle.did_change_folders),
        Method(types.WORKSPACE_DID_CHANGE_CONFIGURATION, lifecycle.did_change_configuration),
        Method(types.WINDOW_WORK_DONE_PROGRESS_CANCEL, lifecycle.cancel_progress),
    ),
    Priority.INTERACTIVE: (
        Method(types.TEXT_DOCUMENT_HOVER, information.hover),
        Method(types.TEXT_DOCUMENT_INLINE_VALUE, information.inline_values),
        Method("pentaglot/evaluatable", information.evaluatable),
        Method(types.TEXT_DOCUMENT_COMPLETION, editing.completion, types.CompletionOptions(_TRIGGERS)),
        Method(
            types.TEXT_DOCUMENT_SIGNATURE_HELP, editing.signature_help, types.SignatureHelpOptions([*"(, "])
        ),
        Method(types.TEXT_DOCUMENT_PREPARE_RENAME, editing.prepare_rename),
        Method(types.TEXT_DOCUMENT_RENAME, editing.rename),
        Method(types.WORKSPACE_WILL_RENAME_FILES, moving.will_rename_files, _ANY_FILE),
        Method(CONTENT, library.content),
        Method(types.TEXT_DOCUMENT_FORMATTING, editing.formatting),
        Method(types.TEXT_DOCUMENT_DEFINITION, navigation.definition),
        Method(types.TEXT_DOCUMENT_REFERENCES, navigation.references),
        Method(types.TEXT_DOCUMENT_SELECTION_RANGE, navigation.selection),
        Method(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, navigation.prepare_calls),
        Method(types.CALL_HIERARCHY_INCOMING_CALLS, navigation.incoming_calls),
        Method(types.CALL_HIERARCHY_OUTGOING_CALLS, navigation.outgoing_calls),
        Method(types.WORKSPACE_SYMBOL, navigation.workspace_symbols),
    ),
    Priority.BACKGROUND: (
        Method(types.TEXT_DOCUMENT_INLAY_HINT, information.inlay_hints),
        Method(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, information.semantic_tokens, LEGEND),
        Method(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, information.semantic_tokens, LEGEND),
        Method("pentaglot/dialect", dialects.dialect),
        Method(types.TEXT_DOCUMENT_CODE_LENS, information.lenses),
        Method(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, navigation.highlights),
        Method(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, navigation.document_symbols),
        Method(types.TEXT_DOCUMENT_DOCUMENT_LINK, navigation.links),
        Method(types.TEXT_DOCUMENT_FOLDING_RANGE, navigation.folding),
    ),
    Priority.AFTER_CHECK: (
        Method(
            types.TEXT_DOCUMENT_CODE_ACTION,
            actions.code_actions,
            types.CodeActionOptions([actions.QUICK_FIX, types.CodeActionKind.SourceFixAll, actions.FIX_ALL]),
        ),
        Method("pentaglot/flowGraph", flow_graph.flow_graph),
        Method("pentaglot/listing", information.listing),
        Method("pentaglot/rejection", information.rejection),
    ),
    Priority.LAST: (
        Method(types.SHUTDOWN, None),
        Method(types.EXIT, lifecycle.exit_server),
    ),
}


def register(session: Session) -> None:
    """A method with no handler is served by pygls."""
    for priority, methods in _METHODS.items():
        for name, handler, options in methods:
            session.protocol.priorities[name] = priority
            if handler is not None:
                session.feature(name, options)(handler)
