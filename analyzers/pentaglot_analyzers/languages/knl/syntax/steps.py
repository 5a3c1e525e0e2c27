"""Steps: a program's terms and keywords, in the order in which they execute.

A run is the steps that the user sees as one statement, such as `1 n @ + n $`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pentaglot_analyzers.languages.knl.spec.vocabulary import OPERATORS
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, NUMBER, STRING, Word

LIST, DECLARE, DECLARE_SIZED, BROKEN = "LIST", "DECLARE", "DECLARE_SIZED", "BROKEN"
DECLARATIONS = (DECLARE, DECLARE_SIZED)
TERMS = frozenset({NAME, NUMBER, STRING, LIST, "[", "]", *OPERATORS})

_EFFECTS = {
    **{symbol: (operator.pops, operator.pushes) for symbol, operator in OPERATORS.items()},
    **dict.fromkeys((NAME, NUMBER, STRING, LIST, "open", "alloc"), (0, 1)),
    **dict.fromkeys(("if", DECLARE_SIZED), (1, 0)),
    "[": (1, 1),
    "]": (2, 1),
}


class Step(NamedTuple):
    """One term or keyword: the smallest thing that executes.

    `op` is a keyword, an operator, a bracket, or a kind of literal or declaration.

    An `if` comes after its condition, and an array's declaration after its size. `operand` is the name or
    literal that the step is about; for `$` it is the name straight before it, if there is one. `value` is:

    - for a list, the words of its items
    - for a declaration, its type, such as `var` or `array char`
    - for a label, its name's position among the tokens of its unit
    - for `if` and `then`, whether they are the two halves of one `if ... then`
    """

    op: str
    first: Word
    last: Word
    operand: Word | None = None
    value: tuple[Word, ...] | str | int = 0
    starts_run: bool = False

    @property
    def name(self) -> str:
        return self.operand.text if self.operand and self.operand.kind == NAME else ""

    @property
    def items(self) -> tuple[Word, ...]:
        return self.value if isinstance(self.value, tuple) else ()

    @property
    def uses_name(self) -> bool:
        """Whether it looks its name up."""
        return bool(self.name) and self.op not in ("$", "label", BROKEN, *DECLARATIONS)

    @property
    def effect(self) -> tuple[int, int]:
        """How many values it needs on the stack, and how many it leaves in their place."""
        return (1, 1) if self.op == "print" and self.operand is None else _EFFECTS.get(self.op, (0, 0))

    @property
    def opens_block(self) -> bool:
        """An `if ... then` is opened by its `if`."""
        return self.op == "if" or (self.op == "then" and not self.value)

    @property
    def only_peeks(self) -> bool:
        return self.op in ("print", ":")


def run_around(steps: Sequence[Step], index: int) -> range:
    """The steps that the user sees as one statement."""
    start, stop = index, index + 1
    while not steps[start].starts_run:
        start -= 1
    while stop < len(steps) and not steps[stop].starts_run:
        stop += 1
    return range(start, stop)


def runs(steps: Sequence[Step]) -> Iterator[range]:
    starts = [index for index, step in enumerate(steps) if step.starts_run]
    return map(range, starts, [*starts[1:], len(steps)])


def extent(steps: Sequence[Step]) -> tuple[Word, Word]:
    """The first and the last word of some steps, in text order."""
    first = min((step.first for step in steps), key=lambda word: word.location)
    return first, max((step.last for step in steps), key=lambda word: word.location)
