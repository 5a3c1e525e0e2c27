"""The native tier's form of KNL's printing."""

from __future__ import annotations

from functools import reduce

from pentaglot_analyzers.languages.knl.spec.vocabulary import FIRST_ADDRESS
from pentaglot_interpreters.ir.nodes import Binary, Choose, Const, Expr, Item, Operator
from pentaglot_interpreters.ir.primitives import GIVE_UP, Intrinsics, Primitive, let, text
from pentaglot_interpreters.languages.knl import runtime, slots, stack


def _print_variable(devices: Expr, memory: Expr, binding: Expr, ending: Expr) -> Expr:
    def shown(value: Expr) -> Expr:
        is_address = Binary(Operator.GREATER_OR_EQUAL, value, Const(FIRST_ADDRESS))
        string = Choose(is_address, Primitive.STRING_AT(memory, value), Choose(value, GIVE_UP, Const("")))
        other = Choose(stack.has_kind(binding, "char"), Primitive.CHARACTER(value), text(value))
        tests = [stack.has_kind(binding, kind) for kind in slots.TEXT_KINDS]
        return Choose(reduce(lambda a, b: Binary(Operator.EITHER, a, b), tests), string, other)

    return Primitive.WRITE(let(Item(memory, stack.address_in(binding)), shown), ending)


INTRINSICS: Intrinsics = {runtime.print_variable: _print_variable}
