"""A lowered program, and the state of a run of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from enum import Enum, auto
from importlib import import_module
from typing import TYPE_CHECKING, Any

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule, Severity
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.ir.nodes import Statement

if TYPE_CHECKING:
    from pentaglot_interpreters.inspection import Inspector, Panel


class StepKind(Enum):
    """How a statement counts when stepping."""

    STATEMENT = auto()  # one step, where breakpoints go and ordinary stepping stops
    PART = auto()  # one step in the middle of what the user sees as a statement
    SYNTHETIC = (
        auto()
    )  # no step: it runs with the step before it. Every loop needs a statement that is not glue


class Machine:
    """A run's whole state, apart from its devices.

    Slots hold plain data: None, bool, int, float, str, bytes, and lists, tuples and dicts of those.
    """

    __slots__ = ("position", "slots", "steps")

    def __init__(self, slots: list[Any], position: int = 0, steps: int = 0) -> None:
        self.slots = slots
        self.position = position
        self.steps = steps


class Fault(Exception):
    """A run-time error. The executor leaves the machine at the statement that raised it."""

    def __init__(self, rule: Rule, message: str) -> None:
        super().__init__(message)
        self.rule = rule
        self.message = message

    def at(self, span: Span) -> Diagnostic:
        return self.rule.at(span, self.message, Severity.ERROR)


class Program(ABC):
    """The statements 0 to `size` - 1, each lowered when a run first gets near it.

    A language's `lower.py` has `lower(model, optimise) -> Program`. Without `optimise` nothing that the
    analysis inferred is relied on, so the debugger may change variables and jump. Both forms have the same
    statements and slots.
    """

    size: int
    memory_slot: int | None = None
    """The slot that holds the word memory, if the language has one."""
    word_bits = 0

    @abstractmethod
    def start(self) -> Machine:
        """A fresh machine, before the first statement."""

    @abstractmethod
    def statement(self, index: int) -> Statement: ...

    @abstractmethod
    def span(self, index: int) -> Span:
        """The statement's own text. One that starts a longer statement is shown with `whole_span`."""

    def whole_span(self, index: int) -> Span:
        """What the user sees as the statement that starts here: this one and the parts after it."""
        return self.span(index)

    def step_kind(self, index: int) -> StepKind:
        return StepKind.STATEMENT

    @abstractmethod
    def inspector(self) -> Inspector: ...

    def panel(self) -> Panel | None:
        """The machine's screen and keys, if it has them."""
        return None


def lower(analysis: Analysis, *, optimise: bool = True) -> Program:
    """The analysis must have no rejections."""
    module = import_module(f"pentaglot_interpreters.languages.{analysis.language.id}.lower")
    program: Program = module.lower(analysis.model, optimise)
    return program
