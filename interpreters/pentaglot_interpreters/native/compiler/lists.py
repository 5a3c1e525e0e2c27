"""Lists and constant tables. Every index is checked, whatever the lowering has promised."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pentaglot_interpreters.native.compiler.arithmetic import within
from pentaglot_interpreters.native.compiler.code import Body, Code, Unsupported
from pentaglot_interpreters.native.layout import (
    INT,
    LOWEST,
    NONE,
    Layout,
)

_LONGEST_LIST_TABLE, _WIDEST_TABLE = 4096, 1 << 16
_ITEMS_A_STEP = 32  # On average a quarter of a list is moved, and eight items take as long as a step.


class List:
    """The writer of operations on one list, whose value is cheap to repeat."""

    def __init__(self, body: Body, layout: Layout, value: Code) -> None:
        self._body, self._layout, self._list = body, layout, value.text
        self._header = f"(at {value.text})"
        self._first = f"(load {self._header})"
        self.length = Code(f"(load+8 {self._header})", INT, 0, 2**32)

    def item(self, index: Code) -> Code:
        address = self.address(index)
        return Code(f"(load {address})", self._layout.item_kinds(), *self._layout.program.integer_range)

    def address(self, index: Code) -> str:
        """The index -1 is the last."""
        if index.range == (-1, -1):
            index = Code(f"(sub {self.length.text} 1)")
        at = self._body.keep(index).text
        self._body.exit_if(f"(ge_u {at} {self.length.text})")
        return f"(at (add {self._first} (shl {at} 3)))"

    def as_item(self, value: Code) -> Code:
        """A lowering stores no None, though a variable may be that at other times."""
        value = self._body.narrow(value, ~NONE)
        self._layout.widen_items(value.kinds)
        return self._body.widen(value, self._layout.item_kinds())

    def take(self, index: Code) -> Code:
        body, index = self._body, self._body.keep(index)
        item = body.keep(self.item(index))
        if index.range == (-1, -1):
            body.defer(self._resize("-1"))
        elif index.range == (0, 0):
            body.defer(self._resize("-1"), f"(store {self._header} (add {self._first} 8))")
        else:
            body.calls.add("close")
            body.defer(f"(drop (call $close {self._list} {index.text}))", self._moving_penalty())
        return item

    def insert(self, index: Code | None, item: Code) -> None:
        """With no index, it appends."""
        body = self._body
        end = f"(add {self._first} (shl {self.length.text} 3))"
        is_full_behind = f"(ge_u {end} (load+24 {self._header}))"
        is_full_ahead = f"(le_u {self._first} (load+16 {self._header}))"
        item = body.keep(item)
        if index is None:
            self._make_room(is_full_behind)
            body.commit()
            body.add(f"(store (at {end}) {item.text}) {self._resize('1')}")
        elif index.range == (0, 0):
            self._make_room(is_full_ahead)
            body.commit()
            body.add(f"(store {self._header} (sub {self._first} 8))")
            body.add(f"(store (at {self._first}) {item.text}) {self._resize('1')}")
        else:
            at = body.keep(index).text
            body.exit_if(f"(gt_u {at} {self.length.text})")
            self._make_room(f"(i32.or {is_full_ahead} {is_full_behind})")
            body.commit()
            body.calls.add("open")
            body.add(f"(store (at (call $open {self._list} {at})) {item.text}) {self._moving_penalty()}")

    def truncate(self, count: Code) -> None:
        count = self._body.keep(count)
        self._body.exit_if(f"(gt_u {count.text} {self.length.text})")
        self._body.commit()
        self._body.add(self._resize(f"(sub 0 {count.text})"))

    def _resize(self, change: str) -> str:
        return f"(store+8 {self._header} (add {self.length.text} {change}))"

    def _make_room(self, is_needed: str) -> None:
        self._layout.allocates = True
        self._body.add(f"{is_needed} if:seldom")
        self._body.call("make_room", self._list)
        self._body.add("end")

    def _moving_penalty(self) -> str:
        return self._body.penalty(f"(div_u {self.length.text} {_ITEMS_A_STEP})")


def look_up(body: Body, layout: Layout, table: Any, key: Code) -> Code:
    """An item of a constant table of integers. A key that is absent, or far into a list, exits."""
    first = 0
    if isinstance(table, Mapping) and set(map(type, table)) == {int}:
        first, last = min(table), max(table)
        if last - first >= _WIDEST_TABLE:
            raise Unsupported
        numbers = list(table.values())
        dense = [table.get(each, LOWEST) for each in range(first, last + 1)]
    elif isinstance(table, list | tuple):
        numbers = dense = list(table[:_LONGEST_LIST_TABLE])
    else:
        raise Unsupported
    if set(map(type, numbers)) != {int} or max(map(abs, numbers)) >= -LOWEST:
        raise Unsupported
    key = within(body, key, first, first + len(dense) - 1)
    text = f"(load+{layout.table(dense)} (at (shl (sub {key.text} {first}) 3)))"
    found = body.keep(Code(text, INT, min(numbers), max(numbers)))
    if len(numbers) < len(dense):
        body.exit_if(f"(eq {found.text} {LOWEST})")
    return found
