"""Python's values as boxed words and the heap that they point into, and back. layout.py has the format."""

from __future__ import annotations

import struct
from array import array
from typing import Any

from pentaglot_interpreters.native.layout import (
    ADDRESS_MASK,
    BOOL,
    FIRST_BOXED,
    FIRST_TAG,
    FLOAT,
    INT,
    LENGTH_SHIFT,
    LIST,
    LONGEST_STRING,
    MOST_COPIED,
    NONE,
    OTHER,
    STR,
    TAG_SHIFT,
    TAGS,
    Kinds,
    Layout,
    TooLarge,
    boxed_string,
)

_AS_FLOAT, _AS_BITS, _HEADER = struct.Struct("d"), struct.Struct("Q"), struct.Struct("4q")
_PAYLOAD = (1 << TAG_SHIFT) - 1
# Boxing a value takes as long as this many integers of a list do.
_BOXING_COST = 20


def kind_in(word: int) -> Kinds:
    return INT if word < FIRST_BOXED else 1 << (word >> TAG_SHIFT) - FIRST_TAG


class Packer:
    """The builder of a heap. `others` has the values that it cannot hold, and `cost` counts its work."""

    def __init__(self, layout: Layout) -> None:
        self.data = bytearray()
        self.others: list[object] = []
        self.item_kinds = self.cost = 0
        self._layout = layout
        self._strings: dict[str, int] = {}
        self._unpacked: list[tuple[int, list[Any]]] = []

    def pack(self, value: object) -> int:
        """Lists nest to any depth, so this does not recurse."""
        self._spend(_BOXING_COST)
        word = self._word(value)
        while self._unpacked:
            header, items = self._unpacked.pop()
            self._spend(2 * _BOXING_COST)
            words = self._words(items)
            first = self._layout.end + len(self.data)
            self.data += words
            _HEADER.pack_into(self.data, header, first, len(items), first, first + 8 * len(items))
        return word

    def _spend(self, cost: int) -> None:
        self.cost += cost
        if self.cost > MOST_COPIED:
            raise TooLarge

    def _words(self, items: list[Any]) -> array[int]:
        self._spend(len(items))
        if set(map(type, items)) == {int}:
            try:
                if self._layout.items == INT or max(items) < FIRST_BOXED:
                    return array("q", items)
            except OverflowError:
                pass
        self._spend(_BOXING_COST * len(items))
        words = array("q", map(self._word, items))
        self.item_kinds |= sum(set(map(kind_in, words)))
        return words

    def _word(self, value: Any) -> int:
        kind = self._layout.kind_of(value)
        if kind == INT and value < FIRST_BOXED:
            return int(value)
        if kind in (NONE, BOOL):
            return TAGS[kind] | bool(value)
        if kind == FLOAT and not (bits := int.from_bytes(_AS_FLOAT.pack(value), "little")) & 255:
            return TAGS[FLOAT] | bits >> 8
        if kind == STR and (word := self._strings.get(value) or self._string(value)):
            return word
        if kind == LIST:
            self._unpacked.append((len(self.data), value))
            self.data += bytes(_HEADER.size)
            return TAGS[LIST] | self._layout.end + len(self.data) - _HEADER.size
        self.others.append(value)
        return TAGS[OTHER] | len(self.others) - 1

    def _string(self, value: str) -> int | None:
        try:
            text = value.encode()
        except UnicodeError:
            return None
        if len(text) > LONGEST_STRING:
            return None
        address = self._layout.end + len(self.data) + 8
        self.data += b"".join((bytes(8), text, bytes(-len(text) % 8)))
        self._spend(_BOXING_COST + len(text) // 32)
        return self._strings.setdefault(value, boxed_string(address, len(text)))


class Unpacker:
    """The reader of the values in a module's memory."""

    def __init__(self, memory: memoryview, item_kinds: Kinds, others: list[object]) -> None:
        self._bytes, self._words = memory, memory.cast("q")
        self._has_boxed_items = item_kinds != INT
        self._others = others
        self._strings: dict[int, str] = {}
        self._unfilled: list[list[Any]] = []

    def unpack(self, word: int) -> Any:
        value = self._value(word)
        while self._unfilled:
            items = self._unfilled.pop()
            items[:] = map(self._value, items)
        return value

    def _value(self, word: int) -> Any:
        kind = kind_in(word)
        if kind == INT:
            return word
        if kind == LIST:
            first, length = self._words[(word & ADDRESS_MASK) // 8 :][:2]
            items = self._words[first // 8 :][:length].tolist()
            if self._has_boxed_items and max(items, default=0) >= FIRST_BOXED:
                self._unfilled.append(items)
            return items
        if kind == STR:
            if word not in self._strings:
                text = self._bytes[word & ADDRESS_MASK :][: word >> LENGTH_SHIFT & LONGEST_STRING]
                self._strings[word] = str(text, "utf-8", "surrogateescape")
            return self._strings[word]
        if kind == FLOAT:
            return _AS_FLOAT.unpack(_AS_BITS.pack((word & _PAYLOAD) << 8))[0]
        return self._others[word & _PAYLOAD] if kind == OTHER else bool(word & 1) if kind == BOOL else None
