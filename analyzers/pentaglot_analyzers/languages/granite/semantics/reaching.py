"""Reaching definitions on demand, found by a backward search without solving the whole program."""

from __future__ import annotations

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.graph import EXIT
from pentaglot_analyzers.flow.lookback import Lookback
from pentaglot_analyzers.languages.granite.semantics.flow import ANY_VALUE, UNSET, result_kinds
from pentaglot_analyzers.languages.granite.semantics.model import Model


class ReachingDefinitions:
    """Queries about one variable at one instruction. They share one search budget."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._instructions = model.instructions

    @lazy
    def _lookback(self) -> Lookback:
        return Lookback(self._model.flow.graph)

    def of(self, index: int, name: str) -> set[int] | None:
        """The instructions that last changed a variable, and EXIT if on some path none did.

        None if a call, a broken line or the distance keeps that from being told.
        """
        instructions = self._instructions

        def is_opaque(earlier: int) -> bool:
            return earlier >= len(instructions) or instructions[earlier].problem is not None

        def may_change(earlier: int) -> bool:
            if is_opaque(earlier):
                return True
            instruction = instructions[earlier]
            return instruction.writes == name or (
                instruction.symbol == "$" and instruction.arguments[0].text == name
            )

        found = self._lookback.last_before(index, may_change)
        return None if not found or any(map(is_opaque, found - {EXIT})) else found

    def is_guarded(self, index: int, name: str, tests: str) -> bool:
        """Whether, on some way here, one of these operations looked at a variable since it last changed.

        If that is too far back to tell, any such operation on the variable will do.
        """
        instructions = self._instructions
        if not any(name in self._model.tested_by(symbol) for symbol in tests):
            return False

        def is_test(earlier: int) -> bool:
            instruction = instructions[earlier]
            return instruction.symbol in tests and name in instruction.tested

        def settles(earlier: int) -> bool:
            return earlier < len(instructions) and (instructions[earlier].writes == name or is_test(earlier))

        found = self._lookback.last_before(index, settles)
        return found is None or any(map(is_test, found - {EXIT}))

    def traced_kinds(self, index: int, name: str, copies: int = 4) -> int | None:
        """What a variable may hold, if a short search back can tell. It spares hover the whole solution."""
        sites = self.of(index, name)
        held = 0
        for site in sites or ():
            if site == EXIT or (instruction := self._instructions[site]).symbol == "$":
                held |= UNSET
            elif instruction.symbol != "%":
                held |= result_kinds(instruction)
            elif copies and (source := self.traced_kinds(site, instruction.reads[0], copies - 1)):
                held |= source & ANY_VALUE or ANY_VALUE
            else:
                return None
        return held or None
