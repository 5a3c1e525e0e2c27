"""The typing rules for a call, which is checked against its function's header."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.languages.b4.semantics.declarations import Function
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typed import INVALID, Invoke, Value
from pentaglot_analyzers.languages.b4.semantics.unit import CallSite
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import VERSIONS
from pentaglot_analyzers.languages.b4.spec.types import UNKNOWN
from pentaglot_analyzers.languages.b4.syntax import tree

if TYPE_CHECKING:
    from pentaglot_analyzers.languages.b4.semantics.typecheck.expressions import Expressions

_PIXELS, _CELLS = 128, 16
_COORDINATES = ("x", "y", "x0", "y0", "x1", "y1")


def call(checker: Expressions, node: tree.Call) -> Value:
    scope, name = checker.scope, node.name
    function = scope.find(name.text)
    if isinstance(function, Function):
        scope.mention(name, function, Role.CALL)
        columns = tuple([(argument.start, argument.end) for argument in node.arguments])
        scope.unit.calls.append(CallSite(scope.line, name.start, function, columns))
        if function.complete and _has_right_count(scope, node, function):
            return _invoke(checker, node, function)
    elif function is None:
        scope.unresolved(name, "function")
    else:
        scope.mention(name, function, Role.READ)
        message = f"{quote(name.text)} is not a function, so it cannot be called."
        scope.error(rules.INVALID_TYPE, name, message)
    for argument in node.arguments:
        checker.value(argument, UNKNOWN)
    return INVALID


def _has_right_count(scope: Scope, node: tree.Call, function: Function) -> bool:
    given, most = len(node.arguments), len(function.parameters)
    if given == most or (given < most and function.parameters[given].default is not None):
        return True
    least = sum(parameter.default is None for parameter in function.parameters)
    takes = counted(most, "argument") if least == most else f"{least} to {most} arguments"
    message = f"{quote(function.name)} takes {takes}, but gets {given}. Call it as `{function.header}`."
    scope.error(rules.ARGUMENT_COUNT, node, message)
    return False


def _invoke(checker: Expressions, node: tree.Call, function: Function) -> Value:
    scope = checker.scope
    convert = checker.reinterpreted if node.unchecked else checker.converted
    arguments = []
    for argument, parameter in zip(node.arguments, function.parameters, strict=False):
        arguments.append(convert(argument, parameter.type, f"The parameter {quote(parameter.name)}"))
    if function.keyword == "sig":
        scope.unit.signature_calls.append((scope.span(node.name), function))
    if function.name == "sys.get_lib_version":
        checker.text(VERSIONS[scope.dialect])
    if function.in_library:
        _check_on_screen(scope, node, function, arguments)
    return Invoke(function.result, function, tuple(arguments))


def _check_on_screen(scope: Scope, node: tree.Call, function: Function, arguments: Sequence[Value]) -> None:
    if "circle" in function.name:
        return
    is_text = "print" in function.name or function.name.endswith(("render_char", "hex_digit"))
    size, unit = (_CELLS, "character cells") if is_text else (_PIXELS, "pixels")
    for parameter, argument, value in zip(function.parameters, node.arguments, arguments, strict=False):
        if parameter.name in _COORDINATES and (known := const_bits(value) or 0) >= size:
            message = f"The screen is {size} by {size} {unit}, so {known} is off it. Use 0 to {size - 1}."
            scope.warn(rules.OFF_SCREEN, argument, message)
