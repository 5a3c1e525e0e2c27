"""Granite's data-flow analysis: the kinds of value that each variable may hold at each instruction.

The interpreter relies on it to drop run-time checks, so it must be sound.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.folding import Advance, across_folds
from pentaglot_analyzers.flow.graph import EXIT, FlowGraph, components
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.languages.granite.semantics.chunk import Folds
from pentaglot_analyzers.languages.granite.spec.operations import JUMPS, Use
from pentaglot_analyzers.languages.granite.syntax.parser import Instruction

UNSET = 1
# Unset unless a subroutine or a broken line has set it, which is too uncertain to warn about.
MAYBE_SET = UNSET << 1  # `_apply_summary` turns one into the other by a shift.
INTEGER = 4
STRING = 8
ANY_VALUE = INTEGER | STRING

_INTEGER_RESULTS = frozenset("^vasmd&")


def resume_index(instructions: Sequence[Instruction], push: int) -> int:
    """Where `:|` comes back to for the `:#` at `push`."""
    calls = push + 1 < len(instructions) and instructions[push + 1].symbol in JUMPS
    return push + 2 if calls else push + 1


class Flow:
    """The control-flow graph, and the transfer functions that `KindFlow` solves over it.

    Each `:#` leads into its subroutine, and also to an extra statement that applies the call's summary and
    goes on to the return address. `:|` leads nowhere, so one caller's variables do not leak to another.
    Only the `branching` instructions get their edges: leave out those of folds, for a smaller graph.
    """

    def __init__(
        self,
        instructions: Sequence[Instruction],
        labels: Mapping[str, int],
        variables: Mapping[str, int],
        branching: Iterable[int],
    ) -> None:
        self._instructions = instructions
        self._variables = variables
        self.pushes: list[int] = []
        count = len(instructions)
        branches: dict[int, Sequence[int]] = {count: (EXIT,)}
        for index in branching:
            instruction = instructions[index]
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
                self._apply_summary(self.pushes[statements.start - len(self._instructions) - 1], kinds)
            return
        for instruction in self._instructions[statements.start : statements.stop]:
            self.step(instruction, kinds)

    def step(self, instruction: Instruction, kinds: bytearray) -> None:
        _step(instruction, self._variables, kinds)

    def doubtful_reads(self, folds: Folds) -> list[tuple[int, ...] | None]:
        """For each instruction that a run gets to, the kinds of its `reads`, or () if all are integers."""
        count = len(self._instructions)
        found: list[tuple[int, ...] | None] = [None] * count
        record = across_folds(folds, _recorder, self._instructions, self._variables, found)

        def advance(statements: range, kinds: bytearray) -> None:
            (self.advance if statements.start > count else record)(statements, kinds)

        KindFlow(self.graph, bytes([UNSET]) * len(self._variables), advance)
        return found

    def _apply_summary(self, push: int, kinds: bytearray) -> None:
        """Steps over a call, by applying its call summary: all that the subroutine may store.

        A variable keeps its kinds, since the store may not happen, and gains those in the summary. If it
        was UNSET and may be given a value, it becomes MAYBE_SET. The summary has a byte for each variable:

            bit 3   bit 2    bit 1              bit 0
            STRING  INTEGER  dropped with `:$`  given a value

        In `:>a,x :#:<f :~ :@f :>1,x :>2,y :|`, both bytes of the summary are 0101. So the call takes x
        from 1000 (STRING) to 1100 (either type), and y from 0001 (UNSET) to 0110 (MAYBE_SET, INTEGER).

        The bytes are packed into one integer, so one operation covers every variable. With 500 calls that
        each reach hundreds of variables, that is 2 to 4 times as fast as a loop over a dictionary.
        """
        first, written = self._summaries[self.graph.block_of(push + 1)]
        count = (written.bit_length() + 7) // 8
        before, unset = int.from_bytes(kinds[first : first + count], "little"), _repeated(UNSET, count)
        defined = before & written & unset
        after = (before ^ defined) | defined << 1 | written & ~unset
        kinds[first : first + count] = after.to_bytes(count, "little")

    @lazy
    def _summaries(self) -> dict[int, _Summary]:
        """For each block in a call, what it or any block after it may store. A loop shares one summary."""
        graph = self.graph
        written: dict[int, _Summary] = {}
        called = (graph.block_of(push + 1) for push in self.pushes)
        for loop in reversed(components(called, graph.successors.__getitem__)):
            later = [
                written[after] for block in loop for after in graph.successors[block] if after in written
            ]
            own = [part for block in loop for part in self._written_in(graph.blocks[block])]
            written.update(dict.fromkeys(loop, _merged(later + own)))
        return written

    def _written_in(self, statements: range) -> Iterator[_Summary]:
        for instruction in self._instructions[statements.start : statements.stop]:
            if instruction.writes is not None:
                # An update gives no value to a variable that had none.
                defines = 0 if instruction.writes in instruction.reads else UNSET
                yield _Summary(self._variables[instruction.writes], defines | result_kinds(instruction))
            elif instruction.symbol == "$":
                yield _Summary(self._variables[instruction.arguments[0].text], MAYBE_SET)
            elif instruction.problem:
                yield _Summary(0, _repeated(UNSET | ANY_VALUE, len(self._variables)))


def _step(instruction: Instruction, variables: Mapping[str, int], kinds: bytearray) -> None:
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
        kinds[:] = bytes([MAYBE_SET | ANY_VALUE]) * len(kinds)


def _recorder(
    instructions: Sequence[Instruction], variables: Mapping[str, int], found: list[tuple[int, ...] | None]
) -> Advance:
    def advance(statements: range, kinds: bytearray) -> None:
        # The solver's last visit to a block has its final kinds, so the last record is the right one.
        for index, instruction in enumerate(
            instructions[statements.start : statements.stop], statements.start
        ):
            found[index] = ()
            for name in instruction.reads:
                if kinds[variables[name]] != INTEGER:
                    found[index] = tuple([kinds[variables[read]] for read in instruction.reads])
                    break
            _step(instruction, variables, kinds)

    return advance


class _Summary(NamedTuple):
    """A call summary: a byte of `kinds` for each variable from `first` on, the lowest byte first."""

    first: int
    kinds: int


def _merged(parts: Sequence[_Summary]) -> _Summary:
    parts = [part for part in parts if part.kinds]
    if len(parts) == 1:
        return parts[0]
    first = min((part.first for part in parts), default=0)
    return _Summary(first, reduce(or_, (part.kinds << 8 * (part.first - first) for part in parts), 0))


def _repeated(kinds: int, count: int) -> int:
    return int.from_bytes(bytes([kinds]) * count)


def _is_jump(instruction: Instruction) -> bool:
    return bool(instruction.arguments) and instruction.arguments[0].use is Use.TARGET


def result_kinds(instruction: Instruction) -> int:
    if instruction.symbol == ">":
        return INTEGER if isinstance(instruction.arguments[0].literal, int) else STRING
    return INTEGER if instruction.symbol in _INTEGER_RESULTS else ANY_VALUE
