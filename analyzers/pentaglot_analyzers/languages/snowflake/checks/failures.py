"""What an instruction needs of its banks, as checks for the abstract interpreter, and their messages."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule
from pentaglot_analyzers.flow.absint.program import Binary, Check, Defined, Term, in_bounds
from pentaglot_analyzers.languages.snowflake.checks.banks import missing_label, zero_divisor
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.text.source import Span

_IGNORED = "so this instruction is ignored"


def _or_ignored(condition: Term, span: Span, rule: Rule, message: str) -> Check:
    return Check(condition, span, lambda _: rule.at(span, message), is_fatal=False)


def has_value(variable: str, name: str, span: Span, opcode: int) -> Check:
    effect = "so this test fails" if opcode in op.TESTS else _IGNORED
    message = f"Bank {quote(name)} has no value here, {effect}. Store one first."
    return _or_ignored(Defined(variable), span, rules.UNDEFINED_NAME, message)


def is_array(condition: Term, name: str, span: Span) -> Check:
    message = f"Bank {quote(name)} does not hold an array, {_IGNORED}."
    return _or_ignored(condition, span, rules.INVALID_TYPE, message)


def has_items(length: Term, name: str, span: Span) -> Check:
    message = f"The array {quote(name)} is empty here, {_IGNORED}. Test its length first, with `09`."
    return _or_ignored(Binary(">", length, 0), span, rules.INDEX_OUT_OF_RANGE, message)


def has_index(index: Term, length: Term, name: str, span: Span) -> Check:
    def report(known: Callable[[Term], int | None]) -> Diagnostic:
        at, size = known(index), known(length)
        item = "such item" if at is None else f"item {at}"
        valid = f"It has {counted(size, 'item')}: use 0 to {size - 1}" if size else "Items count from 0"
        message = f"The array {quote(name)} has no {item}, {_IGNORED}. {valid}."
        return rules.INDEX_OUT_OF_RANGE.at(span, message)

    return Check(in_bounds(index, length), span, report, is_fatal=False)


def is_divisor(value: Term, name: str, span: Span) -> Check:
    return Check(value, span, lambda _: zero_divisor(span, f"Bank {quote(name)} is 0 here"))


def names_label(variable: str, name: str, span: Span, labels: Collection[int]) -> Check:
    lows = sorted(label for label in labels if label - 1 not in labels)
    highs = sorted(label for label in labels if label + 1 not in labels)
    runs = [
        Binary("&&", Binary(">=", variable, low), Binary("<=", variable, high))
        for low, high in zip(lows, highs, strict=True)
    ]
    return Check(
        _any(runs), span, lambda known: missing_label(span, quote(name), known(variable)), is_fatal=False
    )


def _any(tests: Sequence[Term]) -> Term:
    """A balanced tree, since terms are walked by recursion."""
    half = len(tests) // 2
    return Binary("||", _any(tests[:half]), _any(tests[half:])) if half else tests[0] if tests else 0
