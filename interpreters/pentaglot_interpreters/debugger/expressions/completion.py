"""What may be typed next in an expression."""

from __future__ import annotations

import re
from typing import NamedTuple

from pentaglot_analyzers.api.types import Kind, RequestError
from pentaglot_interpreters.debugger.expressions.evaluation import Evaluator
from pentaglot_interpreters.debugger.expressions.syntax import KEYWORDS, LONGEST_TEXT, quote_name

_BEGUN_WORD = re.compile(r"@?\w*$")
_CONTAINER = re.compile(r"(?:[\w@.]|`[^`]*`|\[[^\[\]]*\])+(?=\.$)")


class Suggestion(NamedTuple):
    text: str
    kind: Kind
    detail: str = ""


def complete(before_cursor: str, evaluator: Evaluator) -> tuple[int, list[Suggestion]]:
    """Where the word that is being typed starts, and what could replace it."""
    if len(before_cursor) > LONGEST_TEXT:
        return len(before_cursor), []
    if before_cursor.count("`") % 2:
        start = before_cursor.rindex("`")
    else:
        start = next(_BEGUN_WORD.finditer(before_cursor)).start()
    begun = before_cursor[start:].removeprefix("`").lower()
    offered = _candidates(before_cursor[:start], evaluator)
    return start, [one for one in offered if one.text.removeprefix("`").lower().startswith(begun)]


def _candidates(before_word: str, evaluator: Evaluator) -> list[Suggestion]:
    if not before_word.endswith("."):
        return [
            *(Suggestion(quote_name(name), Kind.VARIABLE, v.type) for name, v in evaluator.variables.items()),
            Suggestion("len", Kind.FUNCTION),
            *(Suggestion(word, Kind.KEYWORD) for word in KEYWORDS),
        ]
    container = _CONTAINER.search(before_word)
    try:
        members = evaluator.evaluate(container.group()).members if container else ()
    except RequestError:
        return []
    return [Suggestion(quote_name(member.name), Kind.MEMBER, member.type) for member in members]
