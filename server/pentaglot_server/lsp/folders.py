"""The source files in the workspace's folders."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator

from pentaglot_analyzers.files import UnreadableFile, read_source
from pentaglot_analyzers.interruption import breathe
from pentaglot_analyzers.languages import Language, language_of
from pentaglot_server.lsp.documents import disk_stamp

# An editor opened on a home folder must not make the server read the whole disk.
MOST_ENTRIES = 50_000
_SKIPPED = frozenset({"node_modules", "__pycache__", "site-packages"})


class Folders:
    """A listing is kept until `forget`, which is called whenever the disk may have changed."""

    def __init__(self) -> None:
        self.paths: list[str] = []
        self._listings: dict[tuple[str, bool], list[str]] = {}
        self._mentioning: dict[str, list[str]] = {}
        self._mentions: dict[tuple[str, str], tuple[Hashable, bool]] = {}

    def forget(self) -> None:
        self._listings.clear()
        self._mentioning.clear()

    def files(self) -> list[str]:
        return list(dict.fromkeys(path for folder in self.paths for path in self._listing(folder, True)))

    def mentioning(self, path: str, language: Language) -> list[str]:
        """The files whose saved text holds this one's name, in the workspace or beside it."""
        folder, name = os.path.split(path)
        found = self._mentioning.get(path)
        if found is None:
            nearby = dict.fromkeys([*self.files(), *self._listing(folder, False)])
            found = [file for file in nearby if language_of(file) is language and self._holds(file, name)]
            self._mentioning[path] = found
        return found

    def _holds(self, file: str, name: str) -> bool:
        stamp = disk_stamp(file)
        known = self._mentions.get((file, name))
        if known is None or known[0] != stamp:
            breathe()
            try:
                known = stamp, mentions(read_source(file).text, name)
            except UnreadableFile:
                known = stamp, False
            self._mentions[file, name] = known
        return known[1]

    def _listing(self, folder: str, deep: bool) -> list[str]:
        listing = self._listings.get((folder, deep))
        if listing is None:
            listing = self._listings[folder, deep] = list(_source_files(folder, deep))
        return listing


def mentions(text: str, name: str) -> bool:
    """Case is ignored, as some file systems do."""
    return name.lower() in text.lower()


def _source_files(top: str, deep: bool) -> Iterator[str]:
    entries = 0
    for folder, folders, names in os.walk(top):
        breathe()
        paths = (os.path.join(folder, name) for name in sorted(names) if language_of(name))
        yield from (path for path in paths if _is_text(path))
        entries += len(folders) + len(names)
        if not deep or entries > MOST_ENTRIES:
            return
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in _SKIPPED)


def _is_text(path: str) -> bool:
    """A name that is not valid text has no URI."""
    return not any("\ud800" <= character <= "\udfff" for character in path)
