"""The types: the built-in ones, structs and arrays."""

from __future__ import annotations

from typing import NamedTuple

ARRAY_HEADER = 3
"""An array starts with the address of its first item, its length and its capacity."""


class Member(NamedTuple):
    struct: str
    name: str
    type: Type
    offset: int

    @property
    def key(self) -> tuple[str, ...]:
        return "member", self.struct, self.name


class Type(NamedTuple):
    """`size` counts words. A struct has `members`; an array has an `item` type and a `capacity`."""

    name: str
    size: int
    is_integer: bool = False
    signed: bool = False
    members: tuple[Member, ...] = ()
    item: Type | None = None
    capacity: int = 0
    depth: int = 0

    @property
    def key(self) -> tuple[str, ...]:
        return "type", self.name

    @property
    def bits(self) -> int:
        return 16 * self.size

    @property
    def text(self) -> str:
        return f"array ({self.item.name},{self.capacity})" if self.item else self.name

    def member(self, name: str) -> Member | None:
        return next((member for member in self.members if member.name == name), None)


U16 = Type("u16", 1, is_integer=True)
S16 = Type("s16", 1, is_integer=True, signed=True)
U32 = Type("u32", 2, is_integer=True)
S32 = Type("s32", 2, is_integer=True, signed=True)
BOOL = Type("bool", 1)
STR = Type("str", 1)
NONE = Type("none", 0)
UNKNOWN = Type("?", 1)
"""The type of whatever has an error already. It fits everywhere, so that no second message follows."""
TYPES = {type.name: type for type in (U16, S16, U32, S32, BOOL, STR)}


def array_of(item: Type, capacity: int) -> Type:
    return Type("array", ARRAY_HEADER + capacity * item.size, item=item, capacity=capacity)
