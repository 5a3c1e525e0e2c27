"""A screen as text characters, as large as the terminal allows."""

from __future__ import annotations

from pentaglot_interpreters.inspection import Picture

_HALF_BLOCKS = " ▄▀█"
# The Braille dots for each of a cell's four rows, by its two pixels.
_DOTS = ((0, 0x08, 0x01, 0x09), (0, 0x10, 0x02, 0x12), (0, 0x20, 0x04, 0x24), (0, 0x80, 0x40, 0xC0))
_HINT = "Ctrl-C ends the run"


def draw(picture: Picture, columns: int, lines: int) -> list[str]:
    """The screen in a frame, and below it the LEDs."""
    stride = picture.width // 8
    rows = [
        f"{int.from_bytes(picture.pixels[top : top + stride]):0{picture.width}b}"
        for top in range(0, len(picture.pixels), stride)
    ]
    room_across, room_down = columns - 2, lines - 4
    hint = _HINT
    if room_across >= picture.width and room_down >= picture.height // 2:
        screen = _half_blocks(rows)
    elif room_across >= picture.width // 2 and room_down >= picture.height // 4:
        screen = _braille(rows)
    else:
        screen = _braille(_halved(rows))
        hint = f"Half size: enlarge to {picture.width // 2 + 2}x{picture.height // 4 + 4}. {_HINT}"
    edge = "─" * len(screen[0])
    leds = " ".join(f"{row:016b}".replace("0", "·").replace("1", "●") for row in picture.leds)
    framed = [f"┌{edge}┐", *(f"│{line}│" for line in screen), f"└{edge}┘", leds, hint]
    return [line[:columns] for line in framed[:lines]]


def _half_blocks(rows: list[str]) -> list[str]:
    return [
        "".join(_HALF_BLOCKS[int(top + bottom, 2)] for top, bottom in zip(*rows[y : y + 2], strict=True))
        for y in range(0, len(rows), 2)
    ]


def _braille(rows: list[str]) -> list[str]:
    def cell(x: int, y: int) -> str:
        return chr(0x2800 + sum(dots[int(rows[y + down][x : x + 2], 2)] for down, dots in enumerate(_DOTS)))

    return ["".join(cell(x, y) for x in range(0, len(rows[0]), 2)) for y in range(0, len(rows), 4)]


def _halved(rows: list[str]) -> list[str]:
    """A pixel is lit if any of its four is, so that thin lines stay."""
    return [
        "".join(max(rows[y][x : x + 2] + rows[y + 1][x : x + 2]) for x in range(0, len(rows[0]), 2))
        for y in range(0, len(rows), 2)
    ]
