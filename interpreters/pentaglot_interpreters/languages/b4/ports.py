"""Memory-mapped I/O: loads and stores at any address.

A port's state is the memory word at its own address. The timer's words hold the step count of its last reset,
and the keyboard's counts the reads that found no key.
"""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.languages.b4.spec.memory_map import (
    ALU_A,
    ALU_B,
    ALU_BOTH,
    BOTH,
    CLASSIC,
    KEYBOARD,
    LEDS,
    PANEL_ROWS,
    PORTS_BY_NAME,
    RAM,
    STACK_POINTER,
    STACK_WINDOW,
    SWITCHES,
    TIMER_HIGH,
    TIMER_LOW,
    VRAM,
    VRAM_WORDS,
)

_ALU: dict[str, Callable[[int, int], int]] = {
    "alu.+": lambda a, b: a + b,
    "alu.-": lambda a, b: a - b,
    "alu.>>": lambda a, _: a >> 1,
    "alu.<<": lambda a, _: a << 1,
    "alu.&": lambda a, b: a & b,
    "alu.|": lambda a, b: a | b,
    "alu.!": lambda a, _: ~a,
    "alu.>": lambda a, b: a > b,
    "alu.<": lambda a, b: a < b,
    "alu.=": lambda a, b: a == b,
    "alu.ov": lambda a, b: a + b > 0xFFFF,
}
_ALU_RESULTS = {
    dialect: {port.address: _ALU[name] for name, port in PORTS_BY_NAME[dialect].items() if name in _ALU}
    for dialect in BOTH
}


def is_plain(address: int, count: int = 1) -> bool:
    """Whether these words are all storage, which reads back what was written."""
    end = address + count
    return (address >= RAM and end <= 0x10000) or (address >= VRAM and end <= VRAM + VRAM_WORDS)


def no_key(memory: list[int]) -> int:
    memory[KEYBOARD] = memory[KEYBOARD] + 1 & 0xFFFF
    return 0


def load(memory: list[int], keys: list[int], frame: int, steps: int, dialect: str, address: int) -> int:
    """`frame` is the address of the running function's frame."""
    if is_plain(address):
        return memory[address]
    if address == KEYBOARD:
        return keys.pop(0) if keys else no_key(memory)
    if result := _ALU_RESULTS[dialect].get(address):
        return result(memory[ALU_A], memory[ALU_B]) & 0xFFFF
    if SWITCHES <= address < SWITCHES + PANEL_ROWS[dialect]:
        return memory[address]
    if dialect != CLASSIC:
        return 0
    if STACK_WINDOW <= address < SWITCHES:
        return memory[_in_frame(frame, address)]
    if address in (TIMER_LOW, TIMER_HIGH):
        ticks = steps - (memory[TIMER_HIGH] << 16 | memory[TIMER_LOW])
        return (ticks if address == TIMER_LOW else ticks >> 16) & 0xFFFF
    return frame - RAM & 0xFFFF if address == STACK_POINTER else 0


def store(memory: list[int], frame: int, steps: int, dialect: str, address: int, value: int) -> None:
    if is_plain(address) or address in (ALU_A, ALU_B) or LEDS <= address < LEDS + PANEL_ROWS[dialect]:
        memory[address] = value
    elif dialect != CLASSIC:
        if address == ALU_BOTH:
            memory[ALU_A] = memory[ALU_B] = value
    elif STACK_WINDOW <= address < SWITCHES:
        memory[_in_frame(frame, address)] = value
    elif address == TIMER_LOW:
        memory[TIMER_LOW], memory[TIMER_HIGH] = steps & 0xFFFF, steps >> 16 & 0xFFFF


def _in_frame(frame: int, address: int) -> int:
    return frame + address - STACK_WINDOW & 0xFFFF
