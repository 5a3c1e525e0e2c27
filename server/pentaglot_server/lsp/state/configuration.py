"""The settings in force for a file: the editor's, overridden by the nearest settings file."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Mapping

from pentaglot_analyzers.text.paths import file_identity
from pentaglot_server.lsp.state.documents import disk_stamp
from pentaglot_server.settings import Settings, parse_settings, read_settings, settings_file_for

SECTION = "pentaglot"
_ORIGIN = "Pentaglot settings"


class Configuration:
    """The editor's settings for each folder, and a cache of the settings files."""

    def __init__(self, complain: Callable[[str], None]) -> None:
        self._complain = complain
        self._editor = Settings()
        self._folders: dict[str, Settings] = {}
        self._problems: tuple[str, ...] = ()
        self._files: dict[str, tuple[Hashable, Settings]] = {}

    def set_editor_settings(self, table: object, by_folder: Mapping[str, object]) -> None:
        """`table` is for the files that are in no folder with settings of its own."""
        self._editor = parse_settings(table, _ORIGIN)
        self._folders = {
            _prefix(folder): parse_settings(own, _ORIGIN)
            for folder, own in by_folder.items()
            if own is not None
        }
        every = (self._editor, *self._folders.values())
        problems = tuple(dict.fromkeys(problem for settings in every for problem in settings.problems))
        self._note(problems, self._problems)
        self._problems = problems

    def editor_settings(self, path: str) -> Settings:
        """Those of the innermost folder that holds the path, as it is spelt or as it really is."""
        if self._folders:
            for normalise in (os.path.normcase, file_identity):
                inside = _prefix(normalise(path))
                around = [folder for folder in self._folders if inside.startswith(_prefix(normalise(folder)))]
                if around:
                    return self._folders[max(around, key=len)]
        return self._editor

    def file_settings(self, file: str) -> Settings:
        stamp, settings = self._files.get(file, (None, Settings()))
        if (current := disk_stamp(file)) != stamp:
            before, settings = settings, read_settings(file)
            self._note(settings.problems, before.problems)
            self._files[file] = current, settings
        return settings

    def settings_for(self, path: str) -> Settings:
        """Looks at the disk each time, so a change counts whether or not the editor reports it."""
        editor, file = self.editor_settings(path), settings_file_for(path)
        return editor if file is None else editor.overridden_by(self.file_settings(file))

    def _note(self, problems: tuple[str, ...], before: tuple[str, ...]) -> None:
        if problems and problems != before:
            self._complain("\n".join(problems))


def _prefix(folder: str) -> str:
    return os.path.join(folder, "")
