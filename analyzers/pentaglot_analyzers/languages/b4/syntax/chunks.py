"""Content-defined chunking: a file is cut into data blocks and chunks of code, without being parsed.

A chunk is what is type-checked and cached as a whole, by its text. Each top-level function is one. Between
functions, a chunk starts at each top-level line whose CRC-32 is a multiple of 16, or else after 128 lines.
Such a cut depends on the line's text and not on its number, so an edit changes only the chunk around it.
Cutting every 16 lines would not do: one inserted line would change every chunk below.

For example, if the checksums of `c` and `f` are multiples of 16, inserting `x` has one chunk checked again:

    a b | c d e | f g   ->   a b | c d x e | f g
"""

from __future__ import annotations

import re
from typing import NamedTuple
from zlib import crc32

FENCE = "###"
BLANKS = " \t"
_NO_STATEMENT = frozenset(("", " ", "\t", "/", "\u00a0"))
_CONTINUES = re.compile(r"else\b|###").match
_USUAL_STATEMENTS, _MOST_LINES = 16, 128


class Chunk(NamedTuple):
    """A top-level function, or some top-level statements with their blocks. Data is blanked out."""

    line: int
    text: str


class DataBlock(NamedTuple):
    """A data block from its opening `###` line. `text` lacks the closing one, whose line is `end`."""

    line: int
    end: int
    text: str
    is_closed: bool


def find_data(lines: list[str]) -> list[DataBlock]:
    fences = [n for n, line in enumerate(lines) if FENCE in line and line.lstrip(BLANKS).startswith(FENCE)]
    ends = [*fences[1::2], len(lines)]
    return [
        DataBlock(start, end, "\n".join(lines[start:end]), end < len(lines))
        for start, end in zip(fences[::2], ends, strict=False)
    ]


def find_chunks(lines: list[str], data: list[DataBlock]) -> list[Chunk]:
    code = lines.copy()
    candidates: list[int] = []
    done = 0
    for start, end in [*((block.line + 1, block.end) for block in data), (len(lines), len(lines))]:
        candidates += [n for n in range(done, start) if lines[n][:1] not in _NO_STATEMENT]
        code[start:end] = [""] * (end - start)
        done = end
    starts = [0]
    after_function = False
    for number in candidates:
        line = code[number]
        is_function = line.startswith("def ")
        is_cut = (
            is_function
            or after_function
            or number - starts[-1] >= _MOST_LINES
            or crc32(line.encode("utf-8", "replace")) % _USUAL_STATEMENTS == 0
        )
        if is_cut and not _CONTINUES(line):
            after_function = is_function
            if number:
                starts.append(number)
    return [
        Chunk(start, "\n".join(code[start:end]))
        for start, end in zip(starts, [*starts[1:], len(code)], strict=True)
    ]
