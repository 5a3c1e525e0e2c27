"""The splitter, which cuts a file into units and a unit into statements, without parsing either."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from pentaglot_analyzers.languages.pongo.spec.vocabulary import STATEMENTS, is_foreign
from pentaglot_analyzers.languages.pongo.syntax.grammar import KEYWORD, NAME, OPEN_STRING
from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.syntax.chunks import starts_chunk
from pentaglot_analyzers.syntax.lexer import END, Token

# The traits of some text, one bit each: how it ends, which dialect's words it has, and its place in chunks.
ENDS_OPEN = 1
ENDS_CLOSED = 2
CLASSIC_WORDS = 4
B1_WORDS = 8
STARTS_CHUNK = 16

_STRING_OR_COMMENT = re.compile(r'"[^"\n]*("?)|#.*')
_CLASSIC_WORDS = re.compile(r'\bthengoto\b|\binput\s*"', re.ASCII)
_B1_WORDS = re.compile(r"[()@]|\b(?:if|buff|sizeof)\b", re.ASCII)


def scan(text: str) -> int:
    code = _STRING_OR_COMMENT.sub(_masked, text).rstrip(" \t\n")
    traits = (ENDS_CLOSED if code[-1] == ";" else ENDS_OPEN) if code else 0
    if starts_chunk(text):
        traits |= STARTS_CHUNK
    if _CLASSIC_WORDS.search(code):
        traits |= CLASSIC_WORDS
    return traits | B1_WORDS if _B1_WORDS.search(code) else traits


def lines_with(trait: int, traits: bytes | bytearray) -> list[int]:
    return [found.start() for found in re.finditer(b"\1", traits.translate(_marking(trait)))]


@cache
def _marking(trait: int) -> bytes:
    return bytes(bool(bits & trait) for bits in range(256))


def dialect_word(text: str) -> tuple[int, str]:
    """In a unit that has a dialect's words, the line of the one that decides, and that word."""
    code = _STRING_OR_COMMENT.sub(_masked, text)
    found = _CLASSIC_WORDS.search(code) or _B1_WORDS.search(code)
    assert found
    return code.count("\n", 0, found.start()), 'input "..."' if found[0].endswith('"') else found[0]


def _masked(match: re.Match[str]) -> str:
    """A string that is left open has usually swallowed its `;`, so it ends the statement."""
    return "" if match[1] is None else '"' if match[1] else '";'


def unit_texts(lines: Sequence[str], caches: Caches) -> tuple[list[str], bytes]:
    """For each line, the text of the unit that starts there, and its traits.

    A unit is one line, or the lines that a statement joins. The later lines of one get an empty text.
    """
    texts, traits = list(lines), bytearray(caches.units(scan).get_all(lines))
    taken = 0
    for first in lines_with(ENDS_OPEN, traits):
        if first >= taken:
            taken = next((n + 1 for n in range(first, len(lines)) if traits[n] & ENDS_CLOSED), len(lines))
            joined = "\n".join(lines[first:taken])
            texts[first:taken] = joined, *[""] * (taken - first - 1)
            traits[first:taken] = scan(joined), *[0] * (taken - first - 1)
    return texts, bytes(traits)


class Piece(NamedTuple):
    """A statement's tokens. `closer` is the one after them, which should be a `;`."""

    tokens: list[Token]
    closer: Token


def pieces(tokens: Sequence[Token], dialect: str) -> Iterator[Piece]:
    """Cuts at each `;`, and before a line that can only be a new statement."""
    piece: list[Token] = []
    is_assigned = False
    for index, token in enumerate(tokens):
        if token.text == ";" or token.kind == END:
            if piece or token.kind != END:
                yield Piece(piece, token)
            piece, is_assigned = [], False
            continue
        if (
            piece
            and starts_line(token)
            and _starts_anew(piece, is_assigned, token, tokens[index + 1], dialect)
        ):
            yield Piece(piece, token)
            piece, is_assigned = [], False
        piece.append(token)
        is_assigned = is_assigned or token.text == "="


def starts_line(token: Token) -> bool:
    return "\n" in token.prefix


def _starts_anew(piece: Sequence[Token], is_assigned: bool, token: Token, then: Token, dialect: str) -> bool:
    if piece[-1].kind == OPEN_STRING:
        return True
    if token.kind == KEYWORD and token.text in STATEMENTS and not is_foreign(token.text, dialect):
        return token.text != "thengoto" and (token.text, piece[0].text) != ("goto", "if")
    if token.kind == NAME and then.text == "=":
        is_declared = len(piece) == 1 and piece[0].text in ("short", "buff", "lbl")
        is_index = len(piece) > 1 and piece[1].text == "@" and not is_assigned
        return not is_declared and not is_index
    return False
