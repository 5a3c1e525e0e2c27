"""Guards: breakpoint conditions compiled into the running code, so that a false one is nearly free.

A guard only has to be true, or raise, whenever the condition holds: the evaluator has the last word.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pentaglot_analyzers.base.integers import COMPARISONS
from pentaglot_interpreters.debugger.expressions import arithmetic, syntax
from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.ir.builders import OPERATORS
from pentaglot_interpreters.ir.nodes import Call, Const, Expr, Not, Operator

# Python nests at most 200 brackets, and an operand brings some of its own.
_DEEPEST = 20
_INLINE = {*COMPARISONS, "+", "-", "&", "|", "^", ">>"}

Operands = Callable[[str, Sequence[Expr | str]], Expr | None]
"""Gives the IR of a variable, or of the item or member that the selectors pick from it."""


class _NotCompilable(Exception):
    """A part of the condition can only be evaluated on a stopped machine."""


def guard(condition: syntax.Node, operands: Operands) -> Expr | None:
    """None means that every pass must be looked at."""
    return _weakened(condition, operands) if syntax.depth(condition) <= _DEEPEST else None


def _weakened(node: syntax.Node, operands: Operands) -> Expr | None:
    if isinstance(node, syntax.Binary) and node.sign in ("&&", "||"):
        left, right = _weakened(node.left, operands), _weakened(node.right, operands)
        if left is not None and right is not None:
            return nodes.Binary(Operator.BOTH if node.sign == "&&" else Operator.EITHER, left, right)
        return None if node.sign == "||" else right if left is None else left
    try:
        return _exact(node, operands)
    except _NotCompilable:
        return None


def _exact(node: syntax.Node, operands: Operands) -> Expr:
    match node:
        case syntax.Literal(value):
            return Const(value)
        case syntax.Name() | syntax.Index() | syntax.Member():
            return _selected(node, [], operands)
        case syntax.Unary("!", inner):
            return Not(_exact(inner, operands))
        case syntax.Unary(sign, inner):
            return nodes.Binary(Operator.SUBTRACT, Const(0 if sign == "-" else -1), _exact(inner, operands))
        case syntax.Binary(sign, left, right):
            return _binary(sign, _exact(left, operands), _exact(right, operands))
    raise _NotCompilable


def _selected(node: syntax.Node, selectors: list[Expr | str], operands: Operands) -> Expr:
    match node:
        case syntax.Name(name) if (operand := operands(name, selectors)) is not None:
            return operand
        case syntax.Index(container, at):
            return _selected(container, [_exact(at, operands), *selectors], operands)
        case syntax.Member(container, name):
            return _selected(container, [name, *selectors], operands)
    raise _NotCompilable


def _binary(sign: str, left: Expr, right: Expr) -> Expr:
    if sign in _INLINE:
        return nodes.Binary(OPERATORS[sign], left, right)
    if sign in ("&&", "||"):
        return Not(Not(nodes.Binary(Operator.BOTH if sign == "&&" else Operator.EITHER, left, right)))
    if sign == "*":
        return nodes.Binary(Operator.MULTIPLY, _number(left), _number(right))
    if sign == "%" and isinstance(right, Const) and type(right.value) is int and right.value > 0:
        return nodes.Binary(Operator.REMAINDER, left, right)
    general = Call(arithmetic.combine, (Const(sign), left, right))
    if sign not in "/%" or any(isinstance(part, Call) for part in nodes.parts([left, right])):
        return general
    # This much can run natively. The operands are repeated, so it is not done where they hold it too.
    are_whole = nodes.Binary(Operator.BOTH, nodes.IsType(left, int), nodes.IsType(right, int))
    return nodes.Choose(are_whole, nodes.Binary(OPERATORS[sign], left, right), general)


def _number(value: Expr) -> Expr:
    """Raises for a string, which multiplying would repeat."""
    return nodes.Binary(Operator.SUBTRACT, value, Const(0))
