"""The formatter: one space between words and around operators, and none inside brackets.

Indentation is the program's structure, so it stays. So do comments and data, but for their trailing blanks.
The reference compiler splits lines at spaces, so wherever it could tell the difference, they stay as well.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from itertools import pairwise

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.languages.b4.syntax.chunks import BLANKS
from pentaglot_analyzers.languages.b4.syntax.printer import walk
from pentaglot_analyzers.languages.b4.syntax.tree import Binary, Declare, Line, Name, Number, Unary
from pentaglot_analyzers.syntax.lexer import Token

_NO_SPACE_AFTER = frozenset(("(", "[", "OPEN", "STAR", "HASH", "!", "-> #"))
_NO_SPACE_BEFORE = frozenset((")", "]", ",", ";", "CLOSE", "STEP", "HASH"))
_CASTS = (":", "..")
_ODD_ELSE_IF = re.compile(r" *else(?:\tif| if[^ ])").match


def formatted_lines(model: Model) -> list[str]:
    formatted = [text.rstrip(BLANKS) for text in model.source.lines]
    done = 0
    for start, end in [*((block.line, block.end + 1) for block in model.data_blocks), (len(formatted), 0)]:
        for number in range(done, start):
            yield_point()
            text, line = formatted[number], model.line(number)
            is_parsed = line.statement is not None and not line.errors
            if is_parsed and not _is_misread(text, line, model.dialect):
                formatted[number] = _spaced(line, model.dialect)
        done = end
    return formatted


def _spaced(line: Line, dialect: str) -> str:
    tokens = line.tokens[:-1]
    tight = _tight_operators(line, dialect)
    solid = set() if dialect == CLASSIC else _inside_solid_operands(line)
    declared = {node.name.start for node in walk(line.statement) if isinstance(node, Declare)}
    pieces = [tokens[0].prefix, _text(tokens[0])]
    for before, token in pairwise(tokens):
        is_tight = token.start in solid or {before.start, token.start} & tight or _touch(before, token)
        starts_value = before.start in declared and token.text != ";"
        pieces += "" if is_tight and not starts_value else " ", _text(token)
    return "".join(pieces)


def _is_misread(text: str, line: Line, dialect: str) -> bool:
    """Whether the reference compiler may take the line for something else, which new spaces would change."""
    if _ODD_ELSE_IF(text):
        return True
    operations = [node for node in walk(line.statement) if isinstance(node, Binary | Unary)]
    if dialect == CLASSIC:
        # To it, `{a}+{b}` is one raw value.
        return any(text[node.start] + text[node.end - 1] == "{}" for node in operations)
    # To it, `a **p` is `a * *p`, and `! a&b` negates all that follows.
    if any(sign.text == "**" and sign.prefix and not after.prefix for sign, after in pairwise(line.tokens)):
        return True
    firsts = {node.start for node in operations if isinstance(node, Binary)}
    return any(
        text[node.start + 1] == " " and (node.start in firsts or not isinstance(node.operand, Name | Number))
        for node in operations
        if isinstance(node, Unary)
    )


def _inside_solid_operands(line: Line) -> set[int]:
    """The columns inside each operand that has no space. To the 1.5 compiler, a space ends an operand."""
    spaced = [token.start for token in line.tokens if token.prefix]
    operands = [side for n in walk(line.statement) if isinstance(n, Binary) for side in (n.left, n.right)]
    operands += [node.operand for node in walk(line.statement) if isinstance(node, Unary)]
    return {
        column
        for operand in operands
        if bisect_right(spaced, operand.start) == bisect_left(spaced, operand.end)
        for column in range(operand.start + 1, operand.end)
    }


def _tight_operators(line: Line, dialect: str) -> set[int]:
    """Where each operator starts that has no spaces. In 1.5 they decide the grouping of several operators."""
    operations = [node for node in walk(line.statement) if isinstance(node, Binary)]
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
