"""Cuts a file into data blocks and chunks of code, without parsing it.

A chunk is what is type-checked and cached as a whole, by its text, so it starts only at the top level. Each
function is one. Between functions, about one statement in 16 is a mark, and a chunk starts there or else
after 128 lines. Chunks are grouped by marks into sections of about 16, so most are not looked at one by one.
"""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

from pentaglot_analyzers.syntax.chunks import starts_chunk

FENCE = "###"
BLANKS = " \t"
_NO_STATEMENT = frozenset(("", " ", "\t", "/", "\u00a0"))
_CONTINUES = re.compile(r"else\b|###").match
_TOP_LEVEL_LINES = re.compile(r"\n([^ \t/\u00a0\n].*)").finditer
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


class Section:
    """Consecutive chunks, whose lines count from its first. Sections are cached, so compared by identity."""

    def __init__(self, text: str) -> None:
        lines = text.split("\n")
        self.length = len(lines)
        self.chunks = _chunks(lines)


def find_data(lines: list[str]) -> list[DataBlock]:
    fences = [n for n, line in enumerate(lines) if FENCE in line and line.lstrip(BLANKS).startswith(FENCE)]
    ends = [*fences[1::2], len(lines)]
    return [
        DataBlock(start, end, "\n".join(lines[start:end]), end < len(lines))
        for start, end in zip(fences[::2], ends, strict=False)
    ]


def section_texts(lines: list[str], data: list[DataBlock]) -> list[str]:
    """The code, with data blanked out. A section starts only where a chunk would, whatever is above."""
    code = lines.copy() if data else lines
    for start, end, _, _ in data:
        code[start + 1 : end] = [""] * (end - start - 1)
    text = "\n".join(code)
    cuts = [
        line.start()
        for line in _TOP_LEVEL_LINES(text)
        if starts_chunk(line[1], _USUAL_STATEMENTS)
        if line[1].startswith("def ")
        or (starts_chunk(line[1], _USUAL_STATEMENTS**2) and not _CONTINUES(line[1]))
    ]
    return [text[start + 1 : end] for start, end in pairwise([-1, *cuts, len(text)])]


def _chunks(code: list[str]) -> list[Chunk]:
    starts = [0]
    after_function = False
    for number in [n for n, line in enumerate(code) if line[:1] not in _NO_STATEMENT]:
        line = code[number]
        is_function = line.startswith("def ")
        is_cut = (
            is_function
            or after_function
            or number - starts[-1] >= _MOST_LINES
            or starts_chunk(line, _USUAL_STATEMENTS)
        )
        if is_cut and not _CONTINUES(line):
            after_function = is_function
            if number:
                starts.append(number)
    return [Chunk(start, "\n".join(code[start:end])) for start, end in pairwise([*starts, len(code)])]
