"""The debugger's view of memory: words shown as values of a type, and set from what the user types."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.messages import preview
from pentaglot_analyzers.languages.b4.semantics import declarations
from pentaglot_analyzers.languages.b4.semantics.declarations import Storage
from pentaglot_analyzers.languages.b4.spec.types import ARRAY_HEADER, BOOL, STR, U16, Type
from pentaglot_interpreters.assignment import checked_boolean, checked_integer, checked_string
from pentaglot_interpreters.inspection import Items, Place, Scalar, Variable
from pentaglot_interpreters.languages.b4.library.text import string_codes, string_text
from pentaglot_interpreters.languages.b4.slots import MEMORY
from pentaglot_interpreters.machine import Machine

_PREVIEW_PARTS = 8


class Viewer:
    """A reader of typed values from memory.

    `strings` gives the address of each of the program's strings.
    """

    def __init__(self, memory: list[int], strings: Mapping[str, int]) -> None:
        self._memory = memory
        self._strings = strings

    def variable(self, variable: declarations.Variable, address: int, is_list: bool) -> Variable:
        """An array shows its items up to its length if it `is_list`, else up to its capacity."""
        kind, writable = variable.type, variable.storage is not Storage.CONSTANT
        if kind.item is None:
            return self._value(variable.name, kind, address, writable)
        item = kind.item
        first, length, capacity = (self._memory[address + word & 0xFFFF] for word in range(ARRAY_HEADER))

        def get(index: int) -> Variable:
            return self._value(f"[{index}]", item, first + index * item.size, writable)

        items = Items(length if is_list else max(length, capacity), get)
        shown = _preview([get(index) for index in range(min(items.length, _PREVIEW_PARTS + 1))])
        place = _place(address, kind.size)
        return Variable(variable.name, kind.text, f"[{shown}]", items=items, place=place)

    def word(self, name: str, address: int) -> Variable:
        return self._value(name, U16, address, writable=True)

    def _value(self, name: str, kind: Type, address: int, writable: bool) -> Variable:
        place = _place(address, kind.size)
        if kind.members:
            members = [self._value(m.name, m.type, address + m.offset, writable) for m in kind.members]
            return Variable(name, kind.name, f"<{_preview(members)}>", members=members, place=place)
        bits = 0
        for word in range(kind.size):
            bits = bits << 16 | self._memory[address + word & 0xFFFF]
        value: Scalar
        if kind == BOOL:
            value, text = bool(bits & 1), "true" if bits & 1 else "false"
        elif kind == STR:
            value = text = string_text(string_codes(self._memory, bits))
        else:
            value = wrap(bits, kind.bits, kind.signed)
            text = str(value)
        assign = partial(self._assign, kind, address) if writable else None
        width = kind.bits if kind.is_integer else None
        return Variable(name, kind.name, text, value, width, place=place, assign=assign)

    def _assign(self, kind: Type, address: int, machine: Machine, value: Scalar) -> None:
        if kind == BOOL:
            bits = int(checked_boolean(value))
        elif kind != STR:
            bits = checked_integer(value, kind.bits, kind.signed)
        elif (text := checked_string(value)) in self._strings:
            bits = self._strings[text]
        else:
            message = "A str points to text in the program's memory, so it takes only the program's strings."
            raise RequestError(message)
        for word in range(kind.size):
            machine.slots[MEMORY.number][address + word & 0xFFFF] = (
                bits >> 16 * (kind.size - 1 - word) & 0xFFFF
            )


def _place(address: int, size: int) -> Place:
    start = address & 0xFFFF
    return Place(MEMORY.number, range(start, min(start + size, 0x10000)))


def _preview(parts: list[Variable]) -> str:
    shown = [f'"{part.text}"' if part.type == STR.name else part.text for part in parts[:_PREVIEW_PARTS]]
    return preview(shown, len(parts))
