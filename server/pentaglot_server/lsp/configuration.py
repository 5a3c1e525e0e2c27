"""The settings in force for a file: the editor's, overridden by the nearest settings file."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from pentaglot_server.lsp.documents import disk_stamp
from pentaglot_server.settings import Settings, parse_settings, read_settings, settings_file_for

SECTION = "pentaglot"


class Configuration:
    def __init__(self, complain: Callable[[str], None]) -> None:
        self._complain = complain
        self._editor = Settings()
        self._files: dict[str, tuple[Hashable, Settings]] = {}

    def set_editor_settings(self, table: object) -> None:
        self._editor = self._noting_problems(parse_settings(table, "Pentaglot settings"), self._editor)

    def settings_for(self, path: str) -> Settings:
        """Looks at the disk each time, so a change counts whether or not the editor reports it."""
        file = settings_file_for(path)
        if file is None:
            return self._editor
        stamp, settings = self._files.get(file, (None, Settings()))
        if (current := disk_stamp(file)) != stamp:
            settings = self._noting_problems(read_settings(file), settings)
            self._files[file] = current, settings
        return self._editor.overridden_by(settings)

    def _noting_problems(self, settings: Settings, before: Settings) -> Settings:
        if settings.problems and settings.problems != before.problems:
            self._complain("\n".join(settings.problems))
        return settings
