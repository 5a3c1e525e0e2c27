"""Tokens, and a lexer made from regular expressions."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

END = "END"
UNKNOWN = "UNKNOWN"


class Token(NamedTuple):
    """A token. `prefix` holds the blanks and comments before it. `start` counts from its unit's start."""

    kind: str
    text: str
    start: int
    prefix: str = ""

    @property
    def end(self) -> int:
        return self.start + len(self.text)


# Lines have many tokens in common, and parsed lines are kept.
_shared_token = lru_cache(maxsize=2048)(Token)


class Lexer:
    """A lexer that tries `patterns` in order. What none matches is an UNKNOWN token; END comes last."""

    def __init__(self, patterns: Mapping[str, str], skip: str = r"[ \t]*") -> None:
        choices = {**patterns, END: r"\Z", UNKNOWN: r"(?s:.)"}
        tokens = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in choices.items())
        self._match = re.compile(f"(?>{skip})(?:{tokens})").match

    def tokens(self, text: str, start: int = 0) -> list[Token]:
        tokens = []
        kind = ""
        while kind != END:
            match = self._match(text, start)
            assert match is not None and match.lastgroup is not None
            kind = match.lastgroup
            begin = match.start(kind)
            tokens.append(_shared_token(kind, match[kind], begin, text[start:begin]))
            start = match.end()
        return tokens
