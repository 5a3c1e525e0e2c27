"""A program as the executor sees it: numbered statements in the IR."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING

from pentaglot_analyzers.base.integers import bounds
from pentaglot_analyzers.text.source import Position, Source, Span
from pentaglot_interpreters.ir.nodes import Op, Statement
from pentaglot_interpreters.machine import Machine

if TYPE_CHECKING:
    from pentaglot_interpreters.ir.primitives import Intrinsics


class StepKind(Enum):
    """How a statement counts when stepping."""

    STATEMENT = auto()  # one step, where breakpoints go and ordinary stepping stops
    PART = auto()  # one step in the middle of what the user sees as a statement
    SYNTHETIC = auto()  # no step: it runs with the step before it. No loop may be made of these alone


class Program(ABC):
    """The statements 0 to `size` - 1, each lowered when a run first gets near it.

    A language's `lower.py` has `lower(model, optimise) -> Program`. Without `optimise` nothing that the
    analysis inferred is relied on, so the debugger may change variables and jump. Both lowerings have
    the same statements and slots.
    """

    size: int
    memory_slot: int | None = None
    """The slot that holds the word memory, if the language has one."""
    memory_words = 0
    """Its size, if the program chooses that."""
    word_bits = 0
    integer_range = bounds(64)
    """The lowest and highest integer that the machine holds between statements."""
    has_panel = False
    """Whether the machine has a screen and keys, which the language's `panel.py` gives."""

    @abstractmethod
    def start(self) -> Machine:
        """A fresh machine, before the first statement."""

    @abstractmethod
    def statement(self, index: int) -> Statement: ...

    @abstractmethod
    def span(self, index: int) -> Span:
        """The statement's own text. One that starts a longer statement is shown with `whole_span`."""

    def operations(self, index: int) -> Sequence[Op]:
        """The statement without its fast path, which may cost more to make than it does."""
        return self.statement(index).ops

    def intrinsics(self) -> Intrinsics:
        """What the native tier may compile in place of calls of the language's runtime."""
        return {}

    def whole_span(self, index: int) -> Span:
        """What the user sees as the statement that starts here: this one and the parts after it."""
        return self.span(index)

    def step_kind(self, index: int) -> StepKind:
        return StepKind.STATEMENT


def statement_starts(program: Program) -> dict[Source, dict[Position, list[int]]]:
    """The statements that start at each source position. A loop's head, for one, may be lowered twice."""
    found: dict[Source, dict[Position, list[int]]] = {}
    previous = None
    for index in range(program.size):
        if program.step_kind(index) is StepKind.STATEMENT and (span := program.span(index)) != previous:
            found.setdefault(span.source, {}).setdefault(span.start, []).append(index)
            previous = span
    return found
