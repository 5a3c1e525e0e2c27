"""Expression trees and their constant values. A tree may be very deep, so nothing here recurses."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pentaglot_analyzers.base.integers import COMPARISONS, OPERATIONS, bounds, parse_integer, wrap
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, OPERATORS, PREFIXES, Word
from pentaglot_analyzers.languages.pongo.syntax.grammar import NAME, NUMBER, STRING
from pentaglot_analyzers.syntax.lexer import Token

BITS = 16
LOWEST, HIGHEST = bounds(BITS)
TRUE, FALSE = -1, 0

NEGATE, ABSOLUTE = "negate", "absolute"
ARITHMETIC = frozenset(("+", "-", "*", "/", "%", NEGATE, ABSOLUTE, "sizeof"))

_PREFIX_KINDS = {"-": NEGATE, "+": ABSOLUTE, "!": "!", "sizeof": "sizeof"}
WORD_VALUES = {"true": TRUE, "false": FALSE}
_FOLDS: dict[str, Callable[..., int | None]] = {
    **OPERATIONS,
    "@": lambda a, b: -(a >> b & 1) if 0 <= b < BITS else None,
    NEGATE: operator.neg,
    ABSOLUTE: abs,
    "!": operator.invert,
    "sizeof": lambda _: BITS,
}


class Expression(NamedTuple):
    """A node of an expression tree.

    `kind` is NUMBER, NAME, STRING, a keyword or an operator. A prompt is the operand of `input`.

    `exact` is a constant's value before it wraps. A minus sign before a number is part of that number.
    """

    kind: str
    token: Token
    start: int
    end: int
    operands: tuple[Expression, ...] = ()
    exact: int | None = None
    is_bracketed: bool = False

    @property
    def constant(self) -> int | None:
        return None if self.exact is None else wrap(self.exact, BITS)

    @property
    def overflows(self) -> bool:
        return self.exact is not None and not LOWEST <= self.exact <= HIGHEST

    def postorder(self) -> list[Expression]:
        """This and all inside it, in the order in which a run evaluates them."""
        found, pending = [], [self]
        while pending:
            found.append(part := pending.pop())
            pending += part.operands
        return found[::-1]


def is_octal(digits: str, dialect: str) -> bool:
    return dialect == B1 and len(digits) > 1 and digits[0] == "0" and digits[1] not in "xX"


def number_value(digits: str, dialect: str) -> int | None:
    """Before it wraps, with up to four hex digits as a bit pattern. None for octal with an 8 or a 9."""
    if digits[:2] in ("0x", "0X"):
        value = parse_integer(digits[2:], 16)
        return wrap(value, BITS) if value.bit_length() <= BITS else value
    if is_octal(digits, dialect):
        return None if "8" in digits or "9" in digits else parse_integer(digits, 8)
    return parse_integer(digits)


def fold(kind: str, values: Sequence[int | None]) -> int | None:
    """An operator's result before it wraps. None if an operand is unknown, or the operation fails."""
    if None in values or (kind in ("/", "%") and values[1] == 0):
        return None
    result = _FOLDS[kind](*values)
    return (TRUE if result else FALSE) if kind in COMPARISONS else result


def evaluate(
    root: Expression, value_of: Callable[[str], int | None], size_of: Callable[[str], int | None]
) -> int | None:
    """An expression's value, if what is known of its names decides it."""
    if root.exact is not None:
        return root.constant
    stack: list[int | None] = []
    for part in root.postorder():
        first = len(stack) - len(part.operands)
        if part.kind == NAME:
            value = value_of(part.token.text)
        elif part.kind == "sizeof" and part.operands[0].kind == NAME:
            value = size_of(part.operands[0].token.text)
        else:
            value = fold(part.kind, stack[first:]) if part.operands else part.exact
        stack[first:] = [None if value is None else wrap(value, BITS)]
    return stack[0]


def build(tokens: Sequence[Token], dialect: str) -> Expression:
    """The tree for tokens that the grammar has accepted, by the shunting-yard method."""
    done: list[Expression] = []
    waiting: list[tuple[Token, Word | None]] = []  # an open bracket has no word

    def reduce(precedence: int) -> None:
        while waiting and (word := waiting[-1][1]) is not None and word.precedence >= precedence:
            done.append(_applied(waiting.pop()[0], word, done))

    wants_operand = True
    for token in tokens:
        if token.text == "(":
            waiting.append((token, None))
        elif token.text == ")":
            reduce(0)
            done[-1] = done[-1]._replace(start=waiting.pop()[0].start, end=token.end, is_bracketed=True)
        elif wants_operand and token.kind != NAME and token.text in PREFIXES:
            waiting.append((token, PREFIXES[token.text]))
        elif wants_operand:
            done.append(_atom(token, dialect))
            wants_operand = False
        elif token.kind == STRING:
            done[-1] = done[-1]._replace(end=token.end, operands=(_atom(token, dialect),))
        else:
            reduce(OPERATORS[token.text].precedence)
            waiting.append((token, OPERATORS[token.text]))
            wants_operand = True
    reduce(0)
    return done[0]


def _atom(token: Token, dialect: str) -> Expression:
    kind = token.kind if token.kind in (NUMBER, NAME, STRING) else token.text
    exact = number_value(token.text, dialect) if kind == NUMBER else WORD_VALUES.get(token.text)
    return Expression(kind, token, token.start, token.end, (), exact)


def _applied(token: Token, word: Word, done: list[Expression]) -> Expression:
    last = done.pop()
    if word is OPERATORS.get(token.text):
        first = done.pop()
        exact = None if first.exact is None else fold(token.text, (first.constant, last.constant))
        return Expression(token.text, token, first.start, last.end, (first, last), exact)
    if token.text == "-" and last.kind == NUMBER and last.start == last.token.start:
        return last._replace(start=token.start, exact=fold(NEGATE, (last.exact,)))
    kind = _PREFIX_KINDS[token.text]
    return Expression(kind, token, token.start, last.end, (last,), fold(kind, (last.constant,)))
