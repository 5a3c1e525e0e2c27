"""Source, function and data breakpoints, with their conditions, hit counts and log messages."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.integers import COMPARISONS, OPERATIONS
from pentaglot_analyzers.base.messages import quote
from pentaglot_interpreters.debugger.expressions.evaluation import Evaluator
from pentaglot_interpreters.debugger.expressions.guards import guard
from pentaglot_interpreters.debugger.expressions.syntax import parse
from pentaglot_interpreters.inspection import Inspector, Place
from pentaglot_interpreters.ir.nodes import Binary, Expr, Operator

LazyEvaluator = Callable[[], Evaluator]

_HIT_CONDITION = re.compile(r"(==|=|!=|<=|>=|<|>|%|)\s*([0-9]{1,18})")
_COUNT_TESTS: dict[str, Callable[[int, int], int]] = {
    **{sign: OPERATIONS[sign] for sign in COMPARISONS},
    **dict.fromkeys(("", "="), OPERATIONS["=="]),
    "%": lambda count, every: every > 0 and count % every == 0,
}
_LOG_FIELD = re.compile(r"\{\{|\}\}|\{([^{}]+)\}")


class Options(NamedTuple):
    """A breakpoint's options, as the user wrote them. With a `log_message` it prints and does not stop."""

    condition: str = ""
    hit_condition: str = ""
    log_message: str = ""


class Breakpoint:
    """A breakpoint that fires before any of its `positions`, or after a write to its `place`.

    Faulty options raise RequestError. Hits are kept by step count, not counted, so that passing one again
    after going back changes nothing.
    """

    def __init__(self, options: Options, positions: Sequence[int] = (), place: Place | None = None) -> None:
        self.options = options
        self.positions = positions
        self.place = place
        self._condition = parse(options.condition) if options.condition else None
        self._wants_count = _count_test(options.hit_condition) if options.hit_condition else None
        self._hits = array("q")
        self._guards: dict[tuple[Inspector, int], Expr | None] = {}
        self._has_logged_failure = False

    def guard(self, inspector: Inspector, position: int) -> Expr | None:
        """The same object each time, since a new one would have code generated again."""

        def operands(name: str, selectors: Sequence[Expr | str]) -> Expr | None:
            if selectors:
                return inspector.part_operand(name, selectors, position)
            return inspector.operand(name, position)

        if self._condition is not None and (inspector, position) not in self._guards:
            self._guards[inspector, position] = guard(self._condition, operands)
        return self._guards.get((inspector, position))

    def stops_forward(self, steps: int, evaluator: LazyEvaluator, log: Callable[[str], None]) -> bool:
        """Counts and logs a pass on the way forward. True if the run should stop."""
        if not self._holds(evaluator, log):
            return False
        if not (self.options.log_message or self._wants_count):
            return True
        index, is_known = self._find(steps)
        if not is_known:
            self._hits.insert(index, steps)
        is_wanted = self._wants_count is None or self._wants_count(index + 1)
        if is_wanted and self.options.log_message and not is_known:
            log(_interpolated(self.options.log_message, evaluator))
        return is_wanted and not self.options.log_message

    def stops_backward(self, steps: int, evaluator: LazyEvaluator, log: Callable[[str], None]) -> bool:
        """Whether a run backward should stop at this pass."""
        if self.options.log_message:
            return False
        if self._wants_count is None:
            return self._holds(evaluator, log)
        index, is_known = self._find(steps)
        return is_known and self._wants_count(index + 1)

    def forget_after(self, steps: int) -> None:
        del self._hits[bisect_right(self._hits, steps) :]

    def _find(self, steps: int) -> tuple[int, bool]:
        index = bisect_left(self._hits, steps)
        return index, index < len(self._hits) and self._hits[index] == steps

    def _holds(self, evaluator: LazyEvaluator, log: Callable[[str], None]) -> bool:
        try:
            return self._condition is None or bool(evaluator().scalar(self._condition))
        except RequestError as error:
            if not self._has_logged_failure:
                log(f"The condition {quote(self.options.condition)} counts as false where it fails: {error}")
            self._has_logged_failure = True
            return False


class Breakpoints:
    """A set of breakpoints, as traps and watched places."""

    def __init__(self, breakpoints: Iterable[Breakpoint], inspector: Inspector) -> None:
        self.all = list(breakpoints)
        self.places = list(dict.fromkeys(one.place for one in self.all if one.place is not None))
        self.traps: dict[int, Expr | None] = {}
        self._at: dict[int, list[Breakpoint]] = {}
        for one in self.all:
            for position in one.positions:
                self._at.setdefault(position, []).append(one)
        for position, here in self._at.items():
            first, *others = (one.guard(inspector, position) for one in here)
            for other in others:
                first = None if first is None or other is None else Binary(Operator.EITHER, first, other)
            self.traps[position] = first

    def at(self, position: int) -> Sequence[Breakpoint]:
        return self._at.get(position, ())

    def watching(self, written: Sequence[Place]) -> Sequence[Breakpoint]:
        return [one for one in self.all if one.place in written] if written else ()


def _count_test(text: str) -> Callable[[int], bool]:
    found = _HIT_CONDITION.fullmatch(text)
    if found is None:
        raise RequestError(
            "A hit count is a number, or one after a sign: `5`, `>= 5`, or `% 5` for every fifth."
        )
    test, number = _COUNT_TESTS[found.group(1)], int(found.group(2))
    return lambda count: bool(test(count, number))


def _interpolated(message: str, evaluator: LazyEvaluator) -> str:
    def field(found: re.Match[str]) -> str:
        if found.group(1) is None:
            return found.group()[0]
        try:
            return evaluator().evaluate(found.group(1)).text
        except RequestError as error:
            return f"<{error}>"

    return _LOG_FIELD.sub(field, message)
