"""KNL's lowering to the IR: a statement for each term or keyword, and fast paths over runs of them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.syntax.steps import extent, run_around
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.ir.nodes import Op, Statement, fail
from pentaglot_interpreters.languages.knl.facts import StackFacts
from pentaglot_interpreters.languages.knl.fast_paths import fast_path
from pentaglot_interpreters.languages.knl.layout import MemoryLayout
from pentaglot_interpreters.languages.knl.slots import MEMORY
from pentaglot_interpreters.languages.knl.slow_path import SlowPath
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program, StepKind

if TYPE_CHECKING:
    from pentaglot_interpreters.ir.primitives import Intrinsics

_TOO_LARGE = fail(
    rules.LIMIT_EXCEEDED, "The labels and literals do not fit in memory. Add `#allocate 2`, or more."
)


def lower(model: Model, optimise: bool) -> KnlProgram:
    return KnlProgram(model, optimise)


class KnlProgram(Program):
    """A KNL program whose statements are lowered on demand."""

    memory_slot = MEMORY.number
    word_bits = 64

    def __init__(self, model: Model, optimise: bool) -> None:
        self._text = model.text
        self.layout = MemoryLayout(model)
        self._steps = self.layout.steps
        self._slow = SlowPath(self.layout)
        self._facts = StackFacts(self.layout) if optimise and not model.jumps.has_unknown_targets else None
        self.size = len(self._steps)
        self.memory_words = self.layout.memory_size

    def start(self) -> Machine:
        return self.layout.start()

    def statement(self, index: int) -> Statement:
        if not self.layout.fits:
            return Statement([_TOO_LARGE])
        ops = self._slow.ops(index)
        return Statement(ops, fast_path(self.layout, self._slow, self._facts, index))

    def operations(self, index: int) -> list[Op]:
        return self._slow.ops(index) if self.layout.fits else [_TOO_LARGE]

    def intrinsics(self) -> Intrinsics:
        from pentaglot_interpreters.languages.knl.intrinsics import INTRINSICS

        return INTRINSICS

    def span(self, index: int) -> Span:
        step = self._steps[index]
        return self._text.span(self.layout.row(index), step.first, step.last)

    def whole_span(self, index: int) -> Span:
        run = run_around(self._steps, index)
        return self._text.span(self.layout.row(index), *extent(self._steps[run.start : run.stop]))

    def step_kind(self, index: int) -> StepKind:
        step = self._steps[index]
        if step.starts_run:
            return StepKind.STATEMENT
        # A subscript is one term, which its `[` has counted.
        return StepKind.SYNTHETIC if step.op == "]" else StepKind.PART
