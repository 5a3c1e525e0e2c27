"""What names stand for. These hold no place in the text, so moving a declaration does not change it."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple, TypeAlias

MAIN = ""
"""The owner of the top-level statements and their locals."""
RESULT_NAME = "__return"
FRAME_HEADER = 2
"""A frame starts with the position to return to and the caller's stack pointer."""
ARRAY_HEADER = 3
"""An array starts with the address of its first item, its length and its capacity."""


class Member(NamedTuple):
    struct: str
    name: str
    type: Type
    offset: int

    @property
    def key(self) -> Key:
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
    def key(self) -> Key:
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


class Storage(Enum):
    LOCAL = "local"
    PARAMETER = "parameter"
    RESULT = "result"
    GLOBAL = "global"
    CONSTANT = "constant"


class Variable(NamedTuple):
    """`owner` is the function whose frame holds it, from word `offset`. Globals and constants have None.
    The main program's locals have addresses instead of offsets, as globals do: see storage.py.

    `ordinal` counts earlier variables of this name and owner, which `free` makes possible.
    `value` is a constant's bits, if it is a number or a `bool` that does not depend on an address.
    """

    name: str
    type: Type
    storage: Storage
    owner: str | None = None
    offset: int = 0
    ordinal: int = 0
    value: int | None = None
    in_library: bool = False

    @property
    def key(self) -> Key:
        return "variable", self.owner, self.name, -1 if self.in_library else self.ordinal


class Parameter(NamedTuple):
    """`default` is the default value as written."""

    name: str
    type: Type
    default: str | None = None

    @property
    def text(self) -> str:
        written = f"{self.type.name} {self.name}"
        return written if self.default is None else f"{written} = {self.default}"


class Function(NamedTuple):
    """`keyword` is `def`, `sig` or, for the library's, empty. A `sig` and its `def` have the same key.

    One whose header has a syntax error is not `complete`.
    """

    name: str
    parameters: tuple[Parameter, ...]
    result: Type
    keyword: str = ""
    unchecked: bool = False
    complete: bool = True

    @property
    def key(self) -> Key:
        return "function", self.name

    @property
    def in_library(self) -> bool:
        return not self.keyword

    @property
    def sizes(self) -> list[int]:
        return [self.result.size, *(parameter.type.size for parameter in self.parameters)]

    @property
    def result_offset(self) -> int:
        return FRAME_HEADER + sum(parameter.type.size for parameter in self.parameters)

    @property
    def header(self) -> str:
        call = f"{self.name}({', '.join(parameter.text for parameter in self.parameters)})"
        return call if self.result == NONE else f"{call} -> {'#' * self.unchecked}{self.result.name}"


class Label(NamedTuple):
    """A label of assembly, of a data block or of the library."""

    name: str

    @property
    def key(self) -> Key:
        return "label", self.name


Declaration: TypeAlias = Variable | Function | Type | Member | Label
Key: TypeAlias = tuple[str | int | None, ...]
"""Equal for two declarations exactly when they are the same symbol."""
