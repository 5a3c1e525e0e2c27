"""Granite's lexer and grammar. A line is a list of operations; parser.py checks their arguments."""

from __future__ import annotations

from pentaglot_analyzers.syntax.lexer import Lexer
from pentaglot_analyzers.syntax.parser import Grammar, Parsed

# Blanks count, so nothing is skipped.
_LEXER = Lexer({"OPERATOR": r":[^:]?", "COMMA": ",", "TEXT": r"[^:,]+"}, skip="")
_GRAMMAR = Grammar(
    """
line: (TEXT | COMMA)* operation* END
operation: OPERATOR (TEXT | COMMA)*
""",
    kinds=("OPERATOR", "COMMA", "TEXT"),
)


def parse(line: str) -> Parsed:
    return _GRAMMAR.parse(_LEXER.tokens(line), "line")
