"""Snowflake's lexer and grammar. A line is an opcode and words; parser.py checks the words."""

from __future__ import annotations

import re

from pentaglot_analyzers.syntax.lexer import Lexer, Token
from pentaglot_analyzers.syntax.parser import Grammar, Parsed

# An opcode ends after two digits, whether or not a blank follows.
_OPCODE = re.compile(r"([ \t]*)([0-9]{1,2})")
# Atomic, because early releases of Python 3.11 match a possessive repeat of a group wrongly.
_LEXER = Lexer({"COMMENT": r";;(?s:.*)", "WORD": r"(?>(?:[^ \t;]+|;(?!;))+)"})
_GRAMMAR = Grammar("line: [OPCODE] WORD* [COMMENT] END\n", kinds=("OPCODE", "WORD", "COMMENT"))


def parse(line: str) -> Parsed:
    start = _OPCODE.match(line)
    opcode = [Token("OPCODE", start[2], start.start(2), start[1])] if start else []
    return _GRAMMAR.parse([*opcode, *_LEXER.tokens(line, start.end() if start else 0)], "line")
