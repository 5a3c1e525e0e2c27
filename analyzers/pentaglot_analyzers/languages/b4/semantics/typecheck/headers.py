"""The typing rules for the headers of functions and the members of structs."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.semantics.declarations import (
    FRAME_HEADER,
    RESULT_NAME,
    Entity,
    Function,
    Parameter,
    Storage,
    Variable,
)
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typecheck.expressions import Expressions
from pentaglot_analyzers.languages.b4.semantics.typed import Load, Step, Write
from pentaglot_analyzers.languages.b4.semantics.unit import Body, Clash
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import NONE, UNKNOWN, Member, Type
from pentaglot_analyzers.languages.b4.syntax import tree

LARGEST_STRUCT = 1024


def open_function(checker: Expressions, node: tree.Header) -> tuple[Body, dict[str, object]]:
    """Declares a function and enters its frame. Gives what `Scope.enter` needs to leave it again."""
    scope, name = checker.scope, node.name
    parameters = tuple(
        Parameter(field.name.text, scope.type(field.type), field.default and scope.text(field.default))
        for field in node.parameters
    )
    result = NONE if node.result is None or node.result.text == "none" else scope.type(node.result)
    function = Function(name.text, parameters, result, node.keyword, node.unchecked, node.complete)
    _declare_function(scope, name, function)
    body = Body(function, scope.span(name), FRAME_HEADER)
    scope.unit.functions.append(body)
    outer = scope.enter(body, {})
    for field, parameter in zip(node.parameters, parameters, strict=True):
        _parameter(checker, field, parameter.type)
    if result != NONE:
        variable = Variable(RESULT_NAME, result, Storage.RESULT, name.text, scope.reserve(result.size))
        body.variables.append(variable)
        scope.bind(variable)
    return outer


def _declare_function(scope: Scope, name: tree.Name, function: Function) -> None:
    earlier = scope.get(name.text)
    local = scope.local(name.text)
    scope.is_usable(name, may_have_dots=True)
    if isinstance(earlier, Function) and "sig" in (earlier.keyword, function.keyword):
        if earlier.complete and function.complete and _shape(earlier) != _shape(function):
            message = (
                f"This differs from the earlier `{earlier.keyword} {earlier.header}`. Make the two agree."
            )
            scope.unit.warnings.append(rules.SIGNATURE_MISMATCH.at(scope.span(name), message))
        if earlier.keyword == "def":
            scope.mention(name, earlier, Role.DEFINITION)
            return
    elif isinstance(other := earlier if isinstance(earlier, Entity) else local, Entity):
        scope.unit.clashes.append(Clash(scope.span(name), other))
    scope.declare(name, function)


def _shape(function: Function) -> list[Type]:
    return [function.result, *(parameter.type for parameter in function.parameters)]


def _parameter(checker: Expressions, field: tree.Field, kind: Type) -> None:
    scope, body = checker.scope, checker.scope.body
    assert body.function is not None
    value = None
    if field.default is not None:
        value = checker.converted(field.default, kind, f"The parameter {quote(field.name.text)}")
    elif body.defaults and body.defaults[-1] is not None:
        message = f"{quote(field.name.text)} follows a parameter with a default. Give it one too, or move it."
        scope.error(rules.DEFAULT_ORDER, field, message)
    if body.function.keyword == "sig":
        variable = Variable(field.name.text, kind, Storage.PARAMETER, body.owner, scope.reserve(kind.size))
        scope.locals[variable.name] = variable
        body.variables.append(variable)
        scope.mention(field.name, variable, Role.DEFINITION)
    else:
        variable = scope.new_variable(field.name, kind, Storage.PARAMETER)
    store = None if value is None else Write(Load(kind, variable), value)
    body.defaults.append(store and Step(scope.line, field.start, field.end, store))


def add_member(scope: Scope, struct: str, members: list[Member], node: tree.Field) -> None:
    name, kind = node.name, scope.type(node.type)
    offset = members[-1].offset + members[-1].type.size if members else 0
    if offset + kind.size > LARGEST_STRUCT or kind.depth >= limits.NESTING:
        limit = f"{LARGEST_STRUCT:,} words and {limits.NESTING} levels of structs"
        scope.error(rules.TOO_LARGE, node, f"A struct may hold {limit}, and this is past that. Split it up.")
        kind = UNKNOWN
    member = Member(struct, name.text, kind, offset)
    scope.is_usable(name)
    if member.key in scope.unit.definitions:
        scope.unit.clashes.append(Clash(scope.span(name), member))
    scope.mention(name, member, Role.DEFINITION)
    if offset < LARGEST_STRUCT:
        members.append(member)


def declare_struct(scope: Scope, name: tree.Name, members: Sequence[Member]) -> Type:
    depth = 1 + max((member.type.depth for member in members), default=0)
    kind = Type(name.text, sum(member.type.size for member in members), members=tuple(members), depth=depth)
    earlier = scope.find(name.text)
    if scope.is_usable(name) and earlier is not None:
        scope.unit.clashes.append(Clash(scope.span(name), earlier))
    scope.declare(name, kind)
    return kind
