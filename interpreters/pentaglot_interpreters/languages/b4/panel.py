"""The machine's screen, LEDs, switches and PS/2 keyboard."""

from __future__ import annotations

import struct
from collections.abc import Callable

from pentaglot_analyzers.languages.b4.spec import memory_map
from pentaglot_interpreters.inspection import Panel, Picture
from pentaglot_interpreters.languages.b4.library import keyboard
from pentaglot_interpreters.languages.b4.lower import B4Program
from pentaglot_interpreters.languages.b4.slots import KEYS, MEMORY
from pentaglot_interpreters.machine import Machine

_SIDE = 128
# Room for pasted text. A program that never reads its keys must not make the queue grow for ever.
_QUEUE_BYTES = 4096
# Steps a second that match the reference emulator at 100 kHz, its default, and at 5 MHz. A source does not
# say which it expects, but at the slow one each pass over a third of RAM would take many seconds.
_CLOCK, _FAST_CLOCK = 8_000, 400_000
_LARGE_PROGRAM_WORDS = 16_384

_SHORTEST_ROUND_STEPS = 100
_STEPS_BETWEEN_SAMPLES = 128
_CHANGES_THAT_MAKE_A_GAME = 3
_MOST_STRETCH = 8


class B4Panel:
    """The `Panel` of a run: it reads the screen from memory, and feeds keys and switches into it."""

    def __init__(self, program: B4Program) -> None:
        addresses = program.model.addresses
        is_large = addresses.main_end - addresses.origin > _LARGE_PROGRAM_WORDS
        self.default_clock = _FAST_CLOCK if is_large else _CLOCK
        self._rows = memory_map.PANEL_ROWS[program.model.dialect]
        # The last sample that `stretch` took, and how many in a row found the screen changed.
        self._steps = self._polls = self._changes = 0
        self._pixels = b""
        self._stretch = 1.0

    def picture(self, machine: Machine) -> Picture:
        memory = machine.slots[MEMORY.number]
        return Picture(
            _SIDE,
            _SIDE,
            struct.pack(
                f">{memory_map.VRAM_WORDS}H",
                *memory[memory_map.VRAM : memory_map.VRAM + memory_map.VRAM_WORDS],
            ),
            tuple(memory[memory_map.LEDS : memory_map.LEDS + self._rows]),
            tuple(memory[memory_map.SWITCHES : memory_map.SWITCHES + self._rows]),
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
            machine.slots[MEMORY.number][memory_map.SWITCHES + row] = value & 0xFFFF

    def stretch(self, machine: Machine) -> float:
        """How many steps' time each step should take: over 1 in a short loop that both polls and draws.

        Such a game is paced by the time that drawing takes on its own machine, and here drawing is one step.
        """
        steps = machine.steps - self._steps
        if not 0 <= steps < _STEPS_BETWEEN_SAMPLES:
            pixels, polls = self.picture(machine).pixels, machine.slots[MEMORY.number][memory_map.KEYBOARD]
            self._changes = self._changes + 1 if steps > 0 and pixels != self._pixels else 0
            rounds = polls - self._polls & 0xFFFF if self._changes >= _CHANGES_THAT_MAKE_A_GAME else 0
            self._stretch = min(max(rounds * _SHORTEST_ROUND_STEPS / steps, 1), _MOST_STRETCH)
            self._steps, self._polls, self._pixels = machine.steps, polls, pixels
        return self._stretch


panel: Callable[[B4Program], Panel] = B4Panel
