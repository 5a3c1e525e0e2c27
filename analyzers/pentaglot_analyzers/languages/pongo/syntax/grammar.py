"""Pongo's lexer, and the grammar of a statement in either dialect. expressions.py applies precedence."""

from __future__ import annotations

from pentaglot_analyzers.languages.pongo.spec.vocabulary import KEYWORDS, OPERATORS, PREFIXES
from pentaglot_analyzers.syntax.lexer import Lexer
from pentaglot_analyzers.syntax.parser import Grammar

KEYWORD, NAME, NUMBER, STRING, SIGN = "KEYWORD", "NAME", "NUMBER", "STRING", "SIGN"
BAD_NUMBER, OPEN_STRING = "BAD_NUMBER", "OPEN_STRING"
NAME_PATTERN = r"[A-Za-z_][A-Za-z0-9_]*"

_WORD_END = r"(?![A-Za-z0-9_])"
_PATTERNS = {
    SIGN: r"[<>=!]=|[-+*/%&|!<>=;()@]",
    KEYWORD: f"(?:{'|'.join(KEYWORDS)}){_WORD_END}",
    NAME: NAME_PATTERN,
    NUMBER: rf"(?>0[xX][0-9a-fA-F]+|[0-9]+){_WORD_END}(?!\.[0-9])",
    BAD_NUMBER: r"[0-9][A-Za-z0-9_.]*",
    STRING: r'"[^"\n]*"',
    OPEN_STRING: r'"[^"\n]*',
}
LEXER = Lexer(_PATTERNS, skip=r"(?:[ \t\n]+|#[^\n]*)*")

_RULES = f"""
statement: (
    'short' NAME ['=' expression] | 'buff' NAME '=' expression | 'lbl' NAME ['=' NUMBER]
    | 'goto' NAME | 'if' expression 'goto' NAME | 'smash' NAME | 'smashall' | 'exit' | 'clock'
    | 'print' (STRING | expression) | 'println' [STRING | expression]
    | expression ('=' expression | 'thengoto' NAME)
) END
expression: operand (({" | ".join(map(repr, OPERATORS))}) operand)*
operand: ({" | ".join(map(repr, PREFIXES))}) operand | (
    NUMBER | NAME | 'true' | 'false' | 'rand' | 'input' [STRING] | '(' expression ')'
)
"""
GRAMMAR = Grammar(_RULES, kinds=_PATTERNS, keyword_kinds=(KEYWORD, SIGN))
