"""Suppression of follow-on lints: those that correcting a broken line could remove."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.integers import parse_integer
from pentaglot_analyzers.languages.snowflake.semantics.assembler import assemble, number_meant
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import Use
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, NUMERAL, Argument, Line


class Suppressions:
    """The banks, labels and jumps that the broken `lines` may have been meant to set, define or make.

    ABSENT among `banks` or `labels` stands for any.
    """

    def __init__(self, model: Model) -> None:
        self.banks: set[int] = set()
        self.labels: set[int] = set()
        self.lines: set[int] = set()
        self.jumps = False
        self._model = model
        for number in model.flawed_lines:
            line = model.lines[number]
            if (line.is_dropped or line.is_ignored or line.runs_on) and self._add(line):
                self.lines.add(number)

    def _add(self, line: Line) -> bool:
        """False for a line that does not look like code."""
        if line.operation is not None:
            self._add_instruction(line.operation, line.arguments)
            if line.runs_on:
                self.banks.add(ABSENT)
            elif line.is_ignored and line.number != ABSENT:
                self.banks.update((line.number, line.a))
            return True
        candidates = assemble(line)
        for operation, _, arguments in candidates:
            self._add_instruction(operation, arguments)
        if candidates:
            return True
        assert line.head is not None
        numbers = {parse_integer(word.text) for word in line.words[:2] if NUMERAL.fullmatch(word.text)}
        if not line.head.text.isascii() and any(map(str.isdigit, line.head.text)):
            # Pasted blanks turn a whole instruction into one word.
            numbers.add(ABSENT)
        self.banks |= numbers
        self.labels |= numbers
        self.jumps |= bool(numbers)
        return bool(numbers) or line.head.kind == "OPCODE"

    def _add_instruction(self, operation: op.Operation, arguments: Sequence[Argument]) -> None:
        self.jumps |= op.JUMP <= operation.code <= op.IF_LESS or operation.code == op.LABEL
        numbers = {argument.parameter: number_meant(self._model, argument) for argument in arguments}
        for parameter in operation.parameters:
            number = numbers.get(parameter, ABSENT)
            if parameter.use is Use.LABEL:
                self.labels.add(number)
            elif parameter.use in op.WRITES and parameter.use is not Use.UPDATE:
                self.banks.add(number)
