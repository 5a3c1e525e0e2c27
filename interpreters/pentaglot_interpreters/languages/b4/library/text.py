"""Text on the screen's 16 by 16 character cells, and its copy on standard output."""

from __future__ import annotations

from collections.abc import Callable
from itertools import takewhile

from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.languages.b4.spec.memory_map import VRAM, VRAM_WORDS, WORDS
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.languages.b4.library import font
from pentaglot_interpreters.languages.b4.ports import is_plain

_SPACE = 32
_LAST_COLUMN = 15


def string_codes(memory: list[int], address: int) -> list[int]:
    """The words of a `str`, up to its final zero or the end of storage."""
    return list(takewhile(bool, map(memory.__getitem__, takewhile(is_plain, range(address, WORDS)))))


def string_text(codes: list[int]) -> str:
    """Memory may hold anything, and none of it may steer a terminal."""
    return "".join([chr(code) if _SPACE <= code < 128 else "\N{REPLACEMENT CHARACTER}" for code in codes])


def version(devices: Devices, memory: list[int], address: int) -> int:
    return address


class Printer:
    def __init__(self, dialect: str) -> None:
        self._glyphs = dict(enumerate(font.glyphs(dialect), _SPACE))

    def render_char(self, devices: Devices, memory: list[int], code: int, x: int, y: int, skip: int) -> None:
        if code != _SPACE or not skip & 1:
            self._draw(memory, code, x, y)

    def draw_hex_digit(self, devices: Devices, memory: list[int], digit: int, x: int, y: int) -> None:
        self.render_char(
            devices, memory, digit + (ord("0") if digit < 10 else ord("A") - 10) & 0xFFFF, x, y, 1
        )

    def print_string(self, devices: Devices, memory: list[int], address: int, x: int, y: int) -> None:
        codes = string_codes(memory, address)
        devices.write(string_text(codes), "\n")
        for code in codes:
            if code != _SPACE:
                self._draw(memory, code, x, y)
            x = x + 1 & 0xFFFF
            if x > _LAST_COLUMN:
                x, y = 0, y + 1

    def decimal(self, bits: int, signed: bool) -> Callable[..., None]:
        digits = len(str(1 << bits))
        padded = f"+0{digits + 1}" if signed else f"0{digits}"

        def print_decimal(devices: Devices, memory: list[int], word: int, x: int, y: int, pad: int) -> None:
            number = wrap(word, bits) if signed else word
            devices.write(number, "\n")
            self._draw_all(memory, format(number, padded if pad & 1 else ""), x, y)

        return print_decimal

    def print_hex(self, devices: Devices, memory: list[int], word: int, x: int, y: int, pad: int) -> None:
        devices.write(f"{word:X}\n")
        self._draw_all(memory, format(word, "04X" if pad & 1 else "X"), x, y)

    def _draw_all(self, memory: list[int], text: str, x: int, y: int) -> None:
        for column, character in enumerate(text, x):
            self._draw(memory, ord(character), column & 0xFFFF, y)

    def _draw(self, memory: list[int], code: int, x: int, y: int) -> None:
        """A cell is one byte of a word wide. Its first and last rows are left as they are."""
        word = y * 64 + 8 + (x >> 1)
        shift, kept = (0, 0xFF00) if x & 1 else (8, 0x00FF)
        for row in self._glyphs.get(code, font.UNKNOWN):
            word &= 0xFFFF
            if word < VRAM_WORDS:
                memory[VRAM + word] = memory[VRAM + word] & kept | row << shift
            word += 8
