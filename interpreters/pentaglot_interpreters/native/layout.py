"""How a machine's values are held in a module's linear memory, and what the code assumes of them.

A variable that is always an integer, a truth value or a float is held as just that. Any other variable, and
a list's item, is a *boxed* word: an integer below FIRST_BOXED stands for itself, and the top byte of any
other word is a tag.

    a truth value   0 or 1
    a float         its top 56 bits; the rest must be zero, as they are in one that has 32
    a string        its length in bytes above its address. Before the bytes is a header of two 32-bit
                    numbers: how many are in use, and how many there is room for
    a list          the address of a header of four words: the first item's address, the length, and the
                    start and end of the room that it has
    anything else   a number in a table that Python keeps

The memory has the registers below, then what `Layout.reserve` has handed out, and then the heap.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import islice
from typing import Any, TypeAlias

from pentaglot_analyzers.base.integers import bounds
from pentaglot_interpreters.program import Program

ENTRY, SITE, FUEL, PENALTY, STEPS_AT_EMPTY, ABSENT_WORD, RANDOM_STATE = range(8, 64, 8)
HEAP_TOP, HEAP_END, OUTPUT_TOP, OUTPUT_END, _FIRST_FREE = range(64, 104, 8)
LOWEST, HIGHEST = bounds(64)

PAGE_BITS = 8
PAGE_WORDS = 1 << PAGE_BITS
IS_LOADED, HAS_NEIGHBOURS = 1, 2  # a page's byte in the page table; the second implies the first
OUTPUT_BYTES = 320 * 2**10
MOST_COPIED = 6_000_000  # integers, or what takes as long

Kinds: TypeAlias = int
"""A set of these bits."""
NONE, BOOL, FLOAT, STR, LIST, OTHER, INT = (1 << bit for bit in range(7))
NUMBER = BOOL | INT | FLOAT
UNBOXED = (BOOL, INT, FLOAT)
KINDS: dict[type, Kinds] = {type(None): NONE, bool: BOOL, int: INT, float: FLOAT, str: STR, list: LIST}

TAG_SHIFT, FIRST_TAG = 56, 0x78
FIRST_BOXED = FIRST_TAG << TAG_SHIFT
TAGS = {1 << bit: FIRST_TAG + bit << TAG_SHIFT for bit in range(6)}
LENGTH_SHIFT, LONGEST_STRING = 32, (1 << 24) - 1
ADDRESS_MASK = (1 << LENGTH_SHIFT) - 1


def boxed_string(address: int, length: int) -> int:
    return TAGS[STR] | length << LENGTH_SHIFT | address


class TooLarge(Exception):
    """The state would take too long to copy for Pause to be prompt, or too much memory."""


class Speculation:
    """What the code assumes, above all the kinds of each variable and of lists' items, which only widen.

    A key of `variables` is a slot's number, or a statement's position and a temporary's number. `bases` has
    the slots that word addresses are counted from; the pages around each are always loaded.
    """

    def __init__(self) -> None:
        self.variables: dict[int | tuple[int, int], Kinds] = {}
        self.items = INT
        self.bases: set[int] = set()
        self.pages: set[int] = set()  # those that code has found absent, and those around them


class Layout:
    """The places of all that one module uses. It `is_outdated` once the speculation has widened under it."""

    def __init__(self, program: Program, slots: Sequence[Any], speculation: Speculation) -> None:
        self.program, self.slots, self.speculation = program, slots, speculation
        self.is_outdated = self.allocates = self.changes_words = False
        self.end = _FIRST_FREE
        self.cells: dict[int, tuple[int, Kinds]] = {}  # by slot
        self.items: Kinds = 0  # as speculated, once the code has used a list
        self.changed: set[int] = set()
        self.bases: set[int] = set()
        self.pages: set[int] = set()  # those with a word that the code names by a constant
        self.counters: dict[tuple[int, ...], int] = {}  # by the path of statements that each counts
        self.data: dict[int, bytes] = {}  # by address
        self.words = 0 if program.memory_slot is None else len(slots[program.memory_slot])
        self._named: dict[object, int] = {}

    def reserve(self, name: object, size: int = 8) -> int:
        """The address of some bytes, which is the same whenever the name is."""
        if name not in self._named:
            self._named[name] = self.end
            self.end += size + 7 & -8
        return self._named[name]

    def reserved(self, name: object) -> int | None:
        return self._named.get(name)

    def constant(self, data: bytes) -> int:
        address = self.reserve(data, len(data))
        self.data[address] = data
        return address

    def string(self, text: bytes) -> int:
        return boxed_string(self.constant(bytes(8) + text) + 8, len(text))

    def table(self, numbers: Sequence[int]) -> int:
        return self.constant(array("q", numbers).tobytes())

    def cell(self, slot: int) -> tuple[int, Kinds]:
        """A slot's address and kinds."""
        if slot not in self.cells:
            value, variables = self.slots[slot], self.speculation.variables
            variables[slot] = variables.get(slot, 0) | self.kind_of(value)
            if type(value) is list:
                self.widen_items(_kinds_within(value))
            self.cells[slot] = self.reserve(slot), variables[slot]
        return self.cells[slot]

    def kind_of(self, value: object) -> Kinds:
        low, high = self.program.integer_range
        return OTHER if type(value) is int and not low <= value <= high else KINDS.get(type(value), OTHER)

    def widen(self, slot: int, kinds: Kinds) -> None:
        address, had = self.cell(slot)
        if kinds & ~had:
            self.speculation.variables[slot] |= kinds
            self.cells[slot], self.is_outdated = (address, had | kinds), True

    def item_kinds(self) -> Kinds:
        self.items = self.speculation.items
        return self.items

    def widen_items(self, kinds: Kinds) -> None:
        self.speculation.items |= kinds
        self.is_outdated |= self.items not in (0, self.speculation.items)

    @property
    def first_word(self) -> int:
        """There is a spare page at each end, since an address near a base is not checked."""
        size = 8 * (self.words + 2 * PAGE_WORDS) + (self.words >> PAGE_BITS) + 1
        return self.reserve("words", size) + 8 * PAGE_WORDS

    @property
    def page_table(self) -> int:
        return self.first_word + 8 * (self.words + PAGE_WORDS)


def _kinds_within(outer: list[Any]) -> Kinds:
    """Of its first lists, at least. Loading finds the rest."""
    types, lists = set(), [outer]
    for items in islice(lists, 1000):
        types |= (found := set(map(type, items)))
        if list in found:
            lists += [item for item in items[:1000] if type(item) is list]
    return sum({KINDS.get(each, OTHER) for each in types})
