"""Expressions as trees. They are short and must be whole, so a precedence climber reads them."""

from __future__ import annotations

import re
from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.integers import COMPARISONS
from pentaglot_analyzers.base.messages import quote
from pentaglot_interpreters.inspection import Scalar

LONGEST_TEXT = 1000
DEEPEST = 40
NAME = re.compile(r"@\w+|[^\W\d]\w*")

_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<number>\d+(?:\.\d+)?[eE][-+]?\d+|\d+\.\d+|\d\w*)
      | (?P<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')
      | (?P<quoted>`(?:[^`]|``)+`)
      | (?P<word>{NAME.pattern})
      | (?P<sign><<|>>|<=|>=|==|!=|&&|\|\||\S)
    )""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|.)", re.DOTALL)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "0": "\0"}
_WORD_SIGNS = {"and": "&&", "or": "||"}
_TRUTHS = {"true": True, "false": False}
KEYWORDS = (*_TRUTHS, *_WORD_SIGNS, "not")


_LEVELS = (("||",), ("&&",), COMPARISONS, ("|",), ("^",), ("&",), ("<<", ">>"), ("+", "-"), ("*", "/", "%"))
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs}


class Literal(NamedTuple):
    value: Scalar


class Name(NamedTuple):
    name: str


class Index(NamedTuple):
    container: Node
    at: Node


class Member(NamedTuple):
    container: Node
    name: str


class Length(NamedTuple):
    container: Node


class Unary(NamedTuple):
    sign: str
    operand: Node


class Binary(NamedTuple):
    sign: str
    left: Node
    right: Node


Node: TypeAlias = Literal | Name | Index | Member | Length | Unary | Binary


class _Token(NamedTuple):
    kind: str
    text: str


_END = _Token("end", "")
_TOO_DEEP = f"An expression may nest at most {DEEPEST} operations deep."


def parse(text: str) -> Node:
    """Raises RequestError."""
    if len(text) > LONGEST_TEXT:
        raise RequestError(f"An expression may have at most {LONGEST_TEXT:,} characters.")
    node = _Parser(text).whole()
    if depth(node) > DEEPEST:
        raise RequestError(_TOO_DEEP)
    return node


def depth(node: Node) -> int:
    level: list[tuple[object, ...]] = [node]
    count = 0
    while level:
        level = [field for parent in level for field in parent if isinstance(field, tuple)]
        count += 1
    return count


def quote_name(name: str) -> str:
    """How a variable's or a member's name is written in an expression."""
    return name if NAME.fullmatch(name) and name not in KEYWORDS else f"`{name.replace('`', '``')}`"


class _Parser:
    def __init__(self, text: str) -> None:
        tokens = [_Token(str(found.lastgroup), found.group().lstrip()) for found in _TOKEN.finditer(text)]
        self._waiting = [_END, *reversed(tokens)]
        self._nesting = 0

    def whole(self) -> Node:
        node = self._binary(0)
        if (token := self._waiting.pop()) is not _END:
            raise _unexpected(token, "an operator")
        return node

    def _take(self, sign: str) -> bool:
        if is_next := self._waiting[-1].text == sign:
            self._waiting.pop()
        return is_next

    def _closed_by(self, sign: str) -> Node:
        node = self._binary(0)
        if not self._take(sign):
            raise _unexpected(self._waiting[-1], quote(sign))
        return node

    def _next_sign(self) -> str:
        text = self._waiting[-1].text
        return _WORD_SIGNS.get(text, text)

    def _binary(self, lowest: int) -> Node:
        node = self._unary()
        while (level := _PRECEDENCE.get(sign := self._next_sign(), -1)) >= lowest:
            self._waiting.pop()
            node = Binary(sign, node, self._binary(level + 1))
            if sign in COMPARISONS and self._next_sign() in COMPARISONS:
                raise RequestError("Comparisons do not chain. Join them with `&&`, as in `0 < x && x < 9`.")
        return node

    def _unary(self) -> Node:
        self._nesting += 1
        if self._nesting > DEEPEST:
            raise RequestError(_TOO_DEEP)
        node: Node
        if self._take("not"):
            node = Unary("!", self._binary(_PRECEDENCE["=="]))
        elif self._waiting[-1].text in ("-", "!", "~"):
            node = Unary(self._waiting.pop().text, self._unary())
        else:
            node = self._selections(self._atom())
        self._nesting -= 1
        return node

    def _selections(self, node: Node) -> Node:
        while True:
            if self._take("["):
                node = Index(node, self._closed_by("]"))
            elif self._take("."):
                node = Member(node, _name(self._waiting.pop(), "a member's name"))
            else:
                return node

    def _atom(self) -> Node:
        token = self._waiting.pop()
        if token.kind == "number":
            return Literal(_number(token.text))
        if token.kind == "string":
            return Literal(_ESCAPE.sub(_unescaped, token.text[1:-1]))
        if token.text in _TRUTHS:
            return Literal(_TRUTHS[token.text])
        if token.text == "(":
            return self._closed_by(")")
        if token.text == "len" and self._take("("):
            return Length(self._closed_by(")"))
        return Name(_name(token, "a value"))


def _name(token: _Token, expected: str) -> str:
    if token.kind == "quoted":
        return token.text[1:-1].replace("``", "`")
    if token.kind == "word" and token.text not in KEYWORDS:
        return token.text
    raise _unexpected(token, expected)


def _number(text: str) -> int | float:
    base = {"0x": 16, "0b": 2}.get(text[:2].lower(), 10)
    try:
        return float(text) if base == 10 and set(text) & set(".eE") else int(text, base)
    except ValueError:
        raise RequestError(f"{quote(text)} is not a number. Put an unusual name between backticks.") from None


def _unescaped(found: re.Match[str]) -> str:
    escape = found.group(1)
    return chr(int(escape[1:], 16)) if len(escape) > 1 else _ESCAPES.get(escape, escape)


def _unexpected(token: _Token, expected: str) -> RequestError:
    if token is _END:
        return RequestError(f"The expression ends where {expected} should follow.")
    if token.text in "\"'`":
        return RequestError(f"The quote {token.text} is never closed.")
    if token.text == "=":
        return RequestError("An expression changes nothing. To compare, write `==`.")
    return RequestError(f"Expected {expected}, but found {quote(token.text)}.")
