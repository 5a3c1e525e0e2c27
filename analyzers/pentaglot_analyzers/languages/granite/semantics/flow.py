"""What each variable may hold at each instruction. The interpreter relies on this being sound."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.graph import EXIT, FlowGraph, components
from pentaglot_analyzers.languages.granite.spec.operations import JUMPS, Use
from pentaglot_analyzers.languages.granite.syntax.parser import Instruction

UNSET = 1
# Unset unless a subroutine or a broken line has set it, which is too doubtful to warn about.
DOUBTFUL = 2
INTEGER = 4
STRING = 8
ANY_VALUE = INTEGER | STRING

_INTEGER_RESULTS = frozenset("^vasmd&")


def resume_index(instructions: Sequence[Instruction], push: int) -> int:
    """Where `:|` comes back to for the `:#` at `push`."""
    calls = push + 1 < len(instructions) and instructions[push + 1].symbol in JUMPS
    return push + 2 if calls else push + 1


class Flow:
    """Each `:#` also leads to an extra statement that stands for the whole call, and on to its return place.

    That keeps one caller's variables from leaking to another through a shared subroutine.
    """

    def __init__(
        self, instructions: Sequence[Instruction], labels: Mapping[str, int], variables: Mapping[str, int]
    ) -> None:
        self._instructions = instructions
        self._variables = variables
        self.pushes: list[int] = []
        count = len(instructions)
        branches: dict[int, Sequence[int]] = {count: (EXIT,)}
        for index, instruction in enumerate(instructions):
            symbol = instruction.symbol
            if symbol in JUMPS or (not symbol and _is_jump(instruction)):
                target = labels.get(instruction.arguments[0].text)
                if target is not None:
                    branches[index] = (target,) if symbol == "<" else (index + 1, target)
            elif symbol == "#":
                self.pushes.append(index)
                call = count + len(self.pushes)
                branches[index] = (index + 1, call)
                branches[call] = (resume_index(instructions, index),)
            elif symbol == "~" or symbol == "|":
                branches[index] = (EXIT,)
        self.graph = FlowGraph(count + 1 + len(self.pushes), branches)

    def advance(self, statements: range, kinds: bytearray) -> None:
        if statements.start > len(self._instructions):
            if statements:
                self._skip_call(self.pushes[statements.start - len(self._instructions) - 1], kinds)
            return
        for instruction in self._instructions[statements.start : statements.stop]:
            self.step(instruction, kinds)

    def step(self, instruction: Instruction, kinds: bytearray) -> None:
        variables = self._variables
        for name in instruction.reads:
            # A run gets past a read only with a value, so one mistake is reported once.
            number = variables[name]
            kinds[number] = kinds[number] & ANY_VALUE or ANY_VALUE
        if instruction.writes is not None:
            copied = instruction.symbol == "%"
            kind = kinds[variables[instruction.reads[0]]] if copied else result_kinds(instruction)
            kinds[variables[instruction.writes]] = kind
        elif instruction.symbol == "$":
            kinds[variables[instruction.arguments[0].text]] = UNSET
        elif instruction.problem:
            kinds[:] = bytes([DOUBTFUL | ANY_VALUE]) * len(kinds)

    def _skip_call(self, push: int, kinds: bytearray) -> None:
        first, written = self._written_from[self.graph.block_of(push + 1)]
        count = (written.bit_length() + 7) // 8
        before, unset = int.from_bytes(kinds[first : first + count], "little"), _repeated(UNSET, count)
        doubted = before & written & unset
        after = (before ^ doubted) | doubted << 1 | written & ~unset
        kinds[first : first + count] = after.to_bytes(count, "little")

    @lazy
    def _written_from(self) -> dict[int, _Written]:
        """For each block in a call, what it or any block after it may store."""
        graph = self.graph
        written: dict[int, _Written] = {}
        called = (graph.block_of(push + 1) for push in self.pushes)
        for loop in reversed(components(called, graph.successors.__getitem__)):
            later = [
                written[after] for block in loop for after in graph.successors[block] if after in written
            ]
            own = [part for block in loop for part in self._written_in(graph.blocks[block])]
            written.update(dict.fromkeys(loop, _merged(later + own)))
        return written

    def _written_in(self, statements: range) -> Iterator[_Written]:
        for instruction in self._instructions[statements.start : statements.stop]:
            if instruction.writes is not None:
                yield _Written(self._variables[instruction.writes], UNSET | result_kinds(instruction))
            elif instruction.symbol == "$":
                yield _Written(self._variables[instruction.arguments[0].text], DOUBTFUL)
            elif instruction.problem:
                yield _Written(0, _repeated(UNSET | ANY_VALUE, len(self._variables)))


class _Written(NamedTuple):
    """A byte of kinds for each variable from `first` on. UNSET marks one that may be given a value."""

    first: int
    kinds: int


def _merged(parts: Sequence[_Written]) -> _Written:
    parts = [part for part in parts if part.kinds]
    if len(parts) == 1:
        return parts[0]
    first = min((part.first for part in parts), default=0)
    return _Written(first, reduce(or_, (part.kinds << 8 * (part.first - first) for part in parts), 0))


def _repeated(kinds: int, count: int) -> int:
    return int.from_bytes(bytes([kinds]) * count)


def _is_jump(instruction: Instruction) -> bool:
    return bool(instruction.arguments) and instruction.arguments[0].use is Use.TARGET


def result_kinds(instruction: Instruction) -> int:
    if instruction.symbol == ">":
        return INTEGER if isinstance(instruction.arguments[0].literal, int) else STRING
    return INTEGER if instruction.symbol in _INTEGER_RESULTS else ANY_VALUE
