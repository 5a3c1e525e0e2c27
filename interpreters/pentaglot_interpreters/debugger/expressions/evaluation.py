"""The value of an expression in one frame of a stopped machine. Nothing here changes the machine."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import counted, did_you_mean, listed, quote
from pentaglot_interpreters.debugger.expressions import arithmetic, syntax
from pentaglot_interpreters.inspection import Scalar, Scope, Variable

_TYPES = {bool: "boolean", int: "integer", float: "float", str: "string"}


class Evaluator:
    """An evaluator over some scopes. Each method raises RequestError, with a message for the user."""

    def __init__(self, scopes: Sequence[Scope]) -> None:
        self.variables: dict[str, Variable] = {}
        for scope in scopes:
            for variable in scope.variables:
                for name in (variable.name, *variable.aliases):
                    self.variables.setdefault(name, variable)

    def evaluate(self, text: str) -> Variable:
        """Text that is exactly a variable's name means that variable, unless it is a literal."""
        named = self.variables.get(text) or self.variables.get(text.strip())
        try:
            node = syntax.parse(text)
        except RequestError:
            if named is None:
                raise
            return named
        return named if named is not None and not isinstance(node, syntax.Literal) else self.variable(node)

    def variable(self, node: syntax.Node) -> Variable:
        match node:
            case syntax.Name(name):
                return self._named(name)
            case syntax.Index(container, at):
                return _item(self.variable(container), self.scalar(at))
            case syntax.Member(container, name):
                return _member(self.variable(container), name)
        return _result(self.scalar(node))

    def scalar(self, node: syntax.Node) -> Scalar:
        match node:
            case syntax.Literal(value):
                return value
            case syntax.Length(container):
                return _length(self.variable(container))
            case syntax.Unary(sign, operand):
                return arithmetic.apply(sign, self.scalar(operand))
            case syntax.Binary("&&", left, right):
                return bool(self.scalar(left) and self.scalar(right))
            case syntax.Binary("||", left, right):
                return bool(self.scalar(left) or self.scalar(right))
            case syntax.Binary(sign, left, right):
                return arithmetic.combine(sign, self.scalar(left), self.scalar(right))
        return scalar_of(self.variable(node))

    def _named(self, name: str) -> Variable:
        if name in self.variables:
            return self.variables[name]
        raise RequestError(f"No variable {quote(name)} has a value here.{did_you_mean(name, self.variables)}")


def scalar_of(variable: Variable) -> Scalar:
    if variable.value is not None:
        return variable.value
    if variable.items is not None:
        raise RequestError(f"{_called(variable)} is an array. Pick an item with `[ ]`, or use `len( )`.")
    if variable.members:
        raise RequestError(f"{_called(variable)} has members. Pick one with `.`.")
    raise RequestError(f"{_called(variable)} has no value.")


def _called(variable: Variable) -> str:
    return quote(variable.name or variable.text)


def _result(value: Scalar) -> Variable:
    return Variable("", _TYPES[type(value)], str(value).lower() if type(value) is bool else str(value), value)


def _length(variable: Variable) -> int:
    if variable.items is not None:
        return variable.items.length
    if isinstance(variable.value, str):
        return len(variable.value)
    raise RequestError(f"{_called(variable)} is neither an array nor a string.")


def _item(container: Variable, at: Scalar) -> Variable:
    length = _length(container)
    if not isinstance(at, int):
        raise RequestError("An index must be a whole number.")
    if not 0 <= at < length:
        raise RequestError(
            f"{_called(container)} has {counted(length, 'item')}, so there is none at index {at}."
        )
    return container.items.get(int(at)) if container.items else _result(str(container.value)[at])


def _member(container: Variable, name: str) -> Variable:
    for member in container.members:
        if member.name == name:
            return member
    names = [quote(member.name) for member in container.members]
    known = f" It has {listed(names, 'and')}." if names else ""
    raise RequestError(f"{_called(container)} has no member {quote(name)}.{known}")
