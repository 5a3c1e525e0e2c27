"""Checks the operators."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pentaglot_analyzers.base.integers import COMPARISONS
from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.languages.b4.semantics.folding import known_bits
from pentaglot_analyzers.languages.b4.semantics.typecheck.conversions import fits, natural_type
from pentaglot_analyzers.languages.b4.semantics.typed import (
    INVALID,
    Joined,
    Literal,
    Operation,
    Value,
    WordOf,
)
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import BOOL, U16, U32, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.languages.b4.syntax.grammar import SHIFTS
from pentaglot_analyzers.languages.b4.syntax.grouping import PRECEDENCE

if TYPE_CHECKING:
    from pentaglot_analyzers.languages.b4.semantics.typecheck.expressions import Expressions

_BITWISE = ("&", "|", "^")
_ON_BOOLS = (*_BITWISE, "==", "!=")
_SIGN_FROM_DESTINATION = ("/", "%", "**", ">>")
_REGROUPABLE = ("++", "+-", "**", "&&", "||", "^^")


def unary(checker: Expressions, written: tree.Unary, wanted: Type | None) -> Value:
    sign = written.operator
    passes_on = sign != "sys.odd" and isinstance(written.operand, tree.Number | tree.Unary)
    is_flag = sign == "!" and wanted == BOOL and isinstance(written.operand, tree.Pointer | tree.Raw)
    operand = checker.value(written.operand, wanted if passes_on or is_flag else None)
    kind = operand.type
    if not _is_operand(checker, written.operand, kind, sign, may_be_bool=sign == "!"):
        return INVALID
    if sign == "!":
        return Operation(kind, "^", kind, operand, Literal(kind, 1 if kind == BOOL else (1 << kind.bits) - 1))
    if sign == "sys.odd":
        bit = Operation(kind, "&", kind, operand, Literal(kind, 1))
        return Operation(BOOL, "!=", kind, bit, Literal(kind, 0))
    return _operation(sign, kind, operand, Literal(U16, 1), wanted)


def binary(checker: Expressions, written: tree.Binary, wanted: Type | None) -> Value:
    scope = checker.scope
    sign = _meaning(written, scope.is_classic)
    if sign in ("..", ":"):
        return _cast(checker, written, wanted)
    if written.operator.kind == "OPERATOR":
        _check_grouping(checker, written, sign)
    if sign in SHIFTS:
        return _shift(checker, written, wanted)
    left, right = _operands(checker, written, None if sign in COMPARISONS else wanted)
    shown, may_be_bool = written.operator.text, sign in _ON_BOOLS
    if UNKNOWN in (left.type, right.type) or not (
        _is_operand(checker, written.left, left.type, shown, may_be_bool)
        and _is_operand(checker, written.right, right.type, shown, may_be_bool)
    ):
        return INVALID
    if left.type.is_integer and right.type.is_integer and left.type.size == right.type.size:
        fits(scope, written.left, left.type, right.type, "")
    elif not fits(scope, written.right, right.type, left.type, f"The left side of `{shown}`"):
        return INVALID
    if sign in COMPARISONS:
        return Operation(BOOL, sign, right.type, left, right)
    if sign in ("/", "%") and known_bits(right) == 0:
        result = "0" if sign == "/" else "the left side"
        scope.warn(
            rules.DIVISION_BY_ZERO,
            written.right,
            f"This divides by zero, which gives {result}. Check the divisor.",
        )
    return _operation(sign, right.type, left, right, wanted)


def _meaning(written: tree.Binary, is_classic: bool) -> str:
    return "**" if is_classic and written.operator.text == "^" else written.operator.text


def _operation(sign: str, kind: Type, left: Value, right: Value, destination: Type | None) -> Value:
    is_overridden = destination is not None and destination.is_integer and destination.size == kind.size
    operands = destination if destination and is_overridden and sign in _SIGN_FROM_DESTINATION else kind
    return Operation(kind, sign, operands, left, right)


def _only_numbers(written: tree.Expr) -> bool:
    if isinstance(written, tree.Binary):
        return _only_numbers(written.left) and _only_numbers(written.right)
    return isinstance(written, tree.Number)


def _operands(checker: Expressions, written: tree.Binary, destination: Type | None) -> tuple[Value, Value]:
    """A number takes the other operand's type, else the destination's."""
    left, right = written.left, written.right
    if isinstance(left, tree.Number) and isinstance(right, tree.Number):
        is_usable = destination is not None and (destination.is_integer or destination == UNKNOWN)
        kind = destination if is_usable else natural_type(left, right)
        first = checker.value(left, kind)
        return first, checker.value(right, first.type)
    if isinstance(left, tree.Number) or (_only_numbers(left) and not _only_numbers(right)):
        second = checker.value(right, None)
        return checker.value(left, _hint(left, second.type)), second
    first = checker.value(left, _hint(left, destination) if _only_numbers(left) else None)
    return first, checker.value(right, _hint(right, first.type))


def _hint(written: tree.Expr, other: Type | None) -> Type | None:
    """A nested operation has no destination, except that one on plain numbers can be 32 bits wide."""
    is_wide = other is not None and other.is_integer and other.size == 2
    return other if isinstance(written, tree.Number) or (is_wide and _only_numbers(written)) else None


def _is_operand(checker: Expressions, written: tree.Expr, kind: Type, sign: str, may_be_bool: bool) -> bool:
    if kind.is_integer or (may_be_bool and kind == BOOL):
        return True
    if kind != UNKNOWN:
        takes = "numbers and `bool`" if may_be_bool else "numbers"
        advice = "Use its members." if kind.members else "Use a number here."
        checker.scope.refuse(
            rules.INVALID_TYPE, written, f"`{sign}` works on {takes}, but this is `{kind.name}`. {advice}"
        )
    return False


def _shift(checker: Expressions, written: tree.Binary, wanted: Type | None) -> Value:
    sign, count = written.operator.text, written.right
    left = checker.value(written.left, wanted if isinstance(written.left, tree.Number) else None)
    if not isinstance(count, tree.Number) or count.value < 0:
        if checker.value(count, None).type == UNKNOWN:
            return INVALID
        message = "The count of a shift is a plain number from 0 up. For any other, shift by 1 in a loop."
        return checker.scope.refuse(rules.SHIFT_COUNT, count, message)
    if not _is_operand(checker, written.left, left.type, sign, may_be_bool=False):
        return INVALID
    return _operation(sign, left.type, left, Literal(U16, min(count.value, 32)), wanted)


def _cast(checker: Expressions, written: tree.Binary, wanted: Type | None) -> Value:
    scope = checker.scope
    left, right = checker.value(written.left, None), checker.value(written.right, None)
    if UNKNOWN in (left.type, right.type):
        return INVALID
    if written.operator.text == "..":
        for part, value in ((written.left, left), (written.right, right)):
            if value.type.size != 1:
                message = f"`..` joins two single words, but this is `{value.type.name}`. Take one with `:0`."
                return scope.refuse(rules.INVALID_TYPE, part, message)
        return Joined(wanted if wanted and wanted.size == 2 else U32, (left, right))
    number = known_bits(right)
    if number is None or number >= left.type.size:
        has = f"`{left.type.name}` has {counted(left.type.size, 'word')}"
        message = f"{has}. After the `:`, write a number from 0 to {left.type.size - 1}."
        return scope.refuse(rules.WORD_INDEX, written.right, message)
    return WordOf(wanted if wanted and wanted.size == 1 else U16, left, number)


def _check_grouping(checker: Expressions, written: tree.Binary, sign: str) -> None:
    scope = checker.scope
    for inner in (written.left, written.right):
        if isinstance(inner, tree.Binary):
            other = _meaning(inner, scope.is_classic)
            if _surprises(sign, other, inner is written.right):
                message = (
                    f"There is no precedence, so {quote(scope.text(inner))} is worked out before the "
                    f"`{written.operator.text}`. Put that part in a variable to make the order plain."
                )
                scope.warn(rules.SURPRISING_GROUPING, written, message)


def _surprises(outer: str, inner: str, is_right: bool) -> bool:
    if inner in ("..", ":") or outer in COMPARISONS:
        return False
    if inner in COMPARISONS:
        return outer not in _BITWISE
    if PRECEDENCE[inner] != PRECEDENCE[outer]:
        return PRECEDENCE[inner] < PRECEDENCE[outer]
    return not is_right if outer == "**" else is_right and outer + inner not in _REGROUPABLE
