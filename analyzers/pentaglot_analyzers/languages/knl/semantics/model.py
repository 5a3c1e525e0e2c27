"""A KNL program's events, blocks and names, across its files."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from weakref import proxy

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import too_deeply_nested
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.knl.semantics.blocks import Blocks
from pentaglot_analyzers.languages.knl.semantics.flow import Flow
from pentaglot_analyzers.languages.knl.semantics.jumps import Jumps
from pentaglot_analyzers.languages.knl.semantics.names import Names
from pentaglot_analyzers.languages.knl.semantics.scopes import Scopes
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.syntax.chunks import BLOCK_WORD, Section, cut
from pentaglot_analyzers.languages.knl.syntax.grammar import Word
from pentaglot_analyzers.languages.knl.syntax.preprocessor import Text
from pentaglot_analyzers.languages.knl.syntax.steps import Step, extent
from pentaglot_analyzers.languages.knl.syntax.summary import Event
from pentaglot_analyzers.text.source import Source, Span


class Model(BaseModel):
    """Events are numbered in text order, and `rows` gives the unit of each.

    Its parts refer back to it weakly, so that an old version is freed at once and not by the collector.
    """

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self.text = Text.of(source, context)
        self.units = self.text.units
        self.sections = context.caches.units(Section).get_all(cut(self.units))
        self.section_rows = list(accumulate([len(s.units) for s in self.sections[:-1]], initial=0))
        self.events: list[Event] = []
        self.rows: list[int] = []
        self.broken_rows: list[int] = []
        self._section_events: list[int] = []
        for first_row, section in zip(self.section_rows, self.sections, strict=True):
            self._section_events.append(len(self.events))
            self.events += section.events
            self.rows += [first_row + row for row in section.rows]
            self.broken_rows += [first_row + row for row in section.broken_rows]

    def indexes(self, group: str) -> list[int]:
        """The events of one of a Section's groups."""
        starts = zip(self._section_events, self.sections, strict=True)
        return [start + index for start, section in starts for index in section.groups[group]]

    @property
    def dialect(self) -> str:
        return self.context.dialect or "0.1"

    @property
    def sources(self) -> Sequence[Source]:
        return self.text.sources

    @property
    def is_header(self) -> bool:
        """Whether this is a header on its own, which its includers give names, a stack and callers."""
        return self.source.path.lower().endswith(".kh")

    @lazy
    def blocks(self) -> Blocks:
        return Blocks(self.events, self.indexes(BLOCK_WORD))

    @lazy
    def names(self) -> Names:
        return Names(self)

    @lazy
    def jumps(self) -> Jumps:
        return Jumps(proxy(self))

    @lazy
    def flow(self) -> Flow:
        return Flow(self.events, self.blocks, self.names, self.jumps)

    @lazy
    def scopes(self) -> Scopes:
        return Scopes(proxy(self))

    @lazy
    def token_starts(self) -> list[int]:
        """The position of each row's first token, then the number of tokens."""
        return [0, *accumulate([unit.token_count for unit in self.units])]

    def label_position(self, index: int) -> int:
        offset = self.events[index].step.value
        assert isinstance(offset, int)
        return self.token_starts[self.rows[index]] + offset

    def landing(self, position: int) -> tuple[int, int] | None:
        """The row and step at which `goto position` carries on, if it may. The step can be past the last."""
        token = position + 1
        if not 0 <= token <= self.token_starts[-1]:
            return None
        row = bisect_right(self.token_starts, token) - 1
        if row == len(self.units):
            return row - 1, len(self.units[-1].steps)
        step = self.units[row].landings.get(token - self.token_starts[row])
        return None if step is None else (row, step)

    def event_at(self, row: int, step: int) -> int:
        """The event that holds a step; past the unit's last step, the next event."""
        within = bisect_right(self.units[row].events, step, key=lambda event: event.steps.stop)
        return bisect_left(self.rows, row) + within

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
        """The place of an event, or of one of its words."""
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

    def compile_errors(self) -> Iterator[Diagnostic]:
        yield from self.text.errors
        for row in self.broken_rows:
            yield from (self.text.error(row, flaw) for flaw in self.units[row].flaws)
        yield from self.block_errors

    @lazy
    def block_errors(self) -> list[Diagnostic]:
        blocks = self.blocks
        if blocks.too_deep is not None:
            return [too_deeply_nested(self.keyword_span(blocks.too_deep))]
        found = []
        for index in blocks.empty_elses:
            message = "`else` needs a `then` block or another `if` after it."
            span = self.keyword_span(index)
            found.append(rules.SYNTAX_ERROR.at(span, message).replaced_by("else then"))
        for index in blocks.stray_elses:
            message = "This `else` does not come straight after the `end` of an `if`. Put that `end` first."
            found.append(rules.ELSE_WITHOUT_IF.at(self.keyword_span(index), message))
        # A broken line or an open comment may have swallowed an `end`, and a misplaced `else` stands for one.
        if found or self.broken_rows or self.text.is_incomplete:
            return found
        for index in blocks.unclosed:
            if self.events[index].op == "if" or (index and self.events[index - 1].op == "else"):
                span = self.keyword_span(index if self.events[index].op == "if" else index - 1)
                message = f"This {quote(span.text)} has no `end`. Add one after its body."
                found.append(rules.MISSING_END.at(span, message))
        return found
