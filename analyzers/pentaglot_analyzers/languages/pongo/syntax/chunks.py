"""The summary of a chunk of lines. The whole-program passes merge these, so unchanged lines cost little."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.pongo.syntax.grammar import NAME
from pentaglot_analyzers.languages.pongo.syntax.splitting import STARTS_CHUNK, lines_with
from pentaglot_analyzers.languages.pongo.syntax.statements import ASSIGN, BRANCH, DECLARATIONS, JUMPS, STORE
from pentaglot_analyzers.languages.pongo.syntax.unit import Unit
from pentaglot_analyzers.syntax.cache import Caches, UnitCache
from pentaglot_analyzers.syntax.chunks import chunked


class Chunk:
    """The units of consecutive lines. Rows and the numbers of statements count from its start."""

    def __init__(self, units: list[Unit]) -> None:
        self.units = units
        self.counts = [len(unit.statements) for unit in units]
        self.statements = [statement for unit in units for statement in unit.statements]
        self.problems = [(row, problem) for row, unit in enumerate(units) for problem in unit.problems]
        self._groups: dict[tuple[str, ...], tuple[list[int], list[str]]] = {}

    def group(self, kinds: tuple[str, ...]) -> tuple[list[int], list[str]]:
        """The numbers and the names of the statements of these kinds."""
        if kinds not in self._groups:
            numbers = [index for index, statement in enumerate(self.statements) if statement.kind in kinds]
            self._groups[kinds] = numbers, [self.statements[index].name for index in numbers]
        return self._groups[kinds]

    @lazy
    def variables(self) -> tuple[str, ...]:
        return _distinct(statement.variables for statement in self.statements)

    @lazy
    def reads(self) -> tuple[str, ...]:
        return _distinct(statement.reads for statement in self.statements)

    @lazy
    def varying(self) -> set[str]:
        """The variables that it changes, or declares as anything but a constant."""
        declared = (s.name for s in self.statements if s.kind in DECLARATIONS and s.stored_constant is None)
        return {*self.group((ASSIGN, STORE))[1], *declared}

    @lazy
    def unmasked(self) -> set[str]:
        """The shorts that it gives a value other than 0 which is not the result of `&` or `%`."""
        given = (s for s in self.statements if s.kind in ("short", ASSIGN))
        return {s.name for s in given if s.value and s.value.exact != 0 and s.value.kind not in ("&", "%")}

    @lazy
    def tested(self) -> tuple[list[str], list[str]]:
        """The names that are a whole condition, and those that are part of one."""
        whole: list[str] = []
        part: list[str] = []
        for branch in map(self.statements.__getitem__, self.group((BRANCH,))[0]):
            (whole if branch.value and branch.value.kind == NAME else part).extend(branch.reads)
        return whole, part

    @lazy
    def outside_variables(self) -> set[str]:
        """The variables that it uses and does not declare."""
        return set(self.variables).difference(self.group(DECLARATIONS)[1])

    @lazy
    def outside_targets(self) -> set[str]:
        """The labels that it jumps to and does not define."""
        return set(self.group(JUMPS)[1]).difference(self.group(("lbl",))[1])

    @lazy
    def numbered_labels(self) -> list[str]:
        """The labels that are given a value."""
        return [s.name for s in self.statements if s.kind == "lbl" and s.value is not None]


def chunks_of(
    texts: Sequence[str], traits: bytes, parse: Callable[[str], Unit], caches: Caches
) -> list[Chunk]:
    """The chunks of a file, given what `unit_texts` says of its lines."""
    units = caches.units(parse)

    def summarise(key: tuple[str, ...]) -> Chunk:
        return Chunk(list(map(units.get, key)))

    keys = list(map(tuple, chunked(texts, lines_with(STARTS_CHUNK, traits))))
    chunks = caches.kept((Chunk, parse), lambda: UnitCache(summarise)).get_all(keys)
    units.keep_only(texts)
    return chunks


def _distinct(groups: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(chain.from_iterable(groups)))
