"""The semantic model of a Pongo program: its dialect, statements, labels and variables."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate, chain

from pentaglot_analyzers.api.model import BaseModel, Context, Evidence
from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.diagnostics.labels import first_definitions
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, CLASSIC
from pentaglot_analyzers.languages.pongo.syntax.chunks import Chunk, chunks_of
from pentaglot_analyzers.languages.pongo.syntax.dialects import B1_ONLY_RULES
from pentaglot_analyzers.languages.pongo.syntax.expressions import BITS
from pentaglot_analyzers.languages.pongo.syntax.parser import parse_b1, parse_classic
from pentaglot_analyzers.languages.pongo.syntax.splitting import (
    B1_WORDS,
    CLASSIC_WORDS,
    dialect_word,
    unit_texts,
)
from pentaglot_analyzers.languages.pongo.syntax.statements import BUFF, DECLARATIONS, LABEL, SHORT, Statement
from pentaglot_analyzers.languages.pongo.syntax.unit import Unit
from pentaglot_analyzers.syntax.relocate import HasRange, relocate_diagnostic, relocate_span
from pentaglot_analyzers.text.source import Position, Source, Span


class Model(BaseModel):
    """A parsed Pongo program, with its dialect detected and its names resolved.

    Statements are numbered in text order, broken ones too. `units` has one entry for each line.
    """

    def __init__(self, source: Source, context: Context) -> None:
        super().__init__(source, context)
        self._texts, self.traits = unit_texts(source.lines, context.caches)
        stated = context.dialect or _dialect_by_words(self.traits)
        self.is_dialect_stated = stated is not None
        self._dialect = stated or (CLASSIC if _line_needing_b1(self._parse(CLASSIC)) is None else B1)
        self.chunks = self._parse(self._dialect)
        self.units: list[Unit] = []
        self.statements: list[Statement] = []
        # Each chunk with the number of its first statement, and the line where each starts.
        self.placed_chunks: list[tuple[Chunk, int]] = []
        self.chunk_lines: list[int] = []
        for chunk in self.chunks:
            self.placed_chunks.append((chunk, len(self.statements)))
            self.chunk_lines.append(len(self.units))
            self.units += chunk.units
            self.statements += chunk.statements
        self._possible_kinds: dict[str, int] = {}

    def _parse(self, dialect: str) -> list[Chunk]:
        parse = parse_b1 if dialect == B1 else parse_classic
        return chunks_of(self._texts, self.traits, parse, self.context.caches)

    @lazy
    def _first_statements(self) -> list[int]:
        return list(accumulate(chain.from_iterable([chunk.counts for chunk in self.chunks]), initial=0))

    @property
    def dialect(self) -> str:
        return self._dialect

    def dialect_evidence(self) -> Evidence | None:
        for words in (CLASSIC_WORDS, B1_WORDS):
            for first, bits in enumerate(self.traits):
                if bits & words:
                    below, word = dialect_word(self._texts[first])
                    return Evidence(first + below, word)
        line = _line_needing_b1(self._parse(CLASSIC))
        return None if line is None else Evidence(line)

    def _line_of(self, index: int) -> int:
        return bisect_right(self._first_statements, index) - 1

    def unit_of(self, index: int) -> Unit:
        return self.units[self._line_of(index)]

    def span(self, index: int, part: HasRange | None = None) -> Span:
        """The span of a statement, or of something in it."""
        line = self._line_of(index)
        return relocate_span(self.units[line].span(part or self.statements[index]), self.source, line)

    def subject_span(self, index: int) -> Span:
        return self.span(index, self.statements[index].subject)

    def unit_line(self, line: int) -> int:
        """The first line of the unit that holds a line."""
        first = next((number for number in range(line, 0, -1) if self._texts[number]), 0)
        return first if first + self._texts[first].count("\n") >= line else line

    def locate(self, position: Position) -> tuple[int, int]:
        """The first line of the unit at a position, and the offset into that unit's text."""
        line = self.unit_line(position.line)
        return line, self.units[line].source.offset(Position(position.line - line, position.column))

    def statements_from(self, line: int) -> range:
        """The statements of the unit that starts on a line."""
        return range(self._first_statements[line], self._first_statements[line + 1])

    def numbers_of(self, *kinds: str) -> list[int]:
        """The numbers of the statements of these kinds, in text order."""
        return [first + index for chunk, first in self.placed_chunks for index in chunk.group(kinds)[0]]

    def names_of(self, *kinds: str) -> list[str]:
        """The names of the same statements."""
        return list(chain.from_iterable([chunk.group(kinds)[1] for chunk in self.chunks]))

    def of_kind(self, *kinds: str) -> list[tuple[int, Statement]]:
        """The statements of these kinds with their numbers, in text order."""
        numbers = self.numbers_of(*kinds)
        return list(zip(numbers, map(self.statements.__getitem__, numbers), strict=True))

    @lazy
    def labels(self) -> dict[str, int]:
        """The statement that first declares each label."""
        return first_definitions(zip(self.names_of("lbl"), self.numbers_of("lbl"), strict=True))

    @lazy
    def declarations(self) -> dict[str, list[int]]:
        """The statements that declare each variable."""
        declarations: dict[str, list[int]] = {}
        for name, index in zip(self.names_of(*DECLARATIONS), self.numbers_of(*DECLARATIONS), strict=True):
            declarations.setdefault(name, []).append(index)
        return declarations

    @lazy
    def variables(self) -> dict[str, int]:
        """A number for each name that stands where a variable may, declared or not."""
        names = dict.fromkeys(chain.from_iterable([chunk.variables for chunk in self.chunks]))
        return dict(zip(names, range(len(names)), strict=True))

    def is_constant(self, name: str) -> bool:
        """Whether a name that stands where a variable may is a label, as it can be in b1."""
        return self._dialect == B1 and name in self.labels

    def possible_kinds(self, name: str) -> int:
        """What a name can be whenever it exists."""
        if self.is_constant(name):
            return LABEL
        if name not in self._possible_kinds:
            kinds = {self.statements[index].kind for index in self.declarations.get(name, ())}
            self._possible_kinds[name] = SHORT * ("short" in kinds) | BUFF * ("buff" in kinds)
        return self._possible_kinds[name]

    def given_value(self, label: str) -> int | None:
        """The `n` of `lbl label = n;`."""
        value = self.statements[self.labels[label]].value
        return None if value is None or value.exact is None else max(value.exact, 0)

    def label_value(self, label: str) -> int:
        given = self.given_value(label)
        return wrap(self.labels[label], BITS) if given is None else given

    def destination(self, label: str) -> int:
        """The statement that a jump runs next. The number of statements stands for the end."""
        if self._dialect == CLASSIC:
            return self.labels[label]
        given = self.given_value(label)
        return min((self.labels[label] if given is None else given) + 1, len(self.statements))

    @lazy
    def problems(self) -> list[Diagnostic]:
        """The parser's errors and warnings, relocated from their units to the file."""
        return [
            relocate_diagnostic(problem, self.source, line + row)
            for chunk, line in zip(self.chunks, self.chunk_lines, strict=True)
            for row, problem in chunk.problems
        ]

    def is_unfinished(self) -> bool:
        return bool(self.statements) and self.unit_of(len(self.statements) - 1).is_unfinished


def _dialect_by_words(traits: bytes) -> str | None:
    present = [bits for bits in range(256) if bits in traits]
    if any(bits & CLASSIC_WORDS for bits in present):
        return CLASSIC
    return B1 if any(bits & B1_WORDS for bits in present) else None


def _line_needing_b1(chunks: list[Chunk]) -> int | None:
    """Where a classic parse has a statement that only b1 allows, or reads a label as a value.

    Statements are judged one by one, so that a half-typed one does not change the dialect of the others.
    """
    line = 0
    for chunk in chunks:
        for row, problem in chunk.problems:
            if problem.rule in B1_ONLY_RULES:
                return line + row + problem.span.line
        line += len(chunk.units)
    labels = {name for chunk in chunks for name in chunk.group(("lbl",))[1]}
    labels.difference_update(*[chunk.group(("short",))[1] for chunk in chunks])
    if all(labels.isdisjoint(chunk.reads) for chunk in chunks):
        return None
    units = chain.from_iterable(chunk.units for chunk in chunks)
    return next(n for n, unit in enumerate(units) for s in unit.statements if not labels.isdisjoint(s.reads))
