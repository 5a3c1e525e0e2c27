"""The data-flow analysis of the stack, its frames and their names. state.py has its lattice."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.graph import FlowGraph
from pentaglot_analyzers.flow.solver import solve
from pentaglot_analyzers.languages.knl.semantics.blocks import Blocks
from pentaglot_analyzers.languages.knl.semantics.events import EventTable
from pentaglot_analyzers.languages.knl.semantics.jumps import Jumps
from pentaglot_analyzers.languages.knl.semantics.names import Names
from pentaglot_analyzers.languages.knl.semantics.skeleton import Skeleton
from pentaglot_analyzers.languages.knl.semantics.state import EMPTY, State, join
from pentaglot_analyzers.languages.knl.spec.vocabulary import FIRST_ADDRESS
from pentaglot_analyzers.languages.knl.syntax.chunks import Chunk
from pentaglot_analyzers.languages.knl.syntax.steps import BROKEN, DECLARE
from pentaglot_analyzers.languages.knl.syntax.summary import Event


class Flow:
    """The control-flow graph and the solution of the analysis on it.

    `before` has the state at each event, or None where no path arrives.

    The bits of one name's declarations are neighbours, and the first of them is also its bit in `must`.

    Versions with the same shape, variables and branches share one, so it must depend on nothing else.
    Where only the shape is the same, the `earlier` one answers for each block that is entered as before.
    Where only the skeleton is, its states are carried over.
    """

    def __init__(
        self, table: EventTable, blocks: Blocks, names: Names, jumps: Jumps, earlier: Flow | None = None
    ) -> None:
        events, carried = table.events, None
        self._shape, self._skeleton = table.shape, Skeleton(table.chunks, names, jumps)
        if earlier and earlier._shape != self._shape:
            carried, earlier = self._skeleton.carried_over(earlier._skeleton, earlier.before), None
        if earlier and list(earlier._variables.values()) != list(names.variables.values()):
            earlier = None  # Its bits mean other declarations.
        self._branches = jumps.branches
        self._after: dict[range, State] = {}
        self._events = events
        self._frameless = blocks.frameless
        self._variables: dict[str, list[int]] = names.variables
        self.first_bits: dict[str, int] = {}
        self._bits: dict[int, int] = {}
        for name, declarations in names.variables.items():
            self.first_bits[name] = len(self._bits)
            for declaration in declarations:
                self._bits[declaration] = len(self._bits)
        self._count = jumps.count
        self.before: list[State | None] = carried or [None] * len(events)
        base = FIRST_ADDRESS + sum(map(len, names.labels.values()))
        if events and not carried:
            transfer = partial(self._transfer, earlier)
            solve(self.graph.successors, {0: State(EMPTY, EMPTY, base, 0, 0, 0)}, transfer, join)
        self._doubts: dict[tuple[int, Chunk], list[int]] = {}
        if earlier and earlier.first_bits == self.first_bits:
            for (start, chunk), doubts in earlier._doubts.items():
                covered = slice(start, start + len(chunk.events))
                if earlier.before[covered] == self.before[covered]:
                    self._doubts[start, chunk] = doubts

    @lazy
    def graph(self) -> FlowGraph:
        return FlowGraph(self._count, self._branches)

    def holds_for(self, table: EventTable, names: Names, jumps: Jumps) -> bool:
        """Whether it is also the flow of another program."""
        return (self._shape, self._variables, self._branches) == (
            table.shape,
            names.variables,
            jumps.branches,
        )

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

    def doubts(self, table: EventTable) -> Iterator[tuple[int, Event, State]]:
        """The events that may lack an operand, a frame to close or a variable, each with its state."""
        keys = zip(table.chunk_starts, table.chunks, strict=True)
        known = self._doubts
        self._doubts = {key: known[key] if key in known else self._doubts_in(*key) for key in keys}
        for index in chain.from_iterable(self._doubts.values()):
            if state := self.before[index]:
                yield index, table.events[index], state

    def _doubts_in(self, start: int, chunk: Chunk) -> list[int]:
        found, first_bits = [], self.first_bits
        for index, event in enumerate(chunk.events, start):
            if (state := self.before[index]) is None:
                continue
            lacks_frame = event.op == "end" and not state.level and index not in self._frameless
            if lacks_frame or event.needs > state.operands.low:
                found.append(index)
                continue
            for name in event.names:
                if name in first_bits and not state.must >> first_bits[name] & 1:
                    found.append(index)
                    break
        return found

    def _transfer(self, earlier: Flow | None, block: int, state: State) -> State:
        events, before = self._events, self.before
        statements = self.graph.blocks[block]
        if statements.stop > len(events):
            if statements.start >= len(events):
                # A subroutine seems to return to each of its callers with the stack of any other.
                is_shared = len(self.graph.successors[block]) > 1
                return state._replace(maybe_infeasible=True) if is_shared else state
            statements = statements[:-1]
        start, stop = statements.start, statements.stop
        if earlier and earlier.before[start] == state and statements in earlier._after:
            before[start:stop] = earlier.before[start:stop]
            state = self._after[statements] = earlier._after[statements]
            return state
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
        self._after[statements] = state
        return state
