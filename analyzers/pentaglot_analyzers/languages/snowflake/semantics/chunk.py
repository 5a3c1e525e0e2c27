"""The tables and folds of one chunk of a Snowflake program."""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.labels import first_definitions
from pentaglot_analyzers.flow.folding import Fold, fold_regions
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, Line

Folds = list[tuple[int, Fold[Line, int, tuple[int, int]]]]


class Chunk:
    """Consecutive lines. Instructions count from the first of them. `Model` describes the tables."""

    def __init__(self, lines: list[Line]) -> None:
        self.is_kept = bytes([line.opcode != ABSENT for line in lines])
        self.is_flawed = bytes([bool(line.flaw or line.runs_on) for line in lines])
        self.instructions = kept = [line for line in lines if line.opcode != ABSENT]
        self.opcodes = bytes([instruction.opcode for instruction in kept])
        self.by_opcode: dict[int, list[int]] = {}
        for index, opcode in enumerate(self.opcodes):
            self.by_opcode.setdefault(opcode, []).append(index)
        self.banks = tuple(dict.fromkeys([bank for i in kept for bank in (i.a, i.b) if bank != ABSENT]))
        self.labels = first_definitions((kept[at].number, at) for at in self.by_opcode.get(op.LABEL, ()))
        self.namings = first_definitions((kept[at].a, at) for at in self.by_opcode.get(op.NAME, ()))
        self.targets = {kept[at].number for at in self.by_opcode.get(op.JUMP, ())}
        self._folded: tuple[set[int], tuple[Folds, list[int]]] | None = None

    def __len__(self) -> int:
        return len(self.instructions)

    @lazy
    def given_names(self) -> dict[int, list[object]]:
        """For `01` and for `02`, the name on each such line, or None."""
        return {
            opcode: [self.instructions[at].value for at in self.by_opcode.get(opcode, ())]
            for opcode in (op.LABEL, op.NAME)
        }

    @lazy
    def read_banks(self) -> tuple[int, ...]:
        return tuple(set[int]().union(*[instruction.reads for instruction in self.instructions]))

    @lazy
    def written_banks(self) -> tuple[int, ...]:
        return tuple(set[int]().union(*[instruction.writes for instruction in self.instructions]))

    def folded(self, shared: set[int]) -> tuple[Folds, list[int]]:
        """The folds, and the branches outside them, if the `shared` labels matter to other chunks too."""
        if self._folded is None or self._folded[0] != shared:
            branches: dict[int, Sequence[int] | None] = {}
            for index, instruction in enumerate(self.instructions):
                if instruction.opcode in op.TESTS:
                    branches[index] = (index + 1, index + 2)
                elif instruction.opcode == op.JUMP:
                    label = None if instruction.number in shared else self.labels.get(instruction.number)
                    branches[index] = None if label is None else (label + 1,)
                elif instruction.opcode == op.JUMP_TO_BANK:
                    branches[index] = None
            # A test may end the chunk before, and skip the first instruction here.
            entries = [1, *(self.labels[label] + 1 for label in shared)]
            self._folded = shared, fold_regions(self.instructions, attrgetter("a", "b"), branches, entries)
        return self._folded[1]
