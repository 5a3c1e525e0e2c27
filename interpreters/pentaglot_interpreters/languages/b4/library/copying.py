"""Copies of blocks of memory. They go from the last word to the first, which shows where blocks overlap."""

from __future__ import annotations

from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.languages.b4.ports import is_plain, load, store


class Copier:
    def __init__(self, dialect: str) -> None:
        self._dialect = dialect

    def copy(
        self,
        devices: Devices,
        memory: list[int],
        keys: list[int],
        frame: int,
        steps: int,
        origin: int,
        target: int,
        length: int,
    ) -> None:
        if origin + length > 0x10000:
            return
        rereads_its_own_writes = target < origin < target + length
        if is_plain(origin, length) and is_plain(target, length) and not rereads_its_own_writes:
            memory[target : target + length] = memory[origin : origin + length]
            return
        for offset in reversed(range(length)):
            word = load(memory, keys, frame, steps, self._dialect, origin + offset & 0xFFFF)
            store(memory, frame, steps, self._dialect, target + offset & 0xFFFF, word)

    def copy_in_fours(
        self, devices: Devices, memory: list[int], keys: list[int], frame: int, steps: int, *arguments: int
    ) -> None:
        origin, target, length = arguments
        extra = -length % 4
        self.copy(devices, memory, keys, frame, steps, origin - extra, target - extra, length + extra)

    def set_item(
        self, devices: Devices, memory: list[int], keys: list[int], frame: int, steps: int, *arguments: int
    ) -> None:
        base, size, index, item = arguments
        self.copy(devices, memory, keys, frame, steps, item, base + size * index & 0xFFFF, size)

    def read_item(
        self, devices: Devices, memory: list[int], keys: list[int], frame: int, steps: int, *arguments: int
    ) -> None:
        base, size, index, target = arguments
        self.copy(devices, memory, keys, frame, steps, base + size * index & 0xFFFF, target, size)

    def shift_items(
        self, devices: Devices, memory: list[int], keys: list[int], frame: int, steps: int, *arguments: int
    ) -> None:
        base, size, index, count = arguments
        start = base + size * index & 0xFFFF
        self.copy(devices, memory, keys, frame, steps, start, start + size & 0xFFFF, count * size & 0xFFFF)
