"""The semantic model of a Granite program: its instructions, labels and variables."""

from __future__ import annotations

from bisect import bisect_left
from itertools import chain

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.folding import fold_program
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.languages.granite.semantics.chunk import Chunk, Folds
from pentaglot_analyzers.languages.granite.semantics.flow import UNSET, Flow
from pentaglot_analyzers.languages.granite.spec.operations import JUMPS
from pentaglot_analyzers.languages.granite.syntax.parser import Argument, Instruction, parse_line
from pentaglot_analyzers.syntax.chunks import Chunks
from pentaglot_analyzers.text.source import Position, Source, Span


class Model(BaseModel):
    """A parsed Granite program, with its labels and variables resolved.

    Instructions are numbered in text order. Comments are not among them; broken ones are.
    """

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self.lines = context.caches.units(parse_line).get_all(source.lines)
        self.chunks = Chunks(source.lines, self.lines, parse_line, Chunk, context.caches)
        self.instructions = list(self.chunks.joined(lambda chunk: chunk.instructions))
        self._tested: dict[str, set[str]] = {}

    @lazy
    def line_numbers(self) -> list[int]:
        return [number for number, line in enumerate(self.lines) for _ in line.instructions]

    def indices_of(self, *symbols: str) -> list[int]:
        """The instructions with these symbols. That of a broken one is ""."""
        return sorted(self.chunks.indices(lambda c: chain(*[c.by_symbol.get(each, ()) for each in symbols])))

    def span(self, index: int, part: Argument | None = None) -> Span:
        """The span of an instruction, or of one of its arguments."""
        written: Argument | Instruction = part or self.instructions[index]
        return self.source.span(self.line_numbers[index], written.start, written.end)

    def label_span(self, index: int) -> Span:
        """The label that an instruction defines or jumps to."""
        return self.span(index, self.instructions[index].arguments[0])

    def index_at(self, position: Position) -> int | None:
        first = bisect_left(self.line_numbers, position.line)
        on_line = range(first, first + len(self.lines[position.line].instructions))
        return next((index for index in reversed(on_line) if self.span(index).touches(position)), None)

    @lazy
    def variables(self) -> dict[str, int]:
        """Each variable's number, in order of first mention."""
        names = dict.fromkeys(self.chunks.joined(lambda chunk: chunk.variables))
        return {name: number for number, name in enumerate(names)}

    @lazy
    def first_writes(self) -> dict[str, int]:
        """The instruction that first gives each variable a value."""
        return self.chunks.table(lambda chunk: chunk.first_writes)

    @lazy
    def set_variables(self) -> set[str | None]:
        """The variables that some instruction gives a value without first reading theirs."""
        return set(self.chunks.joined(lambda chunk: chunk.set_variables))

    @lazy
    def zeroed_variables(self) -> set[str | None]:
        """The variables that some `:>` sets to 0."""
        return set(self.chunks.joined(lambda chunk: chunk.zeroed_variables))

    @lazy
    def targets(self) -> set[str]:
        """The labels that are jumped to."""
        return set(self.chunks.joined(lambda chunk: chunk.targets))

    @lazy
    def dropped_variables(self) -> set[str]:
        return {self.instructions[index].arguments[0].text for index in self.indices_of("$")}

    def tested_by(self, symbol: str) -> set[str]:
        """The variables that an operation tests anywhere."""
        if symbol not in self._tested:
            self._tested[symbol] = {
                name for at in self.indices_of(symbol) for name in self.instructions[at].tested
            }
        return self._tested[symbol]

    @lazy
    def labels(self) -> dict[str, int]:
        """The instruction that first defines each label. A broken one counts, if its name can be read."""
        return self.chunks.table(lambda chunk: chunk.labels)

    @lazy
    def flow(self) -> Flow:
        return Flow(
            self.instructions, self.labels, self.variables, self.indices_of(*JUMPS, "", "#", "~", "|")
        )

    @lazy
    def folded(self) -> tuple[Flow, Folds]:
        """The flow between folds, and the folds. An edit leaves most of those solved."""
        wanted = self.chunks.joined(lambda chunk: chunk.foreign_targets)
        folds, branching = fold_program(list(self.chunks.placed()), wanted, len(self.labels))
        return Flow(self.instructions, self.labels, self.variables, branching), folds

    @lazy
    def kinds(self) -> KindFlow:
        return KindFlow(self.flow.graph, bytes([UNSET]) * len(self.variables), self.flow.advance)
