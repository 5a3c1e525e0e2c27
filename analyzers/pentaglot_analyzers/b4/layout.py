"""Blizzard 4's layout: one space between words and around operators, and none inside brackets.

Indentation is the program's structure, so it stays. So do comments and data, but for their trailing blanks.
"""

from __future__ import annotations

from itertools import pairwise

from pentaglot_analyzers.b4.memory_map import CLASSIC
from pentaglot_analyzers.b4.model import Model
from pentaglot_analyzers.b4.reading import nodes
from pentaglot_analyzers.b4.sections import BLANKS
from pentaglot_analyzers.b4.tree import Binary, Declare, Line
from pentaglot_analyzers.interruption import breathe
from pentaglot_analyzers.lexing import Token

_NO_SPACE_AFTER = frozenset(("(", "[", "OPEN", "STAR", "HASH", "!", "-> #"))
_NO_SPACE_BEFORE = frozenset((")", "]", ",", ";", "CLOSE", "STEP", "HASH"))
_CASTS = (":", "..")


def layout(model: Model) -> list[str]:
    formatted = [text.rstrip(BLANKS) for text in model.source.lines]
    done = 0
    for start, end in [*((block.line, block.end + 1) for block in model.fenced), (len(formatted), 0)]:
        for number in range(done, start):
            breathe()
            line = model.line(number)
            if line.statement is not None and not line.problems:
                formatted[number] = _spaced(line, model.dialect)
        done = end
    return formatted


def _spaced(line: Line, dialect: str) -> str:
    tokens = line.tokens[:-1]
    tight = _tight_operators(line, dialect)
    declared = {node.name.start for node in nodes(line.statement) if isinstance(node, Declare)}
    pieces = [tokens[0].prefix, _text(tokens[0])]
    for before, token in pairwise(tokens):
        is_tight = before.start in tight or token.start in tight or _touch(before, token)
        starts_value = before.start in declared and token.text != ";"
        pieces += "" if is_tight and not starts_value else " ", _text(token)
    return "".join(pieces)


def _tight_operators(line: Line, dialect: str) -> set[int]:
    """Where each operator starts that has no spaces. In 1.5 they decide the grouping of several operators."""
    operations = [node for node in nodes(line.statement) if isinstance(node, Binary)]
    if dialect == CLASSIC:
        return {node.operator.start for node in operations if node.operator.text in _CASTS}
    spaced = {token.start for token, after in pairwise(line.tokens) if token.prefix or after.prefix}
    return {
        each.operator.start
        for node in operations
        for side in (node.left, node.right)
        if isinstance(side, Binary)
        for each in (node, side)
    } - spaced


def _touch(before: Token, token: Token) -> bool:
    if before.kind == token.kind and token.kind in ("OPEN", "CLOSE"):
        # Joining `< <` would make it look like a shift.
        return not token.prefix
    if {before.kind, _text(before)} & _NO_SPACE_AFTER or {token.kind, token.text} & _NO_SPACE_BEFORE:
        return True
    if before.text == ")":
        return token.text == "[" or token.kind == "NAME"
    return before.kind == "NAME" and token.text in ("(", "[")


def _text(token: Token) -> str:
    if token.kind == "ARROW":
        return "-> #" if token.text.endswith("#") else "->"
    if token.kind in ("RAW", "BRACES"):
        return token.text[0] + " ".join(token.text[1:-1].split()) + token.text[-1]
    return token.text
