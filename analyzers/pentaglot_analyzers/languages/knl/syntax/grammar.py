"""KNL's tokens, and the grammar of a phrase: a keyword or `;`, with all that comes before the next one.

Blocks are not in the grammar. semantics/blocks.py matches them, so an edit parses only its own lines.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pentaglot_analyzers.diagnostics.diagnostic import Rule
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.syntax.lexer import END, Lexer, Token
from pentaglot_analyzers.syntax.parser import Grammar, Problem

COMMENT, OPEN_COMMENT, DIRECTIVE = "COMMENT", "OPEN_COMMENT", "DIRECTIVE"
NAME, KEYWORD, NUMBER, STRING, OPEN_STRING = "NAME", "KEYWORD", "NUMBER", "STRING", "OPEN_STRING"
OPERATOR, PUNCTUATION = "OPERATOR", "PUNCTUATION"

LEXER = Lexer(
    {
        NAME: r"[A-Za-z_][A-Za-z0-9_]*",
        COMMENT: r"//.*|/\*.*?\*/",
        OPEN_COMMENT: r"/\*.*",
        OPERATOR: r"[-+*/%&|^!~@$<>=:]",
        PUNCTUATION: r"[;\[\]{}]",
        NUMBER: r"0[xX][0-9A-Fa-f_]*|[0-9][0-9_]*(?:\.[0-9]*)?",
        STRING: r'"(?>(?:[^"\\]+|\\.)*)"',
        OPEN_STRING: r'".*',
        DIRECTIVE: r"#[A-Za-z_]*",
    },
    skip=r"[ \t(),]*",
)
_GRAMMAR = Grammar(
    """
phrase: [declaration | array | command | output | ';' | 'if' | 'then' | 'else' | 'end'] term* END
declaration: ('var' | 'char' | 'string' | 'file' | 'label') NAME
array: 'array' ('var' | 'char' | 'string') NAME
command: 'scan' NAME | 'open' (NAME | STRING) | ('goto' | 'sleep' | 'alloc' | 'free') (NAME | NUMBER)
output: 'print' [NAME | NUMBER | STRING]
term: NAME | NUMBER | STRING | OPERATOR | '[' term* ']' | '{' (NUMBER+ | STRING+) '}'
""",
    kinds=(NAME, NUMBER, STRING, OPERATOR, OPEN_STRING),
    keyword_kinds=(KEYWORD, PUNCTUATION),
)


class Word(NamedTuple):
    """A token. `row` counts lines from the first of its unit.

    One that a `#const` put here has the span of the `constant` that was written.
    A name `is_soft` if it is spelt as a keyword or a reserved word, and the program has declared it.
    """

    kind: str
    text: str
    start: int
    end: int
    row: int = 0
    constant: str = ""
    is_soft: bool = False

    @property
    def written(self) -> str:
        return self.constant or self.text

    @property
    def location(self) -> tuple[int, int]:
        return self.row, self.start


class WordError(NamedTuple):
    """A compile error at a word."""

    word: Word
    message: str
    rule: Rule = rules.SYNTAX_ERROR


def problem_in(phrase: Sequence[Word]) -> Problem | None:
    """The `start` of the problem's token is an index into the phrase."""
    tokens = [Token(word.kind, word.text, index) for index, word in enumerate(phrase)]
    return _GRAMMAR.parse([*tokens, Token(END, "", len(phrase))], "phrase").problem
