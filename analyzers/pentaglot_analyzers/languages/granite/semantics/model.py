"""A Granite program's instructions, labels and variables."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import (
    SuggestionBudget,
    creating_label,
    duplicate_label,
    undefined_label,
)
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.languages.granite.semantics.flow import Flow
from pentaglot_analyzers.languages.granite.spec import rules
from pentaglot_analyzers.languages.granite.spec.operations import JUMPS, Use
from pentaglot_analyzers.languages.granite.syntax.parser import Argument, Instruction, read_line
from pentaglot_analyzers.text.source import Position, Source, Span


class Model(BaseModel):
    """Instructions are numbered in text order. Comments are not among them; broken ones are."""

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self.lines = context.caches.units(read_line).get_all(source.lines)
        self.instructions = [instruction for line in self.lines for instruction in line.instructions]
        self.line_numbers = [number for number, line in enumerate(self.lines) for _ in line.instructions]

    def span(self, index: int, part: Argument | None = None) -> Span:
        """The place of an instruction, or of one of its arguments."""
        written: Argument | Instruction = part or self.instructions[index]
        return self.source.span(self.line_numbers[index], written.start, written.end)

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
    def written_variables(self) -> set[str]:
        return {instruction.writes for instruction in self.instructions if instruction.writes}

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
        """The instruction that first defines each label."""
        labels: dict[str, int] = {}
        for index, instruction in enumerate(self.instructions):
            is_label = instruction.symbol == "@" or (
                instruction.problem and any(a.use is Use.LABEL for a in instruction.arguments)
            )
            if is_label:
                labels.setdefault(instruction.arguments[0].text, index)
        return labels

    @lazy
    def flow(self) -> Flow:
        return Flow(self.instructions, self.labels, self.variables)

    @lazy
    def kinds(self) -> KindFlow:
        return self.flow.solve()

    def compile_errors(self) -> Iterator[Diagnostic]:
        broken_line, suggestions = None, SuggestionBudget()
        for index, instruction in enumerate(self.instructions):
            if instruction.problem:
                # What follows a broken operation on its line is usually the rest of the same mistake.
                if self.line_numbers[index] != broken_line:
                    span = self.span(index)
                    yield _pasted_cause(span) or rules.SYNTAX_ERROR.at(span, instruction.problem)
                broken_line = self.line_numbers[index]
            elif instruction.symbol == "@":
                name = instruction.arguments[0]
                if (first := self.labels[name.text]) != index:
                    earlier = self.span(first, self.instructions[first].arguments[0])
                    yield duplicate_label(self.span(index, name), name.text, earlier, Severity.ERROR)
            elif instruction.symbol in JUMPS and instruction.arguments[0].text not in self.labels:
                yield self._undefined_label(self.span(index, instruction.arguments[0]), suggestions)

    def _undefined_label(self, span: Span, suggestions: SuggestionBudget) -> Diagnostic:
        from pentaglot_analyzers.languages.granite.syntax.confusables import pasted_name

        if pasted := pasted_name(span, self.labels):
            return pasted
        definition = f":@{span.text}"
        found = suggestions.suggesting(undefined_label(span, span.text, definition), self.labels.keys)
        return creating_label(found, quote(span.text), definition)


def _pasted_cause(span: Span) -> Diagnostic | None:
    from pentaglot_analyzers.languages.granite.syntax.confusables import pasted_operation

    return pasted_operation(span)
