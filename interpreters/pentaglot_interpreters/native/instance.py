"""A compiled module, and the copying of a machine's state into its linear memory and back."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.integers import wrap
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.native import layout as at
from pentaglot_interpreters.native.compiler.assembler import assemble
from pentaglot_interpreters.native.compiler.module import Module
from pentaglot_interpreters.native.compiler.operations import Exit
from pentaglot_interpreters.native.heap import Packer, Unpacker, kind_in
from pentaglot_interpreters.native.layout import BOOL, FLOAT, INT, UNBOXED, Kinds, TooLarge
from pentaglot_interpreters.native.pages import Pages

if sys.platform == "emscripten":
    from pentaglot_interpreters.native.browser_engine import Compiled, Instantiated
else:
    from pentaglot_interpreters.native.engine import Compiled, Instantiated

_MOST_BYTES = limits.PROGRAM_MEMORY_BYTES // 8
_MOST_ROOM_FOR_BOXED_ITEMS = 16 * 2**20
_LEAST_ROOM, _ROOM_FOR_A_LIVE_BYTE = 2 * 2**20, 7


def compiled(module: Module) -> Compiled:
    return Compiled(assemble(module.functions))


class Instance:
    """A module that is ready to run. `cost` is that of the last `load` and `save`, in integers copied."""

    def __init__(self, module: Module, code: Compiled, machine: Machine, devices: Devices) -> None:
        self.module = module
        self.cost = 0
        self._layout, self._machine, self._devices = module.layout, machine, devices
        self._engine = Instantiated(code)
        self._pages = Pages(self._layout) if self._layout.reserved("words") else None
        self._output = self._layout.reserved("output") or 0
        self._others: list[object] = []
        self._map(self._layout.end)
        for address, data in self._layout.data.items():
            self._bytes[address : address + len(data)] = data
        self._integers[at.OUTPUT_END // 8] = self._output + at.OUTPUT_BYTES

    def _map(self, least_bytes: int) -> None:
        self._bytes = self._engine.memory(least_bytes)
        self._integers, self._floats = self._bytes.cast("q"), self._bytes.cast("d")

    def load(self) -> bool:
        """Copies the state in. False if that has widened the speculation. Raises TooLarge."""
        layout, slots = self._layout, self._machine.slots
        packer = Packer(layout)
        try:
            if not self._load_variables(packer):
                return False
            self._load_heap(packer)
            if self._pages:
                for slot in layout.bases:
                    if not 0 <= slots[slot] < layout.words:
                        raise TooLarge
                    self._pages.want(slots[slot])
                packer.cost += self._pages.load(slots, self._bytes)
        except (OSError, MemoryError):
            raise TooLarge from None
        finally:
            self.cost = packer.cost + self._engine.bytes_a_call // 256
        self._integers[at.RANDOM_STATE // 8] = wrap(self._devices.mark().random_state, 64)
        return True

    def _load_variables(self, packer: Packer) -> bool:
        layout, slots, fits = self._layout, self._machine.slots, True
        for slot, (cell, kinds) in layout.cells.items():
            value = slots[slot]
            if kinds in UNBOXED and layout.kind_of(value) == kinds:
                (self._floats if kinds == FLOAT else self._integers)[cell // 8] = value
                continue
            word = self._integers[cell // 8] = packer.pack(value)
            if not kind_in(word) & kinds:
                layout.speculation.variables[slot] |= kind_in(word)
                fits = False
        layout.speculation.items |= packer.item_kinds
        return fits and not (layout.items and packer.item_kinds & ~layout.items)

    def _load_heap(self, packer: Packer) -> None:
        start, size = self._layout.end, len(packer.data)
        room = _LEAST_ROOM + _ROOM_FOR_A_LIVE_BYTE * size if self._layout.allocates else 0
        if self._layout.items & ~INT:
            room = min(room, _MOST_ROOM_FOR_BOXED_ITEMS)  # They are slow to copy out.
        end = start + min(size + room, _MOST_BYTES)
        if start + size > end:
            raise TooLarge
        if end > len(self._bytes):
            self._map(end)
        self._bytes[start : start + size] = packer.data
        self._integers[at.HEAP_TOP // 8], self._integers[at.HEAP_END // 8] = start + size, end
        self._others = packer.others

    def run(self, fuel: int) -> tuple[Exit, int]:
        """Runs from the machine's position to an exit, which it gives with the fuel that went on slow work.

        It copies out only the position, the step count and the output.
        """
        machine, registers = self._machine, self._integers
        registers[at.ENTRY // 8] = self.module.entries[machine.position]
        registers[at.FUEL // 8], registers[at.STEPS_AT_EMPTY // 8] = fuel, machine.steps + fuel
        registers[at.SITE // 8] = registers[at.ABSENT_WORD // 8] = -1
        registers[at.PENALTY // 8], registers[at.OUTPUT_TOP // 8] = 0, self._output
        try:
            self._engine.run()
        finally:  # Ctrl-C is noticed just as the call returns.
            penalty = registers[at.PENALTY // 8]
            if registers[at.SITE // 8] >= 0:
                taken = self.module.exits[registers[at.SITE // 8]]
                machine.position = taken.position
                machine.steps += fuel - registers[at.FUEL // 8] - penalty + taken.trail.steps
                if output := self._bytes[self._output : registers[at.OUTPUT_TOP // 8]]:
                    self._devices.write_bytes(output.tobytes())
        return taken, penalty

    def take_counts(self) -> Iterator[tuple[tuple[int, ...], int]]:
        """How often each path has run since this was last asked."""
        for path, cell in self._layout.counters.items():
            yield path, self._integers[cell // 8]
            self._integers[cell // 8] = 0

    def save(self, temporaries: dict[int, Any]) -> bool:
        """Copies out what the code may have changed. True if it stopped for a page, to be loaded next."""
        layout, slots = self._layout, self._machine.slots
        unpacker = Unpacker(self._bytes, layout.items, self._others)
        for slot in layout.changed:
            slots[slot] = None  # A large state may not fit in memory twice.
        for slot in layout.changed:
            slots[slot] = self._value(*layout.cells[slot], unpacker)
        if self._pages and layout.changes_words:
            self.cost += self._pages.save(slots, self._bytes)
        if (site := self._integers[at.SITE // 8]) >= 0:
            for number, (cell, kinds) in self.module.exits[site].temporaries.items():
                temporaries[number] = self._value(cell, kinds, unpacker)
        self._devices.seed(self._integers[at.RANDOM_STATE // 8])
        word = self._integers[at.ABSENT_WORD // 8]
        if self._pages and word >= 0:
            self._pages.want(word, is_fault=True)
        return word >= 0

    def _value(self, cell: int, kinds: Kinds, unpacker: Unpacker) -> Any:
        word = self._integers[cell // 8]
        if kinds == FLOAT:
            return self._floats[cell // 8]
        return word if kinds == INT else bool(word) if kinds == BOOL else unpacker.unpack(word)
