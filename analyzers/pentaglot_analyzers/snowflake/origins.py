"""Answers about one bank at one instruction, found by looking back, without solving the whole program."""

from __future__ import annotations

from pentaglot_analyzers.flow.graph import EXIT
from pentaglot_analyzers.snowflake import instructions as op
from pentaglot_analyzers.snowflake.model import Model
from pentaglot_analyzers.snowflake.types import NONE, TYPES, VALUE
from pentaglot_analyzers.snowflake.values import LITERALS, READ_AS, Value

_MOST_COPIES = 8
_MOST_ORIGINS = 32


def type_origins(model: Model, index: int, bank: int) -> set[int]:
    """The instructions that may have given a bank its type, or taken its value, with EXIT for the start."""
    candidates = model.flow.retypers(bank)
    if not candidates:
        return {EXIT}
    return model.flow.graph.last_before(index, candidates.__contains__) or candidates


def kinds_before(model: Model, index: int, bank: int) -> int:
    """What a bank holds, for a reader: array instructions are taken to succeed."""
    return _kinds_from(model, type_origins(model, index, bank))


def kinds_after(model: Model, index: int, bank: int) -> int:
    if index in model.flow.retypers(bank):
        return _kinds_from(model, {index})
    return kinds_before(model, index, bank)


def _kinds_from(model: Model, origins: set[int]) -> int:
    kinds = 0
    pending, copies = list(origins), set[int]()
    while pending:
        origin = pending.pop()
        if origin == EXIT or (instruction := model.instructions[origin]).opcode in op.PUSHES:
            kinds |= NONE
        elif instruction.opcode != op.COPY or len(copies) == _MOST_COPIES:
            kinds |= instruction.stores or VALUE
        elif origin not in copies:
            copies.add(origin)
            pending += type_origins(model, origin, instruction.b)
    return kinds


def known_values(model: Model, index: int, bank: int) -> list[Value | None] | None:
    """Every value that a bank can hold just before an instruction, if literals decide them all."""
    return _Tracer(model).before(index, bank)


class _Tracer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._visits = 0

    def before(self, index: int, bank: int) -> list[Value | None] | None:
        origins = self._model.flow.origins(index, bank)
        if not origins or len(origins) > _MOST_ORIGINS:
            return None
        values: list[Value | None] = []
        for origin in sorted(origins):
            left = self._left_by(origin)
            if left is None:
                return None
            values += left
        return values

    def _left_by(self, origin: int) -> list[Value | None] | None:
        self._visits += 1
        if self._visits > _MOST_ORIGINS:
            return None
        if origin == EXIT:
            return [None]
        instruction = self._model.instructions[origin]
        if instruction.opcode in LITERALS or instruction.opcode == op.DELETE:
            return [instruction.value]
        if instruction.opcode == op.NEW_ARRAY:
            return [[]]
        if instruction.opcode == op.COPY:
            return self.before(origin, instruction.b)
        if instruction.opcode == op.CONVERT and (values := self.before(origin, instruction.a)):
            return list(map(READ_AS[TYPES[instruction.number].python], values))
        return None
