"""KNL in the shared program form: a statement for each term or keyword, and shortcuts over runs of them."""

from __future__ import annotations

from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.syntax.steps import extent, run_around
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.ir.nodes import Statement, fail
from pentaglot_interpreters.languages.knl.fast_paths import shortcut
from pentaglot_interpreters.languages.knl.layout import Placement
from pentaglot_interpreters.languages.knl.machine import MEMORY
from pentaglot_interpreters.languages.knl.proofs import Proofs
from pentaglot_interpreters.languages.knl.single import Singles
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program, StepKind

_TOO_LARGE = fail(
    rules.LIMIT_EXCEEDED, "The labels and literals do not fit in memory. Add `#allocate 2`, or more."
)


def lower(model: Model, optimise: bool) -> KnlProgram:
    return KnlProgram(model, optimise)


class KnlProgram(Program):
    memory_slot = MEMORY.number
    word_bits = 64

    def __init__(self, model: Model, optimise: bool) -> None:
        self._text = model.text
        self.placement = Placement(model)
        self._steps = self.placement.steps
        self._singles = Singles(self.placement)
        self._proofs = Proofs(self.placement) if optimise and not model.jumps.is_wild else None
        self.size = len(self._steps)

    def start(self) -> Machine:
        return self.placement.start()

    def statement(self, index: int) -> Statement:
        if not self.placement.fits:
            return Statement([_TOO_LARGE])
        return Statement(
            self._singles.ops(index), shortcut(self.placement, self._singles, self._proofs, index)
        )

    def span(self, index: int) -> Span:
        step = self._steps[index]
        return self._text.span(self.placement.row(index), step.first, step.last)

    def whole_span(self, index: int) -> Span:
        run = run_around(self._steps, index)
        return self._text.span(self.placement.row(index), *extent(self._steps[run.start : run.stop]))

    def step_kind(self, index: int) -> StepKind:
        step = self._steps[index]
        if step.starts_run:
            return StepKind.STATEMENT
        # A subscript is one term, which its `[` has counted.
        return StepKind.SYNTHETIC if step.op == "]" else StepKind.PART
