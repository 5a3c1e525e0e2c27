"""Phrases, which each start at a keyword or `;`, and the syntax error of one that does not parse."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.messages import listed, quote
from pentaglot_analyzers.diagnostics.common import TOO_DEEPLY_NESTED
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.values import BadLiteral, number_of, text_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import (
    DECLARERS,
    ITEM_TYPES,
    KEYWORDS,
    RESERVED,
    TAKE_OPERANDS,
)
from pentaglot_analyzers.languages.knl.syntax.grammar import (
    DIRECTIVE,
    KEYWORD,
    NAME,
    NUMBER,
    OPEN_STRING,
    STRING,
    Word,
    WordError,
    problem_in,
)
from pentaglot_analyzers.languages.knl.syntax.lines import BRACKETS
from pentaglot_analyzers.syntax.lexer import UNKNOWN

_OPERANDS = {NAME: "a name", NUMBER: "a number", STRING: "a text in quotes"}


def split(words: Sequence[Word]) -> list[list[Word]]:
    phrases: list[list[Word]] = []
    for index, word in enumerate(words):
        is_head = word.text == ";" or (word.kind == KEYWORD and not _belongs_to_previous(words, index))
        if is_head or not phrases:
            phrases.append([])
        phrases[-1].append(word)
    return phrases


def _belongs_to_previous(words: Sequence[Word], index: int) -> bool:
    """Whether a keyword is an array's type, or was meant as a name."""
    if index == 0:
        return False
    word, previous = words[index], words[index - 1]
    if previous.kind != KEYWORD:
        return False
    if previous.text == "array" and word.text in ITEM_TYPES:
        return True
    if previous.text not in TAKE_OPERANDS or previous.text == "print" or previous.row != word.row:
        return False
    return index + 1 == len(words) or words[index + 1].text in (";", "[") or previous.text in DECLARERS


def error_in_word(word: Word) -> WordError | None:
    if word.kind == NAME and word.text in KEYWORDS and not word.is_soft:
        message = f"{quote(word.text)} could be the keyword or your own name here. Rename yours."
        return WordError(word, message, rules.RESERVED_NAME)
    if word.kind == NAME and word.text in RESERVED and not word.is_soft:
        message = (
            f"{quote(word.text)} is reserved and does nothing yet. Use another name, or `if` and `goto`."
        )
        return WordError(word, message, rules.RESERVED_NAME)
    if word.kind == OPEN_STRING:
        return WordError(word, 'This text has no closing `"` on its line. Add one.')
    if word.kind in (UNKNOWN, DIRECTIVE):
        advice = "Put text between double quotes." if word.text == "'" else "Remove it, or put it in a text."
        return WordError(word, f"{quote(word.text)} means nothing here. {advice}")
    try:
        if word.kind == NUMBER:
            number_of(word.text)
        elif word.kind == STRING:
            text_of(word.text)
    except BadLiteral as bad:
        return WordError(word, bad.message, bad.rule)
    return None


def error_in(phrase: Sequence[Word]) -> WordError | None:
    if len(phrase) == 1 and phrase[0].text in (";", "then", "end"):
        return None
    if error := next(filter(None, map(error_in_word, phrase)), None):
        return error
    problem = problem_in(phrase)
    if problem is None:
        return None
    index = problem.token.start
    word = phrase[min(index, len(phrase) - 1)]
    if problem.too_deep:
        return WordError(word, TOO_DEEPLY_NESTED)
    if phrase[0].text in TAKE_OPERANDS - {"print"} and index <= 1 + (phrase[0].text == "array"):
        return _missing_operand(phrase, index, problem.expected)
    opener = _innermost_opener(phrase[:index])
    if opener is None:
        return WordError(word, f"This {quote(word.text)} closes nothing. Remove it, or open it first.")
    if index == len(phrase) or (opener.text == "[" and word.text == "}"):
        closer = "]" if opener.text == "[" else "}"
        return WordError(opener, f"This {quote(opener.text)} is not closed. Add `{closer}`.")
    return WordError(
        word, "A `{...}` list holds one or more numbers, or one or more texts, and nothing else."
    )


def _missing_operand(phrase: Sequence[Word], index: int, expected: frozenset[str]) -> WordError:
    keyword = KEYWORDS[phrase[0].text]
    word = phrase[min(index, len(phrase) - 1)]
    if index < len(phrase) and word.kind == KEYWORD and NAME in expected:
        message = f"{quote(word.text)} is a keyword, so it cannot be a name. Use another."
        return WordError(word, message, rules.RESERVED_NAME)
    wanted = listed([_OPERANDS.get(kind) or f"`{kind}`" for kind in sorted(expected)])
    message = f"{quote(phrase[index - 1].text)} needs {wanted} after it. Write it as `{keyword.form}`."
    if word.constant and index < len(phrase):
        message = f"{quote(word.constant)} is a constant for {quote(word.text)}, but {message}"
    return WordError(word, message)


def _innermost_opener(words: Sequence[Word]) -> Word | None:
    openers: list[Word] = []
    for word in words:
        if BRACKETS.get(word.text) == 1:
            openers.append(word)
        elif word.text in BRACKETS:
            openers.pop()
    return openers[-1] if openers else None
