"""The workspace's folders, the source files in them, and which of those may include another."""

from __future__ import annotations

import os
import time
from collections.abc import Hashable, Iterable
from itertools import chain, islice

from pentaglot_analyzers.api.registry import Language, language_of
from pentaglot_analyzers.base.cancellation import cancellable, yield_point
from pentaglot_analyzers.features.sharing import included_names
from pentaglot_analyzers.text.files import UnreadableFile, read_source
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_server.discovery import FolderSearch
from pentaglot_server.lsp.state.configuration import Configuration
from pentaglot_server.lsp.state.documents import disk_stamp, path_name
from pentaglot_server.uris import path_of

# An editor opened on a home folder must not make the server read the whole disk.
MOST_ENTRIES = 50_000
# The share of one processor that may go to looking for changes that nobody reported.
POLLING_SHARE = 0.02
_FEW_FILES = 30


class Folders:
    """A cached listing of the workspace's folders. Call `invalidate` when the disk may have changed."""

    def __init__(self, configuration: Configuration) -> None:
        # The client's URI for each folder's path.
        self.uris: dict[str, str] = {}
        self.was_cut = False
        self._configuration = configuration
        self._files: list[str] | None = None
        self._mentioning: dict[str, list[str]] = {}
        self._names: dict[str, tuple[Hashable, frozenset[str]]] = {}
        self._expiry = 0.0
        self._version = 0

    def change(self, added: Iterable[str], removed: Iterable[str] = ()) -> None:
        """A folder that is both removed and added stays."""
        gone = {path_name(path) for uri in removed if (path := path_of(uri))}
        self.uris = {path: uri for path, uri in self.uris.items() if path_name(path) not in gone}
        self.uris |= {path: uri for uri in added if (path := path_of(uri))}

    def invalidate(self) -> None:
        self._files, self._mentioning, self._expiry = None, {}, time.monotonic()
        self._version += 1

    def expire(self) -> None:
        """Like `invalidate`, but a search that was costly is kept for longer."""
        if time.monotonic() >= self._expiry:
            self.invalidate()

    def files(self) -> list[str]:
        """Symbolic links come last, so that a file is known by its own name where that is in reach."""
        if self._files is not None:
            return self._files
        version = self._version
        searches = [self._search(folder, MOST_ENTRIES) for folder in self.uris]
        found = dict.fromkeys(cancellable((path for search in searches for path in search), every=32))
        files = sorted(found, key={path: os.path.islink(path) for path in cancellable(found)}.__getitem__)
        self.was_cut = any(search.was_cut for search in searches)
        if version == self._version:  # Else a change was reported at a yield point.
            self._files = files
        return files

    def mentioning(self, path: str, language: Language) -> list[str]:
        """The files whose saved text may name this one, in the workspace or beside it."""
        found = self._mentioning.get(path)
        if found is None:
            started = time.process_time()
            stamps = {
                file: disk_stamp(file)
                for file in cancellable(self._near(path))
                if language_of(file) is language
            }
            own = disk_stamp(path)
            links = [path, *(file for file, stamp in stamps.items() if own and stamp == own)]
            found = self._mentioning[path] = [
                file
                for file in cancellable(stamps, every=64)
                if may_name(self.included_names(file, language), file, links)
            ]
            self._expiry += (time.process_time() - started) / POLLING_SHARE
        return found

    def is_slow_to_search(self, path: str) -> bool:
        """Whether `mentioning` would have to go through a large workspace."""
        if path in self._mentioning:
            return False
        searches = [self._search(folder, _FEW_FILES * 10) for folder in self.uris]
        is_many = any(islice(chain.from_iterable(searches), _FEW_FILES, None))
        return is_many or any(search.was_cut for search in searches)

    def names_by_file(
        self, language: Language, around: Iterable[str], more: Iterable[str]
    ) -> dict[str, frozenset[str]]:
        """What each saved file may include: those of the workspace, those beside `around`, and `more`."""
        files = dict.fromkeys([*(file for path in around for file in self._near(path)), *more])
        return {f: self.included_names(f, language) for f in files if language_of(f) is language}

    def links_to(self, path: str, language: Language) -> list[str]:
        """The paths in the workspace, or beside it, that lead to this file."""
        key = file_identity(path)
        return [f for f in self._near(path) if language_of(f) is language and file_identity(f) == key]

    def _near(self, path: str) -> list[str]:
        files = self.files()
        searched = set(map(file_identity, set(map(os.path.dirname, files))))
        homes = dict.fromkeys(map(os.path.dirname, (path, os.path.realpath(path))))
        others = {file_identity(home): home for home in reversed(homes)}
        beside = (self._search(home, 0) for key, home in others.items() if key not in searched)
        return [*files, *(file for search in beside for file in search)]

    def _search(self, folder: str, most_entries: int) -> FolderSearch:
        return FolderSearch(
            folder,
            exclude=self._configuration.editor_settings(folder).exclude,
            most_entries=most_entries,
            read_settings=self._configuration.file_settings,
        )

    def included_names(self, file: str, language: Language) -> frozenset[str]:
        """Of the saved text."""
        known, stamp = self._names.get(file), disk_stamp(file)
        if known is None or known[0] != stamp:
            yield_point()
            try:
                known = stamp, included_names(language, read_source(file))
            except UnreadableFile:
                known = stamp, frozenset()
            self._names[file] = known
        return known[1]


def may_name(names: frozenset[str], includer: str, links: list[str]) -> bool:
    """Whether one of an includer's `names` may lead to the file that has these paths.

    Case is ignored, as some file systems do.
    """
    if not names:
        return False
    if {os.path.basename(name).lower() for name in names} & {os.path.basename(p).lower() for p in links}:
        return True
    stamp, folder = disk_stamp(links[0]), os.path.dirname(includer)
    return stamp is not None and any(disk_stamp(os.path.join(folder, name)) == stamp for name in names)
