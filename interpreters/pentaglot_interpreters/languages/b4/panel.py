"""The machine's screen, LEDs, switches and PS/2 keyboard."""

from __future__ import annotations

import struct

from pentaglot_analyzers.languages.b4.spec.memory_map import (
    KEYBOARD,
    LEDS,
    PANEL_ROWS,
    SWITCHES,
    VRAM,
    VRAM_WORDS,
)
from pentaglot_interpreters.inspection import Picture
from pentaglot_interpreters.languages.b4.library import keyboard
from pentaglot_interpreters.languages.b4.slots import KEYS, MEMORY
from pentaglot_interpreters.program import Machine

_SIDE = 128
# Room for pasted text. A program that never reads its keys must not make the queue grow for ever.
_QUEUE_BYTES = 4096
# Steps a second that match the reference emulator at 100 kHz, its default, and at 5 MHz. A source does not
# say which it expects, but at the slow one each pass over a third of RAM would take many seconds.
_CLOCK, _FAST_CLOCK = 8_000, 400_000
_LARGE_PROGRAM_WORDS = 16_384


class B4Panel:
    """`words` counts those that the program's data and variables take in RAM."""

    def __init__(self, dialect: str, words: int) -> None:
        self._rows = PANEL_ROWS[dialect]
        is_large = words > _LARGE_PROGRAM_WORDS
        self.default_clock = _FAST_CLOCK if is_large else _CLOCK

    def picture(self, machine: Machine) -> Picture:
        memory = machine.slots[MEMORY.number]
        return Picture(
            _SIDE,
            _SIDE,
            struct.pack(f">{VRAM_WORDS}H", *memory[VRAM : VRAM + VRAM_WORDS]),
            tuple(memory[LEDS : LEDS + self._rows]),
            tuple(memory[SWITCHES : SWITCHES + self._rows]),
        )

    def idle_polls(self, machine: Machine) -> int:
        polls: int = machine.slots[MEMORY.number][KEYBOARD]
        return polls

    def key(self, machine: Machine, code: str, down: bool) -> None:
        key, queue = keyboard.KEYS.get(code), machine.slots[KEYS.number]
        if key is None or len(queue) >= _QUEUE_BYTES:
            return
        if key.is_extended:
            queue.append(keyboard.EXTENDED)
        if not down:
            queue.append(keyboard.RELEASE)
        queue.append(key.scancode)

    def type_text(self, machine: Machine, text: str) -> None:
        for character in text:
            codes = keyboard.keystrokes(character)
            for code in codes:
                self.key(machine, code, True)
            for code in reversed(codes):
                self.key(machine, code, False)

    def set_switches(self, machine: Machine, row: int, value: int) -> None:
        if 0 <= row < self._rows:
            machine.slots[MEMORY.number][SWITCHES + row] = value & 0xFFFF
