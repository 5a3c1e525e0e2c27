"""A UK PS/2 keyboard: its keys' scancodes, and the character codes that each dialect gives them."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.languages.b4.ports import no_key

SELF_TEST_PASSED = 0xAA
EXTENDED = 0xE0
RELEASE = 0xF0


class Key(NamedTuple):
    """A printable key has `characters`, plain and shifted. Another has a code in each dialect, or 0."""

    scancode: int
    characters: str = ""
    classic: int = 0
    modern: int = 0
    is_extended: bool = False


_LETTERS = bytes.fromhex("1c 32 21 23 24 2b 34 33 43 3b 42 4b 3a 31 44 4d 15 2d 1b 2c 3c 2a 1d 22 35 1a")
_DIGITS = bytes.fromhex("45 16 1e 26 25 2e 36 3d 3e 46")
_FUNCTION_KEYS = bytes.fromhex("05 06 04 0c 03 0b 83 0a 01 09 78 07")
_KEYPAD = bytes.fromhex("70 69 72 7a 6b 73 74 6c 75 7d")

KEYS = {
    **{f"Key{chr(65 + i)}": Key(code, chr(97 + i) + chr(65 + i)) for i, code in enumerate(_LETTERS)},
    **{f"Digit{i}": Key(code, str(i) + ')!"£$%^&*('[i]) for i, code in enumerate(_DIGITS)},
    **{f"F{i + 1}": Key(code, "", 11 + i, 14 + i) for i, code in enumerate(_FUNCTION_KEYS)},
    **{f"Numpad{i}": Key(code) for i, code in enumerate(_KEYPAD)},
    "Space": Key(0x29, "  "),
    "Backquote": Key(0x0E, "`¬"),
    "Minus": Key(0x4E, "-_"),
    "Equal": Key(0x55, "=+"),
    "BracketLeft": Key(0x54, "[{"),
    "BracketRight": Key(0x5B, "]}"),
    "IntlBackslash": Key(0x5D, "\\|"),
    "Semicolon": Key(0x4C, ";:"),
    "Quote": Key(0x52, "'@"),
    "Backslash": Key(0x53, "#~"),
    "Comma": Key(0x41, ",<"),
    "Period": Key(0x49, ".>"),
    "Slash": Key(0x4A, "/?"),
    "Enter": Key(0x5A, "", 8, 10),
    "Backspace": Key(0x66, "", 1, 8),
    "Tab": Key(0x0D, "", 2, 9),
    "Escape": Key(0x76, "", 9, 27),
    "CapsLock": Key(0x58, "", 3, 1),
    "ShiftLeft": Key(0x12, "", 4, 2),
    "ShiftRight": Key(0x59, "", 7, 2),
    "ControlLeft": Key(0x14, "", 5, 3),
    "AltLeft": Key(0x11, "", 6, 4),
    "NumpadAdd": Key(0x79, "", 0, ord("+")),
    "NumpadSubtract": Key(0x7B, "", 0, ord("-")),
    "NumpadMultiply": Key(0x7C, "", 0, ord("*")),
    "NumpadDecimal": Key(0x71),
    "NumpadDivide": Key(0x4A, is_extended=True),
    "NumpadEnter": Key(0x5A, is_extended=True),
    "ControlRight": Key(0x14, is_extended=True),
    "AltRight": Key(0x11, is_extended=True),
    "ArrowUp": Key(0x75, "", 29, 30, True),
    "ArrowDown": Key(0x72, "", 30, 31, True),
    "ArrowLeft": Key(0x6B, "", 28, 29, True),
    "ArrowRight": Key(0x74, "", 27, 28, True),
    "Delete": Key(0x71, "", 0, 127, True),
    "Insert": Key(0x70, "", 0, 26, True),
    "Home": Key(0x6C, "", 0, 11, True),
    "End": Key(0x69, "", 0, 12, True),
    "PageUp": Key(0x7D, "", 0, 6, True),
    "PageDown": Key(0x7A, "", 0, 7, True),
    "ContextMenu": Key(0x2F, "", 0, 5, True),
}

_SHIFTS = (KEYS["ShiftLeft"].scancode, KEYS["ShiftRight"].scancode)
_CONTROL_CHARACTERS = {"\n": "Enter", "\t": "Tab", "\b": "Backspace", "\x1b": "Escape"}
_MODERN_EXTRAS = {"£": 128, "¬": 129}


def keystrokes(character: str) -> tuple[str, ...]:
    """The keys to hold down for a character, in order. There are none if the keyboard lacks it."""
    if character in _CONTROL_CHARACTERS:
        return (_CONTROL_CHARACTERS[character],)
    for name, key in KEYS.items():
        if character in key.characters:
            return (name,) if character == key.characters[0] else ("ShiftLeft", name)
    return ()


@cache
def character_codes(dialect: str) -> tuple[int, ...]:
    """A word for each scancode, with the shifted code in its high byte."""
    extras = {} if dialect == CLASSIC else _MODERN_EXTRAS
    words = [0] * LIBRARIES[dialect].labels["sys.kbd.scancode_charcode_table"].size
    for key in KEYS.values():
        plain = shifted = key.classic if dialect == CLASSIC else key.modern
        if key.characters:
            plain, shifted = (extras.get(character, ord(character)) for character in key.characters)
        words[key.scancode] |= shifted << 8 | plain
    return tuple(words)


class Reader:
    def __init__(self, dialect: str) -> None:
        self._words = character_codes(dialect)

    def character_code(self, devices: Devices, memory: list[int], scancode: int, shifted: int) -> int:
        word = self._words[scancode] if scancode < len(self._words) else 0
        return word >> 8 if shifted & 1 else word & 0xFF

    def next_character(self, devices: Devices, memory: list[int], keys: list[int], shift_address: int) -> int:
        while keys:
            scancode = keys.pop(0)
            if scancode == RELEASE:
                if keys and keys.pop(0) in _SHIFTS:
                    memory[shift_address] = 0
            elif scancode in _SHIFTS:
                memory[shift_address] = 1
            elif scancode not in (SELF_TEST_PASSED, EXTENDED):
                return self.character_code(devices, memory, scancode, memory[shift_address])
        return no_key(memory)
