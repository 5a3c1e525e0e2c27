"""The tables and folds of one chunk of a Granite program."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.labels import first_definitions
from pentaglot_analyzers.flow.folding import Fold, fold_regions
from pentaglot_analyzers.languages.granite.spec.operations import JUMPS, Use
from pentaglot_analyzers.languages.granite.syntax.parser import Instruction, Line

Folds = list[tuple[int, Fold[Instruction, str, tuple[int, ...]]]]


class Chunk:
    """Consecutive lines. Instructions count from the first of them. `Model` describes the tables."""

    def __init__(self, lines: list[Line]) -> None:
        self.instructions = [instruction for line in lines for instruction in line.instructions]
        self.variables = tuple(dict.fromkeys([name for line in lines for name in line.variables]))
        self.by_symbol: dict[str, list[int]] = {}
        for index, instruction in enumerate(self.instructions):
            self.by_symbol.setdefault(instruction.symbol, []).append(index)
        self.labels = first_definitions(
            (i.arguments[0].text, index)
            for index, i in enumerate(self.instructions)
            if i.symbol == "@" or (i.problem and any(a.use is Use.LABEL for a in i.arguments))
        )
        self.targets = tuple({i.arguments[0].text for i in self.instructions if i.symbol in JUMPS})
        self._folded: tuple[set[str], tuple[Folds, list[int]]] | None = None

    def __len__(self) -> int:
        return len(self.instructions)

    @lazy
    def first_writes(self) -> dict[str, int]:
        return first_definitions((i.writes, index) for index, i in enumerate(self.instructions) if i.writes)

    @lazy
    def set_variables(self) -> tuple[str | None, ...]:
        return tuple({i.writes for i in self.instructions if i.writes not in i.reads})

    @lazy
    def zeroed_variables(self) -> tuple[str | None, ...]:
        return tuple({i.writes for i in self.instructions if i.stores_zero})

    @lazy
    def read_variables(self) -> tuple[str, ...]:
        probed = [i.arguments[0].text for i in self.instructions if i.symbol == "&"]
        return tuple(set(probed).union(*[i.reads for i in self.instructions]))

    @lazy
    def texts(self) -> list[int]:
        """The instructions that store a text."""
        stores = self.by_symbol.get(">", ())
        return [index for index in stores if isinstance(self.instructions[index].arguments[0].literal, str)]

    @lazy
    def foreign_targets(self) -> set[str]:
        """The labels of other chunks that this one wants. Broken jumps are never folded, so theirs count."""
        broken = (self.instructions[index] for index in self.by_symbol.get("", ()))
        wanted = {a.text for instruction in broken for a in instruction.arguments if a.use is Use.TARGET}
        return wanted | set(self.targets).difference(self.labels)

    def folded(self, shared: set[str]) -> tuple[Folds, list[int]]:
        """The folds, and the branches outside them, if the `shared` labels matter to other chunks too."""
        if self._folded is None or self._folded[0] != shared:
            branches: dict[int, Sequence[int] | None] = {}
            # A call may end the chunk before, and come back to the second instruction here.
            entries = [1, *(self.labels[label] for label in shared)]
            for index, instruction in enumerate(self.instructions):
                symbol = instruction.symbol
                if symbol in JUMPS:
                    label = instruction.arguments[0].text
                    target = None if label in shared else self.labels.get(label)
                    if target is None:
                        branches[index] = None
                    else:
                        branches[index] = (target,) if symbol == "<" else (index + 1, target)
                elif symbol in ("", "#", "~", "|"):
                    branches[index] = None
                    # A broken instruction may change any variable, not only a fold's.
                    entries.append(index + 2 if symbol == "#" else index)
            self._folded = shared, fold_regions(self.instructions, _variables, branches, entries)
        return self._folded[1]


def _variables(instruction: Instruction) -> list[str]:
    return [argument.text for argument in instruction.arguments if argument.is_variable]
