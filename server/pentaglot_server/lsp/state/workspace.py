"""The current analysis of each file, and the programs that a file is part of.

Invalidation is by stamp. An AnalysedFile remembers the stamp of each file that it read, and is replaced
when it is asked for and one of them differs.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import Language, language_of
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.features.sharing import FileInProgram, included_names
from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.text.files import UnreadableFile
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_analyzers.text.source import Source
from pentaglot_interpreters.flowgraph.graph import FlowGraph
from pentaglot_server.lsp.state.configuration import Configuration
from pentaglot_server.lsp.state.documents import (
    Documents,
    NoDocument,
    Text,
    as_text,
    document_name,
    path_name,
    within_limit,
)
from pentaglot_server.lsp.state.folders import Folders, may_name
from pentaglot_server.lsp.state.library import page_dialect
from pentaglot_server.lsp.state.slow_results import Carried, SlowResults
from pentaglot_server.settings import Settings
from pentaglot_server.uris import path_of

if TYPE_CHECKING:
    from pentaglot_interpreters.trial.live import LiveValue


class _Includes:
    """The included files of one analysis, each read once, with their stamps."""

    def __init__(self, documents: Documents) -> None:
        self._documents = documents
        self.stamps: dict[str, Hashable] = {}
        self._texts: dict[str, Text] = {}

    def read(self, path: str) -> Text:
        if path not in self._texts:
            self.stamps[path] = self._documents.stamp(path)
            self._texts[path] = self._documents.read(path)
        return self._texts[path]

    def are_current(self) -> bool:
        return all(self._documents.stamp(path) == stamp for path, stamp in self.stamps.items())


class AnalysedFile:
    """One version of a file, analysed as the main file of a program."""

    def __init__(
        self,
        language: Language,
        text: Text,
        stamp: Hashable,
        settings: Settings,
        documents: Documents,
        caches: Caches | None,
        inherited: Carried,
    ) -> None:
        self.text = text
        self.stamp = stamp
        self.settings = settings
        self.slow: SlowResults | None = None
        self._inherited = inherited
        self.includes = _Includes(documents)
        self.page_dialect = page_dialect(language, text.uri or text.path)
        self.analysis = Analysis(
            language,
            text,
            dialect=self.page_dialect or settings.dialects.get(language.id),
            caches=caches,
            read=self.includes.read,
            working_directory=os.path.dirname(text.path),
        )

    @lazy
    def files(self) -> dict[str, Text]:
        """By key: the file itself, then what it includes."""
        return {text.key: text for text in map(as_text, self.analysis.model.sources)}

    @lazy
    def flow_graph(self) -> FlowGraph:
        return FlowGraph(self.analysis)

    def scratch(self) -> Analysis:
        """An analysis for slow work to use and drop. One of its own costs about as much as a keystroke.

        What that work leaves in a model lies strewn among its garbage, and keeps the memory from the system.
        """
        is_kept = self.text.uri is not None and not self.analysis.compile_errors
        return self.analysis.revised() if is_kept else self.analysis

    @lazy
    def deep(self) -> list[Diagnostic]:
        return [] if self.page_dialect else self.scratch().deep_diagnostics

    @lazy
    def diagnostics(self) -> dict[str, list[Diagnostic]]:
        """What the quick and the deep checks find. Like all that follow, by the key of the file it is in."""
        return self.reported(self.deep)

    @property
    def known_diagnostics(self) -> dict[str, list[Diagnostic]]:
        """What the user sees now. It waits for no slow check."""
        return self.slow.diagnostics if self.slow else self._first_diagnostics

    @property
    def live_values(self) -> Sequence[LiveValue]:
        return (self.slow or self._carried).live_values if self.settings.live_values else ()

    def reported(self, diagnostics: Sequence[Diagnostic]) -> dict[str, list[Diagnostic]]:
        found: dict[str, list[Diagnostic]] = {key: [] for key in self.files}
        severities = self.settings.severities
        for diagnostic in () if self.page_dialect else report(self.analysis, severities, diagnostics):
            found[as_text(diagnostic.span.source).key].append(diagnostic)
        return found

    def legacy(self) -> Carried:
        """What the next version shows until its own slow checks have run."""
        if self.slow is None:
            return self._inherited
        quick = {(found.span, found.message) for found in self._quick}
        shown = (found for in_file in self.slow.diagnostics.values() for found in in_file)
        # `report` adds the diagnostics of these two rules itself.
        added = (rules.UNKNOWN_CODE, rules.TOO_MANY_DIAGNOSTICS)
        slow = [
            found for found in shown if (found.span, found.message) not in quick and found.rule not in added
        ]
        return Carried(slow, self.slow.live_values)

    @lazy
    def _quick(self) -> list[Diagnostic]:
        return [] if self.page_dialect else [d for d in self.analysis.diagnostics if not d.is_tentative]

    @lazy
    def _carried(self) -> Carried:
        return self._inherited.moved_to(self.files)

    @lazy
    def _first_diagnostics(self) -> dict[str, list[Diagnostic]]:
        carried = self._carried.diagnostics
        if not carried:
            return self.reported(self._quick)
        places = {(found.span, found.code) for found in carried}
        found = [*(d for d in self._quick if (d.span, d.code) not in places), *carried]
        return self.reported(sorted(found, key=lambda d: d.span.start))

    def reads(self, text: Text) -> bool:
        """Whether this file is part of the program, with this text. It may be open twice, and differ."""
        copy = self.files.get(text.key)
        return copy is not None and copy.text == text.text

    @property
    def is_runnable(self) -> bool:
        """Whether this is a main file, as against one that is made to be included, or a library's page."""
        return not (self.page_dialect or self.analysis.language.is_header(self.text.path))


