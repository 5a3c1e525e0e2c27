"""Pixels and shapes.

Nothing is clipped to the screen's edges. A pixel's number is 128y + x, so a large x runs on into later
rows, and numbers wrap as 16-bit addresses do. Only what falls outside the screen's words is dropped.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pentaglot_analyzers.languages.b4.spec.memory_map import VRAM, VRAM_WORDS
from pentaglot_interpreters.devices import Devices

PIXEL = tuple(0x8000 >> i for i in range(16))
FROM_PIXEL = tuple(0xFFFF >> i for i in range(16))
UP_TO_PIXEL = tuple(0xFFFF ^ 0x7FFF >> i for i in range(16))

_END = VRAM + VRAM_WORDS
_ROW_WORDS = 8
_ROW_PIXELS = 128


def _address(x: int, y: int) -> int:
    return VRAM + y * _ROW_WORDS + (x >> 4) & 0xFFFF


def _paint(memory: list[int], address: int, mask: int, on: int) -> None:
    if VRAM <= address < _END:
        memory[address] = memory[address] | mask if on & 1 else memory[address] & ~mask


def _plot(memory: list[int], pixels: Iterable[int], on: int) -> None:
    on &= 1
    for pixel in pixels:
        word = pixel >> 4 & 0xFFFF
        if word < VRAM_WORDS:
            if on:
                memory[VRAM + word] |= PIXEL[pixel & 15]
            else:
                memory[VRAM + word] &= ~PIXEL[pixel & 15]


def set_pixel(devices: Devices, memory: list[int], x: int, y: int, on: int) -> None:
    # Inlined, because programs call this in their innermost loops.
    word = y * _ROW_WORDS + (x >> 4) & 0xFFFF
    if word < VRAM_WORDS:
        if on & 1:
            memory[VRAM + word] |= PIXEL[x & 15]
        else:
            memory[VRAM + word] &= ~PIXEL[x & 15]


def get_pixel(devices: Devices, memory: list[int], x: int, y: int) -> int:
    address = _address(x, y)
    return 1 if VRAM <= address < _END and memory[address] & PIXEL[x & 15] else 0


def or_word(devices: Devices, memory: list[int], mask: int, word: int) -> None:
    _paint(memory, VRAM + word, mask, 1)


def nand_word(devices: Devices, memory: list[int], mask: int, word: int) -> None:
    _paint(memory, VRAM + word, mask, 0)


def fill(devices: Devices, memory: list[int], word: int) -> None:
    memory[VRAM:_END] = [word] * VRAM_WORDS


def clear(devices: Devices, memory: list[int]) -> None:
    fill(devices, memory, 0)


def row(devices: Devices, memory: list[int], x0: int, x1: int, y: int, on: int) -> None:
    first, last = _address(x0, y), _address(x1, y)
    if first == last:
        _paint(memory, first, FROM_PIXEL[min(x0, x1) & 15] & UP_TO_PIXEL[max(x0, x1) & 15], on)
        return
    _paint(memory, first, FROM_PIXEL[x0 & 15], on)
    _paint(memory, last, UP_TO_PIXEL[x1 & 15], on)
    start, end = max(first + 1, VRAM), min(last, _END)
    if start < end:
        memory[start:end] = [0xFFFF if on & 1 else 0] * (end - start)


def column(devices: Devices, memory: list[int], y0: int, y1: int, x: int, on: int) -> None:
    first = _address(x, y0)
    words = slice(max(first, VRAM + first % _ROW_WORDS), min(_address(x, y1 + 1), _END), _ROW_WORDS)
    mask = PIXEL[x & 15]
    memory[words] = [word | mask if on & 1 else word & ~mask for word in memory[words]]


def rectangle(devices: Devices, memory: list[int], x: int, y: int, width: int, height: int, on: int) -> None:
    right, bottom = x + width - 1 & 0xFFFF, y + height - 1
    row(devices, memory, x, right, y, on)
    row(devices, memory, x, right, bottom, on)
    column(devices, memory, y, bottom, x, on)
    column(devices, memory, y, bottom, right, on)


def filled_rectangle(
    devices: Devices, memory: list[int], x: int, y: int, width: int, height: int, on: int
) -> None:
    right = x + width - 1 & 0xFFFF
    for each in range(y, y + height & 0xFFFF):
        row(devices, memory, x, right, each, on)


def square(devices: Devices, memory: list[int], x: int, y: int, side: int, on: int) -> None:
    rectangle(devices, memory, x, y, side, side, on)


def filled_square(devices: Devices, memory: list[int], x: int, y: int, side: int, on: int) -> None:
    filled_rectangle(devices, memory, x, y, side, side, on)


def classic_square(devices: Devices, memory: list[int], x: int, y: int, length: int, on: int) -> None:
    side = length + 1 & 0xFFFF
    top, bottom = y * _ROW_PIXELS, (y + length) * _ROW_PIXELS
    _plot(memory, [edge + (each & 0xFFFF) for each in range(x, x + side) for edge in (top, bottom)], on)
    for edge in (x, x + length & 0xFFFF):
        _plot(memory, range(top + edge, top + edge + side * _ROW_PIXELS, _ROW_PIXELS), on)


def line(devices: Devices, memory: list[int], x0: int, y0: int, x1: int, y1: int, on: int) -> None:
    _plot(memory, _line_pixels(x0, y0, x1, y1, 0), on)


def classic_line(devices: Devices, memory: list[int], x0: int, y0: int, x1: int, y1: int, on: int) -> None:
    _plot(memory, _line_pixels(x0, y0, x1, y1, 1), on)


def _line_pixels(x0: int, y0: int, x1: int, y1: int, tie: int) -> Iterator[int]:
    """Bresenham's line. With a `tie` of 1, a close call goes to a step in y rather than in x."""
    width, height = abs(x1 - x0), abs(y1 - y0)
    across, down = 1 if x1 > x0 else -1, _ROW_PIXELS if y1 > y0 else -_ROW_PIXELS
    error = ((width if width > height else -height) >> 1) - tie
    pixel, columns_left, rows_left = y0 * _ROW_PIXELS + x0, width, height
    yield pixel
    while columns_left or rows_left:
        before = error
        if before >= -width:
            error -= height
            if columns_left:
                columns_left -= 1
                pixel += across
        if before < height:
            error += width
            if rows_left:
                rows_left -= 1
                pixel += down
        yield pixel


