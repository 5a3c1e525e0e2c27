"""The messages for values that make a statement fail. A value is None if only its range is known."""

from __future__ import annotations

from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.syntax.expressions import BITS, HIGHEST, LOWEST
from pentaglot_analyzers.text.source import Span


def bad_element(span: Span, name: str, index: int | None, size: int | None) -> Diagnostic:
    valid = f"has {counted(size, 'element')}. Use 0 to {size - 1}" if size else "is counted from 0"
    return rules.INDEX_OUT_OF_RANGE.at(span, f"There is no {_nth('element', index)}: {quote(name)} {valid}.")


def bad_bit(span: Span, index: int | None) -> Diagnostic:
    message = f"There is no {_nth('bit', index)}: a number has the bits 0 to {BITS - 1}. Use one of those."
    return rules.INDEX_OUT_OF_RANGE.at(span, message)


def bad_size(span: Span, size: int | None) -> Diagnostic:
    shown = "less" if size is None else size
    message = f"A buff needs at least 1 element, but this size is {shown}. Make it larger."
    return rules.INDEX_OUT_OF_RANGE.at(span, message)


def not_a_boolean(span: Span, value: int | None) -> Diagnostic:
    subject = "This is" if value is None else f"This is {value}, which is"
    message = f"{subject} neither true (-1) nor false (0), so it stops the program. Compare it with 0."
    return rules.INVALID_TYPE.at(span, message)


def overflow(span: Span, exact: int | None) -> Diagnostic:
    result = "around" if exact is None else f"to {wrap(exact, BITS)}"
    message = (
        f"{quote(span.text)} does not fit in 16 bits, and wraps {result}. "
        f"Keep values from {LOWEST} to {HIGHEST}."
    )
    return rules.OVERFLOW.at(span, message, Severity.WARNING)


def _nth(noun: str, index: int | None) -> str:
    return f"such {noun}" if index is None else f"{noun} {index}"
