"""The facts that the flow analysis proves about the stack, which let fast paths leave out guards."""

from __future__ import annotations

from pentaglot_interpreters.ir.nodes import Const, Expr
from pentaglot_interpreters.languages.knl import stack
from pentaglot_interpreters.languages.knl.layout import MemoryLayout


class StackFacts:
    """What is proved at each statement. It holds until an unexpected jump sets DEOPTIMISED."""

    def __init__(self, layout: MemoryLayout) -> None:
        self._layout = layout
        self._flow = flow = layout.model.flow
        self.may_deoptimise = layout.model.jumps.has_indirect
        # A variable that was popped keeps its address, which temporaries then use too.
        self._keeps_variables = not any(
            state and event.takes > state.operands.low
            for event, state in zip(layout.model.events, flow.before, strict=True)
        )

    def address(self, statement: int, name: str) -> Expr | None:
        """The address of a variable that is surely declared, and below all temporaries."""
        state = self._flow.before[self._layout.event(statement)]
        if state is None or not self._keeps_variables or not self._flow.is_declared(state, name):
            return None
        addresses = set(map(self._flow.address, self._flow.visible(state, name)))
        if len(addresses) == 1 and None not in addresses:
            return Const(addresses.pop())
        return stack.address_of(self._layout.numbers[name])

    def has_room(self, statement: int, cells: int) -> bool:
        event = self._layout.event(statement)
        state = self._flow.before[event]
        if state is None or state.base is None:
            return False
        pushed = statement - self._layout.first_statement(event)
        return state.base + state.cells.high + pushed + cells <= self._layout.heap_start
