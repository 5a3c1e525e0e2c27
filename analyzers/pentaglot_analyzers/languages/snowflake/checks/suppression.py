"""What broken lines may have been meant to do. Findings that mending them could remove are held back."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.integers import parse_integer
from pentaglot_analyzers.languages.snowflake.semantics.assembler import number_meant, readings
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import Use
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, NUMERAL, Argument, Line


class Doubts:
    """`banks` and `labels` may have been meant to be set or defined. ABSENT among them stands for any."""

    def __init__(self, model: Model) -> None:
        self.banks: set[int] = set()
        self.labels: set[int] = set()
        self.lines: set[int] = set()
        self.about_jumps = False
        self._model = model
        for number in model.flawed_lines:
            line = model.lines[number]
            if (line.is_dropped or line.is_ignored or line.runs_on) and self._add(line):
                self.lines.add(number)

    def _add(self, line: Line) -> bool:
        """False for a line that does not look like code."""
        if line.operation is not None:
            self._add_reading(line.operation, line.arguments)
            if line.runs_on:
                self.banks.add(ABSENT)
            elif line.is_ignored and line.number != ABSENT:
                self.banks.update((line.number, line.a))
            return True
        meanings = readings(line)
        for operation, _, arguments in meanings:
            self._add_reading(operation, arguments)
        if meanings:
            return True
        assert line.head is not None
        numbers = {parse_integer(word.text) for word in line.words[:2] if NUMERAL.fullmatch(word.text)}
        if not line.head.text.isascii() and any(map(str.isdigit, line.head.text)):
            # Pasted blanks turn a whole instruction into one word.
            numbers.add(ABSENT)
        self.banks |= numbers
        self.labels |= numbers
        self.about_jumps |= bool(numbers)
        return bool(numbers) or line.head.kind == "OPCODE"

    def _add_reading(self, operation: op.Operation, arguments: Sequence[Argument]) -> None:
        self.about_jumps |= op.JUMP <= operation.code <= op.IF_LESS or operation.code == op.LABEL
        numbers = {argument.parameter: number_meant(self._model, argument) for argument in arguments}
        for parameter in operation.parameters:
            number = numbers.get(parameter, ABSENT)
            if parameter.use is Use.LABEL:
                self.labels.add(number)
            elif parameter.use in op.WRITES and parameter.use is not Use.UPDATE:
                self.banks.add(number)
