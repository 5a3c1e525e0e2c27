"""The conditions that a run needs, as checks for the abstract interpreter. Their messages name the values."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.flow.absint.program import Binary, Check, Term
from pentaglot_analyzers.languages.b4.checks.cells import length_name
from pentaglot_analyzers.languages.b4.semantics.declarations import Variable
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.text.source import Span

_Known = Callable[[Term], int | None]


def _stated(term: Term, subject: str, known: _Known, vaguely: str) -> str:
    name = term.partition("\0")[0] if isinstance(term, str) else ""
    value = known(term)
    return f"{quote(name) if name else subject} is {vaguely if value is None else value}"


def within_capacity(array: Variable, index: Term, span: Span, *, is_write: bool) -> Check:
    """The machine checks no index. A read goes on with another word, but a write may ruin anything."""

    def report(known: _Known) -> Diagnostic:
        room = f"{quote(array.name)} has room for {counted(array.type.capacity, 'item')}, counted from 0"
        problem = f"{_stated(index, 'The index', known, 'too large')} here, but {room}"
        message = f"{problem}, so this {'overwrites' if is_write else 'reads'} other memory."
        return rules.INDEX_OUT_OF_RANGE.at(span, message)

    return Check(Binary("<", index, array.type.capacity), span, report, is_fatal=is_write)


def not_zero(divisor: Term, sign: str, span: Span) -> Check:
    def report(known: _Known) -> Diagnostic:
        result = "0" if sign == "/" else "the left side"
        message = f"{_stated(divisor, 'The divisor', known, '0')} here, and dividing by zero gives {result}."
        return rules.DIVISION_BY_ZERO.at(span, message)

    return Check(divisor, span, report, is_fatal=False)


def not_full(array: Variable, span: Span) -> Check:
    capacity = array.type.capacity
    message = f"{quote(array.name)} is full here: its capacity is {capacity}. Raise that, or add fewer items."
    return Check(
        Binary("<", length_name(array), capacity), span, lambda _: rules.ARRAY_FULL.at(span, message)
    )


def not_empty(array: Variable, span: Span) -> Check:
    message = f"{quote(array.name)} is empty here, so there is nothing to pop. Test its `len()` first."
    return Check(length_name(array), span, lambda _: rules.ARRAY_EMPTY.at(span, message))


def within_length(array: Variable, index: Term, span: Span) -> Check:
    def report(known: _Known) -> Diagnostic:
        length = _stated(length_name(array), "", known, "less")
        problem = f"{_stated(index, 'The index', known, 'too large')} here, but {length}"
        return rules.INSERT_INDEX.at(span, f"{problem}. An item can go in at most at the end.")

    return Check(Binary("<=", index, length_name(array)), span, report)


def endless_countdown(counter: str, kind: str, span: Span) -> Check:
    message = (
        f"This loop never ends: {quote(span.text)} is always true of a `{kind}`, which goes from 0 round to "
        f"its largest value. Make {quote(counter)} signed, or leave the loop at 0."
    )
    return Check(0, span, lambda _: rules.ENDLESS_LOOP.at(span, message))


def endless_recursion(function: str, reason: str, span: Span, unless: Term = 0) -> Check:
    message = f"{quote(function)} is called again and again until the stack overflows: {reason}."
    return Check(unless, span, lambda _: rules.ENDLESS_RECURSION.at(span, message))
