"""The machine's screen, LEDs, switches and PS/2 keyboard."""

from __future__ import annotations

import struct

from pentaglot_analyzers.b4.memory_map import LEDS, PANEL_ROWS, SWITCHES, VRAM, VRAM_WORDS
from pentaglot_interpreters.b4.library import keyboard
from pentaglot_interpreters.b4.slots import KEYS, MEMORY
from pentaglot_interpreters.inspection import Picture
from pentaglot_interpreters.program import Machine

_SIDE = 128
# Room for pasted text. A program that never reads its keys must not make the queue grow for ever.
_QUEUE_BYTES = 4096


class B4Panel:
    default_clock = 5000

    def __init__(self, dialect: str) -> None:
        self._rows = PANEL_ROWS[dialect]

    def picture(self, machine: Machine) -> Picture:
        memory = machine.slots[MEMORY.number]
        return Picture(
            _SIDE,
            _SIDE,
            struct.pack(f">{VRAM_WORDS}H", *memory[VRAM : VRAM + VRAM_WORDS]),
            tuple(memory[LEDS : LEDS + self._rows]),
            tuple(memory[SWITCHES : SWITCHES + self._rows]),
        )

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
