"""The flaws that show in one line."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.checks.portability.v15.code import Code, Flaw
from pentaglot_analyzers.languages.b4.checks.portability.v15.evaluation import overwritten, untyped
from pentaglot_analyzers.languages.b4.checks.portability.v15.reading import misread, spacing, tight_spacing
from pentaglot_analyzers.languages.b4.semantics.declarations import Storage
from pentaglot_analyzers.languages.b4.spec.types import STR, U16, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.syntax.lexer import Token

_Node = tree.Expr | tree.Statement
_Check = Callable[[Code, _Node], Iterator[Flaw]]


def flaws(code: Code) -> Iterator[tuple[tree.Statement, Flaw]]:
    """Each with the clause that holds it."""
    for clause in code.clauses():
        for found in (spacing(code, clause), _restricted(code, clause), _computed(code, clause)):
            yield from ((clause, flaw) for flaw in found)
    yield from ((code.statement, flaw) for flaw in (*tight_spacing(code), *_calls(code)))


def expression_flaws(code: Code, node: tree.Expr, context: Type | None) -> Iterator[Flaw]:
    yield from _within(misread, code, node, context)
    yield from untyped(code, node, context)
    yield from _within(overwritten, code, node, context)


def _within(check: _Check, code: Code, node: _Node, destination: Type | None) -> Iterator[Flaw]:
    if not isinstance(node, tree.Name | tree.Number):
        yield from check(code, node)
        for part, kind in code.parts(node, destination):
            yield from _within(check, code, part, kind)


def _computed(code: Code, node: tree.Statement) -> Iterator[Flaw]:
    """In the order in which the reference would meet them."""
    yield from _within(misread, code, node, None)
    if isinstance(node, tree.Call):
        yield from untyped(code, node, None)
    elif isinstance(node, tree.Assign) and node.operator.text != "=":
        sign = Token(node.operator.kind, node.operator.text[0], node.operator.start)
        operation = tree.Binary(node.start, node.end, sign, node.target, node.value)
        yield from untyped(code, operation, code.type(node.target))
        yield from overwritten(code, operation)
    else:
        is_while = isinstance(node, tree.Command) and node.keyword == "while"
        for part, kind in code.parts(node):
            yield from untyped(code, part, None if is_while else kind)
    yield from _within(overwritten, code, node, None)


def _restricted(code: Code, node: tree.Statement) -> Iterator[Flaw]:
    match node:
        case tree.Declare(value=tree.ArrayValue() as array):
            yield from _array(code, node, array)
        case tree.Declare(keyword="const", value=value) if value:
            yield from _constant(code, node, value)
        case tree.Command(keyword="repeat", value=value) if value:
            yield from _count(code, value)
        case tree.Assign(target=tree.Name(text=name)) if "." in name:
            if (variable := code.variable(node)) and variable.storage is Storage.GLOBAL:
                yield Flaw(node.target, "rejects an assignment to a member of a global struct")
        case tree.Instruction(is_label=True) if code.rounds > 1:
            yield Flaw(node, "copies a label for each round of `repeat`, and rejects the copies", "Use `for`")


def _constant(code: Code, node: tree.Declare, value: tree.Expr) -> Iterator[Flaw]:
    variable = code.variable(node.name)
    behaviour = "takes only a number, a string or a struct of plain values for a constant"
    if isinstance(value, tree.StructValue):
        if any(isinstance(member, tree.Binary | tree.Unary) for member in value.members):
            yield Flaw(value, behaviour, "Write out the results")
    elif variable and not isinstance(value, tree.Number | tree.String | tree.Raw):
        if variable.value is not None and variable.type.is_integer:
            number = str(wrap(variable.value, variable.type.bits, variable.type.signed))
            yield Flaw(value, behaviour, f"Write {quote(number)}", number)
        else:
            keyword = tree.Missing(node.start, node.start + len(node.keyword))
            yield Flaw(keyword, behaviour, "Declare it `global`", "global")


def _array(code: Code, node: tree.Declare, array: tree.ArrayValue) -> Iterator[Flaw]:
    item = code.item_type(node.name)
    if array.type is None and not isinstance(array.items[0], tree.Number | tree.String):
        behaviour = "infers an array's type only from a number or a string"
        yield Flaw(array, behaviour, f"Put `({item.name})` before the list", f"({item.name}){code.of(array)}")
    if array.capacity:
        yield from _count(code, array.capacity)
    for part in array.items:
        if isinstance(part, tree.Binary | tree.Unary):
            yield Flaw(part, "rejects an operator in an array's first items", "Write out the result")
    if item == STR and node.keyword != "const":
        advice = "Declare it `const`, with all its strings in the list"
        yield Flaw(node.name, "reads rubbish from an array of strings that is not constant", advice)


def _count(code: Code, node: tree.Expr) -> Iterator[Flaw]:
    if isinstance(node, tree.Binary | tree.Unary) or code.type(node, U16) != U16:
        yield Flaw(node, "takes only a number or a `u16` constant here", "Write out the number")


def _calls(code: Code) -> Iterator[Flaw]:
    for node in code.nodes:
        if isinstance(node, tree.Call) and node.arguments and code.callee(node):
            if code.rounds > 1:
                yield Flaw(node, "loses a call's arguments after the first round of `repeat`", "Use `for`")
            if node.name.text == "sys.vram.draw_circle_filled" and _differ(code, *node.arguments[:2]):
                behaviour = "has a library that swaps x and y in all rows of a disc but the middle one"
                yield Flaw(node.name, behaviour, "Draw the rows with `sys.vram.draw_hline_fast`")


def _differ(code: Code, *nodes: tree.Expr) -> bool:
    def value(node: tree.Expr) -> int | str:
        constant = code.variable(node) if isinstance(node, tree.Name) else None
        return node.value if isinstance(node, tree.Number) else (constant and constant.value) or code.of(node)

    return len(set(map(value, nodes))) > 1
