"""Variables as the tree that a client expands."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import printable, quote
from pentaglot_interpreters.debugger.expressions.syntax import quote_name
from pentaglot_interpreters.inspection import Variable

_LONGEST_VALUE = 10_000
_ITEM_NAME = re.compile(r"\[?([0-9]{1,18})\]?")


class Node(NamedTuple):
    """How to find a variable or a scope. It is looked up anew each time, so it is never stale.

    `expression` gives the same variable in a watch. `window` narrows an array to some of its items.
    """

    find: Callable[[], Variable]
    frame: int | None
    expression: str | None = None
    window: range | None = None
    is_scope: bool = False
    is_lasting: bool = False

    def item(self, index: int) -> Node:
        def find() -> Variable:
            items = self.find().items
            if items is None or index >= items.length:
                raise RequestError(f"There is no item {index} any more.")
            return items.get(index)

        return self._inner(find, self.expression and f"{self.expression}[{index}]")

    def member(self, member: Variable) -> Node:
        name = shown_name(member)

        def find() -> Variable:
            return _member_called(self.find(), name)

        if self.is_scope:
            return self._inner(find, quote_name(member.name))
        return self._inner(find, self.expression and f"{self.expression}.{quote_name(member.name)}")

    def child(self, name: str) -> Node:
        """The member or item that is shown under this name."""
        variable = self.find()
        if variable.items is not None and (index := _ITEM_NAME.fullmatch(name)):
            return self.item(int(index.group(1)))
        return self.member(_member_called(variable, name))

    def _inner(self, find: Callable[[], Variable], expression: str | None) -> Node:
        return Node(find, self.frame, expression, is_lasting=self.is_lasting)


def shown_name(variable: Variable) -> str:
    return printable(f"{variable.name} ({variable.note})" if variable.note else variable.name)


def shown_value(variable: Variable, in_hex: bool) -> str:
    value = variable.value
    if in_hex and type(value) is int:
        if variable.bits is None:
            return f"{'-' * (value < 0)}0x{abs(value):X}"
        return f"0x{value % (1 << variable.bits):0{min(-(-variable.bits // 4), 4)}X}"
    text = variable.text
    return printable(text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}...")


def _member_called(variable: Variable, name: str) -> Variable:
    for member in variable.members:
        if shown_name(member) == name:
            return member
    raise RequestError(f"There is no variable {quote(name)} here.")
