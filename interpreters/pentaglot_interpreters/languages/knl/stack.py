"""Operations on the stack that the slow and the fast paths share. None checks anything."""

from __future__ import annotations

from pentaglot_interpreters.ir.builders import plus, truncate
from pentaglot_interpreters.ir.nodes import (
    Append,
    Assign,
    Binary,
    Call,
    Const,
    Do,
    Expr,
    If,
    Item,
    Length,
    Op,
    Operator,
    Store,
    Take,
)
from pentaglot_interpreters.languages.knl import runtime, slots
from pentaglot_interpreters.languages.knl.slots import BINDINGS, FRAMES, MEMORY, OVERWRITTEN, SHADOWED, TOP


def peek(depth: int) -> Expr:
    """The top value is at depth 1."""
    return Item(MEMORY, plus(TOP, -depth))


def push(value: Expr) -> list[Op]:
    return [Append(OVERWRITTEN, Item(MEMORY, TOP)), Store(MEMORY, TOP, value), Assign(TOP, plus(TOP, 1))]


def drop(count: int) -> list[Op]:
    return [Assign(TOP, plus(TOP, -1)), Store(MEMORY, TOP, Take(OVERWRITTEN, Const(-1)))] * count


def binding(name: int) -> Expr:
    return Item(BINDINGS, Const(name))


def address_of(name: int) -> Expr:
    """0 for a name with no binding."""
    return address_in(binding(name))


def address_in(packed: Expr) -> Expr:
    return Binary(Operator.SHIFT_RIGHT, packed, Const(slots.ADDRESS_SHIFT))


def is_char(name: int) -> Expr:
    return has_kind(binding(name), "char")


def has_kind(packed: Expr, kind: str) -> Expr:
    return Binary(Operator.EQUAL, Binary(Operator.AND, packed, Const(15)), Const(slots.KINDS.index(kind)))


def bind(name: int, kind: str) -> list[Op]:
    """Declares the top cell as a name. One that this frame had not declared comes back when it closes."""
    level = Length(FRAMES)
    was = Binary(
        Operator.AND,
        Binary(Operator.SHIFT_RIGHT, binding(name), Const(slots.LEVEL_SHIFT)),
        Const(slots.LEVEL_MASK),
    )
    shadow = [Append(SHADOWED, Const(name)), Append(SHADOWED, binding(name)), Append(SHADOWED, level)]
    address = Binary(Operator.SHIFT_LEFT, plus(TOP, -1), Const(slots.ADDRESS_SHIFT))
    rest = plus(Binary(Operator.SHIFT_LEFT, level, Const(slots.LEVEL_SHIFT)), slots.KINDS.index(kind))
    return [
        If(Binary(Operator.NOT_EQUAL, was, level), shadow),
        Store(BINDINGS, Const(name), Binary(Operator.OR, address, rest)),
    ]


def unbind(inline: int) -> Op:
    """Brings back what the top frame has shadowed. The IR has no loop, so `inline` names are unrolled."""
    name, earlier = (Item(SHADOWED, plus(Length(SHADOWED), -depth)) for depth in (3, 2))
    one: list[Op] = [Store(BINDINGS, name, earlier), Do(Call(truncate, (SHADOWED, Const(3))))]
    ops = (
        [*one, unbind(inline - 1)]
        if inline
        else [Do(Call(runtime.unbind, (BINDINGS, SHADOWED, Length(FRAMES))))]
    )
    return If(Binary(Operator.EQUAL, Item(SHADOWED, Const(-1)), Length(FRAMES)), ops)
