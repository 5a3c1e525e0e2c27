"""Python text for expressions. Only integers are written out; all other values go in a constants table."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pentaglot_analyzers.base.integers import LARGEST_QUICK, bounds, float32, quotient, remainder
from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.ir.builders import OPERATORS
from pentaglot_interpreters.ir.nodes import Const, Expr, Operator, Slot, Temp

# Python's own divisions round down, so these two need a test of their operands' signs.
_DIVISIONS = {Operator.QUOTIENT: ("//", quotient), Operator.REMAINDER: ("%", remainder)}
_SIGNS = {
    **{operator: sign for sign, operator in OPERATORS.items() if operator not in _DIVISIONS},
    Operator.DIVIDE: "/",
    Operator.UNSIGNED_QUOTIENT: "//",
    Operator.UNSIGNED_REMAINDER: "%",
    Operator.BOTH: "and",
    Operator.EITHER: "or",
}


class Expressions:
    """The writer of one region's expressions. It collects the constants and slots that they need."""

    def __init__(self) -> None:
        self.constants: dict[str, Any] = {}
        self.slots: set[int] = set()
        self.uncounted_steps = 0
        self._names: dict[int, str] = {}
        self._scratch = 0

    def constant(self, value: object) -> str:
        name = self._names.setdefault(id(value), f"k{len(self._names)}")
        self.constants[name] = value
        return name

    def scratch(self) -> str:
        self._scratch += 1
        return f"s{self._scratch}"

    def new_statement(self, uncounted_steps: int) -> None:
        self.uncounted_steps = uncounted_steps
        self._scratch = 0

    def text(self, expr: Expr) -> str:
        return _WRITERS[type(expr)](self, expr)

    def _reusable(self, expr: Expr) -> tuple[str, str]:
        """Text for the first use of a value, and text for later ones."""
        text = self.text(expr)
        if isinstance(expr, Const | Slot | Temp):
            return text, text
        name = self.scratch()
        return f"({name} := {text})", name

    def _const(self, expr: Const) -> str:
        value = expr.value
        if value is None or type(value) is bool or (type(value) is int and value.bit_length() <= 128):
            return f"({value})"
        return self.constant(value)

    def _slot(self, expr: Slot) -> str:
        self.slots.add(expr.number)
        return f"v{expr.number}"

    def _binary(self, expr: nodes.Binary) -> str:
        if expr.operator in _SIGNS:
            return f"({self.text(expr.left)} {_SIGNS[expr.operator]} {self.text(expr.right)})"
        sign, exact = _DIVISIONS[expr.operator]
        (first_left, left), (first_right, right) = self._reusable(expr.left), self._reusable(expr.right)
        if isinstance(expr.right, Const) and type(expr.right.value) is int and expr.right.value > 0:
            return f"({left} {sign} {right} if {first_left} >= 0 else -(-{left} {sign} {right}))"
        if first_right == right:
            unsigned = f"{first_left} >= 0 and {right} > 0"
        else:
            unsigned = f"{first_left} | {first_right} >= 0"
        return f"({left} {sign} {right} if {unsigned} else {self.constant(exact)}({left}, {right}))"

    def _wrap(self, expr: nodes.Wrap) -> str:
        mask = (1 << expr.bits) - 1
        if not expr.signed:
            return f"({self.text(expr.value)} & {mask})"
        first, value = self._reusable(expr.value)
        half = 1 << expr.bits - 1
        small = min(half - 1, LARGEST_QUICK)
        wrapped = f"({value} + {half} & {mask}) - {half}"
        if expr.bits > 32:
            wrapped = f"{value} if {-half} <= {value} < {half} else {wrapped}"
        return f"({value} if {first} <= {small} and {value} >= {-small} else {wrapped})"

    def _fits(self, expr: nodes.Fits) -> str:
        first, value = self._reusable(expr.value)
        lowest, highest = bounds(expr.bits)
        if highest <= LARGEST_QUICK:
            return f"({first} <= {highest} and {value} >= {lowest})"
        is_small = f"{first} <= {LARGEST_QUICK} and {value} >= {-LARGEST_QUICK}"
        return f"({is_small} or {lowest} <= {value} <= {highest})"

    def _is_type(self, expr: nodes.IsType) -> str:
        if expr.type is type(None):
            return f"({self.text(expr.value)} is None)"
        return f"(type({self.text(expr.value)}) is {self.constant(expr.type)})"

    def _choose(self, expr: nodes.Choose) -> str:
        return f"({self.text(expr.then)} if {self.text(expr.condition)} else {self.text(expr.otherwise)})"

    def _call(self, expr: nodes.Call) -> str:
        return f"{self.constant(expr.function)}({', '.join(map(self.text, expr.arguments))})"


_WRITERS: dict[type, Callable[[Expressions, Any], str]] = {
    Const: Expressions._const,
    Slot: Expressions._slot,
    Temp: lambda _, expr: f"t{expr.number}",
    nodes.Binary: Expressions._binary,
    nodes.Not: lambda writer, expr: f"(not {writer.text(expr.condition)})",
    nodes.Choose: Expressions._choose,
    nodes.Wrap: Expressions._wrap,
    nodes.Fits: Expressions._fits,
    nodes.Float32: lambda writer, expr: f"{writer.constant(float32)}({writer.text(expr.value)})",
    nodes.IsType: Expressions._is_type,
    nodes.Item: lambda writer, expr: f"{writer.text(expr.container)}[{writer.text(expr.at)}]",
    nodes.Take: lambda writer, expr: f"{writer.text(expr.container)}.pop({writer.text(expr.at)})",
    nodes.Length: lambda writer, expr: f"len({writer.text(expr.container)})",
    nodes.Call: Expressions._call,
    nodes.DevicesRef: lambda _, __: "devices",
    nodes.StepCount: lambda writer, _: f"(steps + {writer.uncounted_steps})",
}
