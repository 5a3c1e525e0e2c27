"""The typing rules for the statements that open no block."""

from __future__ import annotations

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import (
    RESULT_NAME,
    Function,
    Label,
    Storage,
    Variable,
)
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.scope import Scope, library_names
from pentaglot_analyzers.languages.b4.semantics.typecheck import arrays, calls, operators
from pentaglot_analyzers.languages.b4.semantics.typecheck.conversions import fits
from pentaglot_analyzers.languages.b4.semantics.typecheck.expressions import Expressions
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.types import BOOL, NONE, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.syntax.lexer import Token

_STORAGE = {"var": Storage.LOCAL, "let": Storage.LOCAL, "global": Storage.GLOBAL, "const": Storage.CONSTANT}


def declare(checker: Expressions, node: tree.Declare) -> None:
    scope, storage = checker.scope, _STORAGE[node.keyword]
    is_array = node.type.text == "array"
    kind, values = _array_items(checker, node) if is_array else _initial_value(checker, node)
    if storage is Storage.CONSTANT:
        is_number = kind.is_integer or kind == BOOL
        known = const_bits(values[0]) if is_number else None
        kind = UNKNOWN if is_number and values[0].type == UNKNOWN else kind
        scope.unit.constants.append((scope.new_variable(node.name, kind, storage, known), values))
        return
    variable = scope.new_variable(node.name, kind, storage)
    if storage is Storage.GLOBAL:
        scope.unit.globals.append(variable)
    scope.emit(
        node,
        typed.InitArray(variable, values) if is_array else typed.Write(typed.Load(kind, variable), values[0]),
    )


def _array_items(checker: Expressions, node: tree.Declare) -> tuple[Type, tuple[typed.Value, ...]]:
    if isinstance(node.value, tree.ArrayValue):
        return arrays.literal(checker, node.value)
    if not isinstance(node.value, tree.Missing):
        rule = rules.MISSING_INITIALISER if node.value is None else rules.ARRAY_AS_VALUE
        message = "An array starts from a list of items, such as `(u16,8)[1, 2]`, which has room for 8."
        checker.scope.error(rule, node.value or node.name, message)
    return UNKNOWN, ()


def _initial_value(checker: Expressions, node: tree.Declare) -> tuple[Type, tuple[typed.Value, ...]]:
    scope, name = checker.scope, quote(node.name.text)
    kind = scope.type(node.type)
    is_constant = node.keyword == "const"
    if node.value is not None:
        value = checker.converted(node.value, kind, name)
        return kind, (checker.constant(node.value, value, "A constant's value") if is_constant else value,)
    if kind.members if scope.is_classic else is_constant:
        example = "its members between `<` and `>`" if scope.is_classic else "`=` and the value"
        scope.error(rules.MISSING_INITIALISER, node.name, f"{name} needs a value. Write {example} after it.")
    return kind, (checker.default(kind),)


def assign(checker: Expressions, node: tree.Assign) -> None:
    scope, target = checker.scope, node.target
    if isinstance(target, tree.Pointer):
        address, value = checker.address(target.name), checker.value(node.value, None)
        scope.emit(node, typed.Write(typed.Deref(value.type, address), value))
        return
    if node.operator.text != "=":
        _update(checker, node)
        return
    lvalue: typed.Value | None
    if isinstance(target, tree.Index):
        lvalue, what = arrays.item(checker, target, Role.WRITE), "The array's item type"
    else:
        lvalue, what = checker.lvalue(target, Role.WRITE), quote(target.text)
        if lvalue is not None and not arrays.is_writable(scope, target, lvalue.variable):
            lvalue = None
    if isinstance(lvalue, typed.Load | typed.Item):
        scope.emit(node, typed.Write(lvalue, checker.converted(node.value, lvalue.type, what)))
    else:
        checker.value(node.value, UNKNOWN)


def _update(checker: Expressions, node: tree.Assign) -> None:
    """`x += y` is checked as `x = x + y`."""
    scope, target, sign = checker.scope, node.target, node.operator
    assert isinstance(target, tree.Name)
    variable = scope.find(target.text)
    kind = variable.type if isinstance(variable, Variable) else UNKNOWN
    operator = Token(sign.kind, sign.text[0], sign.start)
    operation = tree.Binary(node.start, node.end, operator, target, node.value)
    first_mention = len(scope.unit.mentions)
    value = operators.binary(checker, operation, kind)
    mentions = scope.unit.mentions
    mentions[first_mention:] = [
        m._replace(role=Role.WRITE) if m.start == target.start else m for m in mentions[first_mention:]
    ]
    if isinstance(variable, Variable) and arrays.is_writable(scope, target, variable):
        fits(scope, node.value, value.type, kind, quote(target.text))
        scope.emit(node, typed.Write(typed.Load(kind, variable), value))


def call(checker: Expressions, node: tree.Call) -> bool:
    """Says whether the call comes back."""
    if arrays.method_statement(checker, node):
        return True
    value = calls.call(checker, node)
    if not isinstance(value, typed.Invoke):
        return True
    if value.type not in (NONE, UNKNOWN):
        message = f"The result of {quote(node.name.text)} is not used. Assign it to a variable."
        checker.scope.warn(rules.DISCARDED_RESULT, node, message)
    checker.scope.emit(node, typed.Evaluate(value))
    return not (value.function.in_library and value.function.name == "sys.restart")


def return_from(checker: Expressions, node: tree.Command) -> None:
    scope, function, given = checker.scope, checker.scope.body.function, node.value
    result = scope.local(RESULT_NAME) if function else None
    if function and given is not None and isinstance(result, Variable):
        convert = checker.reinterpreted if function.unchecked else checker.converted
        value = convert(given, result.type, f"The result of {quote(function.name)}")
        scope.emit(node, typed.Return(typed.Write(typed.Load(result.type, result), value)))
        return
    if given is not None:
        checker.value(given, UNKNOWN)
    if function is None:
        message = "`return` leaves a function, and this is not in one. To end the program, use `{stop}`."
        scope.error(rules.RETURN_OUTSIDE_FUNCTION, node, message)
    elif given is not None and not isinstance(given, tree.Missing):
        message = f"{quote(function.name)} gives no value. Remove this one, or add `-> type` to the header."
        scope.error(rules.RETURN_VALUE, given, message)
    elif function.result not in (NONE, UNKNOWN):
        message = f"{quote(function.name)} gives a `{function.result.name}`. Put a value after `return`."
        scope.error(rules.RETURN_VALUE, node, message)
    scope.emit(node, typed.Return(None))


def free(scope: Scope, name: tree.Name) -> None:
    variable = scope.find(name.text)
    if variable is None:
        scope.unresolved(name, "variable")
        return
    scope.mention(name, variable, Role.WRITE)
    if isinstance(variable, Variable) and variable.storage in (Storage.LOCAL, Storage.GLOBAL):
        scope.free(variable)
    else:
        message = (
            f"Only a `var` or a `global` can be freed, and {quote(name.text)} is neither. Remove this line."
        )
        scope.error(rules.BAD_FREE, name, message)


def include(scope: Scope, name: tree.Name) -> None:
    library = LIBRARIES[scope.dialect]
    if name.text in library.labels:
        scope.mention(name, Label(name.text), Role.READ)
    elif isinstance(function := library_names(scope.dialect).get(name.text), Function):
        scope.mention(name, function, Role.READ)
    elif name.text != "*" and name.text not in library.includable:
        scope.unresolved(name, "include")
