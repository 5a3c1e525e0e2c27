"""Snowflake's data-flow analysis: the kinds of value that each bank may hold at each instruction.

The interpreter relies on it to drop run-time checks, so it must be sound.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.folding import Advance, across_folds
from pentaglot_analyzers.flow.graph import EXIT, FlowGraph
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.languages.snowflake.semantics.chunk import Folds
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.types import ARRAY, AT_EOF, INPUT, NONE, STR, VALUE
from pentaglot_analyzers.languages.snowflake.spec.values import LITERALS, as_integer
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, Line

Operands = list[tuple[int, int] | None]
"""For each instruction, the kinds in its two banks just before it, or None if no run gets there."""


class Flow:
    """The control-flow graph, the writers of each bank, and the analysis over them.

    `branching` are the tests and jumps, except for those in `folds`.
    """

    def __init__(
        self,
        instructions: Sequence[Line],
        labels: Mapping[int, int],
        branching: Sequence[int],
        folds: Folds | None = None,
    ) -> None:
        self._instructions = instructions
        self._labels = labels
        self._branching = branching
        self._folds = folds or []
        self._integers: dict[int, set[int] | None] = {}
        self._retypers: dict[int, set[int]] = {}

    @lazy
    def writers(self) -> dict[int, set[int]]:
        """The instructions that may change each bank."""
        writers = defaultdict(set)
        for index, instruction in enumerate(self._instructions):
            for bank in instruction.writes:
                writers[bank].add(index)
        return dict(writers)

    def integers(self, bank: int) -> set[int] | None:
        """Every value that a bank ever holds, read as an integer, if only literals are stored in it."""
        if bank not in self._integers:
            writers = [self._instructions[index] for index in self.writers.get(bank, ())]
            is_known = all(writer.opcode in LITERALS for writer in writers)
            self._integers[bank] = {as_integer(writer.value) for writer in writers} if is_known else None
        return self._integers[bank]

    @lazy
    def graph(self) -> FlowGraph:
        """After the instructions come the end, then a dispatcher for each set of labels that 21 may go to."""
        instructions, labels, end = self._instructions, self._labels, len(self._instructions)
        branches: dict[int, Sequence[int]] = {end: (EXIT,)}
        dispatchers: dict[int | None, int] = {}
        for index in self._branching:
            instruction = instructions[index]
            if instruction.opcode == op.JUMP_TO_BANK:
                key = None if self.integers(instruction.a) is None else instruction.a
                branches[index] = (index + 1, dispatchers.setdefault(key, end + 1 + len(dispatchers)))
            elif instruction.opcode != op.JUMP:
                branches[index] = (index + 1, min(index + 2, end))
            elif (label := labels.get(instruction.number)) is not None:
                branches[index] = (label + 1,)
        for key, dispatcher in dispatchers.items():
            numbers = labels if key is None else sorted(self.integers(key) or ())
            branches[dispatcher] = [labels[number] + 1 for number in numbers if number in labels]
        return FlowGraph(end + 1 + len(dispatchers), branches)

    def operands(self, slots: Mapping[int, int], initial: bytes = b"") -> Operands:
        """Solves the analysis. `initial` has the kinds in each slot at the start, which are otherwise
        NONE.
        """
        # The extra slot stands for the bank that an instruction does not have.
        slots = {**slots, ABSENT: len(slots)}
        found: Operands = [None] * len(self._instructions)
        advance = across_folds(self._folds, _recorder, self._instructions, slots, found)
        KindFlow(self.graph, initial.ljust(len(slots), bytes([NONE])), advance)
        return found

    def retypers(self, bank: int) -> set[int]:
        """The instructions that put something new in a bank, rather than working on what is there."""
        if bank not in self._retypers:
            writers = self.writers.get(bank, ())
            self._retypers[bank] = {at for at in writers if _retypes(self._instructions[at], bank)}
        return self._retypers[bank]


def _recorder(instructions: Sequence[Line], slots: Mapping[int, int], found: Operands) -> Advance:
    def advance(statements: range, kinds: bytearray) -> None:
        # The solver's last visit to a block has its final kinds, so the last record is the right one.
        index = statements.start
        for instruction in instructions[index : statements.stop]:
            opcode, a, b = instruction.opcode, slots[instruction.a], slots[instruction.b]
            found[index] = _pair(kinds[a], kinds[b])
            index += 1
            if instruction.stores:
                kinds[a] = instruction.stores
            elif opcode == op.COPY:
                kinds[a] = kinds[b]
            elif opcode >= op.PUSH_FIRST:
                kinds[b] = _after_array_operation(opcode, kinds[a], kinds[b])
            elif opcode == op.ADD and kinds[a] & INPUT:
                kinds[a] = kinds[a] & ~INPUT | STR

    return advance


@cache
def _pair(a: int, b: int) -> tuple[int, int]:
    """Folds keep a pair for each instruction, so equal ones are shared."""
    return a, b


def _retypes(instruction: Line, bank: int) -> bool:
    if instruction.opcode in op.PUSHES or instruction.opcode in op.POPS:
        return instruction.b == bank
    return instruction.stores != 0 or instruction.opcode == op.COPY


def _after_array_operation(opcode: int, array: int, other: int) -> int:
    if opcode in op.POPS:
        return other | VALUE
    if opcode not in op.PUSHES:
        return other
    if array == ARRAY:
        return NONE
    return other | (NONE if array & ARRAY else 0) | array & AT_EOF
