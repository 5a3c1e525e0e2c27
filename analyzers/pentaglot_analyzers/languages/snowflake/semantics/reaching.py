"""Reaching definitions on demand, found by a backward search without solving the whole program."""

from __future__ import annotations

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.graph import EXIT
from pentaglot_analyzers.flow.lookback import Lookback
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.types import NONE, TYPES, VALUE
from pentaglot_analyzers.languages.snowflake.spec.values import LITERALS, READ_AS, Value

_MOST_COPIES = 8
_MOST_DEFINITIONS = 32


class ReachingDefinitions:
    """Queries about one bank at one instruction. They share one search budget."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._answered: dict[int, dict[int, set[int] | None]] = {}
        self._visits = 0

    @lazy
    def _lookback(self) -> Lookback:
        return Lookback(self._model.flow.graph)

    def of_type(self, index: int, bank: int) -> set[int]:
        """The instructions that may have given a bank its type, or taken its value; EXIT is the start."""
        candidates = self._model.flow.retypers(bank)
        if not candidates:
            return {EXIT}
        return self._lookback.last_before(index, candidates.__contains__) or candidates

    def kinds_before(self, index: int, bank: int) -> int:
        """What a bank holds, for a reader: array instructions are taken to succeed."""
        return self._kinds_from(self.of_type(index, bank))

    def kinds_after(self, index: int, bank: int) -> int:
        if index in self._model.flow.retypers(bank):
            return self._kinds_from({index})
        return self.kinds_before(index, bank)

    def _kinds_from(self, sites: set[int]) -> int:
        kinds = 0
        pending, copies = list(sites), set[int]()
        while pending:
            site = pending.pop()
            if site == EXIT or (instruction := self._model.instructions[site]).opcode in op.PUSHES:
                kinds |= NONE
            elif instruction.opcode != op.COPY or len(copies) == _MOST_COPIES:
                kinds |= instruction.stores or VALUE
            elif site not in copies:
                copies.add(site)
                pending += self.of_type(site, instruction.b)
        return kinds

    def known_values(self, index: int, bank: int) -> list[Value | None] | None:
        """Every value that a bank can hold just before an instruction, if literals decide them all."""
        self._visits = 0
        return self._values_before(index, bank)

    def _of_value(self, index: int, bank: int) -> set[int] | None:
        """The instructions that last changed a bank, with EXIT for the start. None if they are far away."""
        writers, answered = self._model.flow.writers.get(bank, set()), self._answered.setdefault(bank, {})
        if index not in answered:
            # Stopping where the same was asked before keeps many questions about one bank cheap.
            stops = self._lookback.last_before(index, lambda at: at in writers or at in answered)
            parts = [{stop} if stop in writers else answered.get(stop, {EXIT}) for stop in stops or ()]
            is_known = stops is not None and None not in parts
            answered[index] = set[int]().union(*filter(None, parts)) if is_known else None
        return answered[index]

    def _values_before(self, index: int, bank: int) -> list[Value | None] | None:
        sites = self._of_value(index, bank)
        if not sites or len(sites) > _MOST_DEFINITIONS:
            return None
        values: list[Value | None] = []
        for site in sorted(sites):
            left = self._left_by(site)
            if left is None:
                return None
            values += left
        return values

    def _left_by(self, site: int) -> list[Value | None] | None:
        self._visits += 1
        if self._visits > _MOST_DEFINITIONS:
            return None
        if site == EXIT:
            return [None]
        instruction = self._model.instructions[site]
        if instruction.opcode in LITERALS or instruction.opcode == op.DELETE:
            return [instruction.value]
        if instruction.opcode == op.NEW_ARRAY:
            return [[]]
        if instruction.opcode == op.COPY:
            return self._values_before(site, instruction.b)
        if instruction.opcode == op.CONVERT and (values := self._values_before(site, instruction.a)):
            return list(map(READ_AS[TYPES[instruction.number].python], values))
        return None
