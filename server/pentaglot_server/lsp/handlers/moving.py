"""Moving and renaming files and folders."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress

from lsprotocol import types

from pentaglot_analyzers.api.registry import LANGUAGES, Language
from pentaglot_analyzers.base.messages import listed, printable
from pentaglot_analyzers.features.moving import Move, include_edits
from pentaglot_analyzers.features.sharing import FileInProgram, included_names
from pentaglot_analyzers.text.source import Edit, Source, Span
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
    found = [_edits(files, language, paths) for language in LANGUAGES.values() if language.has_includes]
    edits = [edit for own, _ in found for edit in own]
    left = [span for _, own in found for span in own]
    if left:
        places = [f"{printable(os.path.basename(span.source.path))}:{span.line + 1}" for span in left]
        session.warn(
            f"The include at {listed(places, 'and')} must be changed by hand: a constant holds the name, "
            "or no one name suits every program that reads it."
        )
    return session.convert.workspace_edit(edits, as_text(edits[0].span.source)) if edits else None


def _edits(files: Workspace, language: Language, paths: Mapping[str, str]) -> tuple[list[Edit], list[Span]]:
    """Reads the programs with a file that moves, or that may name a path where a file goes or comes."""
    ends = [*paths, *paths.values()]
    inside = [f for old in paths if os.path.isdir(old) for f in FolderSearch(old, most_entries=MOST_ENTRIES)]
    touched = set(map(_name, [*ends, *inside]))
    includers = _includers(files, language, ends, inside)
    included = set().union(*includers.values())
    readings = files.steady_readings()

    def copies_of(source: Source) -> list[FileInProgram]:
        """The search for includers is costly, and a folder may hold thousands of programs."""
        return readings(source) if _name(source.path) in included else []

    programs = []
    for path, named in includers.items():
        if _name(path) in touched or not touched.isdisjoint(named):
            with suppress(NoDocument):
                file = files.file_at_path(path)
                programs += [copy.analysis for copy in copies_of(file.text)] or [file.analysis]
    move = Move(paths, lambda path: os.path.isfile(path) or files.documents.buffer_at(path) is not None)
    return include_edits(dict.fromkeys(programs), move, copies_of)


def _name(path: str) -> str:
    return os.path.basename(path).lower()


def _includers(
    files: Workspace, language: Language, around: list[str], inside: list[str]
) -> dict[str, set[str]]:
    """Each file that may include another, with the names of files and folders that it uses, in lower case."""
    names = files.folders.names_by_file(language, around, inside)
    for buffer in files.documents.open.values():
        if buffer.language is language:
            names[buffer.path] = included_names(language, buffer.text)
    return {
        path: {part for name in own for part in name.lower().replace(os.sep, "/").split("/")}
        for path, own in names.items()
        if own
    }
