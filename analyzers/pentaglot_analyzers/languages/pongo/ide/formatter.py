"""Pongo's formatter: labels at the margin, what follows them indented, and one blank around operators."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec.vocabulary import PREFIXES, VALUES
from pentaglot_analyzers.languages.pongo.syntax.grammar import KEYWORD, SIGN
from pentaglot_analyzers.languages.pongo.syntax.unit import Unit
from pentaglot_analyzers.syntax.lexer import END, Token

INDENT = "  "
_CONTINUATION = "    "


def formatted_lines(model: Model) -> list[str]:
    formatted: list[str] = []
    comments: list[int] = []
    indent = ""
    for line, unit in enumerate(model.units):
        if line < len(formatted):
            continue
        statements = {statement.start: statement for statement in unit.statements}
        # A label with a value is a constant, not a jump target.
        targets = [start for start, s in statements.items() if s.kind == "lbl" and s.value is None]
        for code, start, comment in _lines(unit):
            if start is None:
                comments = [*comments, len(formatted)] if comment else []
                formatted.append(indent + comment if comment else "")
                continue
            if targets and targets[0] < start:
                indent = INDENT
            is_continued = start not in statements and not code.startswith(";")
            own = "" if start in targets else indent + _CONTINUATION * is_continued
            for above in comments:
                formatted[above] = own + formatted[above].lstrip(" ")
            comments = []
            formatted.append(f"{own}{code}  {comment}" if comment else own + code)
        if targets:
            indent = INDENT
    return formatted


def _lines(unit: Unit) -> Iterator[tuple[str, int | None, str]]:
    """Each line's code, the offset of its first token if it has one, and its comment."""
    tokens = unit.tokens()
    code, start = "", None
    for index, token in enumerate(tokens):
        *ended, rest = token.prefix.split("\n")
        for gap in [*ended, rest] if token.kind == END else ended:
            yield code, start, gap.strip(" \t")
            code, start = "", None
        if start is None:
            code, start = token.text, token.start
        else:
            code += _gap(tokens, index) + token.text


def spaced(tokens: Sequence[Token]) -> str:
    """A statement's tokens on one line."""
    return "".join(_gap(tokens, index) + token.text for index, token in enumerate(tokens))


def is_prefix(tokens: Sequence[Token], index: int) -> bool:
    """Whether a token is an operator with no operand on its left."""
    if tokens[index].text not in PREFIXES or tokens[index].kind not in (SIGN, KEYWORD):
        return False
    if index == 0:
        return True
    before = tokens[index - 1]
    return before.kind in (SIGN, KEYWORD) and before.text != ")" and before.text not in VALUES


def _gap(tokens: Sequence[Token], index: int) -> str:
    if index == 0 or tokens[index].text in (";", ")") or tokens[index - 1].text == "(":
        return ""
    before = tokens[index - 1]
    is_doubled = before.text == tokens[index].text != "!"
    return "" if before.kind == SIGN and is_prefix(tokens, index - 1) and not is_doubled else " "
