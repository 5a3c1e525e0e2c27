"""What a language provides: one protocol for each module of its folder that shared code calls.

Modules are imported by name on first use, which mypy cannot follow. So each language's `contract.py` passes
its modules to `conforms`, and mypy checks every signature there against the language's own model class.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, TypeVar

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.api.types import (
    Completion,
    Hover,
    Include,
    InlayHint,
    LibraryPage,
    Link,
    Occurrence,
    Region,
    SemanticToken,
    Signature,
    Symbol,
)
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.flow.absint.program import Step
from pentaglot_analyzers.text.source import Edit, Position, Source, Span

M = TypeVar("M", bound=BaseModel, contravariant=True)


class Errors(Protocol[M]):
    """checks/errors.py. `run` imports it, and no other check."""

    def compile_diagnostics(self, model: M, /) -> Iterable[Diagnostic]:
        """What the language reports as it loads a program. An error among them keeps it from starting."""


class Lints(Protocol[M]):
    """checks/lints.py"""

    def lints(self, model: M, errors: Sequence[Diagnostic], /) -> Iterable[Diagnostic]:
        """Every other diagnostic. `errors` are the compile errors, whose consequences are not reported."""


class Abstraction(Protocol[M]):
    """checks/abstraction.py"""

    def abstract_steps(self, model: M, /) -> Sequence[Step]:
        """A program with no compile errors, for the abstract interpreter. With no steps, it does nothing."""


class Symbols(Protocol[M]):
    """ide/symbols.py"""

    def occurrences(self, model: M, /) -> Iterable[Occurrence]:
        """Every mention of a symbol that the program names, in text order, included files too."""

    def regions(self, model: M, /) -> Iterable[Region]:
        """Blocks, and the statements that are less or more than one line."""

    def semantic_tokens(self, model: M, lines: range, /) -> Iterable[SemanticToken]:
        """The tokens and comments on these lines, in order."""

    def rename(self, model: M, symbol: Symbol, uses: Sequence[Occurrence], name: str, /) -> Iterable[Edit]:
        """Raises RequestError for a name that the language forbids. Clashes are caught by the caller."""

    def mention_pattern(self, symbol: Symbol, name: str, /) -> str | None:
        """A regular expression for text that may mention a symbol, or None if its new name changes no use."""


class Includes(Protocol[M]):
    """ide/includes.py, in a language that has `header_extensions`."""

    def links(self, model: M, /) -> Iterable[Link]:
        """The file names that the program's own file includes."""

    def included_names(self, source: Source, /) -> Iterable[str]:
        """Every name that the text may include, found without analysing it."""

    def includes(self, model: M, /) -> Iterable[Include]:
        """Those of every file of the program."""

    def search_folders(self, working_directory: str, includer: str, /) -> Sequence[str]:
        """Where a relative name in the file `includer` is looked for, in order."""

    def name_literal(self, name: str, /) -> str:
        """A file's name as an include writes it."""


class Library(Protocol[M]):
    """ide/library.py, in a language that `has_library`."""

    def page(self, dialect: str, /) -> LibraryPage: ...

    def name_at(self, model: M, position: Position, /) -> str | None:
        """The name to look for on the page, for something that the program does not define."""


class Describe(Protocol[M]):
    """ide/describe.py"""

    def hover(self, model: M, position: Position, /) -> Hover | None: ...

    def hints(self, model: M, lines: range, /) -> Iterable[InlayHint]: ...

    def mnemonics(self, model: M, statement: Span, /) -> str:
        """One statement of a program with no compile errors, on one line, as the listing or a hint reads."""

    def listing(self, model: M, /) -> Iterable[str]:
        """The lines that `pentaglot show` prints.

        Blanks aside, they tell whether an edit kept the program's meaning, so layout must not show in them.
        """


class Completer(Protocol[M]):
    """ide/completion.py"""

    def completions(self, model: M, position: Position, /) -> Iterable[Completion]:
        """All that fits the position, best first. The editor narrows it by what was typed."""

    def signature(self, model: M, position: Position, /) -> Signature | None: ...


class Formatter(Protocol[M]):
    """ide/formatter.py"""

    def formatted_lines(self, model: M, /) -> Sequence[str]:
        """One formatted line for each line of a source that has no syntax error."""


class Reference(Protocol):
    """ide/reference.py"""

    def reference_tables(self) -> Sequence[tuple[str, Sequence[str], Sequence[Sequence[str]]]]:
        """The title, headings and rows of each table on the language's page in docs/reference/."""


def conforms(
    model: Callable[[Source, Context], M],
    errors: Errors[M],
    lints: Lints[M],
    abstraction: Abstraction[M],
    symbols: Symbols[M],
    describe: Describe[M],
    completion: Completer[M],
    formatter: Formatter[M],
    reference: Reference,
    includes: Includes[M] | None = None,
    library: Library[M] | None = None,
) -> None:
    """Does nothing: mypy's check of the call is the point."""
