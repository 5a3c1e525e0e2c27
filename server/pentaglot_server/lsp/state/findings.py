"""What the scan of the workspace keeps of each program: its stamps and diagnostics, never its analysis."""

from __future__ import annotations

import json
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple

from pentaglot_server.framing import Json
from pentaglot_server.settings import Settings


class Summary(NamedTuple):
    """The result of checking one file as a main file.

    `stamps` goes by path. `diagnostics` has the key of each file that was read, and is `packed`.
    """

    key: str
    is_runnable: bool
    settings: Settings
    stamps: Mapping[str, Hashable]
    diagnostics: Mapping[str, tuple[str, ...]]

    def is_current(self, settings: Settings, stamp_of: Callable[[str], Hashable]) -> bool:
        return self.settings == settings and all(stamp_of(p) == stamp for p, stamp in self.stamps.items())


def packed(diagnostic: Json) -> str:
    """As text it is small, the garbage collector passes it by, and a header's includers share one copy."""
    return sys.intern(json.dumps(diagnostic))


class Findings:
    """The summaries by path, and for each file the programs that read it."""

    def __init__(self) -> None:
        # By key, the path of each file that the scan covers.
        self.paths: dict[str, str] = {}
        self.summaries: dict[str, Summary] = {}
        # The keys of the files whose diagnostics may differ from what they show.
        self.changed: set[str] = set()
        self._readers: dict[str, dict[str, Summary]] = {}
        self._copies: Counter[tuple[str, str]] = Counter()

    @property
    def count(self) -> int:
        """The number of diagnostics. One that several includers find counts once."""
        return len(self._copies)

    def cover(self, paths: dict[str, str]) -> None:
        self.changed.update(key for key, _ in self.paths.items() ^ paths.items())
        self.paths = paths

    def add(self, path: str, summary: Summary) -> None:
        self.discard(path)
        self.summaries[path] = summary
        for key, found in summary.diagnostics.items():
            self.changed.add(key)
            self._readers.setdefault(key, {})[path] = summary
            self._copies.update((key, diagnostic) for diagnostic in found)

    def discard(self, path: str) -> None:
        summary = self.summaries.pop(path, None)
        for key, found in summary.diagnostics.items() if summary else ():
            self.changed.add(key)
            del self._readers[key][path]
            if not self._readers[key]:
                del self._readers[key]
            for diagnostic in found:
                self._copies[key, diagnostic] -= 1
                if not self._copies[key, diagnostic]:
                    del self._copies[key, diagnostic]

    def is_included(self, key: str) -> bool:
        """Whether another file that can be run reads this one."""
        return any(s.is_runnable and s.key != key for s in self._readers.get(key, {}).values())

    def roots(self, key: str) -> dict[str, tuple[str, ...]]:
        """By path, what a file's outermost includers find in it, else what it does. As `Workspace.roots`."""
        outermost = {
            path: summary
            for path, summary in (self._readers.get(key, {}) if key in self.paths else {}).items()
            if all(other.key in summary.diagnostics for other in self._readers[summary.key].values())
        }
        runnable = {path: summary for path, summary in outermost.items() if summary.is_runnable}
        return {path: summary.diagnostics[key] for path, summary in (runnable or outermost).items()}
