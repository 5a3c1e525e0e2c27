"""The standard library, in Python. The analyzer's spec/library.py says what it holds.

A native is called with the devices, the word memory, what it `needs`, and then all of its arguments.
Arguments and results are bit patterns: one unsigned integer each, of 16 or 32 bits. Only bit 0 of a `bool`
counts, and a `str` is an address. `sys.restart` is a jump, so it has no native.

| Need | Is given as |
|---|---|
| `keys` | the key queue, a list with the oldest byte first |
| `frame` | the address of the running function's frame |
| `steps` | the step count |
| `version` | the address of the version string |
| a library global's name | its address |
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_interpreters.languages.b4.library import arithmetic, copying, drawing, font, keyboard, text


class Native(NamedTuple):
    function: Callable[..., int | None]
    needs: tuple[str, ...] = ()


@cache
def native(name: str, dialect: str) -> Native:
    """`name` is that of one of the dialect's functions, such as `sys.vram.clear`."""
    return _natives(dialect).get(name) or Native(arithmetic.operator(LIBRARIES[dialect].functions[name]))


def table(label: str, dialect: str) -> list[int]:
    """The words at one of the dialect's labels."""
    match label:
        case "sys.vram.glyphs":
            return [row * 0x0101 for glyph in font.glyphs(dialect) for row in glyph]
        case "sys.kbd.scancode_charcode_table":
            return list(keyboard.character_codes(dialect))
    return list(_PIXEL_MASKS[label])


_PIXEL_MASKS = {
    "sys.vram.shifted_pixels": drawing.PIXEL,
    "sys.vram.line_start": drawing.FROM_PIXEL,
    "sys.vram.line_end": drawing.UP_TO_PIXEL,
}


@cache
def _natives(dialect: str) -> dict[str, Native]:
    is_classic = dialect == CLASSIC
    printer, copier, reader = text.Printer(dialect), copying.Copier(dialect), keyboard.Reader(dialect)
    bus = ("keys", "frame", "steps")
    random_state = ("SYS_RANDOM_STATE",)
    return {
        "sys.print_string": Native(printer.print_string),
        "sys.print_u16": Native(printer.decimal(16, signed=False)),
        "sys.print_s16": Native(printer.decimal(16, signed=True)),
        "sys.print_u32": Native(printer.decimal(32, signed=False)),
        "sys.print_s32": Native(printer.decimal(32, signed=True)),
        "sys.print_u16_as_hex": Native(printer.print_hex),
        "sys.vram.render_char": Native(printer.render_char),
        "sys.vram.draw_hex_digit": Native(printer.draw_hex_digit),
        "sys.vram.set_pixel": Native(drawing.set_pixel),
        "sys.vram.get_pixel": Native(drawing.get_pixel),
        "sys.vram.or_word": Native(drawing.or_word),
        "sys.vram.nand_word": Native(drawing.nand_word),
        "sys.vram.fast_fill": Native(drawing.fill),
        "sys.vram.clear": Native(drawing.clear),
        "sys.vram.draw_line": Native(drawing.classic_line if is_classic else drawing.line),
        "sys.vram.draw_circle": Native(drawing.classic_circle if is_classic else drawing.circle),
        "sys.vram.draw_square": Native(drawing.classic_square if is_classic else drawing.square),
        "sys.vram.draw_square_filled": Native(drawing.filled_square),
        "sys.vram.draw_rect": Native(drawing.rectangle),
        "sys.vram.draw_rect_filled": Native(drawing.filled_rectangle),
        "sys.vram.draw_circle_filled": Native(drawing.disc),
        "sys.vram.draw_hline_fast": Native(drawing.row),
        "sys.vram.draw_vline_fast": Native(drawing.column),
        "sys.mem_copy": Native(copier.copy, bus),
        "sys.mem_copy_fast": Native(copier.copy_in_fours, bus),
        "sys.array_set": Native(copier.set_item, bus),
        "sys.array_read": Native(copier.read_item, bus),
        "sys.array_shift": Native(copier.shift_items, bus),
        "sys.kbd.scancode_to_charcode": Native(reader.character_code),
        "sys.kbd.get_charcode": Native(reader.next_character, ("keys", "SYS_KBD_SHIFT")),
        "sys.random": Native(arithmetic.random, random_state),
        "sys.random_seed": Native(arithmetic.random_seed, random_state),
        "sys.get_lib_version": Native(text.version, ("version",)),
    }
