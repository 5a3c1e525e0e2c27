"""The current analysis of each file, and the programs that a file is part of.

Nothing here is told what changed. A program remembers the stamp of each file that it read, and is
replaced when it is asked for and one of them differs.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache
from weakref import WeakValueDictionary

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.diagnostics import Diagnostic
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.features.sharing import Reading
from pentaglot_analyzers.files import UnreadableFile
from pentaglot_analyzers.languages import Language, language_of
from pentaglot_analyzers.lazy import lazy
from pentaglot_analyzers.source import Source
from pentaglot_analyzers.units import Caches
from pentaglot_server.lsp.configuration import Configuration
from pentaglot_server.lsp.documents import Documents, NoDocument, Text, as_text, path_of, within_limit
from pentaglot_server.lsp.folders import Folders, mentions
from pentaglot_server.settings import Settings


class _Includes:
    """Reads the included files of one program, each once."""

    def __init__(self, documents: Documents) -> None:
        self._documents = documents
        self._stamps: dict[str, Hashable] = {}
        self._texts: dict[str, Text] = {}

    def read(self, path: str) -> Text:
        if path not in self._texts:
            self._stamps[path] = self._documents.stamp(path)
            self._texts[path] = self._documents.read(path)
        return self._texts[path]

    def are_current(self) -> bool:
        return all(self._documents.stamp(path) == stamp for path, stamp in self._stamps.items())


class Program:
    """One version of a file, analysed as the start of a program."""

    def __init__(
        self,
        language: Language,
        text: Text,
        stamp: Hashable,
        settings: Settings,
        includes: _Includes,
        caches: Caches | None,
    ) -> None:
        self.text = text
        self.stamp = stamp
        self.settings = settings
        self.includes = includes
        self.analysis = Analysis(
            language,
            text,
            dialect=settings.dialects.get(language.id),
            caches=caches,
            read=includes.read,
            working_directory=os.path.dirname(text.path),
        )

    @lazy
    def files(self) -> dict[str, Text]:
        """By key: the file itself, then what it includes."""
        return {text.key: text for text in map(as_text, self.analysis.model.sources)}

    @lazy
    def diagnostics(self) -> dict[str, list[Diagnostic]]:
        """What the user sees, by the key of the file that it is in."""
        found: dict[str, list[Diagnostic]] = {key: [] for key in self.files}
        for diagnostic in report(self.analysis, self.settings.severities):
            found[as_text(diagnostic.span.source).key].append(diagnostic)
        return found

    @property
    def is_runnable(self) -> bool:
        """Whether this is a main file, as against one that is made to be included."""
        return os.path.splitext(self.text.path)[1].lower() not in self.analysis.language.extensions[1:]


class Workspace:
    def __init__(self, configuration: Configuration) -> None:
        self.configuration = configuration
        self.documents = Documents()
        self.folders = Folders()
        self.programs_made = 0
        self._programs: WeakValueDictionary[str, Program] = WeakValueDictionary()
        # What keeps programs alive: each open document holds its own, and those that may include it.
        self._own: dict[str, Program] = {}
        self._related: dict[str, list[Program]] = {}

    def close(self, key: str) -> None:
        self.documents.open.pop(key, None)
        self._own.pop(key, None)
        self._related.pop(key, None)

    def program_at(self, uri: str) -> Program:
        """Raises NoDocument."""
        return self.program(self.documents.key(uri), path_of(uri))

    def program(self, key: str, path: str | None) -> Program:
        """Raises NoDocument."""
        buffer = self.documents.open.get(key)
        path = buffer.path if buffer else path
        language = buffer.language if buffer else language_of(path or "")
        if path is None or language is None:
            raise NoDocument("it is in none of Pentaglot's languages")
        stamp = buffer.stamp if buffer else self.documents.stamp(path)
        settings = self.configuration.settings_for(path)
        last = self._programs.get(key)
        if last and last.stamp == stamp and last.settings == settings and last.includes.are_current():
            return last
        try:
            text = within_limit(buffer.text) if buffer else self.documents.read(path)
        except UnreadableFile as error:
            raise NoDocument(str(error)) from error
        caches = last.analysis.context.caches if last and last.analysis.language is language else None
        program = Program(language, text, stamp, settings, _Includes(self.documents), caches)
        self._programs[key] = program
        self.programs_made += 1
        if buffer:
            self._own[key] = program
        return program

    def roots(self, program: Program) -> list[Program]:
        """The whole programs that a file is part of: its outermost includers, else itself."""
        if not has_includes(program.analysis.language):
            return [program]
        suspects = self._possible_includers(program)
        if program.text.key in self.documents.open:
            self._related[program.text.key] = suspects
        family = [program, *(other for other in suspects if program.text.key in other.files)]
        outermost = [
            member
            for member in family
            if all(other.text.key in member.files for other in family if member.text.key in other.files)
        ]
        return [root for root in outermost if root.is_runnable] or outermost

    def readings(self, program: Program) -> list[Reading]:
        return [Reading(root.analysis, root.files[program.text.key]) for root in self.roots(program)]

    def steady_readings(self) -> Callable[[Source], list[Reading]]:
        """Gives any file's readings, and the same analysis for a program each time that it comes up."""
        roots: dict[str, list[Program]] = {}

        def readings_of(source: Source) -> list[Reading]:
            key = as_text(source).key
            if key not in roots:
                try:
                    roots[key] = self.roots(self.program(key, source.path))
                except NoDocument:
                    roots[key] = []
            return [Reading(root.analysis, root.files[key]) for root in roots[key]]

        return readings_of

    def _possible_includers(self, program: Program) -> list[Program]:
        """The files that name this one, or name one that does. That spares analysing all the others."""
        language = program.analysis.language
        found = {program.text.key: program}
        pending = [program.text.path]
        while pending:
            path = pending.pop()
            name = os.path.basename(path)
            unsaved = [
                buffer.path
                for buffer in self.documents.open.values()
                if buffer.real_path and buffer.language is language and buffer.key not in found
                if mentions(buffer.text.text, name)
            ]
            for other in (*unsaved, *self.folders.mentioning(path, language)):
                key = self.documents.key_at(other)
                if key not in found:
                    with suppress(NoDocument):
                        found[key] = self.program(key, other)
                        pending.append(other)
        return list(found.values())[1:]


@cache
def has_includes(language: Language) -> bool:
    return hasattr(language.module("symbols"), "links")
