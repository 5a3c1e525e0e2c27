"""The lowering of the instructions on arrays."""

from __future__ import annotations

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.spec.types import ARRAY, VALUE
from pentaglot_interpreters.ir.nodes import (
    Append,
    Assign,
    Binary,
    Call,
    Choose,
    Const,
    Do,
    Expr,
    If,
    Length,
    Op,
    Operator,
    Take,
    Temp,
    fail,
)
from pentaglot_interpreters.languages.snowflake import runtime
from pentaglot_interpreters.languages.snowflake.operands import Operand, ignored

_INDEX, _ITEM = Temp(0), Temp(1)
_FIRST, _LAST = Const(0), Const(-1)
_FULL = fail(
    rules.LIMIT_EXCEEDED, f"This array would have more than the limit of {runtime.ARRAY_ITEMS:,} items."
)


def array_operation(opcode: int, array: Operand, other: Operand) -> list[Op]:
    if opcode in op.PUSHES:
        return array.needed(other.needed(_push(opcode, array, other), VALUE), ARRAY)
    empty = ignored(
        rules.INDEX_OUT_OF_RANGE, f"The array {quote(array.name)} is empty, so this instruction is ignored."
    )
    if opcode in op.POPS:
        item = Take(array.slot, _FIRST if opcode == op.POP_FIRST else _LAST)
        return array.needed([If(array.slot, [Assign(other.slot, item)], [empty])], ARRAY)
    reordering = [Assign(_INDEX, other.integer), *_reorder(opcode, array)]
    return array.needed(other.needed([If(array.slot, reordering, [empty])], VALUE), ARRAY)


def _push(opcode: int, array: Operand, item: Operand) -> list[Op]:
    emptying = Assign(item.slot, Const(None))
    if array.slot == item.slot:
        return [emptying]
    check = If(Binary(Operator.GREATER_OR_EQUAL, Length(array.slot), Const(runtime.ARRAY_ITEMS)), [_FULL])
    return [check, _insert(array, item.slot, at_end=opcode == op.PUSH_LAST), emptying]


def _insert(array: Operand, item: Expr, at_end: bool) -> Op:
    return Append(array.slot, item) if at_end else Do(Call(list.insert, (array.slot, _FIRST, item)))


def _reorder(opcode: int, array: Operand) -> list[Op]:
    is_inside = Binary(
        Operator.BOTH,
        Binary(Operator.GREATER_OR_EQUAL, _INDEX, _FIRST),
        Binary(Operator.LESS, _INDEX, Length(array.slot)),
    )
    if opcode in (op.FIRST_TO, op.LAST_TO):
        # An index that the array lacks means its end.
        take = Assign(_ITEM, Take(array.slot, _FIRST if opcode == op.FIRST_TO else _LAST))
        return [
            take,
            Do(Call(list.insert, (array.slot, Choose(is_inside, _INDEX, Length(array.slot)), _ITEM))),
        ]
    move = [Assign(_ITEM, Take(array.slot, _INDEX)), _insert(array, _ITEM, at_end=opcode == op.TO_LAST)]
    message = f"The array {quote(array.name)} has no item at this index, so this instruction is ignored."
    return [If(is_inside, move, [ignored(rules.INDEX_OUT_OF_RANGE, message)])]
