"""The typing rules for array literals, items and methods."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.languages.b4.semantics.declarations import Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typecheck.conversions import fits
from pentaglot_analyzers.languages.b4.semantics.typed import INVALID, Insert, Item, Load, Pop, Value
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import S16, U16, UNKNOWN, Type, array_of
from pentaglot_analyzers.languages.b4.syntax import tree

if TYPE_CHECKING:
    from pentaglot_analyzers.languages.b4.semantics.typecheck.expressions import Expressions

METHODS = {
    "len": ((), "How many items the array has now."),
    "max_len": ((), "How many items the array has room for."),
    "pop": ((), "Removes the last item and gives it."),
    "append": (("item",), "Adds an item at the end."),
    "insert": (("index", "item"), "Puts an item at the index, moving the later ones up."),
}
_HEADER_WORDS = {"len": 1, "max_len": 2}
_ITEM_TYPE = "The array's item type"
_STATEMENTS = ("append", "insert")


def count(checker: Expressions, node: tree.Expr, what: str) -> int | None:
    """A constant from 0 to 65535: an array's capacity, or the rounds of a `repeat`."""
    scope = checker.scope
    value = checker.constant(node, checker.value(node, None), what)
    if value.type == UNKNOWN:
        return None
    bits = const_bits(value)
    if not value.type.is_integer:
        message = f"{what} is `u16`, but this is `{value.type.name}`. Give a number."
        scope.error(rules.INVALID_TYPE, node, message)
    elif bits is None:
        scope.error(rules.NOT_CONSTANT, node, f"{what} cannot depend on an address. Give a number.")
    elif not 0 <= wrap(bits, value.type.bits, value.type.signed) <= 0xFFFF:
        scope.error(rules.OVERFLOW, node, f"{what} must be from 0 to 65535.")
    else:
        return bits
    return None


def literal(checker: Expressions, node: tree.ArrayValue) -> tuple[Type, tuple[Value, ...]]:
    scope = checker.scope
    kind = scope.type(node.type) if node.type else None
    capacity = count(checker, node.capacity, "The capacity") if node.capacity else len(node.items)
    items = []
    for part in node.items:
        value = checker.converted(part, kind, _ITEM_TYPE) if kind else checker.value(part, None)
        kind = kind or value.type
        items.append(checker.constant(part, value, "An array's first items"))
    if kind is None:
        message = "An empty array needs a type and a capacity, as in `(u16,8)[]`."
        scope.error(rules.INVALID_TYPE, node, message)
    if capacity is not None and capacity < len(items):
        has = f"This gives {counted(len(items), 'item')}, but the capacity is {capacity}."
        scope.error(rules.ARRAY_TOO_LONG, node, f"{has} Raise the capacity, or give fewer.")
    if kind is None or kind == UNKNOWN or capacity is None:
        return UNKNOWN, ()
    return array_of(kind, max(capacity, len(items))), tuple(items)


def is_writable(scope: Scope, name: tree.Name, variable: Variable) -> bool:
    if variable.storage is Storage.CONSTANT:
        message = f"{quote(variable.name)} is a constant, so it cannot change. Declare it `global` instead."
        scope.error(rules.ASSIGN_TO_CONST, name, message)
    return variable.storage is not Storage.CONSTANT


def _array(scope: Scope, name: tree.Name, role: Role) -> tuple[Variable, Type] | None:
    variable = scope.variable(name, role)
    if variable is None or (role is Role.WRITE and not is_writable(scope, name, variable)):
        return None
    if variable.type.item is None:
        message = f"Only an array has items, but {quote(name.text)} is `{variable.type.name}`. Name an array."
        scope.error(rules.INVALID_TYPE, name, message)
        return None
    return variable, variable.type.item


def _index(checker: Expressions, node: tree.Expr) -> Value:
    scope, value = checker.scope, checker.value(node, U16)
    if value.type == S16 and scope.is_classic:
        message = "An index is `u16`, but this is `s16`. Convert it with `:0`."
        return scope.error(rules.INVALID_TYPE, node, message)
    return value if fits(scope, node, value.type, U16, "An index") else INVALID


def item(checker: Expressions, node: tree.Index, role: Role) -> Value:
    scope = checker.scope
    found, at = _array(scope, node.array, role), _index(checker, node.at)
    if found is None:
        return INVALID
    array, kind = found
    if at.type != UNKNOWN and (index := const_bits(at)) is not None and index >= array.type.capacity:
        room = f"{quote(array.name)} has room for {counted(array.type.capacity, 'item')}"
        message = f"{room}, counted from 0, so index {index} is other memory. Use a smaller index."
        warning = rules.INDEX_OUT_OF_RANGE.at(scope.span(node.at), message)
        scope.unit.past_capacity.append((warning, array.key))
    return Item(kind, array, at)


def _method(checker: Expressions, node: tree.Call) -> tuple[str, Variable | None] | None:
    """None if the call is not of a method; else its name, and the array unless there is an error."""
    scope, name = checker.scope, node.name
    head, _, method = name.text.rpartition(".")
    if not head or name.text.startswith("sys.") or scope.find(name.text):
        return None
    if not isinstance(scope.find(head), Variable) and (method not in METHODS or "." in head):
        return None
    role = Role.WRITE if method in (*_STATEMENTS, "pop") else Role.READ
    found = _array(scope, tree.Name(name.start, name.start + len(head), head), role)
    if found and method not in METHODS:
        span = scope.source.span(scope.line, name.end - len(method), name.end)
        message = f"An array has no method {quote(method)}. It has `{'`, `'.join(METHODS)}`."
        scope.report(rules.UNKNOWN_MEMBER.at(span, message).suggesting(METHODS))
    elif found and len(node.arguments) != len(parameters := METHODS[method][0]):
        takes = f"`{method}` takes {counted(len(parameters), 'argument')}, but gets {len(node.arguments)}."
        scope.error(rules.ARGUMENT_COUNT, node, f"{takes} Call it as `{method}({', '.join(parameters)})`.")
    elif found:
        return method, found[0]
    for argument in node.arguments:
        checker.value(argument, UNKNOWN)
    return method, None


def method_value(checker: Expressions, node: tree.Call) -> Value | None:
    found = _method(checker, node)
    if found is None:
        return None
    method, array = found
    if array is None or array.type.item is None:
        return INVALID
    checker.scope.unit.reads.add(array.key)
    if method in _STATEMENTS:
        message = f"`{method}` gives no value. Call it on a line of its own."
        return checker.scope.error(rules.INVALID_TYPE, node, message)
    return Pop(array.type.item, array) if method == "pop" else Load(U16, array, _HEADER_WORDS[method])


def method_statement(checker: Expressions, node: tree.Call) -> bool:
    """Checks the call, if it is of a method."""
    found = _method(checker, node)
    if found is None:
        return False
    method, array = found
    if array is None or array.type.item is None:
        return True
    if method in _STATEMENTS:
        at = _index(checker, node.arguments[0]) if method == "insert" else None
        value = checker.converted(node.arguments[-1], array.type.item, _ITEM_TYPE)
        checker.scope.emit(node, Insert(array, at, value))
    else:
        message = f"`{method}()` gives a value, so it is no statement. Assign the value to a variable."
        checker.scope.error(rules.SYNTAX_ERROR, node, message)
    return True
