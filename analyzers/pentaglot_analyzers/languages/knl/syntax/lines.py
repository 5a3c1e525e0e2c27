"""The line lexer: a line's words, comments and directives, and whether its last item goes on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.languages.knl.spec.vocabulary import DIRECTIVES, ITEM_TYPES, KEYWORDS, TAKE_OPERANDS
from pentaglot_analyzers.languages.knl.syntax import soft_keywords
from pentaglot_analyzers.languages.knl.syntax.grammar import (
    COMMENT,
    DIRECTIVE,
    KEYWORD,
    LEXER,
    NAME,
    NUMBER,
    OPEN_COMMENT,
    STRING,
    Word,
)

Replacement: TypeAlias = tuple[tuple[str, str], ...]
"""The kind and text of each word that a constant stands for."""

BRACKETS = {"[": 1, "{": 1, "]": -1, "}": -1}


class Directive(NamedTuple):
    """A `#` word and the rest of its line."""

    head: Word
    arguments: tuple[Word, ...]


class After(Enum):
    """What a line ends in."""

    KEYWORD = auto()  # one that takes an operand
    NAME = auto()
    CONDITION = auto()
    CLOSED_CONDITION = auto()  # `if c;`, which `then` may still follow
    OTHER = auto()


class Tail(NamedTuple):
    """The unfinished item at the end of a line, which the next line may continue."""

    after: After
    open_brackets: int

    def is_continued_by(self, words: Sequence[Word]) -> bool:
        first = words[0]
        if self.after in (After.CONDITION, After.CLOSED_CONDITION):
            if next((word.text for word in words if word.text != ";"), "then") == "then":
                return True
            return self.after is After.CONDITION and first.kind != KEYWORD
        if self.after is After.KEYWORD:
            return first.kind in (NAME, NUMBER, STRING) or first.text in ITEM_TYPES
        if self.open_brackets:
            return first.kind != KEYWORD and first.text != ";"
        return first.text in ("$", "[")


def tail_after(words: Iterable[Word], tail: Tail | None = None) -> Tail | None:
    """None when nothing that follows can belong to the last item."""
    after, depth = tail or (After.OTHER, 0)
    for word in words:
        if word.kind == KEYWORD:
            takes_operand = After.KEYWORD if word.text in TAKE_OPERANDS else After.OTHER
            after, depth = After.CONDITION if word.text == "if" else takes_operand, 0
        elif word.text == ";":
            is_condition = after in (After.CONDITION, After.CLOSED_CONDITION)
            after, depth = After.CLOSED_CONDITION if is_condition else After.OTHER, 0
        else:
            depth = max(depth + BRACKETS.get(word.text, 0), 0)
            if after is not After.CONDITION:
                after = After.NAME if word.kind == NAME else After.OTHER
    return Tail(after, depth) if depth or after is not After.OTHER else None


class Line:
    """One lexed line.

    Lines are cached, so they are compared by identity. `words` leaves out comments and directives.
    """

    __slots__ = ("comments", "directives", "ends_in_comment", "names", "soft_keywords", "tail", "words")

    def __init__(
        self, words: Sequence[Word], comments: Sequence[Word] = (), directives: Sequence[Directive] = ()
    ) -> None:
        self.words = tuple(words)
        self.comments = tuple(comments)
        self.directives = tuple(directives)
        self.names = tuple({word.text: None for word in words if word.kind == NAME})
        self.soft_keywords = soft_keywords.declarations(self.words)
        self.tail = tail_after(words)
        self.ends_in_comment = bool(comments) and comments[-1].kind == OPEN_COMMENT

    def code_words(self) -> list[Word]:
        """Its words and those of its directives, in text order."""
        in_directives = [word for head, arguments in self.directives for word in (head, *arguments)]
        return sorted((*self.words, *in_directives), key=lambda word: word.start)


def parse_line(key: str | tuple[str]) -> Line:
    """The key is the line's text, in a tuple if the line starts inside a comment."""
    text = key if isinstance(key, str) else key[0]
    comments: list[Word] = []
    start = 0
    if not isinstance(key, str):
        inside, closer, _ = text.partition("*/")
        start = len(inside + closer)
        comments.append(Word(COMMENT if closer else OPEN_COMMENT, text[:start], 0, start))
    words: list[Word] = []
    directives: list[tuple[Word, list[Word]]] = []
    taker = words
    for token in LEXER.tokens(text, start)[:-1]:
        word = Word(KEYWORD if token.text in KEYWORDS else token.kind, token.text, token.start, token.end)
        if word.kind in (COMMENT, OPEN_COMMENT):
            comments.append(word)
        elif word.kind == DIRECTIVE and taker is words:
            directives.append((word, []))
            if word.text not in DIRECTIVES or DIRECTIVES[word.text].parameters:
                taker = directives[-1][1]
        else:
            taker.append(word)
    return Line(words, comments, [Directive(head, tuple(arguments)) for head, arguments in directives])


def soften(key: tuple[Line, frozenset[str]]) -> Line:
    """A line of a program that declares these soft keywords as names."""
    line, declared = key
    return Line(soft_keywords.as_names(line.words, declared), line.comments, line.directives)


def expand(key: tuple[Line, tuple[Replacement | None, ...]]) -> Line:
    """A line with constants put in. There is one replacement, or None, for each of its names."""
    line, replacements = key
    by_name = dict(zip(line.names, replacements, strict=True))
    words: list[Word] = []
    for word in line.words:
        if replacement := by_name.get(word.text):
            words += [Word(kind, text, word.start, word.end, 0, word.text) for kind, text in replacement]
        else:
            words.append(word)
    return Line(words, line.comments, line.directives)
