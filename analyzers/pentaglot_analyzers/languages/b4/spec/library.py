"""The standard library: one table for the checks, hover, completion, the reference and the interpreter."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from pentaglot_analyzers.languages.b4.spec.memory_map import (
    BOTH,
    CLASSIC,
    KEYBOARD,
    RAM,
    TIMER_LOW,
    V15,
    VRAM,
)

_ONLY_CLASSIC = (CLASSIC,)
_ONLY_15 = (V15,)


class Parameter(NamedTuple):
    """A `default` of None means that the argument is required."""

    name: str
    type: str = "u16"
    default: int | bool | None = None

    @property
    def text(self) -> str:
        declared = f"{self.type} {self.name}"
        return declared if self.default is None else f"{declared} = {str(self.default).lower()}"


class Function(NamedTuple):
    """`result` is `none` for a function that gives no value."""

    name: str
    dialects: tuple[str, ...]
    parameters: tuple[Parameter, ...]
    result: str
    description: str

    @property
    def header(self) -> str:
        call = f"{self.name}({', '.join(parameter.text for parameter in self.parameters)})"
        return call if self.result == "none" else f"{call} -> {self.result}"


class Constant(NamedTuple):
    name: str
    dialects: tuple[str, ...]
    type: str
    value: int
    description: str


class Global(NamedTuple):
    """One word, which starts as zero."""

    name: str
    dialects: tuple[str, ...]
    type: str
    description: str


class Label(NamedTuple):
    """A table of `size` words."""

    name: str
    dialects: tuple[str, ...]
    size: int
    description: str


class Library(NamedTuple):
    """What one dialect has, by name. `includable` holds every name that may follow `include`, but not `*`."""

    functions: dict[str, Function]
    constants: dict[str, Constant]
    globals: dict[str, Global]
    labels: dict[str, Label]
    includable: dict[str, str]


def _function(
    name: str,
    parameters: tuple[Parameter, ...],
    description: str,
    result: str = "none",
    dialects: tuple[str, ...] = BOTH,
) -> Function:
    return Function(f"sys.{name}", dialects, parameters, result, description)


def _words(*names: str) -> tuple[Parameter, ...]:
    return tuple(map(Parameter, names))


_INTEGERS = ("u16", "s16", "u32", "s32")
_INK = Parameter("data", "bool", True)
_CELL = (Parameter("x", default=0), Parameter("y", default=0))
_PADDED = Parameter("print_all_places", "bool", False)
_ERASES = "With data false it erases instead."
_AT_CELL = "from character cell (x, y) of the 16 by 16 grid, and writes it as one line of output"


def _arithmetic() -> Iterator[Function]:
    for name, types, result, description in (
        ("multiply", _INTEGERS, None, "The product of a and b, wrapped to the type's width."),
        ("divide", _INTEGERS, None, "a divided by b, rounded towards zero. Dividing by zero gives 0."),
        ("modulo", _INTEGERS, None, "The remainder of a divided by b, with a's sign. It is a when b is 0."),
        ("exponent", _INTEGERS, None, "a to the power b, wrapped. An exponent of 0 or less gives 1."),
        ("add", ("u32",), None, "The sum of a and b, wrapped to 32 bits."),
        ("subtract", ("u32",), None, "a minus b, wrapped to 32 bits."),
        ("xor", ("u16", "u32"), None, "The bits that are set in exactly one of a and b."),
        ("equal", ("u32",), "bool", "Whether a equals b."),
        ("not_equal", ("u32",), "bool", "Whether a differs from b."),
        ("greater", ("u32", "s32"), "bool", "Whether a is greater than b."),
        ("less", ("u32", "s32"), "bool", "Whether a is less than b."),
    ):
        for kind in types:
            operands = (Parameter("a", kind), Parameter("b", kind))
            dialects = _ONLY_15 if name == "xor" else BOTH
            yield _function(f"{kind}_{name}", operands, description, result or kind, dialects)
    for kind, name, description in (
        ("s16", "rshift", "a shifted right by one place, keeping its sign."),
        ("u32", "rshift", "a shifted right by one place."),
        ("s32", "rshift", "a shifted right by one place, keeping its sign."),
        ("u32", "lshift", "a shifted left by one place."),
    ):
        yield _function(f"{kind}_{name}", (Parameter("a", kind),), description, kind)


def _printing() -> Iterator[Function]:
    yield _function(
        "print_string",
        (Parameter("string", "str"), *_CELL),
        f"Draws the text {_AT_CELL}. On the screen it wraps at the right edge.",
    )
    for kind in _INTEGERS:
        padding = f"{5 if kind.endswith('16') else 10} digits{' and a sign' if kind[0] == 's' else ''}"
        yield _function(
            f"print_{kind}",
            (Parameter("num", kind), *_CELL, _PADDED),
            f"Draws the number in decimal {_AT_CELL}. print_all_places always draws {padding}.",
        )
    yield _function(
        "print_u16_as_hex",
        (Parameter("num"), *_CELL, _PADDED),
        f"Draws the number in hexadecimal {_AT_CELL}. print_all_places always draws 4 digits.",
    )
    yield _function(
        "vram.render_char",
        (*_words("char_code", "x", "y"), Parameter("dont_render_spaces", "bool", True)),
        "Draws one character over cell (x, y) of the 16 by 16 grid. "
        "A space leaves the cell as it is, unless dont_render_spaces is false.",
    )
    yield _function(
        "vram.draw_hex_digit",
        _words("num", "x", "y"),
        "Draws 0 to 15 as one hexadecimal digit in cell (x, y).",
    )


def _drawing() -> Iterator[Function]:
    square = "x y length"
    box = "x y width height"
    for name, dialects, parameters, description in (
        ("set_pixel", BOTH, "x y", "Lights the pixel (x, y). An x of 128 or more runs on into later rows."),
        ("draw_line", BOTH, "x0 y0 x1 y1", "Draws a line from (x0, y0) to (x1, y1), both ends included."),
        ("draw_hline_fast", _ONLY_15, "x0 x1 y", "Draws row y from x0 to x1, both included; x0 is the left."),
        ("draw_vline_fast", _ONLY_15, "y0 y1 x", "Draws column x from y0 down to y1, both included."),
        ("draw_circle", BOTH, "x y radius", "Draws the outline of a circle around (x, y)."),
        ("draw_circle_filled", _ONLY_15, "x0 y0 radius", "Draws a solid disc around (x0, y0)."),
        ("draw_square", _ONLY_CLASSIC, square, "Outlines a square from (x, y), length + 1 pixels a side."),
        ("draw_square", _ONLY_15, square, "Outlines a square from (x, y), length pixels a side."),
        ("draw_square_filled", _ONLY_15, square, "Draws a solid square from (x, y), length pixels a side."),
        ("draw_rect", _ONLY_15, box, "Outlines a rectangle whose top left corner is (x, y)."),
        ("draw_rect_filled", _ONLY_15, box, "Draws a solid rectangle whose top left corner is (x, y)."),
    ):
        inked = (*_words(*parameters.split()), _INK)
        yield _function(f"vram.{name}", inked, f"{description} {_ERASES}", dialects=dialects)
    yield _function("vram.get_pixel", _words("x", "y"), "Whether the pixel (x, y) is lit.", "bool", _ONLY_15)
    for name, verb in (("or_word", "Lights"), ("nand_word", "Erases")):
        description = f"{verb} the pixels that are set in word, in the screen's word number addr."
        yield _function(f"vram.{name}", _words("word", "addr"), description, dialects=_ONLY_CLASSIC)
    yield _function("vram.fast_fill", _words("data"), "Stores data in each of the screen's 1,024 words.")
    yield _function("vram.clear", (), "Erases the whole screen.")


_COPY = _words("origin_addr", "target_addr", "length")
_ITEM = _words("base_addr", "item_size", "index")

FUNCTIONS = (
    *_printing(),
    *_drawing(),
    _function(
        "kbd.get_charcode",
        (),
        "The character code of the next key press in the queue, or 0 if there is none. It does not wait.",
        "u16",
        _ONLY_15,
    ),
    _function(
        "kbd.scancode_to_charcode",
        (Parameter("scancode"), Parameter("shifted", "bool", False)),
        "The character code of the key with this PS/2 scancode on a UK keyboard, or 0 if it has none.",
        "u16",
    ),
    _function("random", (), "The next of a fixed sequence of numbers from 1 to 65535.", "u16", _ONLY_15),
    _function("random_seed", _words("seed"), "Chooses where sys.random goes on from.", dialects=_ONLY_15),
    _function("restart", (), "Runs the program again from the top. Memory is kept.", dialects=_ONLY_15),
    _function("get_lib_version", (), "The version of the standard library.", "str"),
    _function("mem_copy", _COPY, "Copies length words, starting with the last."),
    _function(
        "mem_copy_fast",
        _COPY,
        "Copies words, starting with the last, four at a time. "
        "A length that is no multiple of 4 also copies up to three words before the start.",
        dialects=_ONLY_15,
    ),
    _function("array_set", (*_ITEM, Parameter("item_addr")), "Copies the item at item_addr to slot index."),
    _function("array_read", (*_ITEM, Parameter("target_addr")), "Copies slot index to target_addr."),
    _function("array_shift", (*_ITEM, Parameter("length")), "Moves length items from index up one slot."),
    *_arithmetic(),
)

CONSTANTS = (
    Constant("SYS_KEYBOARD_ADDR", BOTH, "u16", KEYBOARD, "Each read here takes a byte from the key queue."),
    Constant("SYS_TIMER_ADDR", _ONLY_CLASSIC, "u16", TIMER_LOW, "The address of the timer's low word."),
    Constant("SYS_RAM_ADDR", _ONLY_15, "u16", RAM, "The address of the first word of RAM."),
    Constant("SYS_VRAM_ADDR", _ONLY_15, "u16", VRAM, "The address of the screen's first word."),
)

GLOBALS = (
    Global("SYS_KBD_SHIFT", _ONLY_15, "bool", "Whether sys.kbd.get_charcode last saw a shift key held."),
    Global("SYS_RANDOM_STATE", _ONLY_15, "u16", "The number that sys.random works its next one out from."),
)

LABELS = (
    Label("sys.vram.glyphs", BOTH, 99 * 6, "The font: 6 words for each code from 32, a row in both bytes."),
    Label("sys.vram.shifted_pixels", BOTH, 16, "Word i has only pixel i set, counting from the left."),
    Label("sys.vram.line_start", _ONLY_15, 16, "Word i has the pixels i to 15 set."),
    Label("sys.vram.line_end", _ONLY_15, 16, "Word i has the pixels 0 to i set."),
    Label(
        "sys.kbd.scancode_charcode_table",
        BOTH,
        132,
        "A word for each scancode: the character code in its low byte, the shifted one in its high byte.",
    ),
)

VERSIONS = {CLASSIC: "0.47.0-beta.1", V15: "1.5.0"}

_GROUPS = {
    "sys.consts": "The library's constants, whose names start with SYS_.",
    "sys.signatures": "The signatures of all the library's functions.",
}


def _library(dialect: str) -> Library:
    functions = {entry.name: entry for entry in FUNCTIONS if dialect in entry.dialects}
    labels = {entry.name: entry for entry in LABELS if dialect in entry.dialects}
    described: dict[str, Function | Label] = {**functions, **labels}
    return Library(
        functions,
        {entry.name: entry for entry in CONSTANTS if dialect in entry.dialects},
        {entry.name: entry for entry in GLOBALS if dialect in entry.dialects},
        labels,
        _GROUPS | {name: entry.description for name, entry in described.items()},
    )


LIBRARIES = {dialect: _library(dialect) for dialect in BOTH}
