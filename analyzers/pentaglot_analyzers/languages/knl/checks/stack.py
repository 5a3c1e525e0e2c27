"""Lints from the flow analysis: underflow, a popped variable, a leaking loop, an `end` too many."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.flow.graph import components
from pentaglot_analyzers.languages.knl.checks.evidence import Sign
from pentaglot_analyzers.languages.knl.checks.units import UnitChecks
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.state import State
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE, Step
from pentaglot_analyzers.languages.knl.syntax.summary import Event
from pentaglot_analyzers.text.source import Edit, Span

_LONGEST_LOOP = 2000


class StackChecks:
    """The checks of each event against the stack before it.

    `severity` is that of what is sure to fail if the graph is right.
    """

    def __init__(self, model: Model, severity: Severity, units: UnitChecks) -> None:
        self._model = model
        self._severity = severity
        self._unbalanced_rows = units.unbalanced_rows
        self._units = units
        self._unwinds_values = bool(units.unbalanced_rows)
        self._unwinds_frames = False

    def lints(self) -> Iterator[Diagnostic]:
        model = self._model
        frameless = model.blocks.frameless
        for index, event, state in model.flow.doubts(model.table):
            if event.needs and event.needs > state.operands.low:
                self._unwinds_values |= event.takes > state.operands.low
                if model.rows[index] not in self._unbalanced_rows:
                    yield from self._underflow(index, event, state)
            elif not state.level and event.op == "end" and index not in frameless:
                self._unwinds_frames = True
                yield from self._end(index, state)
        yield from self._leaks()

    def _underflow(self, index: int, event: Event, state: State) -> Iterator[Diagnostic]:
        (low, high), operands = state.cells, state.operands
        if event.needs > high:
            step, span, there = self._first_below(index, int(high), peeking=True)
            pops = step.effect[0]
            where = "the stack" if state.is_outermost else "this frame"
            message = f"{quote(span.text)} needs {counted(pops, 'value')}, but {where} has {there or 'none'}."
            advice = "Operands come first" if state.is_outermost else "A `then` hides the values before it"
            yield rules.STACK_UNDERFLOW.at(span, f"{message} {advice}, so push them here.", self._severity)
        elif event.needs > low and high != float("inf") and not state.maybe_infeasible:
            _, span, _ = self._first_below(index, low, peeking=True)
            message = f"On some ways to here {quote(span.text)} has too few values. Push them on every way."
            yield rules.STACK_UNDERFLOW.at(span, message, Severity.WARNING)
        elif operands.high < event.takes <= low:
            _, span, _ = self._first_below(index, int(operands.high), peeking=False)
            message = (
                f"{quote(span.text)} has too few values, so it takes a variable's own cell off the stack. "
                "Push its operands first."
            )
            yield rules.POPS_VARIABLE.at(span, message)

    def _first_below(self, index: int, height: int, peeking: bool) -> tuple[Step, Span, int]:
        """The first step of an event that reaches below `height` values, and how many it finds."""
        for step in self._model.steps(index):
            pops, pushes = step.effect
            if pops > height and (peeking or not step.only_peeks):
                break
            height += pushes - pops
        return step, self._model.span(index, step.first), height

    def _end(self, index: int, state: State) -> Iterator[Diagnostic]:
        span = self._model.keyword_span(index)
        is_written_out = index in self._model.blocks.openers
        if state.is_outermost:
            message = "This `end` closes nothing. Remove it, or open a block with `then` or `if`."
            if is_written_out:
                message = "A `goto` skips this block's `then`, so no frame is open for this `end` to close."
            found = rules.UNMATCHED_END.at(span, message, self._severity)
            yield found if is_written_out else found.fixed_by("Remove this `end`", Edit(span, ""))
        elif not state.maybe_infeasible and not is_written_out:
            message = "On some ways to here no frame is open for this `end` to close. Open one on every way."
            yield rules.UNMATCHED_END.at(span, message, Severity.WARNING)

    def _leaks(self) -> Iterator[Diagnostic]:
        """If the lowest stack at a jump back is above the lowest at its target, then every turn leaks."""
        model, before = self._model, self._model.flow.before
        reported = -1
        for goto, target in model.jumps.gotos.items():
            # A loop around one that leaks shows the same mistake again.
            if target > goto or target <= reported:
                continue
            there, here = before[target], before[goto]
            if there is here or there is None or here is None:
                continue
            if here.level > there.level:
                found = None if self._unwinds_frames else self._frame_leak(goto)
            else:
                found = None if self._unwinds_values else self._value_leak(range(target, goto), there, here)
            if found and not model.jumps.is_call(goto) and self._is_loop(target, goto):
                reported = target
                yield found

    def _frame_leak(self, goto: int) -> Diagnostic:
        model = self._model
        message = (
            "`goto` closes no frame, so each turn of this loop leaves one open until the stack is full. "
            "Write the test as `if CONDITION; goto NAME; end`."
        )
        found = rules.GOTO_LEAKS_SCOPE.at(model.span(goto), message)
        opener = model.blocks.openers.get(goto + 1)
        if opener is None or model.events[opener].op != "if" or not model.events[opener].step.value:
            return found
        then = model.keyword_span(opener + 1)
        found = found.noting(then, "The frame is opened here.")
        if any(event.op == DECLARE for event in model.events[opener:goto]):
            return found
        code = then.source.lines[then.line][: then.column].rstrip(" \t")
        with_blanks = then._replace(column=len(code)) if code else then
        return found.fixed_by("Use `;` in place of `then`", Edit(with_blanks, ";"))

    def _value_leak(self, loop: range, there: State, here: State) -> Diagnostic | None:
        if here.level == 0 and here.cells.low <= there.cells.low:
            return None
        # What a frame gains is lost if the loop closes that frame.
        states = self._model.flow.before[loop.start : min(loop.stop + 1, loop.start + _LONGEST_LOOP)]
        kept = min(state.level for state in states if state)
        gain = _frame(here, kept).cells.low - _frame(there, kept).cells.low
        if gain <= 0 or (kept and len(loop) > _LONGEST_LOOP):
            return None
        events = self._model.events[loop.start : loop.stop]
        if any(self._model.names.undeclared.intersection(event.names) for event in events):
            return None  # It may be a keyword, misspelt or half typed.
        if self._units.shows((Sign.READS_NEIGHBOURS, "")):
            return None  # The cells may be an array that is built on the stack.
        message = (
            f"Each turn of this loop leaves {counted(gain, 'cell')} on the stack, until it is full. Declare "
            "variables above the loop, and store or test each value: `print;` does not pop."
        )
        return rules.STACK_LEAK.at(self._model.span(loop.stop), message)

    def _is_loop(self, target: int, goto: int) -> bool:
        block_of = self._model.flow.graph.block_of
        return self._loops[block_of(target)] == self._loops[block_of(goto)]

    @lazy
    def _loops(self) -> dict[int, int]:
        """A number for each block that the blocks of one loop share. A call counts as returning at once."""
        model, graph = self._model, self._model.flow.graph

        def successors(block: int) -> list[int]:
            last = graph.blocks[block][-1]
            if last >= len(model.events):
                return []
            is_call = model.events[last].op == "goto" and model.jumps.is_call(last)
            return [block + 1] if is_call else graph.successors[block]

        loops = components(range(len(graph.blocks)), successors)
        return {block: number for number, loop in enumerate(loops) for block in loop}


def _frame(state: State, level: int) -> State:
    while state.level > level and state.outer:
        state = state.outer
    return state
