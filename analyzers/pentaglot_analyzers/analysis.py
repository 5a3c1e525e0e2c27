"""The one interface through which everything else asks about a program."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.api.registry import Language
from pentaglot_analyzers.base.cancellation import gathered
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.text.files import read_source
from pentaglot_analyzers.text.source import Edit, Position, Source

if TYPE_CHECKING:
    from pentaglot_analyzers.api import protocols, types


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
        module: protocols.ModelModule = self.language.module("semantics.model")
        return module.Model(self.source, self.context)

    @lazy
    def rejections(self) -> list[Diagnostic]:
        """The errors that keep the program from starting, in text order."""
        return self._in_text_order(self.model.rejections())

    @lazy
    def notices(self) -> list[Diagnostic]:
        return self._in_text_order(self.model.notices())

    @lazy
    def diagnostics(self) -> list[Diagnostic]:
        """All that was found, before settings and silencing comments have their say."""
        checks: protocols.ChecksModule = self.language.module("checks.lints")
        return self._in_text_order([*self.rejections, *self.notices, *checks.findings(self.model)])

    @lazy
    def occurrences(self) -> list[types.Occurrence]:
        return gathered(self._symbols.occurrences(self.model))

    @lazy
    def regions(self) -> list[types.Region]:
        return gathered(self._symbols.regions(self.model))

    @lazy
    def links(self) -> list[types.Link]:
        links = getattr(self._symbols, "links", None)
        return list(links(self.model)) if links else []

    def highlights(self, lines: range | None = None) -> list[types.Highlight]:
        return list(self._symbols.highlights(self.model, self._existing(lines)))

    def rename_edits(self, symbol: types.Symbol, name: str) -> list[Edit]:
        """Unchecked for clashes: see features/rename.py."""
        places = [place for place in self.occurrences if place.symbol == symbol]
        return list(self._symbols.rename(self.model, symbol, places, name))

    def hover(self, position: Position) -> types.Hover | None:
        return self._describe.hover(self.model, self._clamped(position))

    def hints(self, lines: range | None = None) -> list[types.Hint]:
        return list(self._describe.hints(self.model, self._existing(lines)))

    def listing(self) -> str:
        return "".join(f"{line}\n" for line in self._describe.listing(self.model))

    def completions(self, position: Position) -> list[types.Completion]:
        return list(self._complete.completions(self.model, self._clamped(position)))

    def signature(self, position: Position) -> types.Signature | None:
        return self._complete.signature(self.model, self._clamped(position))

    def layout(self) -> Sequence[str]:
        module: protocols.LayoutModule = self.language.module("ide.formatter")
        return module.layout(self.model)

    @lazy
    def _symbols(self) -> protocols.SymbolsModule:
        module: protocols.SymbolsModule = self.language.module("ide.symbols")
        return module

    @lazy
    def _describe(self) -> protocols.DescribeModule:
        module: protocols.DescribeModule = self.language.module("ide.describe")
        return module

    @lazy
    def _complete(self) -> protocols.CompleteModule:
        module: protocols.CompleteModule = self.language.module("ide.completion")
        return module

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
