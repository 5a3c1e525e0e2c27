"""The data-flow analysis of the stack, its frames and their names. state.py has its lattice."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.graph import FlowGraph
from pentaglot_analyzers.flow.solver import solve
from pentaglot_analyzers.languages.knl.semantics.blocks import Blocks
from pentaglot_analyzers.languages.knl.semantics.jumps import Jumps
from pentaglot_analyzers.languages.knl.semantics.names import Names
from pentaglot_analyzers.languages.knl.semantics.state import EMPTY, State, join
from pentaglot_analyzers.languages.knl.spec.vocabulary import FIRST_ADDRESS
from pentaglot_analyzers.languages.knl.syntax.chunks import Chunk
from pentaglot_analyzers.languages.knl.syntax.steps import BROKEN, DECLARE
from pentaglot_analyzers.languages.knl.syntax.summary import Event
from pentaglot_analyzers.syntax.cache import UnitCache


class Flow:
    """The control-flow graph and the solution of the analysis on it.

    `before` has the state at each event, or None where no path arrives.

    The bits of one name's declarations are neighbours, and the first of them is also its bit in `must`.

    Versions with the same shape, variables and branches share one, so it must depend on nothing else.
    """

    def __init__(self, events: Sequence[Event], blocks: Blocks, names: Names, jumps: Jumps) -> None:
        self._events = events
        self._frameless = blocks.frameless
        self._variables = names.variables
        self.first_bits: dict[str, int] = {}
        self._bits: dict[int, int] = {}
        for name, declarations in names.variables.items():
            self.first_bits[name] = len(self._bits)
            for declaration in declarations:
                self._bits[declaration] = len(self._bits)
        self.graph = FlowGraph(jumps.count, jumps.branches)
        self.before: list[State | None] = [None] * len(events)
        base = FIRST_ADDRESS + sum(map(len, names.labels.values()))
        if events:
            solve(self.graph.successors, {0: State(EMPTY, EMPTY, base, 0, 0, 0)}, self._transfer, join)

    def is_declared(self, state: State, name: str) -> bool:
        """Whether a variable of this name surely exists."""
        return name in self.first_bits and bool(state.must >> self.first_bits[name] & 1)

    def visible(self, state: State, name: str) -> list[int]:
        """The declarations of variables that the name may mean."""
        declarations = self._variables.get(name)
        if not declarations:
            return []
        bits = state.may >> self.first_bits[name] & (1 << len(declarations)) - 1
        found = []
        while bits:
            found.append(declarations[bits.bit_length() - 1])
            bits ^= 1 << bits.bit_length() - 1
        return found[::-1]

    def address(self, declaration: int) -> int | None:
        """Where a declaration puts its variable, if that is always the same address."""
        state = self.before[declaration]
        top = state.top if state else None
        return top and top + self._events[declaration].net

    @lazy
    def short_of_stack(self) -> list[int]:
        """The events that may lack an operand, or a frame to close."""
        return [
            index
            for index, (event, state) in enumerate(zip(self._events, self.before, strict=True))
            if state and (event.needs > state.operands.low or (event.op == "end" and not state.level))
        ]

    @lazy
    def doubtful_uses(self) -> UnitCache[tuple[int, Chunk], list[tuple[int, str, State]]]:
        """For a chunk and its first event, the uses of variables that do not surely exist."""
        return UnitCache(partial(_doubtful_uses, self.before, self.first_bits))

    def _transfer(self, block: int, state: State) -> State:
        events, before = self._events, self.before
        statements = self.graph.blocks[block]
        if statements.stop > len(events):
            if statements.start >= len(events):
                # A subroutine seems to return to each of its callers with the stack of any other.
                is_shared = len(self.graph.successors[block]) > 1
                return state._replace(maybe_infeasible=True) if is_shared else state
            statements = statements[:-1]
        for index in statements:
            op, name, _, _, _, needs, takes, net = events[index]
            before[index] = state
            if needs or net:
                state = state.after_effect(needs, takes, net)
            if op == "end":
                if index not in self._frameless:
                    state = state.closed()
            elif op == "then":
                state = state.opened()
            elif op == DECLARE:
                first = self.first_bits[name]
                hidden = (1 << len(self._variables[name])) - 1 << first
                state = state.declaring(1 << self._bits[index], 1 << first, hidden)
            elif op == BROKEN:
                state = state.havocked()
        return state


def _doubtful_uses(
    before: Sequence[State | None], first_bits: dict[str, int], key: tuple[int, Chunk]
) -> list[tuple[int, str, State]]:
    start, chunk = key
    return [
        (index, name, state)
        for index, event in enumerate(chunk.events, start)
        if event.names and (state := before[index])
        for name in event.names
        if name in first_bits and not state.must >> first_bits[name] & 1
    ]