def circle(devices: Devices, memory: list[int], x: int, y: int, radius: int, on: int) -> None:
    _plot(memory, _circle_pixels(x, y, radius, _octant(radius, 0)), on)


def classic_circle(devices: Devices, memory: list[int], x: int, y: int, radius: int, on: int) -> None:
    _plot(memory, _circle_pixels(x, y, radius, _octant(radius, 1)), on)


def _octant(radius: int, overshoot: int) -> Iterator[tuple[int, int]]:
    """The midpoint circle's steps from its top to its diagonal. A radius that reads as negative has none."""
    a, b, error = 0, radius, 1 - radius
    while a < b + overshoot and radius < 0x8000:
        if error >= 0:
            b -= 1
            error -= 2 * b
        a += 1
        error += 2 * a + 1
        yield a, b


def _circle_pixels(x: int, y: int, radius: int, octant: Iterable[tuple[int, int]]) -> Iterator[int]:
    for a, b in ((0, radius), *octant):
        for across, down in ((a, b), (b, a)):
            left, right = x - across & 0xFFFF, x + across & 0xFFFF
            above, below = (y - down) * _ROW_PIXELS, (y + down) * _ROW_PIXELS
            yield from (above + left, above + right, below + left, below + right)


def disc(devices: Devices, memory: list[int], x: int, y: int, radius: int, on: int) -> None:
    def rows(distance: int, half_width: int) -> None:
        for each in {y - distance, y + distance}:
            row(devices, memory, x - half_width & 0xFFFF, x + half_width & 0xFFFF, each, on)

    rows(0, radius)
    last_b = radius
    for a, b in _octant(radius, 0):
        if a <= b:
            rows(a, b)
        if b < last_b:
            rows(last_b, a - 1)
            last_b = b
