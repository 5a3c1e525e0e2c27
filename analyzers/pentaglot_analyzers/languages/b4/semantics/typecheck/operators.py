"""The typing rules for operators."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pentaglot_analyzers.base.integers import COMPARISONS
from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.typecheck.conversions import fits, natural_type
from pentaglot_analyzers.languages.b4.semantics.typed import (
    INVALID,
    Concat,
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


def unary(checker: Expressions, node: tree.Unary, expected: Type | None) -> Value:
    op = node.operator
    passes_on = op != "sys.odd" and isinstance(node.operand, tree.Number | tree.Unary)
    is_flag = op == "!" and expected == BOOL and isinstance(node.operand, tree.Pointer | tree.Raw)
    operand = checker.value(node.operand, expected if passes_on or is_flag else None)
    kind = operand.type
    if not _is_operand(checker, node.operand, kind, op, may_be_bool=op == "!"):
        return INVALID
    if op == "!":
        return Operation(kind, "^", kind, operand, Literal(kind, 1 if kind == BOOL else (1 << kind.bits) - 1))
    if op == "sys.odd":
        bit = Operation(kind, "&", kind, operand, Literal(kind, 1))
        return Operation(BOOL, "!=", kind, bit, Literal(kind, 0))
    return _operation(op, kind, operand, Literal(U16, 1), expected)


def binary(checker: Expressions, node: tree.Binary, expected: Type | None) -> Value:
    scope = checker.scope
    op = _meaning(node, scope.is_classic)
    if op in ("..", ":"):
        return _cast(checker, node, expected)
    if node.operator.kind == "OPERATOR":
        _check_grouping(checker, node, op)
    if op in SHIFTS:
        return _shift(checker, node, expected)
    left, right = _operands(checker, node, None if op in COMPARISONS else expected)
    shown, may_be_bool = node.operator.text, op in _ON_BOOLS
    if UNKNOWN in (left.type, right.type) or not (
        _is_operand(checker, node.left, left.type, shown, may_be_bool)
        and _is_operand(checker, node.right, right.type, shown, may_be_bool)
    ):
        return INVALID
    if left.type.is_integer and right.type.is_integer and left.type.size == right.type.size:
        fits(scope, node.left, left.type, right.type, "")
    elif not fits(scope, node.right, right.type, left.type, f"The left side of `{shown}`"):
        return INVALID
    if op in COMPARISONS:
        return Operation(BOOL, op, right.type, left, right)
    if op in ("/", "%") and const_bits(right) == 0:
        result = "0" if op == "/" else "the left side"
        message = f"This divides by zero, which gives {result}. Check the divisor."
        scope.warn(rules.DIVISION_BY_ZERO, node.right, message)
    return _operation(op, right.type, left, right, expected)


def _meaning(node: tree.Binary, is_classic: bool) -> str:
    return "**" if is_classic and node.operator.text == "^" else node.operator.text


def _operation(op: str, kind: Type, left: Value, right: Value, destination: Type | None) -> Value:
    is_overridden = destination is not None and destination.is_integer and destination.size == kind.size
    operands = destination if destination and is_overridden and op in _SIGN_FROM_DESTINATION else kind
    return Operation(kind, op, operands, left, right)


def _only_numbers(node: tree.Expr) -> bool:
    if isinstance(node, tree.Binary):
        return _only_numbers(node.left) and _only_numbers(node.right)
    return isinstance(node, tree.Number)


def _operands(checker: Expressions, node: tree.Binary, destination: Type | None) -> tuple[Value, Value]:
    """A number takes the other operand's type, else the destination's."""
    left, right = node.left, node.right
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


def _hint(node: tree.Expr, other: Type | None) -> Type | None:
    """A nested operation has no destination, except that one on plain numbers can be 32 bits wide."""
    is_wide = other is not None and other.is_integer and other.size == 2
    return other if isinstance(node, tree.Number) or (is_wide and _only_numbers(node)) else None


def _is_operand(checker: Expressions, node: tree.Expr, kind: Type, op: str, may_be_bool: bool) -> bool:
    if kind.is_integer or (may_be_bool and kind == BOOL):
        return True
    if kind != UNKNOWN:
        takes = "numbers and `bool`" if may_be_bool else "numbers"
        advice = "Use its members." if kind.members else "Use a number here."
        message = f"`{op}` works on {takes}, but this is `{kind.name}`. {advice}"
        checker.scope.error(rules.INVALID_TYPE, node, message)
    return False


def _shift(checker: Expressions, node: tree.Binary, expected: Type | None) -> Value:
    op, count = node.operator.text, node.right
    left = checker.value(node.left, expected if isinstance(node.left, tree.Number) else None)
    if not isinstance(count, tree.Number) or count.value < 0:
        if checker.value(count, None).type == UNKNOWN:
            return INVALID
        message = "The count of a shift is a plain number from 0 up. For any other, shift by 1 in a loop."
        return checker.scope.error(rules.SHIFT_COUNT, count, message)
    if not _is_operand(checker, node.left, left.type, op, may_be_bool=False):
        return INVALID
    return _operation(op, left.type, left, Literal(U16, min(count.value, 32)), expected)


def _cast(checker: Expressions, node: tree.Binary, expected: Type | None) -> Value:
    scope = checker.scope
    left, right = checker.value(node.left, None), checker.value(node.right, None)
    if UNKNOWN in (left.type, right.type):
        return INVALID
    if node.operator.text == "..":
        for part, value in ((node.left, left), (node.right, right)):
            if value.type.size != 1:
                message = f"`..` joins two single words, but this is `{value.type.name}`. Take one with `:0`."
                return scope.error(rules.INVALID_TYPE, part, message)
        return Concat(expected if expected and expected.size == 2 else U32, (left, right))
    number = const_bits(right)
    if number is None or number >= left.type.size:
        has = f"`{left.type.name}` has {counted(left.type.size, 'word')}"
        message = f"{has}. After the `:`, write a number from 0 to {left.type.size - 1}."
        return scope.error(rules.WORD_INDEX, node.right, message)
    return WordOf(expected if expected and expected.size == 1 else U16, left, number)


def _check_grouping(checker: Expressions, node: tree.Binary, op: str) -> None:
    scope = checker.scope
    for inner in (node.left, node.right):
        if isinstance(inner, tree.Binary):
            other = _meaning(inner, scope.is_classic)
            if _surprises(op, other, inner is node.right):
                message = (
                    f"There is no precedence, so {quote(scope.text(inner))} is worked out before the "
                    f"`{node.operator.text}`. Put that part in a variable to make the order plain."
                )
                scope.warn(rules.SURPRISING_GROUPING, node, message)


def _surprises(outer: str, inner: str, is_right: bool) -> bool:
    if inner in ("..", ":") or outer in COMPARISONS:
        return False
    if inner in COMPARISONS:
        return outer not in _BITWISE
    if PRECEDENCE[inner] != PRECEDENCE[outer]:
        return PRECEDENCE[inner] < PRECEDENCE[outer]
    return not is_right if outer == "**" else is_right and outer + inner not in _REGROUPABLE
