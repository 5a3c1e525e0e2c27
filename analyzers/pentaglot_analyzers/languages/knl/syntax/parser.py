"""The parser, which turns a unit's words into steps."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.languages.knl.spec.vocabulary import DECLARERS, TAKE_OPERANDS
from pentaglot_analyzers.languages.knl.syntax import phrases
from pentaglot_analyzers.languages.knl.syntax.grammar import (
    KEYWORD,
    NAME,
    NUMBER,
    OPERATOR,
    STRING,
    Word,
    WordError,
)
from pentaglot_analyzers.languages.knl.syntax.lines import BRACKETS, Line
from pentaglot_analyzers.languages.knl.syntax.steps import BROKEN, DECLARE, DECLARE_SIZED, LIST, Step
from pentaglot_analyzers.languages.knl.syntax.summary import NameUses, events_of
from pentaglot_analyzers.syntax.chunks import starts_chunk

_STAND_ALONE = ("if", "then", "else", "end", "label")


class Unit:
    """A line, or the few lines that one item spans, parsed. Its positions are relative.

    Units are cached, so they are compared by identity.

    `jump_targets` maps each token that a jump may land on to the step that then runs, which may be past the
    last.
    """

    __slots__ = ("errors", "events", "jump_targets", "name_uses", "starts_chunk", "steps", "token_count")

    def __init__(self, key: Line | tuple[Line, ...]) -> None:
        if isinstance(key, Line):
            words = key.words
        else:
            words = tuple(word._replace(row=row) for row, line in enumerate(key) for word in line.words)
        parser = _Parser(phrases.split(words))
        self.steps = tuple(parser.steps)
        self.errors = tuple(parser.errors.values())
        self.jump_targets = parser.jump_targets
        self.token_count = parser.position
        self.events = events_of(self.steps)
        self.name_uses = NameUses(self.steps)
        self.starts_chunk = starts_chunk(" ".join([word.text for word in words]))


class _Parser:
    """The parser of one unit's phrases. `position` counts the tokens that it has passed."""

    def __init__(self, parts: Sequence[Sequence[Word]]) -> None:
        self.steps: list[Step] = []
        self.errors: dict[int, WordError] = {}
        self.jump_targets: dict[int, int] = {}
        self.position = 0
        self._starts_run = True
        self._row = 0
        own_then = -1
        for number, phrase in enumerate(parts):
            if phrase[0].text == "if":
                own_then = _own_then(parts, number)
            if error := phrases.error_in(phrase):
                # What follows a mistake on its line is usually more of the same.
                self.errors.setdefault(error.word.row, error)
                self._recover(phrase, number <= own_then)
            else:
                self._phrase(phrase, number <= own_then)

    def _phrase(self, phrase: Sequence[Word], is_framed_if: bool) -> None:
        """`is_framed_if` holds from an `if` to its own `then`."""
        head = phrase[0]
        if head.kind != KEYWORD and head.text != ";":
            self._terms(phrase)
            return
        if head.text == "if" or not (is_framed_if or head.text == "else"):
            self._begin_item(head)
        self.position += 1
        if head.text == "if":
            self._terms(phrase[1:], nested=True)
            self._add(Step("if", head, head, value=is_framed_if))
            self._starts_run = not is_framed_if
            return
        length = 1
        if head.text in TAKE_OPERANDS:
            length = self._with_operand(phrase)
        elif head.text != ";":
            self._add(Step(head.text, head, head, value=is_framed_if))
        if head.text in (*_STAND_ALONE, "goto") or (head.text == ";" and not is_framed_if):
            self._starts_run = True
        self._terms(phrase[length:])

    def _with_operand(self, phrase: Sequence[Word]) -> int:
        """Gives the number of words taken."""
        head = phrase[0]
        if len(phrase) == 1 or phrase[1].kind not in (NAME, NUMBER, STRING, KEYWORD):
            self._add(Step("print", head, head))
            return 1
        length = 3 if head.text == "array" else 2
        operand = phrase[length - 1]
        self.position += length - 1
        self._row = operand.row
        if head.text not in DECLARERS:
            self._add(Step(head.text, head, operand, operand, self.position - 1))
            return length
        kind = " ".join(word.text for word in phrase[: length - 1])
        if head.text != "array" or len(phrase) == length or phrase[length].text != "[":
            self._add(Step(DECLARE, head, operand, operand, kind))
            return length
        closer = _closer(phrase, length)
        self.position += 2
        self._terms(phrase[length + 1 : closer], nested=True)
        self._add(Step(DECLARE_SIZED, head, phrase[closer], operand, kind))
        return closer + 1

    def _terms(self, words: Sequence[Word], nested: bool = False) -> None:
        depth = int(nested)
        index = 0
        while index < len(words):
            word = words[index]
            if not depth:
                self._begin_item(word)
            if word.text == "{":
                closer = _closer(words, index)
                self._add(Step(LIST, word, words[closer], value=tuple(words[index + 1 : closer])))
                index = closer
            elif word.kind in (NAME, NUMBER, STRING):
                self._add(Step(word.kind, word, word, word))
            else:
                follows_name = word.text == "$" and index and words[index - 1].kind == NAME
                self._add(Step(word.text, word, word, words[index - 1] if follows_name else None))
                depth += 0 if word.kind == OPERATOR else BRACKETS[word.text]
            self.position += 1
            index += 1

    def _recover(self, phrase: Sequence[Word], is_framed_if: bool) -> None:
        """Keeps the block keyword or the declaration of a broken phrase, so that no second error follows."""
        head = phrase[0]
        self._starts_run = True
        steps = [Step(BROKEN, phrase[head.text == ";"], phrase[-1], value=tuple(phrase))]
        declared = next((word for word in phrase[1:3] if word.kind == NAME), None)
        if head.text in ("if", "then", "else", "end"):
            steps.insert(head.text == "if", Step(head.text, head, head, value=is_framed_if))
        elif declared and head.text == "label":
            steps.insert(0, Step("label", head, declared, declared))
        elif declared and head.text in DECLARERS:
            kind = " ".join(word.text for word in phrase[:2] if word.kind == KEYWORD)
            steps.insert(0, Step(DECLARE, head, declared, declared, kind))
        for step in steps:
            self._add(step)
        self._starts_run = True
        self.position += len(phrase)

    def _begin_item(self, word: Word) -> None:
        self.jump_targets[self.position] = len(self.steps)
        if word.row != self._row or word.text in _STAND_ALONE:
            self._starts_run = True
        self._row = word.row

    def _add(self, step: Step) -> None:
        self.steps.append(step._replace(starts_run=True) if self._starts_run else step)
        self._starts_run = False


def _own_then(parts: Sequence[Sequence[Word]], condition: int) -> int:
    """The number of the phrase with an `if`'s own `then`, or -1."""
    for number in range(condition + 1, len(parts)):
        if parts[number][0].text == "then":
            return number
        if parts[number][0].text != ";" or len(parts[number]) > 1:
            break
    return -1


def _closer(words: Sequence[Word], opener: int) -> int:
    depth, index = 1, opener
    while depth:
        index += 1
        depth += BRACKETS.get(words[index].text, 0)
    return index
