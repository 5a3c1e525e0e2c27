"""A line of code, with the types and declarations of its parts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.integers import COMPARISONS
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.message import unportable
from pentaglot_analyzers.languages.b4.semantics.declarations import Declaration, Function, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.typecheck.conversions import natural_type
from pentaglot_analyzers.languages.b4.spec.types import BOOL, STR, TYPES, U16, U32, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.languages.b4.syntax.grammar import SHIFTS
from pentaglot_analyzers.languages.b4.syntax.printer import walk
from pentaglot_analyzers.syntax.relocate import HasRange
from pentaglot_analyzers.text.source import Edit, Span

Part = tuple[tree.Expr, Type | None]
"""An expression, and the type of its destination if it has one."""


class Flaw(NamedTuple):
    """What the reference does at a node. With no `advice` of its own, variables for the parts mend it."""

    node: HasRange
    behaviour: str
    advice: str = ""
    replacement: str | None = None


class Code:
    """A line that holds a statement. `rounds` is how often the `repeat` blocks around it copy it."""

    def __init__(self, model: Model, number: int, statement: tree.Statement) -> None:
        self.model = model
        self.number = number
        self.statement = statement
        self.text = model.source.lines[number]
        self.nodes: list[Any] = list(walk(statement))
        self.declarations: dict[int, Declaration] = {}
        self.function: Function | None = None
        self.in_repeat = self.in_loop = False
        self.rounds = 1

    def of(self, node: HasRange) -> str:
        return self.text[node.start : node.end]

    def span(self, node: HasRange) -> Span:
        return self.model.source.span(self.number, node.start, node.end)

    def warning(self, flaw: Flaw) -> Diagnostic:
        span = self.span(flaw.node)
        edits = [] if flaw.replacement is None else [Edit(span, flaw.replacement)]
        return unportable(span, flaw.behaviour, flaw.advice, *edits)

    def variable(self, node: HasRange) -> Variable | None:
        """The variable whose name a node starts with."""
        found = self.declarations.get(node.start)
        return found if isinstance(found, Variable) else None

    def callee(self, node: tree.Call) -> Function | None:
        """None for an array's method."""
        found = self.declarations.get(node.start)
        return found if isinstance(found, Function) else None

    def item_type(self, node: HasRange) -> Type:
        array = self.variable(node)
        return (array and array.type.item) or UNKNOWN

    def type(self, node: tree.Expr, destination: Type | None = None) -> Type:
        match node:
            case tree.Number():
                return destination if destination and destination.is_integer else natural_type(node)
            case tree.Name():
                if (variable := self.variable(node)) is None:
                    return BOOL
                member = variable.type.member(node.text.partition(".")[2])
                return member.type if member else variable.type
            case tree.String():
                return STR
            case tree.Index():
                return self.item_type(node)
            case tree.Call():
                if function := self.callee(node):
                    return function.result
                return self.item_type(node) if node.name.text.endswith(".pop") else U16
            case tree.Pointer(type=tree.Name() as name):
                struct = self.declarations.get(name.start)
                return struct if isinstance(struct, Type) else TYPES.get(name.text, UNKNOWN)
            case tree.Pointer():
                return destination or U16
            case tree.Raw():
                return U32 if len(node.words) == 2 else U16
            case tree.Unary():
                return self.type(node.operand, destination)
            case tree.Binary():
                return BOOL if node.operator.text in COMPARISONS else self.operand_type(node, destination)
        return destination or UNKNOWN

    def operand_type(self, node: tree.Binary, destination: Type | None = None) -> Type:
        is_numeric = is_only_numbers(node) and node.operator.text not in COMPARISONS
        sides = (node.left,) if node.operator.text in SHIFTS else (node.right, node.left)
        typed = next((side for side in sides if not is_only_numbers(side)), sides[0])
        return self.type(typed, destination if is_numeric else None)

    def parts(self, node: tree.Expr | tree.Statement, destination: Type | None = None) -> list[Part]:
        """The expressions directly inside a node, in the order in which they are worked out."""
        match node:
            case tree.Binary():
                kind = self.operand_type(node, destination)
                return [(side, kind if is_only_numbers(side) else None) for side in (node.left, node.right)]
            case tree.Unary():
                return [(node.operand, destination if isinstance(node.operand, tree.Pointer) else None)]
            case tree.Index():
                return [(node.at, U16)]
            case tree.Call():
                function = self.callee(node)
                types = [p.type for p in function.parameters] if function else [U16, self.item_type(node)]
                types = types if function else types[-len(node.arguments) :]
                return list(zip(node.arguments, types, strict=False))
            case tree.StructValue() if destination:
                return list(zip(node.members, [member.type for member in destination.members], strict=False))
            case tree.ArrayValue() if destination:
                return [(item, destination.item) for item in node.items]
            case tree.Declare(value=value) | tree.Field(default=value) if value:
                variable = self.variable(node.name)
                return [(value, variable and variable.type)]
            case tree.Assign(target=tree.Index() as target):
                return [(target.at, U16), (node.value, self.type(target))]
            case tree.Assign(target=tree.Name() as name):
                has_type = node.operator.text == "=" or is_only_numbers(node.value)
                return [(node.value, self.type(name) if has_type else None)]
            case tree.Assign():
                return [(node.value, None)]
            case tree.Command(keyword="return", value=value) if value:
                return [(value, self.function and self.function.result)]
            case tree.Command(value=value) | tree.For(condition=value) if value:
                return [(value, U16 if getattr(node, "keyword", "") == "repeat" else BOOL)]
        return []

    def clauses(self) -> list[tree.Statement]:
        """The statement, and those that a `for` or a function's header holds."""
        match self.statement:
            case tree.For(setup=setup, step=step):
                return [setup, self.statement, step]
            case tree.Header(parameters=parameters):
                return [self.statement, *parameters]
        return [self.statement]


def is_only_numbers(node: tree.Expr) -> bool:
    if isinstance(node, tree.Binary):
        return is_only_numbers(node.left) and is_only_numbers(node.right)
    return isinstance(node, tree.Number)


def code_lines(model: Model) -> dict[int, Code]:
    lines = {code.number: code for code in _statements(model)}
    for first, unit in model.units:
        yield_point()
        for mention in unit.mentions:
            if code := lines.get(first + mention.line):
                code.declarations[mention.start] = mention.declaration
    for block in model.blocks():
        rounds = _rounds(lines[block.line]) if block.keyword == "repeat" else 1
        for code in filter(None, map(lines.get, range(block.line + 1, block.last_line + 1))):
            code.rounds *= rounds
            code.in_repeat |= block.keyword == "repeat"
            code.in_loop |= block.keyword in ("for", "while")
            if isinstance(block.declaration, Function):
                code.function = code.function or block.declaration
    return lines


def _statements(model: Model) -> Iterator[Code]:
    done = 0
    for start, end in [
        *((block.line, block.end) for block in model.data_blocks),
        (len(model.source.lines), 0),
    ]:
        for number in range(done, start):
            yield_point()
            if statement := model.line(number).statement:
                yield Code(model, number, statement)
        done = end + 1


def _rounds(header: Code) -> int:
    [(count, _)] = header.parts(header.statement)
    constant = header.variable(count)
    return count.value if isinstance(count, tree.Number) else (constant and constant.value) or 1
