"""Operations on the stack that the slow and the fast paths share. None checks anything."""

from __future__ import annotations

from pentaglot_interpreters.ir.builders import plus
from pentaglot_interpreters.ir.nodes import Append, Assign, Const, Expr, Item, Op, Store, Take
from pentaglot_interpreters.languages.knl.slots import BINDINGS, MEMORY, OVERWRITTEN, TOP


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
    return Item(binding(name), Const(0))


def kind_of(name: int) -> Expr:
    return Item(binding(name), Const(1))
