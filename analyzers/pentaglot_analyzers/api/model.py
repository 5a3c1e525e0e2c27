"""What every language's resolved model has in common."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.text.source import Source


class Context(NamedTuple):
    """What an analysis is given besides the text.

    `dialect` is one that the user chose. `read` raises UnreadableFile, and may give unsaved text.
    """

    dialect: str | None
    caches: Caches
    read: Callable[[str], Source]
    working_directory: str | None = None


class Evidence(NamedTuple):
    """The line from which a dialect was detected, and the word that showed it, if one word did."""

    line: int
    word: str = ""


class BaseModel:
    """A program's meaning. Building one never fails, and costly parts are worked out on first use."""

    def __init__(self, source: Source, context: Context) -> None:
        self.source = source
        self.context = context

    @property
    def dialect(self) -> str | None:
        """The dialect in force: the chosen one, else the detected or the default one."""
        return self.context.dialect

    def dialect_evidence(self) -> Evidence | None:
        """What in the text decides the dialect if none is chosen. None leaves the default one."""
        return None

    @property
    def sources(self) -> Sequence[Source]:
        """The file itself, then the files that it includes."""
        return (self.source,)

    def misreads_echo(self) -> bool:
        """Whether the last statement, one of the language's `echoes`, prints its value as another type."""
        return False

    def is_unfinished(self) -> bool:
        """Whether the text ends inside a statement or block, so that a shell should ask for more."""
        return False
