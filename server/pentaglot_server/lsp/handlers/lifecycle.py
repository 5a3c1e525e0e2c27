"""Starting and ending, and all that tells the server of a change."""

from __future__ import annotations

import os
from concurrent.futures import Future
from functools import partial
from typing import Any

from lsprotocol import types

from pentaglot_analyzers.languages import LANGUAGES, language_of
from pentaglot_server import settings
from pentaglot_server.columns import Columns
from pentaglot_server.lsp.configuration import SECTION
from pentaglot_server.lsp.documents import Buffer, file_key, path_of
from pentaglot_server.lsp.handlers.commands import COMMANDS
from pentaglot_server.lsp.session import Session


def initialize(session: Session, params: types.InitializeParams) -> None:
    encoding = types.PositionEncodingKind(session.workspace.position_encoding)
    session.meet(params, Columns(encoding.value))
    for name, command in COMMANDS.items():
        if name not in session.client.own_commands:
            session.command(name)(command)
    _set_folders(session, session.workspace.root_uri)


def initialized(session: Session, params: types.InitializedParams) -> None:
    registrations = []
    if session.client.registers_watchers:
        extensions = [extension[1:] for language in LANGUAGES.values() for extension in language.extensions]
        patterns = (f"**/*.{{{','.join(extensions)}}}", f"**/{settings.FILE_NAME}")
        watchers = {"watchers": [{"globPattern": pattern} for pattern in patterns]}
        registrations.append(types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, watchers))
    if session.client.registers_configuration:
        section = {"section": SECTION}
        registrations.append(
            types.Registration("settings", types.WORKSPACE_DID_CHANGE_CONFIGURATION, section)
        )
    if registrations:
        session.client_register_capability(types.RegistrationParams(registrations))
    if session.client.answers_configuration:
        _ask_for_settings(session)


def exit_server(session: Session, params: None) -> None:
    session.protocol.scheduler.stop()


def did_open(session: Session, params: types.DidOpenTextDocumentParams) -> None:
    item, files = params.text_document, session.files
    files.close(file_key(item.uri))
    language = LANGUAGES.get(item.language_id) or language_of(path_of(item.uri) or item.uri)
    key = files.documents.key(item.uri)
    buffer = files.documents.open[key] = Buffer(item, language, next(iter(files.folders.paths), os.curdir))
    files.folders.forget()
    session.publisher.edited(buffer)


def did_change(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    if buffer := session.files.documents.open.get(file_key(params.text_document.uri)):
        buffer.change(params.text_document.version, params.content_changes, session.convert.columns)
        session.publisher.edited(buffer)


def did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    key = file_key(params.text_document.uri)
    if buffer := session.files.documents.open.get(key):
        session.files.close(key)
        session.files.folders.forget()
        session.publisher.closed(key, session.files.documents.uri(key, buffer.path))


def disk_changed(session: Session, params: object) -> None:
    """Which files changed does not matter: each program compares the stamps of those that it read."""
    session.files.folders.forget()
    session.publisher.check_all()


def did_change_folders(session: Session, params: types.DidChangeWorkspaceFoldersParams) -> None:
    _set_folders(session, None)
    disk_changed(session, params)


def did_change_configuration(session: Session, params: types.DidChangeConfigurationParams) -> None:
    pushed = params.settings.get(SECTION) if isinstance(params.settings, dict) else None
    if pushed is None and session.client.answers_configuration:
        _ask_for_settings(session)
    else:
        _apply_settings(session, pushed)


def _set_folders(session: Session, root_uri: str | None) -> None:
    uris = [folder.uri for folder in session.workspace.folders.values()] or ([root_uri] if root_uri else [])
    session.files.folders.paths = [path for uri in uris if (path := path_of(uri))]


def _ask_for_settings(session: Session) -> None:
    def answered(answer: Future[Any]) -> None:
        if not answer.cancelled() and answer.exception() is None:
            session.protocol.guarded(
                partial(_apply_settings, session, next(iter(answer.result() or ()), None))
            )

    question = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
    session.workspace_configuration(question).add_done_callback(answered)


def _apply_settings(session: Session, table: object) -> None:
    session.files.configuration.set_editor_settings(table)
    session.publisher.check_all()
