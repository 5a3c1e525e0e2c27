"""The native tier's form of KNL's printing."""

from __future__ import annotations

from functools import reduce

from pentaglot_analyzers.languages.knl.spec.vocabulary import FIRST_ADDRESS
from pentaglot_interpreters.ir.nodes import Binary, Choose, Const, Expr, Item, Operator
from pentaglot_interpreters.ir.primitives import GIVE_UP, Intrinsics, Primitive, let, text
from pentaglot_interpreters.languages.knl import runtime, slots


def _is_among(binding: Expr, *kinds: str) -> Expr:
    kind = Binary(Operator.AND, binding, Const(15))
    tests: list[Expr] = [Binary(Operator.EQUAL, kind, Const(slots.KINDS.index(each))) for each in kinds]
    return reduce(lambda left, right: Binary(Operator.EITHER, left, right), tests)


def _print_variable(devices: Expr, memory: Expr, binding: Expr, ending: Expr) -> Expr:
    def shown(value: Expr) -> Expr:
        is_address = Binary(Operator.GREATER_OR_EQUAL, value, Const(FIRST_ADDRESS))
        string = Choose(is_address, Primitive.STRING_AT(memory, value), Choose(value, GIVE_UP, Const("")))
        other = Choose(_is_among(binding, "char"), Primitive.CHARACTER(value), text(value))
        return Choose(_is_among(binding, *slots.TEXT_KINDS), string, other)

    address = Binary(Operator.SHIFT_RIGHT, binding, Const(slots.ADDRESS_SHIFT))
    return Primitive.WRITE(let(Item(memory, address), shown), ending)


INTRINSICS: Intrinsics = {runtime.print_variable: _print_variable}