class Workspace:
    """The cache of analysed files, and the search for the files that include one."""

    def __init__(self, configuration: Configuration) -> None:
        self.configuration = configuration
        self.documents = Documents()
        self.folders = Folders(configuration)
        self.analyses_made = 0
        self._analysed: WeakValueDictionary[str, AnalysedFile] = WeakValueDictionary()
        # What keeps programs alive: each open document holds its own, and those that may include it.
        self._own: dict[str, AnalysedFile] = {}
        self._related: dict[str, list[AnalysedFile]] = {}

    def close(self, name: str) -> None:
        self.documents.open.pop(name, None)
        self._own.pop(name, None)
        self._related.pop(name, None)

    def invalidate(self) -> None:
        """Drops what is known of the disk's folders and links."""
        self.folders.invalidate()
        self.identify()

    def identify(self) -> None:
        for buffer in self.documents.open.values():
            buffer.identify()

    def file_at(self, uri: str) -> AnalysedFile:
        """Raises NoDocument."""
        return self.file(self.documents.name(uri), path_of(uri))

    def file_at_path(self, path: str) -> AnalysedFile:
        return self.file(path_name(path), path)

    def file(self, name: str, path: str | None) -> AnalysedFile:
        """Raises NoDocument. `name` is a `document_name`."""
        buffer = self.documents.open.get(name)
        path = buffer.path if buffer else path
        language = buffer.language if buffer else language_of(path or "")
        if path is None or language is None:
            raise NoDocument("it is in none of Pentaglot's languages")
        stamp = buffer.stamp if buffer else self.documents.stamp(path)
        settings = self.configuration.settings_for(path)
        last = self._analysed.get(name)
        if last and last.stamp == stamp and last.settings == settings and last.includes.are_current():
            return last
        try:
            text = within_limit(buffer.text) if buffer else self.documents.read(path)
        except UnreadableFile as error:
            raise NoDocument(str(error)) from error
        caches = last.analysis.context.caches if last and last.analysis.language is language else None
        inherited = Carried()
        if (
            last
            and caches is not None
            and last.settings._replace(live_values=settings.live_values) == settings
        ):
            inherited = last.legacy()
        file = AnalysedFile(language, text, stamp, settings, self.documents, caches, inherited)
        self._analysed[name] = file
        self.analyses_made += 1
        if buffer:
            self._own[name] = file
        return file

    def roots(self, file: AnalysedFile) -> list[AnalysedFile]:
        """The whole programs that a file is part of: its outermost includers, else itself."""
        if not file.analysis.language.has_includes:
            return [file]
        candidates = self.possible_includers(file)
        if file.text.uri is not None:
            self._related[document_name(file.text.uri)] = candidates
        family = [file, *(other for other in candidates if other.reads(file.text))]
        outermost = [
            member
            for member in family
            if all(other.text.key in member.files for other in family if member.text.key in other.files)
        ]
        return [root for root in outermost if root.is_runnable] or outermost

    def copies(self, file: AnalysedFile) -> list[FileInProgram]:
        return [FileInProgram(root.analysis, root.files[file.text.key]) for root in self.roots(file)]

    def steady_readings(self) -> Callable[[Source], list[FileInProgram]]:
        """Gives any file's readings, and the same analysis for a program each time that it comes up."""
        roots: dict[str, list[AnalysedFile]] = {}

        def copies_of(source: Source) -> list[FileInProgram]:
            text = as_text(source)
            key = text.key
            if key not in roots:
                try:
                    file = self.file_of(text)
                    roots[key] = [*self.roots(file), *self._linked_elsewhere(file)]
                except NoDocument:
                    roots[key] = []
            return [FileInProgram(root.analysis, root.files[key]) for root in roots[key]]

        return copies_of

    def possible_includers(self, file: AnalysedFile) -> list[AnalysedFile]:
        """The files that name this one, or name one that does. That spares analysing all the others."""
        language = file.analysis.language
        found = {_program_key(file.text.path): file}
        pending = [file.text.path]
        while pending:
            path = pending.pop()
            unsaved = [
                buffer.path
                for buffer in self.documents.open.values()
                if buffer.has_path and buffer.language is language and buffer.key != file.text.key
                if may_name(included_names(language, buffer.text), buffer.path, [path])
            ]
            for other in (*unsaved, *self.folders.mentioning(path, language)):
                if (key := _program_key(other)) not in found:
                    with suppress(NoDocument):
                        found[key] = self.file_at_path(other)
                        pending.append(other)
        return list(found.values())[1:]

    def _linked_elsewhere(self, file: AnalysedFile) -> list[AnalysedFile]:
        """The same main file as run through links in other folders, if it finds its includes there too."""
        path, language = file.text.path, file.analysis.language
        if not file.is_runnable or len(file.files) == 1:
            return []
        links = {_program_key(link): link for link in self.folders.links_to(path, language)}
        others = [self.file_at_path(link) for key, link in links.items() if key != _program_key(path)]
        return [o for o in others if o.reads(file.text) and len(o.files) >= len(file.files)]

    def file_of(self, text: Text) -> AnalysedFile:
        """Raises NoDocument."""
        if text.uri is None:
            return self.file_at_path(text.path)
        return self.file(document_name(text.uri), text.path)


def _program_key(path: str) -> tuple[str, str]:
    """Two links to a file are one program, unless they look for their includes in different folders."""
    return file_identity(path), file_identity(os.path.dirname(path))
