"""The semantic model of a Snowflake program: its instructions, banks and labels."""

from __future__ import annotations

from bisect import bisect_left
from itertools import chain, compress, count

from pentaglot_analyzers.api.model import BaseModel, Context
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.folding import fold_program
from pentaglot_analyzers.languages.snowflake.semantics.chunk import Chunk
from pentaglot_analyzers.languages.snowflake.semantics.flow import Flow
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.syntax.parser import parse_line
from pentaglot_analyzers.syntax.chunks import Chunks
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.text.source import Source, Span


class Model(BaseModel):
    """A parsed Snowflake program, with its banks and labels resolved.

    Instructions are numbered in text order. Dropped lines are not among them.
    """

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self.lines = context.caches.units(parse_line).get_all(source.lines)
        self.chunks = chunks = Chunks(source.lines, self.lines, parse_line, Chunk, context.caches)
        self.line_numbers = list(compress(count(), b"".join([chunk.is_kept for chunk in chunks.all])))
        self.instructions = list(chunks.joined(lambda chunk: chunk.instructions))
        self.opcodes = list(b"".join([chunk.opcodes for chunk in chunks.all]))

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
        return sorted(self.chunks.indices(lambda c: chain(*[c.by_opcode.get(each, ()) for each in opcodes])))

    @lazy
    def flawed_lines(self) -> list[int]:
        return list(compress(count(), b"".join([chunk.is_flawed for chunk in self.chunks.all])))

    @lazy
    def slots(self) -> dict[int, int]:
        """Each bank's slot, numbered in order of first mention."""
        banks = dict.fromkeys(self.chunks.joined(lambda chunk: chunk.banks))
        return {bank: slot for slot, bank in enumerate(banks)}

    @lazy
    def written_banks(self) -> set[int]:
        return set(self.chunks.joined(lambda chunk: chunk.written_banks))

    @lazy
    def labels(self) -> dict[int, int]:
        """The instruction that first defines each label."""
        return self.chunks.table(lambda chunk: chunk.labels)

    @lazy
    def targets(self) -> set[int]:
        """The labels that a `20` jumps to."""
        return set(self.chunks.joined(lambda chunk: chunk.targets))

    @lazy
    def namings(self) -> dict[int, int]:
        """The instruction that first names each bank."""
        return self.chunks.table(lambda chunk: chunk.namings)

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
        return Flow(self.instructions, self.labels, self.indices_of(*op.TESTS, op.JUMP, op.JUMP_TO_BANK))

    @lazy
    def folded_flow(self) -> Flow:
        """The same with a smaller graph, which leaves out folds. An edit leaves most of those solved."""
        wanted = set(self.chunks.joined(lambda chunk: chunk.targets.difference(chunk.labels)))
        for bank in {self.instructions[index].a for index in self.indices_of(op.JUMP_TO_BANK)}:
            if (numbers := self.flow.integers(bank)) is None:
                wanted.update(self.labels)
                break
            wanted |= numbers
        folds, branching = fold_program(list(self.chunks.placed()), wanted, len(self.labels))
        return Flow(self.instructions, self.labels, branching, folds) if folds else self.flow

    def is_unfinished(self) -> bool:
        """A test waits for the instruction that it guards."""
        last = next((line for line in reversed(self.lines) if line.head), None)
        return last is not None and last.opcode in op.TESTS

    def _name_on(self, index: int | None) -> str:
        return "" if index is None else str(self.instructions[index].value or "")
