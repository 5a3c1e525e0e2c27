"""Where a machine's values lie in a module's linear memory, and the types that the code is specialised to.

0        the step count, its bound, and the index of a word whose page was absent
32       a cell for each variable: its type's tag, then its value; a list's has start, length and bounds
...      a byte for each page of the word memory, 1 if it is loaded; the word memory; the other lists
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from pentaglot_analyzers.base.integers import bounds

STEPS, BOUND, ABSENT_WORD, FIRST_CELL, CELL_BYTES = 0, 8, 16, 32, 32
PAGE_BITS = 9
LOWEST, HIGHEST = bounds(64)


class Type(IntEnum):
    """A value's type, whose number is its tag. Code can only test for the last three, and not use them."""

    NONE = 0
    BOOL = 1
    INT = 2
    FLOAT = 3
    STR = 4
    LIST = 5
    OTHER = 6


TYPES: dict[type, Type] = {
    type(None): Type.NONE,
    bool: Type.BOOL,
    int: Type.INT,
    float: Type.FLOAT,
    str: Type.STR,
    list: Type.LIST,
}
NUMBERS = (Type.BOOL, Type.INT, Type.FLOAT)


def type_of(value: object) -> Type:
    """An integer past 64 bits has no place in a cell."""
    return (
        Type.OTHER
        if type(value) is int and not LOWEST <= value <= HIGHEST
        else TYPES.get(type(value), Type.OTHER)
    )


def item_type(items: Sequence[object]) -> Type | None:
    """INT or FLOAT if all items are that, else OTHER. None for an empty list, which may become either."""
    kinds = set(map(type, items))
    return Type.INT if kinds == {int} else Type.FLOAT if kinds == {float} else Type.OTHER if kinds else None


class Path(NamedTuple):
    """A variable: a slot, or a part of one by constant indexes. Slot -1 holds the temporaries."""

    slot: int
    indexes: tuple[int, ...] = ()

    def read(self, slots: Sequence[Any]) -> Any:
        value = slots[self.slot]
        try:
            for index in self.indexes:
                value = value[index]
        except (LookupError, TypeError):
            return Ellipsis  # Its type is OTHER, so Python runs the statement.
        return value


TEMPORARIES = -1


class Layout:
    """The variables of one module, each given a cell when the code first uses it."""

    def __init__(self, slots: Sequence[Any], memory_slot: int | None, is_counting: bool) -> None:
        self.is_counting = is_counting
        self.counters: dict[tuple[int, ...], int] = {}  # by the path of statements that each counts
        self.slots = slots
        self.memory_slot = memory_slot
        self.cells: dict[Path, int] = {}
        # A variable keeps the type that it has now, unless the code may give it another.
        self.fixed: dict[Path, Type] = {}
        self.varying: dict[Path, Type] = {}  # with the number type that it most likely has when it is read
        self.lists: dict[int, Type] = {}  # by slot, the type of the items
        self.tables: dict[int, dict[int, Any]] = {}  # constant lists, by their identity
        self.changed: set[Path] = set()
        self.pages: set[int] = set()  # those with a word that the code names by a constant

    def cell(self, path: Path) -> int:
        return self.cells.setdefault(path, self._next_cell)

    def counter(self, statements: tuple[int, ...]) -> int:
        return self.counters.setdefault(statements, self._next_cell)

    @property
    def _next_cell(self) -> int:
        return FIRST_CELL + CELL_BYTES * (len(self.cells) + len(self.counters))

    @property
    def has_room(self) -> bool:
        return self._next_cell <= self.page_table

    @property
    def words(self) -> int:
        return 0 if self.memory_slot is None else len(self.slots[self.memory_slot])

    @property
    def page_table(self) -> int:
        return 1 << 18

    @property
    def first_word(self) -> int:
        return self.page_table + ((self.words >> PAGE_BITS + 3) + 1) * 8

    @property
    def first_list(self) -> int:
        return self.first_word + 8 * self.words
