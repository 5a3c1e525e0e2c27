"""The semantic model of a Snowflake program: its instructions, banks and labels."""

from __future__ import annotations

from bisect import bisect_left
from itertools import chain

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.labels import first_definitions
from pentaglot_analyzers.languages.snowflake.semantics.flow import Flow
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, parse_line
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.text.source import Source, Span


class Model(BaseModel):
    """A parsed Snowflake program, with its banks and labels resolved.

    Instructions are numbered in text order. Dropped lines are not among them.
    """

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self.lines = lines = context.caches.units(parse_line).get_all(source.lines)
        self.line_numbers = [number for number, line in enumerate(lines) if line.opcode != ABSENT]
        self.instructions = list(map(lines.__getitem__, self.line_numbers))
        self.opcodes = [instruction.opcode for instruction in self.instructions]

    def span(self, index: int, token: Token | None = None) -> Span:
        """The span of an instruction, or of one of its tokens."""
        return self.span_on(self.line_numbers[index], token)

    def span_on(self, number: int, token: Token | None = None) -> Span:
        """The span of a line's code, or of one of its tokens."""
        if token is not None:
            return self.source.span(number, token.start, token.end)
        line = self.lines[number]
        return self.source.span(number, line.head.start if line.head else 0, line.end)

    def index_from(self, line: int) -> int:
        """The first instruction on or after a line."""
        return bisect_left(self.line_numbers, line)

    def indices_of(self, *opcodes: int) -> list[int]:
        return sorted(chain.from_iterable(self._by_opcode[opcode] for opcode in opcodes))

    @lazy
    def _by_opcode(self) -> dict[int, list[int]]:
        indices: dict[int, list[int]] = {opcode: [] for opcode in op.OPERATIONS}
        for index, opcode in enumerate(self.opcodes):
            indices[opcode].append(index)
        return indices

    @lazy
    def flawed_lines(self) -> list[int]:
        return [number for number, line in enumerate(self.lines) if line.flaw or line.runs_on]

    @lazy
    def slots(self) -> dict[int, int]:
        """Each bank's slot, numbered in order of first mention."""
        banks = dict.fromkeys([bank for i in self.instructions for bank in (i.a, i.b)])
        banks.pop(ABSENT, None)
        return {bank: slot for slot, bank in enumerate(banks)}

    @lazy
    def labels(self) -> dict[int, int]:
        """The instruction that first defines each label."""
        return first_definitions((self.instructions[i].number, i) for i in self.indices_of(op.LABEL))

    @lazy
    def namings(self) -> dict[int, int]:
        """The instruction that first names each bank."""
        return first_definitions((self.instructions[i].a, i) for i in self.indices_of(op.NAME))

    def bank_name(self, bank: int) -> str:
        """A bank as the listing shows it."""
        return self._name_on(self.namings.get(bank)) or f"@{bank:02}"

    def label_name(self, label: int) -> str:
        """A label as the listing shows it."""
        return self._name_on(self.labels.get(label)) or f":{label:02}"

    @lazy
    def banks_by_name(self) -> dict[str, int]:
        return {self.bank_name(bank): bank for bank in reversed(self.namings)}

    @lazy
    def labels_by_name(self) -> dict[str, int]:
        return {self.label_name(label): label for label in reversed(self.labels)}

    @lazy
    def flow(self) -> Flow:
        return Flow(self.instructions, self.labels, self._by_opcode)

    def is_unfinished(self) -> bool:
        """A test waits for the instruction that it guards."""
        last = next((line for line in reversed(self.lines) if line.head), None)
        return last is not None and last.opcode in op.TESTS

    def _name_on(self, index: int | None) -> str:
        return "" if index is None else str(self.instructions[index].value or "")
