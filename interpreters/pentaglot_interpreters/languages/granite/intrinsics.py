"""The native tier's forms of Granite's operations on text."""

from __future__ import annotations

from pentaglot_analyzers.languages.granite.spec.values import value_of
from pentaglot_interpreters.ir.builders import is_none
from pentaglot_interpreters.ir.nodes import Binary, Choose, Expr, Operator
from pentaglot_interpreters.ir.primitives import GIVE_UP, Intrinsics, Primitive, let, text
from pentaglot_interpreters.languages.granite import runtime


def _parsed(string: Expr, otherwise: Expr) -> Expr:
    return let(Primitive.PARSE(string), lambda number: Choose(is_none(number), otherwise, number))


def _stored(string: Expr) -> Expr:
    def if_usual(number: Expr) -> Expr:
        return Choose(Binary(Operator.EQUAL, text(number), string), number, string)

    return let(Primitive.PARSE(string), lambda number: Choose(is_none(number), string, if_usual(number)))


INTRINSICS: Intrinsics = {
    value_of: lambda string: _parsed(string, string),
    runtime.integer: lambda _, string: _parsed(string, GIVE_UP),
    runtime.concatenate: lambda left, right: let(Binary(Operator.ADD, text(left), text(right)), _stored),
}
