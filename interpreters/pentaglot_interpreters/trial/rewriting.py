"""Programs with probes written into their IR."""

from __future__ import annotations

from collections.abc import Callable
from operator import is_not
from typing import Any

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.ir.nodes import Const, Statement
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program, StepKind


class Rewritten(Program):
    """Another program, with the same steps and slots, whose statements pass through `rewrite`."""

    def __init__(self, program: Program, rewrite: Callable[[int, Statement], Statement]) -> None:
        self._program = program
        self._rewrite = rewrite
        self.size = program.size
        self.memory_slot = program.memory_slot
        self.word_bits = program.word_bits

    def start(self) -> Machine:
        return self._program.start()

    def statement(self, index: int) -> Statement:
        yield_point()  # Generating code takes far longer than running it once.
        return self._rewrite(index, self._program.statement(index))

    def span(self, index: int) -> Span:
        return self._program.span(index)

    def whole_span(self, index: int) -> Span:
        return self._program.whole_span(index)

    def step_kind(self, index: int) -> StepKind:
        return self._program.step_kind(index)


def mapped(node: Any, change: Callable[[Any], Any]) -> Any:
    """A node, or a sequence of them, with each node replaced by `change(node)`, innermost first."""
    kind = type(node)
    is_sequence = kind is list or kind is tuple
    if not is_sequence and (
        kind is Const or kind.__module__ != Const.__module__ or not hasattr(kind, "_make")
    ):
        return node
    parts = [mapped(part, change) for part in node]
    # Statements share many nodes, and the code cache keeps them all, so what is unchanged is not copied.
    if any(map(is_not, parts, node)):
        node = parts if is_sequence else node._make(parts)
    return node if is_sequence else change(node)
