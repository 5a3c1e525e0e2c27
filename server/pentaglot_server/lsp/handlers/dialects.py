"""Which dialect a document is read in, and why."""

from __future__ import annotations

import os

from pentaglot_analyzers.base.messages import quote
from pentaglot_server.framing import Json
from pentaglot_server.lsp.dispatch.protocol import DocumentParams
from pentaglot_server.lsp.state.session import Session
from pentaglot_server.lsp.state.workspace import AnalysedFile
from pentaglot_server.settings import FILE_NAME, settings_file_for


def dialect(session: Session, params: DocumentParams) -> Json:
    """A header has the dialect of the program that includes it."""
    file = session.file(params)
    root = session.files.roots(file)[0]
    language, settings_file = root.analysis.language, settings_file_for(root.text.path)
    source, reason = _origin(session, root, settings_file)
    if root is not file:
        reason = (
            f"{reason.removesuffix('.')}, for {os.path.basename(root.text.path)}, which includes this file."
        )
    return {
        "language": language.id,
        "title": language.title,
        "dialect": root.analysis.model.dialect,
        "dialects": language.dialects,
        "source": source,
        "reason": reason,
    } | ({"settingsFile": session.files.documents.uri_at(settings_file)} if settings_file else {})


def _origin(session: Session, file: AnalysedFile, settings_file: str | None) -> tuple[str, str]:
    language, model = file.analysis.language, file.analysis.model
    if not language.dialects:
        return "default", f"{language.title} has no dialects."
    if file.page_dialect:
        return "detected", f"This page describes the library of {model.dialect}."
    if settings_file and language.id in session.files.configuration.file_settings(settings_file).dialects:
        return "settingsFile", f"Set in {FILE_NAME}."
    if language.id in file.settings.dialects:
        return "editor", "Set in the editor's settings."
    if evidence := model.dialect_evidence():
        line, word = evidence
        if word:
            return "detected", f"Line {line + 1} uses {quote(word)}, which only {model.dialect} has."
        return "detected", f"Line {line + 1} is written in a way that only {model.dialect} allows."
    return "default", "The default, since nothing chooses another."
