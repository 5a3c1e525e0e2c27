"""What the flow analysis proves about the stack at a statement, for shortcuts to rely on."""

from __future__ import annotations

from pentaglot_interpreters.ir.nodes import Const, Expr
from pentaglot_interpreters.languages.knl import stack
from pentaglot_interpreters.languages.knl.layout import Placement


class Proofs:
    """All of it holds until a jump strays."""

    def __init__(self, placement: Placement) -> None:
        self._placement = placement
        self._flow = flow = placement.model.flow
        self.may_stray = placement.model.jumps.are_computed
        # A variable that was popped keeps its address, which temporaries then use too.
        self._keeps_variables = not any(
            state and event.takes > state.spare.low
            for event, state in zip(placement.model.events, flow.before, strict=True)
        )

    def address(self, statement: int, name: str) -> Expr | None:
        """The address of a variable that is surely declared, and below all temporaries."""
        state = self._flow.before[self._placement.event(statement)]
        if state is None or not self._keeps_variables or not self._flow.is_declared(state, name):
            return None
        addresses = set(map(self._flow.address, self._flow.visible(state, name)))
        if len(addresses) == 1 and None not in addresses:
            return Const(addresses.pop())
        return stack.address_of(self._placement.numbers[name])

    def has_room(self, statement: int, cells: int) -> bool:
        event = self._placement.event(statement)
        state = self._flow.before[event]
        if state is None or state.base is None:
            return False
        pushed = statement - self._placement.first_statement(event)
        return state.base + state.cells.high + pushed + cells <= self._placement.heap_start
