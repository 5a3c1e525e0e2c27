"""The search of a folder for source files, which every command and the language server share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from pathspec import GitIgnoreSpec

from pentaglot_analyzers.api.registry import language_of
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.text.files import UnreadableFile, read_source
from pentaglot_analyzers.text.paths import absolute_path, normal_path
from pentaglot_server.settings import FILE_NAME, Settings, read_settings, settings_file_for

_SKIPPED_FOLDERS = frozenset({"node_modules", "__pycache__", "site-packages", "venv"})
_ENVIRONMENT_MARKS = ("pyvenv.cfg", "conda-meta")


class _Patterns(NamedTuple):
    """One list of patterns, and the absolute folder that they start from."""

    folder: str
    spec: GitIgnoreSpec

    def verdict(self, path: str, is_folder: bool) -> bool | None:
        """True to skip, False to keep, and None if no pattern matches."""
        relative = path[len(os.path.join(self.folder, "")) :] + ("/" if is_folder else "")
        return self.spec.check_file(relative).include


class _Rules(NamedTuple):
    """The patterns in force in a folder, nearest first. `exclude` outranks git's."""

    excluded: tuple[_Patterns, ...] = ()
    ignored: tuple[_Patterns, ...] = ()

    def skips(self, path: str, is_folder: bool) -> bool:
        for patterns in self.excluded + self.ignored:
            if (verdict := patterns.verdict(path, is_folder)) is not None:
                return verdict
        return False


class FolderSearch:
    """The source files in and below a folder, in name order, spelt from `top`.

    `exclude` adds an editor's patterns, which start from `top`. A folder that is named outright is searched
    even if a pattern above it matches it. After `most_entries` names, the search ends and `was_cut` is set.
    """

    def __init__(
        self,
        top: str,
        *,
        exclude: Sequence[str] = (),
        most_entries: int | None = None,
        on_error: Callable[[OSError], None] | None = None,
        read_settings: Callable[[str], Settings] = read_settings,
    ) -> None:
        self.was_cut = False
        self._top = normal_path(top)
        self._root = absolute_path(top)
        self._exclude = exclude
        self._most_entries = most_entries
        self._on_error = on_error
        self._read_settings = read_settings

    def __iter__(self) -> Iterator[str]:
        inherited = {self._root: self._rules_from_above()}
        entries = 0
        for folder, folders, names in os.walk(self._root, onerror=self._on_error):
            yield_point()
            if self._most_entries is not None and entries > self._most_entries:
                self.was_cut = True
                return
            entries += len(folders) + len(names)
            rules = self._rules_in(folder, inherited.pop(folder), {*folders, *names})
            for path in sorted(os.path.join(folder, name) for name in names if _is_source(name)):
                if not rules.skips(path, is_folder=False):
                    yield normal_path(os.path.join(self._top, os.path.relpath(path, self._root)))
            folders[:] = sorted(name for name in folders if _is_entered(os.path.join(folder, name), rules))
            inherited.update((os.path.join(folder, name), rules) for name in folders)

    def _rules_in(self, folder: str, above: _Rules, names: set[str]) -> _Rules:
        excluded, ignored = above
        if ".git" in names:
            ignored = self._git_patterns(folder, ".git/info/exclude")
        if ".gitignore" in names:
            ignored = self._git_patterns(folder, ".gitignore") + ignored
        if FILE_NAME in names:
            excluded = self._settings_patterns(os.path.join(folder, FILE_NAME)) + excluded
        return _Rules(excluded, ignored)

    def _rules_from_above(self) -> _Rules:
        settings_file = settings_file_for(self._root)
        excluded = self._settings_patterns(settings_file) if settings_file else ()
        ignored: tuple[_Patterns, ...] = ()
        folder = self._root
        while not os.path.exists(os.path.join(folder, ".git")) and folder != os.path.dirname(folder):
            folder = os.path.dirname(folder)
            ignored += self._git_patterns(folder, ".gitignore")
        ignored += self._git_patterns(folder, ".git/info/exclude")
        return _Rules(excluded + self._patterns(self._root, self._exclude), ignored)

    def _settings_patterns(self, file: str) -> tuple[_Patterns, ...]:
        return self._patterns(os.path.dirname(file), self._read_settings(file).exclude)

    def _git_patterns(self, folder: str, name: str) -> tuple[_Patterns, ...]:
        try:
            return self._patterns(folder, read_source(os.path.join(folder, name)).lines)
        except UnreadableFile:
            return ()

    def _patterns(self, folder: str, lines: Iterable[str]) -> tuple[_Patterns, ...]:
        is_above = len(folder) < len(self._root)
        kept = []
        for line in lines:
            with suppress(ValueError):  # To git, a malformed pattern matches nothing.
                alone = _Patterns(folder, GitIgnoreSpec.from_lines([line]))
                if not (is_above and alone.verdict(self._root, is_folder=True)):
                    kept.append(line)
        return (_Patterns(folder, GitIgnoreSpec.from_lines(kept)),) if kept else ()


def _is_source(name: str) -> bool:
    # Names such as `.#main.k` and `._main.k` are an editor's locks and an archive's metadata.
    return language_of(name) is not None and not name.startswith((".#", "._"))


def _is_entered(folder: str, rules: _Rules) -> bool:
    name = os.path.basename(folder)
    if name.startswith(".") or name in _SKIPPED_FOLDERS or rules.skips(folder, is_folder=True):
        return False
    return not any(os.path.exists(os.path.join(folder, mark)) for mark in _ENVIRONMENT_MARKS)
