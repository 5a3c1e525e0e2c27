"""Starting and ending, and all that tells the server of a change."""

from __future__ import annotations

import os
from concurrent.futures import Future
from functools import partial
from typing import Any

from lsprotocol import types

from pentaglot_analyzers.api.registry import LANGUAGES, language_of
from pentaglot_server import settings
from pentaglot_server.columns import Columns
from pentaglot_server.lsp.handlers.commands import COMMANDS, RUN
from pentaglot_server.lsp.state.configuration import SECTION
from pentaglot_server.lsp.state.documents import Buffer, document_name
from pentaglot_server.lsp.state.session import Session
from pentaglot_server.uris import path_of


def initialize(session: Session, params: types.InitializeParams) -> None:
    encoding = types.PositionEncodingKind(session.workspace.position_encoding)
    session.initialize(params, Columns(encoding.value))
    for name, command in COMMANDS.items():
        if name not in session.client.own_commands and (name != RUN or session.runner):
            session.command(name)(command)
    folders = [folder.uri for folder in params.workspace_folders or ()]
    session.files.folders.change(folders or filter(None, [session.workspace.root_uri]))


def initialized(session: Session, params: types.InitializedParams) -> None:
    registrations = []
    if session.client.registers_watchers:
        extensions = [extension[1:] for language in LANGUAGES.values() for extension in language.extensions]
        patterns = (f"**/*.{{{','.join(extensions)}}}", f"**/{settings.FILE_NAME}", "**/.gitignore")
        watchers = {"watchers": [{"globPattern": pattern} for pattern in patterns]}
        registrations.append(types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, watchers))
    if session.client.registers_configuration:
        method = types.WORKSPACE_DID_CHANGE_CONFIGURATION
        registrations.append(types.Registration("settings", method, {"section": SECTION}))
    if registrations:
        session.client_register_capability(types.RegistrationParams(registrations))
    _ask_for_settings(session)
    session.publisher.scanner.request()


def cancel_progress(session: Session, params: types.WorkDoneProgressCancelParams) -> None:
    session.publisher.scanner.cancel(params.token)


def exit_server(session: Session, params: None) -> None:
    session.protocol.scheduler.stop()


def did_open(session: Session, params: types.DidOpenTextDocumentParams) -> None:
    item, files = params.text_document, session.files
    name = files.documents.name(item.uri)
    files.close(name)
    language = LANGUAGES.get(item.language_id) or language_of(path_of(item.uri) or item.uri)
    buffer = files.documents.open[name] = Buffer(item, language, next(iter(files.folders.uris), os.curdir))
    files.invalidate()
    session.publisher.edited(buffer)


def did_change(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    if buffer := session.files.documents.open.get(document_name(params.text_document.uri)):
        buffer.change(params.text_document.version, params.content_changes, session.convert.columns)
        session.publisher.edited(buffer)


def did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    if buffer := session.files.documents.open.get(document_name(params.text_document.uri)):
        session.files.close(buffer.name)
        session.files.invalidate()
        session.format_messages.closed(buffer.name)
        session.publisher.closed(buffer)


def did_save(session: Session, params: types.DidSaveTextDocumentParams) -> None:
    session.format_messages.saved(document_name(params.text_document.uri))
    disk_changed(session, params)


def disk_changed(session: Session, params: object) -> None:
    """Which files changed does not matter: each program compares the stamps of those that it read."""
    session.files.invalidate()
    session.publisher.check_all()


def did_change_folders(session: Session, params: types.DidChangeWorkspaceFoldersParams) -> None:
    added, removed = params.event.added, params.event.removed
    session.files.folders.change((folder.uri for folder in added), (folder.uri for folder in removed))
    _ask_for_settings(session)
    disk_changed(session, params)


def did_change_configuration(session: Session, params: types.DidChangeConfigurationParams) -> None:
    pushed = params.settings.get(SECTION) if isinstance(params.settings, dict) else None
    if pushed is not None or not session.client.answers_configuration:
        _apply_settings(session, pushed, {})
    # What is pushed says nothing of each folder.
    if pushed is None or session.files.folders.uris:
        _ask_for_settings(session, pushed)


def _ask_for_settings(session: Session, pushed: object = None) -> None:
    folders = dict(session.files.folders.uris)

    def answered(answer: Future[Any]) -> None:
        session.publisher.scanner.awaits_settings = False
        if not answer.cancelled() and answer.exception() is None:
            general, *own = answer.result() or [None]
            by_folder = dict(zip(folders, own, strict=False))
            session.protocol.guarded(partial(_apply_settings, session, general or pushed, by_folder))

    if session.client.answers_configuration:
        session.publisher.scanner.awaits_settings = True
        scopes = [None, *folders.values()]
        items = [types.ConfigurationItem(scope_uri=scope, section=SECTION) for scope in scopes]
        session.workspace_configuration(types.ConfigurationParams(items)).add_done_callback(answered)


def _apply_settings(session: Session, table: object, by_folder: dict[str, object]) -> None:
    session.files.configuration.set_editor_settings(table, by_folder)
    disk_changed(session, None)
