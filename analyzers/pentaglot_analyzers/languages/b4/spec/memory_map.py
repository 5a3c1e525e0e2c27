"""The machine's 65,536 words, and the names that assembly has for them."""

from __future__ import annotations

from typing import NamedTuple

CLASSIC = "classic"
V15 = "1.5"
BOTH = (CLASSIC, V15)

STACK_POINTER = 2
TIMER_LOW = 3
TIMER_HIGH = 4
ALU_A = 8
ALU_B = 9
ALU_BOTH = 10
ALU_OVERFLOW = 20
STACK_WINDOW = 2048
SWITCHES = 4096
LEDS = 4099
KEYBOARD = 4102
VRAM = 6144
VRAM_WORDS = 1024
FLASH = range(8192, 10240)
RAM = 16384
ROM = 32768
WORDS = 65536

NO_FLASH = (
    "This address belongs to the flash storage, which Pentaglot lacks: a read gives 0, and a write is lost. "
    "Keep the data in a `###` block or in RAM."
)

PANEL_ROWS = {CLASSIC: 3, V15: 2}
"""How many rows of switches there are, and of LEDs."""


class Port(NamedTuple):
    """`access` is `read`, `write` or `read and write`."""

    name: str
    dialects: tuple[str, ...]
    address: int
    access: str
    description: str


class Area(NamedTuple):
    """Word N of it is written `name.N`."""

    name: str
    dialects: tuple[str, ...]
    address: int
    size: int
    description: str


def _rows(name: str, first: int, access: str, things: str) -> list[Port]:
    return [
        Port(
            f"{name}{row + 1}",
            dialects,
            first + row,
            access,
            f"Row {row + 1} of 16 {things}, a bit for each.",
        )
        for row in range(max(PANEL_ROWS.values()))
        for dialects in [tuple(dialect for dialect in BOTH if row < PANEL_ROWS[dialect])]
    ]


_NO_TIMER = "Reads 0, because this dialect's machine has no timer."

PORTS = (
    Port("ctl.sp", (CLASSIC,), STACK_POINTER, "read and write", "The stack pointer, counted from ram.0."),
    Port("timer.low", (CLASSIC,), TIMER_LOW, "read and write", "The timer's low word. A write resets it."),
    Port("timer.high", (CLASSIC,), TIMER_HIGH, "read", "The timer's high word. It ticks once a statement."),
    Port("timer.high", (V15,), 3, "read", _NO_TIMER),
    Port("timer.low", (V15,), 4, "read", _NO_TIMER),
    Port("alu.1", BOTH, ALU_A, "write", "The ALU's first operand, A."),
    Port("alu.2", BOTH, ALU_B, "write", "The ALU's second operand, B."),
    Port("alu.1&2", (V15,), ALU_BOTH, "write", "Sets both of the ALU's operands, A and B."),
    Port("alu.+", BOTH, 10, "read", "A + B, wrapped to 16 bits."),
    Port("alu.-", BOTH, 11, "read", "A - B, wrapped to 16 bits."),
    Port("alu.>>", BOTH, 12, "read", "A shifted right by one place, with a zero coming in."),
    Port("alu.<<", (CLASSIC,), 13, "read", "A shifted left by one place."),
    Port("alu.&", BOTH, 14, "read", "The bits that are set in both A and B."),
    Port("alu.|", BOTH, 15, "read", "The bits that are set in A or B."),
    Port("alu.!", (CLASSIC,), 16, "read", "A with every bit inverted."),
    Port("alu.>", BOTH, 17, "read", "1 if A is greater than B, both unsigned, else 0."),
    Port("alu.<", BOTH, 18, "read", "1 if A is less than B, both unsigned, else 0."),
    Port("alu.=", BOTH, 19, "read", "1 if A equals B, else 0."),
    Port("alu.ov", BOTH, ALU_OVERFLOW, "read", "1 if A + B is more than 65535, else 0."),
    *_rows("io.inp", SWITCHES, "read", "switches"),
    *_rows("io.out", LEDS, "write", "LEDs"),
    Port("io.kbd", BOTH, KEYBOARD, "read", "Each read takes a PS/2 byte from the key queue, or gives 0."),
)

AREAS = (
    Area("stack", (CLASSIC,), STACK_WINDOW, 2048, "A window onto the running function's frame."),
    Area("vram", BOTH, VRAM, VRAM_WORDS, "The 128 by 128 screen: 8 words a row, the top bit leftmost."),
    Area(
        "ram", (CLASSIC,), RAM, ROM - RAM, "The globals, in the order of their declarations, then the stack."
    ),
    Area("rom", (CLASSIC,), ROM, WORDS - ROM, "Strings, constants and data blocks. It can be written."),
    Area(
        "ram", (V15,), RAM, WORDS - RAM, "Strings, constants and data blocks, then globals, then the stack."
    ),
)

PORTS_BY_NAME = {dialect: {port.name: port for port in PORTS if dialect in port.dialects} for dialect in BOTH}
AREAS_BY_NAME = {dialect: {area.name: area for area in AREAS if dialect in area.dialects} for dialect in BOTH}


def address_of(name: str, dialect: str) -> int | None:
    """The address that a name such as `alu.+` or `vram.12` stands for, if there is one."""
    if port := PORTS_BY_NAME[dialect].get(name):
        return port.address
    prefix, _, digits = name.partition(".")
    area = AREAS_BY_NAME[dialect].get(prefix)
    if area is None or not (digits.isascii() and digits.isdigit() and len(digits) <= 10):
        return None
    return area.address + int(digits) if int(digits) < area.size else None
