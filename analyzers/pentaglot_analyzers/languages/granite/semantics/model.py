"""The semantic model of a Granite program: its instructions, labels and variables."""

from __future__ import annotations

from bisect import bisect_left
from itertools import chain

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.labels import first_definitions
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.languages.granite.semantics.flow import UNSET, Flow
from pentaglot_analyzers.languages.granite.spec.operations import Use
from pentaglot_analyzers.languages.granite.syntax.parser import Argument, Instruction, parse_line
from pentaglot_analyzers.text.source import Position, Source, Span


class Model(BaseModel):
    """A parsed Granite program, with its labels and variables resolved.

    Instructions are numbered in text order. Comments are not among them; broken ones are.
    """

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self.lines = context.caches.units(parse_line).get_all(source.lines)
        self.instructions = [instruction for line in self.lines for instruction in line.instructions]
        self.line_numbers = [number for number, line in enumerate(self.lines) for _ in line.instructions]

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
        names = dict.fromkeys(chain.from_iterable([line.variables for line in self.lines]))
        return {name: number for number, name in enumerate(names)}

    @lazy
    def first_writes(self) -> dict[str, int]:
        """The instruction that first gives each variable a value."""
        return first_definitions((i.writes, index) for index, i in enumerate(self.instructions) if i.writes)

    @lazy
    def set_variables(self) -> set[str | None]:
        """The variables that some instruction gives a value without first reading theirs."""
        return {i.writes for i in self.instructions if i.writes not in i.reads}

    @lazy
    def zeroed_variables(self) -> set[str | None]:
        """The variables that some `:>` sets to 0."""
        return {instruction.writes for instruction in self.instructions if instruction.stores_zero}

    @lazy
    def tests(self) -> dict[str, set[str]]:
        """The symbols of the operations that test each variable."""
        tests: dict[str, set[str]] = {}
        for instruction in self.instructions:
            for name in instruction.tested:
                tests.setdefault(name, set()).add(instruction.symbol)
        return tests

    @lazy
    def labels(self) -> dict[str, int]:
        """The instruction that first defines each label. A broken one counts, if its name can be read."""
        return first_definitions(
            (i.arguments[0].text, index)
            for index, i in enumerate(self.instructions)
            if i.symbol == "@" or (i.problem and any(a.use is Use.LABEL for a in i.arguments))
        )

    @lazy
    def flow(self) -> Flow:
        return Flow(self.instructions, self.labels, self.variables)

    @lazy
    def kinds(self) -> KindFlow:
        return KindFlow(self.flow.graph, bytes([UNSET]) * len(self.variables), self.flow.advance)
