"""The lowering of operators. Every value is a bit pattern that is never negative."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pentaglot_analyzers.languages.b4.semantics.folding import apply
from pentaglot_analyzers.languages.b4.spec.types import Type
from pentaglot_interpreters.ir.builders import ONE, OPERATORS, ZERO, division, flag, plus
from pentaglot_interpreters.ir.nodes import Binary, Call, Choose, Const, Expr, Not, Operator, Wrap

_WORD = Const(0x10000)


def as_word(value: Expr) -> Expr:
    return Const(value.value & 0xFFFF) if isinstance(value, Const) else Wrap(value, 16, signed=False)


def exceeds(value: Expr, most: int) -> Expr:
    if isinstance(value, Const):
        return Const(value.value > most)
    return Binary(Operator.GREATER, value, Const(most))


def truth(value: Expr) -> Expr:
    """A value's lowest bit: 0, 1 or a truth value."""
    if isinstance(value, Choose) and value.then is ONE and value.otherwise is ZERO:
        return value.condition
    return Const(value.value & 1) if isinstance(value, Const) else Binary(Operator.AND, value, ONE)


def negation(condition: Expr) -> Expr:
    return Const(not condition.value) if isinstance(condition, Const) else Not(condition)


def is_wide(kind: Type) -> bool:
    """A 32-bit number is handled as one expression. Any other value is one for each word."""
    return kind.is_integer and kind.size == 2


def from_words(kind: Type, words: Sequence[Expr]) -> list[Expr]:
    if not is_wide(kind):
        return list(words)
    high, low = words
    if isinstance(high, Const):
        return [plus(low, high.value << 16)]
    return [Binary(Operator.ADD, Binary(Operator.MULTIPLY, high, _WORD), low)]


def to_words(kind: Type, parts: Sequence[Expr], pin: Callable[[Expr], Expr]) -> list[Expr]:
    if not is_wide(kind):
        return list(parts)
    match parts[0]:
        case Const(number):
            return [Const(number >> 16), Const(number & 0xFFFF)]
        case Binary(Operator.ADD, Binary(Operator.MULTIPLY, high, scale), low) if scale is _WORD:
            return [high, low]
    whole = pin(parts[0])
    return [Binary(Operator.SHIFT_RIGHT, whole, Const(16)), as_word(whole)]


def operate(op: str, kind: Type, left: Expr, right: Expr, pin: Callable[[Expr], Expr]) -> Expr:
    """What `folding.apply` gives."""
    if isinstance(left, Const) and isinstance(right, Const):
        return Const(apply(op, kind, left.value, right.value))
    if not kind.is_integer:
        return flag(Binary(OPERATORS[op], truth(left), truth(right)))
    if op in ("==", "!="):
        return flag(Binary(OPERATORS[op], left, right))
    if op in ("<", ">", "<=", ">="):
        return flag(Binary(OPERATORS[op], _in_order(left, kind), _in_order(right, kind)))
    if op in ("&", "|", "^"):
        return Binary(OPERATORS[op], left, right)
    if op in ("+", "-", "*", "<<"):
        return Wrap(Binary(OPERATORS[op], left, right), kind.bits, signed=False)
    if op == "**":
        return Call(apply, [Const(op), Const(kind), left, right])
    if op == ">>":
        keeps_sign = kind.signed and isinstance(right, Const) and right.value < kind.bits
        return _signed_if(keeps_sign, kind, Operator.SHIFT_RIGHT, left, right)
    if isinstance(right, Const) and right.value:
        return _signed_if(kind.signed, kind, division(op, not kind.signed), left, right)
    left, right = pin(left), pin(right)
    divided = _signed_if(kind.signed, kind, division(op, not kind.signed), left, right)
    return Choose(right, divided, ZERO if op == "/" else left)


def _in_order(value: Expr, kind: Type) -> Expr:
    """Flipping the sign bit puts signed numbers in the order of their bit patterns."""
    if not kind.signed:
        return value
    top = 1 << kind.bits - 1
    return Const(value.value ^ top) if isinstance(value, Const) else Binary(Operator.XOR, value, Const(top))


def _signed_if(is_signed: bool, kind: Type, operator: Operator, left: Expr, right: Expr) -> Expr:
    if not is_signed:
        return Binary(operator, left, right)
    left, right = (plus(_in_order(value, kind), -(1 << kind.bits - 1)) for value in (left, right))
    return Wrap(Binary(operator, left, right), kind.bits, signed=False)
