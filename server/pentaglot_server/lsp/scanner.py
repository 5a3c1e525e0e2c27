"""The scan of the workspace: it checks every file in the background, and again when one changes.

A pass surveys the folders, comparing stamps with the summaries of the last pass, and then checks the files
that differ. Any other work may run at a yield point, so what changes meanwhile is left to the next pass.
"""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Hashable, Iterator
from functools import cache
from typing import NamedTuple

from pentaglot_analyzers.api.registry import language_of
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_server.lsp.closed_files import ClosedFiles
from pentaglot_server.lsp.conversion.convert import Converter
from pentaglot_server.lsp.dispatch.protocol import Dispatcher
from pentaglot_server.lsp.progress import Progress
from pentaglot_server.lsp.state.documents import NoDocument
from pentaglot_server.lsp.state.findings import Summary, packed
from pentaglot_server.lsp.state.folders import MOST_ENTRIES, POLLING_SHARE
from pentaglot_server.lsp.state.workspace import Workspace
from pentaglot_server.settings import FILE_NAME, Settings

MOST_FILES = 10_000
MOST_FILE_BYTES = 512 * 2**10
MOST_DIAGNOSTICS = 10_000
_FEWEST_FILES_FOR_PROGRESS = 20

_TOO_MANY_FILES = f"the workspace has more than {MOST_FILES:,} source files"
_TOO_LARGE = f"the limit for a closed file is {MOST_FILE_BYTES // 2**10} KiB"
_TOO_MANY_DIAGNOSTICS = f"the other files already have {MOST_DIAGNOSTICS:,} problems"
_ADVICE = "Open a file to check it, or leave files out with the setting `exclude`."


class _File(NamedTuple):
    """A file as the survey found it. `includes` has the base names that it may include, in lower case."""

    path: str
    key: str
    stamp: Hashable
    settings: Settings
    is_header: bool
    includes: frozenset[str]

    @property
    def base_name(self) -> str:
        return os.path.basename(self.path).lower()


