"""KNL's semantic model: a program's events, blocks, names and flow, across its files."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.knl.semantics.blocks import Blocks
from pentaglot_analyzers.languages.knl.semantics.events import EventTable
from pentaglot_analyzers.languages.knl.semantics.flow import Flow
from pentaglot_analyzers.languages.knl.semantics.jumps import Jumps
from pentaglot_analyzers.languages.knl.semantics.names import Names
from pentaglot_analyzers.languages.knl.syntax.chunks import BLOCK_WORD
from pentaglot_analyzers.languages.knl.syntax.grammar import Word
from pentaglot_analyzers.languages.knl.syntax.preprocessor import ProgramText
from pentaglot_analyzers.languages.knl.syntax.steps import Step, extent
from pentaglot_analyzers.text.source import Source, Span


class Model(BaseModel):
    """One version of a KNL program, with each analysis of it made on first use.

    An `index` is the number of an event. No part refers back to the model, so an old version is freed at once
    and not by the collector.
    """

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self.text = ProgramText.of(source, context)
        self.units = self.text.units
        self.table = EventTable(self.units, context.caches)
        self.events, self.rows, self.broken_rows = self.table.events, self.table.rows, self.table.broken_rows

    @property
    def dialect(self) -> str:
        return self.context.dialect or "0.1"

    @property
    def sources(self) -> Sequence[Source]:
        return self.text.sources

    @property
    def is_header(self) -> bool:
        """Whether this is a header on its own, which its includers give names, a stack and callers."""
        return LANGUAGES["knl"].is_header(self.source.path)

    @lazy
    def blocks(self) -> Blocks:
        return self.table.reused("blocks", lambda: Blocks(self.events, self.table.indexes(BLOCK_WORD)))

    @lazy
    def names(self) -> Names:
        return Names(self.table)

    @lazy
    def jumps(self) -> Jumps:
        return Jumps(self.table, self.blocks, self.names)

    @lazy
    def flow(self) -> Flow:
        latest = self.context.caches.kept(Flow, list[Flow])
        if not (latest and latest[0].holds_for(self.table, self.names, self.jumps)):
            latest[:] = [Flow(self.table, self.blocks, self.names, self.jumps, *latest)]
        return latest[0]

    @property
    def has_block_errors(self) -> bool:
        blocks = self.blocks
        misplaced = blocks.empty_elses or blocks.stray_elses or self.missing_ends
        return bool(misplaced) or blocks.too_deep is not None

    @lazy
    def missing_ends(self) -> list[int]:
        """The blocks of an `if` or `else` that are never ended. A plain `then` may stay open."""
        # A broken line or an open comment may have swallowed an `end`.
        if self.broken_rows or self.text.is_incomplete:
            return []
        events, unclosed = self.events, self.blocks.unclosed
        return [i for i in unclosed if events[i].op == "if" or (i and events[i - 1].op == "else")]

    def broken_words(self) -> Iterator[Word]:
        """The words of the phrases that do not parse."""
        return (word for row in self.broken_rows for step in self.units[row].steps for word in step.items)

    def unit_row(self, row: int) -> int:
        """The row at which the unit that holds a row's words starts."""
        if self.text.lines[row].words:
            while not self.units[row].token_count:
                row -= 1
        return row

    def steps(self, index: int) -> Sequence[Step]:
        covered = self.events[index].steps
        return self.units[self.rows[index]].steps[covered.start : covered.stop]

    def span(self, index: int, word: Word | None = None) -> Span:
        """The span of an event, or of one of its words."""
        first, last = (word, word) if word else extent(self.steps(index))
        return self.text.span(self.rows[index], first, last)

    def name_span(self, index: int) -> Span:
        """The name of a declaration, a label or a `goto`."""
        return self.span(index, self.events[index].step.operand)

    def keyword_span(self, index: int) -> Span:
        return self.span(index, self.events[index].step.first)

    def is_unfinished(self) -> bool:
        last = next((line for line in reversed(self.text.lines) if line.words), None)
        in_brackets = bool(last and last.tail and last.tail.open_brackets)
        in_comment = self.text.lines[len(self.source.lines) - 1].ends_in_comment
        after_else = bool(self.events) and len(self.events) - 1 in self.blocks.empty_elses
        return bool(self.blocks.unclosed) or in_comment or in_brackets or after_else
