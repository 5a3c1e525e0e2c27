"""Moving and renaming files and folders."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress

from lsprotocol import types

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES, language_of
from pentaglot_analyzers.base.messages import listed, printable
from pentaglot_analyzers.features.moving import Move, include_edits
from pentaglot_server.discovery import FolderSearch
from pentaglot_server.framing import Json
from pentaglot_server.lsp.state.documents import NoDocument, as_text
from pentaglot_server.lsp.state.folders import MOST_ENTRIES
from pentaglot_server.lsp.state.session import Session
from pentaglot_server.lsp.state.workspace import Workspace
from pentaglot_server.uris import path_of


def will_rename_files(session: Session, params: types.RenameFilesParams) -> Json | None:
    files = session.files
    files.invalidate()
    pairs = ((path_of(file.old_uri), path_of(file.new_uri)) for file in params.files)
    paths = {old: new for old, new in pairs if old and new}
    move = Move(paths, lambda path: os.path.isfile(path) or files.documents.buffer_at(path) is not None)
    edits, left = include_edits(dict.fromkeys(_programs(files, paths)), move, files.steady_readings())
    if left:
        places = [f"{printable(os.path.basename(span.source.path))}:{span.line + 1}" for span in left]
        session.warn(
            f"The include at {listed(places, 'and')} must be changed by hand: a constant holds the name, "
            "or no one name suits every program that reads it."
        )
    return session.convert.workspace_edit(edits, as_text(edits[0].span.source)) if edits else None


def _programs(files: Workspace, paths: Mapping[str, str]) -> Iterator[Analysis]:
    """Those that are open, that move, or that may name a path where a file goes or comes."""
    touched = [*paths, *paths.values()]
    for folder in filter(os.path.isdir, paths):
        touched += FolderSearch(folder, most_entries=MOST_ENTRIES)
    for language in LANGUAGES.values():
        if language.has_includes:
            near = [buffer.path for buffer in files.documents.open.values() if buffer.language is language]
            for path in touched:
                if language_of(path) is language:
                    near += path, *files.folders.mentioning(path, language)
                elif language_of(path) is None:
                    near += files.folders.mentioning(path, language)
            for path in dict.fromkeys(near):
                with suppress(NoDocument):
                    yield from (root.analysis for root in files.roots(files.file_at_path(path)))