class Scanner:
    """The background job that keeps the findings of `ClosedFiles` up to date."""

    def __init__(
        self,
        protocol: Dispatcher,
        workspace: Workspace,
        convert: Converter,
        closed: ClosedFiles,
        tell: Callable[[str], None],
    ) -> None:
        # The editor's settings may exclude files or turn the scan off, so it waits for them.
        self.awaits_settings = False
        self._protocol = protocol
        self._workspace = workspace
        self._convert = convert
        self._closed = closed
        self._findings = closed.findings
        self._tell = tell
        self._is_wanted = self._is_running = self._is_cancelled = False
        self._next_poll = 0.0
        self._checked = 0
        self._progress: Progress | None = None
        # The files that the user's cancelling spared, as they were then.
        self._declined: dict[str, _File] = {}
        self._told: set[str] = set()

    def request(self) -> None:
        """A pass under way starts again, and keeps what it has found."""
        self._is_wanted = True
        if not self._is_running:
            self._is_running = True
            self._protocol.scheduler.in_background(self._passes())

    def poll(self) -> None:
        """Finds the changes that nobody reports, as often as is cheap."""
        if not self._is_running and time.monotonic() >= self._next_poll:
            self.request()

    def cancel(self, token: int | str) -> None:
        if self._progress and self._progress.token == token:
            self._is_cancelled = True

    def _passes(self) -> Iterator[None]:
        try:
            while self._is_wanted and not self.awaits_settings:
                self._is_wanted = False
                for _ in self._pass():
                    yield
                    if self._is_wanted:
                        break
        except Exception as error:
            self._protocol.log_failure(error)
            self._next_poll = math.inf  # It would fail again each second.
        if self._progress:
            self._progress.end()
        self._progress, self._is_running, self._is_cancelled, self._checked = None, False, False, 0

    def _pass(self) -> Iterator[None]:
        clock = self._protocol.scheduler.background_seconds
        started, checked = clock(), self._checked
        files, stale = self._survey()
        skipped = {_TOO_MANY_FILES: [file.path for file in files[MOST_FILES:]]}
        named = {name for file in files for name in file.includes}
        # Judged alone, what a skipped file includes would show false mistakes.
        orphans = {name for file in files[MOST_FILES:] for name in file.includes}
        # Includers go before what they may include, and files that changed before those never seen.
        stale.sort(key=lambda f: (f.is_header, f.base_name in named, f.path not in self._findings.summaries))
        yield
        for done, file in enumerate(stale):
            reason = None
            if self._is_cancelled:
                self._declined[file.path] = file
            if file.is_header and self._findings.is_included(file.key):
                self._findings.discard(file.path)
            elif (
                self._declined.get(file.path) == file
                or file.base_name in orphans
                or (reason := self._limit_passed(file))
            ):
                self._findings.discard(file.path)
                orphans |= file.includes
                if reason:
                    skipped.setdefault(reason, []).append(file.path)
            else:
                self._report(done, len(stale))
                self._findings.add(file.path, self._summary(file))
                if file.base_name not in named:
                    self._show(file.key)
            yield
        # Last come the files that are gone, so that one which was replaced is not cleared in between.
        for key in sorted(self._findings.changed, key=lambda key: key not in self._findings.paths):
            self._show(key)
        self._say(skipped)
        if self._checked == checked:  # Only such a pass shows what polling costs.
            self._next_poll = time.monotonic() + (clock() - started) / POLLING_SHARE

    def _survey(self) -> tuple[list[_File], list[_File]]:
        """All the files, and those within the limit that have no current summary."""
        findings, stamp_of = self._findings, cache(self._workspace.documents.stamp)
        files = list(self._files(stamp_of))
        covered = {file.path: file for file in files[:MOST_FILES]}
        findings.cover({file.key: path for path, file in covered.items()})
        self._declined = {path: file for path, file in self._declined.items() if covered.get(path) == file}
        for path in findings.summaries.keys() - covered.keys():
            yield_point()
            findings.discard(path)
        stale = []
        for path, file in covered.items():
            yield_point()
            summary = findings.summaries.get(path)
            if not (summary and summary.key == file.key and summary.is_current(file.settings, stamp_of)):
                stale.append(file)
        return files, stale

    def _files(self, stamp_of: Callable[[str], Hashable]) -> Iterator[_File]:
        folders, configuration = self._workspace.folders, self._workspace.configuration
        settings_in = cache(lambda folder: configuration.settings_for(os.path.join(folder, FILE_NAME)))
        if all(settings_in(folder).workspace_diagnostics is False for folder in folders.uris):
            return
        seen = set()
        for path in folders.files():
            yield_point()
            key, stamp, language = file_identity(path), stamp_of(path), language_of(path)
            settings = settings_in(os.path.dirname(path))
            if language and stamp and key not in seen and settings.workspace_diagnostics is not False:
                seen.add(key)
                names = folders.included_names(path, language) if language.has_includes else ()
                includes = frozenset(os.path.basename(name).lower() for name in names)
                yield _File(path, key, stamp, settings, language.is_header(path), includes)
        if folders.was_cut:
            self._say_once("cut", f"Files past a folder's first {MOST_ENTRIES:,} entries were not checked.")

    def _limit_passed(self, file: _File) -> str | None:
        """An open document is analysed anyway."""
        if self._workspace.documents.buffers_of(file.key):
            return None
        if _size(file.path) > MOST_FILE_BYTES:
            return _TOO_LARGE
        # A file that has problems keeps its place, so mending one does not clear the rest.
        known = self._findings.summaries.get(file.path)
        has_place = known is not None and any(known.diagnostics.values())
        return _TOO_MANY_DIAGNOSTICS if self._findings.count >= MOST_DIAGNOSTICS and not has_place else None

    def _summary(self, file: _File) -> Summary:
        """A file that cannot be checked has an empty summary, so it is not tried again until it changes."""
        stamps = {file.path: file.stamp}
        found: dict[str, tuple[str, ...]] = {file.key: ()}
        try:
            program = self._workspace.file_at_path(file.path)
            for key, diagnostics in program.diagnostics.items():
                is_saved = program.files[key].uri is None
                found[key] = tuple(packed(self._convert.diagnostic(d)) for d in diagnostics if is_saved)
            stamps = program.includes.stamps | {file.path: program.stamp}
        except NoDocument as reason:
            if os.path.exists(file.path):
                found[file.key] = (packed(self._convert.not_checked(str(reason))),)
        except Exception as error:
            self._protocol.log_failure(error)
        return Summary(file.key, not file.is_header, file.settings, stamps, found)

    def _show(self, key: str) -> None:
        yield_point()
        self._findings.changed.discard(key)
        self._closed.show(key)

    def _report(self, done: int, total: int) -> None:
        self._checked += 1
        if self._progress:
            self._progress.report(done, total)
        elif self._checked >= _FEWEST_FILES_FOR_PROGRESS and self._convert.client.shows_progress:
            self._progress = Progress(self._protocol, "Checking files")

    def _say(self, skipped: dict[str, list[str]]) -> None:
        for reason, paths in skipped.items():
            if paths:
                which = f"and {len(paths) - 1:,} more were" if paths[1:] else "was"
                self._say_once(reason, f"{paths[0]} {which} not checked: {reason}.")

    def _say_once(self, topic: str, message: str) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._tell(f"{message} {_ADVICE}")


def _size(path: str) -> int:
    try:
        return os.path.getsize(path)
    except OSError:
        return 0
