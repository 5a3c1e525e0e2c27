"""Small pieces of the IR that several languages lower to."""

from __future__ import annotations

from pentaglot_analyzers.diagnostics import rules
from pentaglot_interpreters.ir.nodes import Binary, Choose, Const, Expr, IsType, Operator, fail

ZERO, ONE = Const(0), Const(1)
LINE_FEED = Const("\n")
DIVISION_BY_ZERO = fail(rules.DIVISION_BY_ZERO, "Division by zero.")
OPERATORS = {
    "+": Operator.ADD,
    "-": Operator.SUBTRACT,
    "*": Operator.MULTIPLY,
    "/": Operator.QUOTIENT,
    "%": Operator.REMAINDER,
    "&": Operator.AND,
    "|": Operator.OR,
    "^": Operator.XOR,
    "<<": Operator.SHIFT_LEFT,
    ">>": Operator.SHIFT_RIGHT,
    "==": Operator.EQUAL,
    "!=": Operator.NOT_EQUAL,
    "<": Operator.LESS,
    "<=": Operator.LESS_OR_EQUAL,
    ">": Operator.GREATER,
    ">=": Operator.GREATER_OR_EQUAL,
}
"""By their usual signs, as in `integers.OPERATIONS`."""
_UNSIGNED = {"/": Operator.UNSIGNED_QUOTIENT, "%": Operator.UNSIGNED_REMAINDER}


def division(sign: str, is_unsigned: bool) -> Operator:
    """`/` or `%`, in its cheaper form if neither operand can be negative."""
    return (_UNSIGNED if is_unsigned else OPERATORS)[sign]


def binary(left: Expr, sign: str, right: Expr | int) -> Expr:
    return Binary(OPERATORS[sign], left, Const(right) if isinstance(right, int) else right)


def plus(base: Expr, offset: int) -> Expr:
    """A sum, with its constants folded."""
    if isinstance(base, Const):
        return Const(base.value + offset)
    if isinstance(base, Binary) and base.operator is Operator.ADD and isinstance(base.right, Const):
        return plus(base.left, base.right.value + offset)
    return Binary(Operator.ADD, base, Const(offset)) if offset else base


def flag(condition: Expr) -> Expr:
    return Choose(condition, ONE, ZERO)


def is_none(value: Expr) -> Expr:
    return IsType(value, type(None))


def truncate(items: list[object], count: int) -> None:
    """Removes a list's last items. Like `list.insert`, it is a call that the native tier does itself."""
    del items[len(items) - count :]
