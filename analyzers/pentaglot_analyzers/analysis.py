"""The one interface through which everything else asks about a program."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.api.registry import Language
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.text.files import read_source
from pentaglot_analyzers.text.source import Edit, Position, Source, Span

if TYPE_CHECKING:
    from pentaglot_analyzers.api import types


class Analysis:
    """One version of one program. Each answer is worked out when first asked for.

    Pass the same `caches` for each version of a document, and only what changed is parsed again.
    """

    def __init__(
        self,
        language: Language,
        source: Source,
        *,
        dialect: str | None = None,
        caches: Caches | None = None,
        read: Callable[[str], Source] = read_source,
        working_directory: str | None = None,
    ) -> None:
        self.language = language
        self.source = source
        self.context = Context(dialect, caches or Caches(), read, working_directory)

    def revised(self, *changed: Source) -> Analysis:
        """The same program with new text for some of its files."""
        by_path = {source.path: source for source in changed}
        dialect, caches, read, working_directory = self.context
        return Analysis(
            self.language,
            by_path.get(self.source.path, self.source),
            dialect=dialect,
            caches=caches,
            read=lambda path: by_path.get(path) or read(path),
            working_directory=working_directory,
        )

    @lazy
    def model(self) -> BaseModel:
        return self.language.model(self.source, self.context)

    @lazy
    def compile_errors(self) -> list[Diagnostic]:
        """The errors that keep the program from starting, in text order."""
        return [found for found in self._compile_diagnostics if found.severity is Severity.ERROR]

    @lazy
    def load_warnings(self) -> list[Diagnostic]:
        """The warnings that the language gives as it loads a program, so `run` prints them too."""
        return [found for found in self._compile_diagnostics if found.severity is not Severity.ERROR]

    @lazy
    def diagnostics(self) -> list[Diagnostic]:
        """What the quick checks find, before settings and ignore comments have their say."""
        lints = self.language.lints.lints(self.model, self.compile_errors)
        return self._in_text_order([*self._compile_diagnostics, *lints])

    @lazy
    def deep_diagnostics(self) -> list[Diagnostic]:
        """The same after abstract interpretation, which is slower: it adds failures and drops false ones."""
        if self.compile_errors or self.language.is_header(self.source.path):
            return self.diagnostics
        from pentaglot_analyzers.flow.absint.review import reviewed

        slow = list(self.language.slow_lints(self.model))
        steps = self.language.abstraction.abstract_steps(self.model)
        return self._in_text_order([*reviewed(self.diagnostics, steps), *slow])

    @lazy
    def occurrences(self) -> list[types.Occurrence]:
        return list(cancellable(self.language.symbols.occurrences(self.model)))

    @lazy
    def regions(self) -> list[types.Region]:
        return list(cancellable(self.language.symbols.regions(self.model)))

    @lazy
    def links(self) -> list[types.Link]:
        return list(self.language.includes.links(self.model)) if self.language.has_includes else []

    def semantic_tokens(self, lines: range | None = None) -> list[types.SemanticToken]:
        return list(self.language.symbols.semantic_tokens(self.model, self._existing(lines)))

    def rename_edits(self, symbol: types.Symbol, name: str) -> list[Edit]:
        """Unchecked for clashes: see features/rename.py."""
        uses = [use for use in self.occurrences if use.symbol == symbol]
        return list(self.language.symbols.rename(self.model, symbol, uses, name))

    def hover(self, position: Position) -> types.Hover | None:
        return self.language.describe.hover(self.model, self._clamped(position))

    def hints(self, lines: range | None = None) -> list[types.InlayHint]:
        return list(self.language.describe.hints(self.model, self._existing(lines)))

    def mnemonics(self, statement: Span) -> str:
        return self.language.describe.mnemonics(self.model, statement)

    def listing(self) -> str:
        return "".join(f"{line}\n" for line in self.language.describe.listing(self.model))

    def completions(self, position: Position) -> list[types.Completion]:
        return list(self.language.completion.completions(self.model, self._clamped(position)))

    def signature(self, position: Position) -> types.Signature | None:
        return self.language.completion.signature(self.model, self._clamped(position))

    def formatted_lines(self) -> Sequence[str]:
        return self.language.formatter.formatted_lines(self.model)

    @lazy
    def _compile_diagnostics(self) -> list[Diagnostic]:
        return self._in_text_order(self.language.errors.compile_diagnostics(self.model))

    def _clamped(self, position: Position) -> Position:
        lines = self.source.lines
        if position.line >= len(lines):
            return self.source.end.start
        return Position(position.line, min(position.column, len(lines[position.line])))

    def _existing(self, lines: range | None) -> range:
        count = len(self.source.lines)
        return range(count) if lines is None else range(min(lines.start, count), min(lines.stop, count))

    def _in_text_order(self, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        return sorted(
            diagnostics,
            key=lambda d: (d.span.source is not self.source, d.span.source.path, d.span.start, d.severity),
        )
