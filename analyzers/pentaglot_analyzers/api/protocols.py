"""The modules of a language's folder. Each is imported on first use, and takes the language's own model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.api.types import (
    Completion,
    Highlight,
    Hint,
    Hover,
    Occurrence,
    Region,
    Signature,
    Symbol,
)
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.diagnostics.rules import Rule
from pentaglot_analyzers.text.source import Edit, Position, Source


class ModelModule(Protocol):
    """model.py"""

    Model: Callable[[Source, Context], BaseModel]


class ChecksModule(Protocol):
    """checks.py"""

    def findings(self, model: Any, /) -> Iterable[Diagnostic]:
        """Every diagnostic other than the model's rejections and notices."""


class RulesModule(Protocol):
    """rules.py"""

    RULES: Sequence[Rule]


class ReferenceModule(Protocol):
    """reference.py"""

    def reference_tables(self) -> Sequence[tuple[str, Sequence[str], Sequence[Sequence[str]]]]:
        """The title, headings and rows of each table on the language's page in docs/reference/."""


class SymbolsModule(Protocol):
    """symbols.py

    A language with includes also has `links(model)`, which gives a Link for each, and
    `included_names(source)`. One whose uses are not whole words has `mention_pattern(symbol, new_name)`.
    """

    def occurrences(self, model: Any, /) -> Iterable[Occurrence]:
        """Every mention of a symbol that the program names, in text order, included files too."""

    def regions(self, model: Any, /) -> Iterable[Region]:
        """Blocks, and the statements that are less or more than one line."""

    def highlights(self, model: Any, lines: range, /) -> Iterable[Highlight]:
        """The tokens and comments on these lines, in order."""

    def rename(
        self, model: Any, symbol: Symbol, places: Sequence[Occurrence], name: str, /
    ) -> Iterable[Edit]:
        """Raises Refusal for a name that the language forbids. Clashes are caught by the caller."""


class DescribeModule(Protocol):
    """describe.py"""

    def hover(self, model: Any, position: Position, /) -> Hover | None: ...

    def hints(self, model: Any, lines: range, /) -> Iterable[Hint]: ...

    def listing(self, model: Any, /) -> Iterable[str]:
        """The lines that `pentaglot show` prints.

        Blanks aside, they tell whether an edit kept the program's meaning, so layout must not show in them.
        """


class CompleteModule(Protocol):
    """complete.py"""

    def completions(self, model: Any, position: Position, /) -> Iterable[Completion]:
        """All that fits the place, best first. The editor narrows it by what was typed."""

    def signature(self, model: Any, position: Position, /) -> Signature | None: ...


class LayoutModule(Protocol):
    """layout.py"""

    def layout(self, model: Any, /) -> Sequence[str]:
        """One formatted line for each line of a source that has no syntax error."""
