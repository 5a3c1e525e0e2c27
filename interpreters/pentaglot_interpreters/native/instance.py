"""A compiled module, and the copying of a machine's state into its linear memory and back.

The word memory is copied a page at a time, as the code finds pages absent.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterator
from typing import Any

from pentaglot_analyzers.base import limits
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.native import layout as at
from pentaglot_interpreters.native.assembler import assemble
from pentaglot_interpreters.native.layout import PAGE_BITS, TEMPORARIES, Path, Type, item_type, type_of
from pentaglot_interpreters.native.module import Exit, Module

if sys.platform == "emscripten":
    from pentaglot_interpreters.native.browser_engine import Compiled
else:
    from pentaglot_interpreters.native.engine import Compiled

_MOST_BYTES = limits.PROGRAM_MEMORY_BYTES // 4
_LEAST_ROOM = 1 << 15  # items, at each end of a list


class Instance:
    """A module that is ready to run. `copied` is the number of values that the last `load` moved."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.copied = 0
        self._layout = module.layout
        self._compiled = Compiled(assemble(module.local_types, module.body))
        self._pages = set(self._layout.pages)
        self._pages_a_fault = 1
        self._map(self._layout.first_list)

    def _map(self, least_bytes: int) -> None:
        self._bytes = self._compiled.memory(least_bytes)
        self._integers, self._floats = self._bytes.cast("q"), self._bytes.cast("d")

    def load(self, machine: Machine) -> bool:
        """Copies the state in. False if it has other types than the code expects, or is too large."""
        layout, slots = self._layout, machine.slots
        self.copied = len(layout.cells) + self._compiled.bytes_a_call // 256
        for path, cell in layout.cells.items():
            if path.slot != TEMPORARIES:
                value = path.read(slots)
                kind = type_of(value)
                if layout.fixed.get(path, kind) is not kind:
                    return False
                self._integers[cell // 8] = kind
                if kind in at.NUMBERS:
                    (self._floats if kind is Type.FLOAT else self._integers)[cell // 8 + 1] = value
        try:
            return self._load_lists(slots) and self._load_pages(slots)
        except (OverflowError, TypeError, OSError, MemoryError):
            return False

    def _load_lists(self, slots: list[Any]) -> bool:
        start = self._layout.first_list
        for slot, kind in self._layout.lists.items():
            items, cell = slots[slot], self._layout.cells[Path(slot)] // 8
            room = 0 if kind is Type.OTHER else 8 * (len(items) + _LEAST_ROOM)
            first, end = start + room, start + 3 * room
            if room:
                self.copied += len(items)
                if end > _MOST_BYTES or item_type(items) not in (kind, None):
                    return False
                if end > len(self._bytes):
                    self._map(end)
                packed = array("d" if kind is Type.FLOAT else "q", items).tobytes()
                self._bytes[first : first + len(packed)] = packed
            self._integers[cell : cell + 4] = array("q", (first, len(items), end, start))
            start = end
        return True

    def _load_pages(self, slots: list[Any]) -> bool:
        layout = self._layout
        for page in self._pages:
            assert layout.memory_slot is not None
            words = array("q", slots[layout.memory_slot][page << PAGE_BITS : page + 1 << PAGE_BITS])
            first = layout.first_word // 8 + (page << PAGE_BITS)
            self._integers[first : first + len(words)] = words
            self._bytes[layout.page_table + page] = 1
        self.copied += len(self._pages) << PAGE_BITS
        return True

    def run(self, machine: Machine, bound: int) -> Exit:
        """Runs from the machine's position to an exit. It copies out only the position and step count."""
        self._integers[at.STEPS // 8], self._integers[at.ABSENT_WORD // 8] = machine.steps, -1
        self._integers[at.BOUND // 8] = bound
        taken: Exit = self.module.exits[self._compiled.run(self.module.entries[machine.position])]
        machine.position, machine.steps = taken.position, self._integers[at.STEPS // 8] + taken.trail.steps
        return taken

    def drop_pages(self) -> None:
        """Forgets the pages that faults have brought in, which later code may not need."""
        for page in self._pages - self._layout.pages:
            self._bytes[self._layout.page_table + page] = 0
        self._pages = set(self._layout.pages)

    def take_counts(self) -> Iterator[tuple[tuple[int, ...], int]]:
        """How often each path has run since this was last asked."""
        for path, cell in self._layout.counters.items():
            yield path, self._integers[cell // 8]
            self._integers[cell // 8] = 0

    def save(self, machine: Machine, temporaries: dict[int, Any]) -> bool:
        """Copies out what the code may have changed. True if it stopped for a page, to be loaded next."""
        layout, slots = self._layout, machine.slots
        for path in layout.changed:
            cell = layout.cells[path] // 8
            if path.slot == layout.memory_slot:
                for page in self._pages:
                    start, stop = page << PAGE_BITS, min(page + 1 << PAGE_BITS, layout.words)
                    slots[path.slot][start:stop] = self._integers[layout.first_word // 8 :][
                        start:stop
                    ].tolist()
            elif path.slot in layout.lists:
                start, length = self._integers[cell] // 8, self._integers[cell + 1]
                view = self._floats if layout.lists[path.slot] is Type.FLOAT else self._integers
                slots[path.slot][:] = view[start : start + length].tolist()
            elif (kind := self._integers[cell]) <= Type.FLOAT:
                number = self._integers[cell + 1]
                value = (None, bool(number), number, self._floats[cell + 1])[kind]
                if path.slot == TEMPORARIES:
                    temporaries[path.indexes[0]] = value
                else:
                    slots[path.slot] = value
        word = self._integers[at.ABSENT_WORD // 8]
        if word >= 0:
            # A loop that walks through memory takes eight times as many pages at each fault.
            first = word >> PAGE_BITS
            is_walking = first - 1 in self._pages or first + 1 in self._pages
            self._pages_a_fault = min(8 * self._pages_a_fault, 512) if is_walking else 1
            last = (layout.words - 1) >> PAGE_BITS
            self._pages.update(
                range(max(first - self._pages_a_fault + 1, 0), min(first + self._pages_a_fault, last + 1))
            )
        return word >= 0
