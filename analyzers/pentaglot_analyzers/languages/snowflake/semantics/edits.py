"""The edits that rename, completion and quick fixes have in common. None changes what a failed test skips."""

from __future__ import annotations

from collections.abc import Collection
from itertools import count

from pentaglot_analyzers.diagnostics.diagnostic import IGNORE_MARKER
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import Use
from pentaglot_analyzers.languages.snowflake.syntax.parser import Argument
from pentaglot_analyzers.text.source import Edit


def numbers_in_use(model: Model, uses: Collection[Use], except_on: int = -1) -> set[int]:
    """The banks or labels that are mentioned, on dropped lines too."""
    lines = (line for number, line in enumerate(model.lines) if number != except_on)
    return {argument.number for line in lines for argument in line.arguments if argument.use in uses}


def next_free(taken: Collection[int]) -> int:
    return next(number for number in count(1) if number not in taken)


def line_after(model: Model, index: int, text: str) -> Edit:
    """Adds a line below an instruction that is not a test."""
    number = model.line_numbers[index]
    end = len(model.source.lines[number])
    return Edit(model.source.span(number, end, end), f"\n{text}")


def name_bank(model: Model, bank: int, name: str) -> Edit:
    """Adds a `02` line to the first group of them, else at the top of the code."""
    text = f"{op.NAME:02} {bank:02} {name}"
    if model.namings:
        last = next(iter(model.namings.values()))
        while model.opcodes[last + 1 : last + 2] == [op.NAME]:
            last += 1
        return line_after(model, last, text)
    first = next(number for number, line in enumerate(model.lines) if line.head)
    if first and IGNORE_MARKER in model.source.lines[first - 1]:
        first -= 1
    return Edit(model.source.span(first, 0, 0), f"{text}\n")


def renumber(model: Model, line: int, argument: Argument, number: int) -> Edit:
    """Writes a number for an argument, with a blank first if that ran on from the opcode."""
    blank = "" if argument.token.prefix else " "
    return Edit(model.span_on(line, argument.token), f"{blank}{number:02}")
