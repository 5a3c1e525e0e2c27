"""The check for a pasted look-alike character behind a word that cannot be read."""

from __future__ import annotations

from pentaglot_analyzers.diagnostics.confusables import pasted_in_code
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.knl.syntax.grammar import LEXER, OPEN_STRING
from pentaglot_analyzers.syntax.lexer import UNKNOWN
from pentaglot_analyzers.text.source import Span

_COMMENT = r"//.*|/\*.*?(?:\*/|$)"


def pasted_cause(word: Span, starts_in_comment: bool) -> Diagnostic | None:
    start = word.source.lines[word.line].find("*/") + 2 if starts_in_comment else 0
    return pasted_in_code(word, _COMMENT, _is_readable, start=start, escapes=True)


def _is_readable(line: str) -> bool:
    return all(token.kind not in (UNKNOWN, OPEN_STRING) for token in LEXER.tokens(line))
