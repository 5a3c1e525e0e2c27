"""Checks the statements that open no block."""

from __future__ import annotations

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.semantics.declarations import (
    RESULT_NAME,
    Function,
    Label,
    Storage,
    Variable,
)
from pentaglot_analyzers.languages.b4.semantics.folding import known_bits
from pentaglot_analyzers.languages.b4.semantics.scope import Scope, library_names
from pentaglot_analyzers.languages.b4.semantics.typecheck import arrays, calls, operators
from pentaglot_analyzers.languages.b4.semantics.typecheck.conversions import fits
from pentaglot_analyzers.languages.b4.semantics.typecheck.expressions import Expressions
from pentaglot_analyzers.languages.b4.semantics.typed import (
    Evaluate,
    Fill,
    Invoke,
    Item,
    Load,
    Peek,
    Return,
    Value,
    Write,
)
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.types import BOOL, NONE, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.syntax.lexer import Token

_STORAGE = {"var": Storage.LOCAL, "let": Storage.LOCAL, "global": Storage.GLOBAL, "const": Storage.CONSTANT}


def declare(checker: Expressions, written: tree.Declare) -> None:
    scope, storage = checker.scope, _STORAGE[written.keyword]
    is_array = written.type.text == "array"
    kind, values = _array_items(checker, written) if is_array else _initial_value(checker, written)
    if storage is Storage.CONSTANT:
        is_number = kind.is_integer or kind == BOOL
        known = known_bits(values[0]) if is_number else None
        kind = UNKNOWN if is_number and values[0].type == UNKNOWN else kind
        scope.unit.constants.append((scope.new_variable(written.name, kind, storage, known), values))
        return
    variable = scope.new_variable(written.name, kind, storage)
    if storage is Storage.GLOBAL:
        scope.unit.globals.append(variable)
    scope.emit(written, Fill(variable, values) if is_array else Write(Load(kind, variable), values[0]))


def _array_items(checker: Expressions, written: tree.Declare) -> tuple[Type, tuple[Value, ...]]:
    if isinstance(written.value, tree.ArrayValue):
        return arrays.literal(checker, written.value)
    if not isinstance(written.value, tree.Missing):
        rule = rules.MISSING_INITIALISER if written.value is None else rules.ARRAY_AS_VALUE
        message = "An array starts from a list of items, such as `(u16,8)[1, 2]`, which has room for 8."
        checker.scope.refuse(rule, written.value or written.name, message)
    return UNKNOWN, ()


def _initial_value(checker: Expressions, written: tree.Declare) -> tuple[Type, tuple[Value, ...]]:
    scope, name = checker.scope, quote(written.name.text)
    kind = scope.type(written.type)
    is_constant = written.keyword == "const"
    if written.value is not None:
        value = checker.converted(written.value, kind, name)
        return kind, (checker.constant(written.value, value, "A constant's value") if is_constant else value,)
    if kind.members if scope.is_classic else is_constant:
        example = "its members between `<` and `>`" if scope.is_classic else "`=` and the value"
        scope.refuse(
            rules.MISSING_INITIALISER, written.name, f"{name} needs a value. Write {example} after it."
        )
    return kind, (checker.default(kind),)


def assign(checker: Expressions, written: tree.Assign) -> None:
    scope, target = checker.scope, written.target
    if isinstance(target, tree.Pointer):
        address, value = checker.address(target.name), checker.value(written.value, None)
        scope.emit(written, Write(Peek(value.type, address), value))
        return
    if written.operator.text != "=":
        _update(checker, written)
        return
    place: Value | None
    if isinstance(target, tree.Index):
        place, what = arrays.item(checker, target, Role.WRITE), "The array's item type"
    else:
        place, what = checker.place(target, Role.WRITE), quote(target.text)
        if place is not None and not arrays.is_writable(scope, target, place.variable):
            place = None
    if isinstance(place, Load | Item):
        scope.emit(written, Write(place, checker.converted(written.value, place.type, what)))
    else:
        checker.value(written.value, UNKNOWN)


def _update(checker: Expressions, written: tree.Assign) -> None:
    """`x += y` is checked as `x = x + y`."""
    scope, target, sign = checker.scope, written.target, written.operator
    assert isinstance(target, tree.Name)
    variable = scope.find(target.text)
    kind = variable.type if isinstance(variable, Variable) else UNKNOWN
    operator = Token(sign.kind, sign.text[0], sign.start)
    operation = tree.Binary(written.start, written.end, operator, target, written.value)
    first_mention = len(scope.unit.mentions)
    value = operators.binary(checker, operation, kind)
    mentions = scope.unit.mentions
    mentions[first_mention:] = [
        m._replace(role=Role.WRITE) if m.start == target.start else m for m in mentions[first_mention:]
    ]
    if isinstance(variable, Variable) and arrays.is_writable(scope, target, variable):
        fits(scope, written.value, value.type, kind, quote(target.text))
        scope.emit(written, Write(Load(kind, variable), value))


def call(checker: Expressions, written: tree.Call) -> bool:
    """Says whether the call comes back."""
    if arrays.method_statement(checker, written):
        return True
    value = calls.call(checker, written)
    if not isinstance(value, Invoke):
        return True
    if value.type not in (NONE, UNKNOWN):
        message = f"The result of {quote(written.name.text)} is not used. Assign it to a variable."
        checker.scope.warn(rules.DISCARDED_RESULT, written, message)
    checker.scope.emit(written, Evaluate(value))
    return not (value.function.in_library and value.function.name == "sys.restart")


def return_from(checker: Expressions, written: tree.Command) -> None:
    scope, function, given = checker.scope, checker.scope.body.function, written.value
    result = scope.local(RESULT_NAME) if function else None
    if function and given is not None and isinstance(result, Variable):
        convert = checker.reinterpreted if function.unchecked else checker.converted
        value = convert(given, result.type, f"The result of {quote(function.name)}")
        scope.emit(written, Return(Write(Load(result.type, result), value)))
        return
    if given is not None:
        checker.value(given, UNKNOWN)
    if function is None:
        message = "`return` leaves a function, and this is not in one. To end the program, use `{stop}`."
        scope.refuse(rules.RETURN_OUTSIDE_FUNCTION, written, message)
    elif given is not None and not isinstance(given, tree.Missing):
        message = f"{quote(function.name)} gives no value. Remove this one, or add `-> type` to the header."
        scope.refuse(rules.RETURN_VALUE, given, message)
    elif function.result not in (NONE, UNKNOWN):
        message = f"{quote(function.name)} gives a `{function.result.name}`. Put a value after `return`."
        scope.refuse(rules.RETURN_VALUE, written, message)
    scope.emit(written, Return(None))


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
        scope.refuse(rules.BAD_FREE, name, message)


def include(scope: Scope, name: tree.Name) -> None:
    library = LIBRARIES[scope.dialect]
    if name.text in library.labels:
        scope.mention(name, Label(name.text), Role.READ)
    elif isinstance(function := library_names(scope.dialect).get(name.text), Function):
        scope.mention(name, function, Role.READ)
    elif name.text != "*" and name.text not in library.includable:
        scope.unresolved(name, "include")
