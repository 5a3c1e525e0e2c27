"""Soft keywords: keywords and reserved words that a program declares as names, as in `var file;`."""

from __future__ import annotations

from pentaglot_analyzers.languages.knl.spec.vocabulary import DECLARERS, RESERVED, TAKE_OPERANDS
from pentaglot_analyzers.languages.knl.syntax.grammar import KEYWORD, NAME, NUMBER, STRING, Word

# The other keywords may stand with no operand, so no use of them could be told from a name.
SOFT_KEYWORDS = RESERVED | TAKE_OPERANDS - {"print"}
_BEFORE_A_NEW_NAME = (DECLARERS | {"label"}) - {"array"}


def declarations(words: tuple[Word, ...]) -> tuple[Word, ...]:
    """The soft keywords that a line declares. In `var var x;`, a name is more likely missing."""
    return tuple(
        word
        for index, word in enumerate(words[1:], 1)
        if word.text in SOFT_KEYWORDS
        and words[index - 1].kind == KEYWORD
        and words[index - 1].text in _BEFORE_A_NEW_NAME
        and (word.text in RESERVED or not _is_operand(words, index + 1, frozenset()))
    )


def as_names(words: tuple[Word, ...], declared: frozenset[str]) -> list[Word]:
    """A line's words, with each declared soft keyword as a name wherever it cannot be the keyword.

    One that could be either is a name that is not `is_soft`, which is an error.
    """
    result: list[Word] = []
    for index, word in enumerate(words):
        previous = result[-1].text if result and result[-1].kind == KEYWORD else ""
        if word.text in declared and previous != "array":
            is_taken = previous in TAKE_OPERANDS and previous != "print"
            if is_taken or word.text in RESERVED or not _is_operand(words, index + 1, declared):
                word = word._replace(kind=NAME, is_soft=True)
            elif any(after.text != ";" and after.kind != KEYWORD for after in words[index + 2 : index + 3]):
                word = word if word.text == "array" else word._replace(kind=NAME)
        result.append(word)
    return result


def _is_operand(words: tuple[Word, ...], index: int, declared: frozenset[str]) -> bool:
    if index >= len(words):
        return False
    word = words[index]
    is_item_type = words[index - 1].text == "array" and word.text in DECLARERS
    return word.kind in (NAME, NUMBER, STRING) or word.text in declared or is_item_type
