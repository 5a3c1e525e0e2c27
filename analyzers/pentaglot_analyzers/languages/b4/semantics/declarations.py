"""Declarations: what names stand for. They hold no span, so moving one in the text does not change it."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.languages.b4.spec.types import NONE, Member, Type

MAIN = ""
"""The owner of the top-level statements and their locals."""
RESULT_NAME = "__return"
FRAME_HEADER = 2
"""A frame starts with the position to return to and the caller's stack pointer."""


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
        declared = f"{self.type.name} {self.name}"
        return declared if self.default is None else f"{declared} = {self.default}"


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


Entity: TypeAlias = Variable | Function | Type
"""What a plain name in a statement can stand for."""
Declaration: TypeAlias = Entity | Member | Label
Key: TypeAlias = tuple[str | int | None, ...]
"""Equal for two declarations exactly when they are the same symbol."""
