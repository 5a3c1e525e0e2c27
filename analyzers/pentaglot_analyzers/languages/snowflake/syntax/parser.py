"""Snowflake's parser, which turns one line into an instruction with positions relative to the line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import Enum, auto
from math import isinf
from typing import NamedTuple

from pentaglot_analyzers.base.integers import parse_integer
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import (
    DEVICES,
    OPERATIONS,
    Operation,
    Parameter,
    Use,
)
from pentaglot_analyzers.languages.snowflake.spec.types import ARRAY, AT_EOF, INPUT, INT, NONE, TYPE_OF, TYPES
from pentaglot_analyzers.languages.snowflake.spec.values import DECIMAL, LITERALS, NOT_FINITE, WHOLE, Scalar
from pentaglot_analyzers.languages.snowflake.syntax.grammar import parse
from pentaglot_analyzers.syntax.chunks import starts_chunk
from pentaglot_analyzers.syntax.lexer import Token

ABSENT = -1
NUMERAL = re.compile(r"\+?[0-9]+")
_FIXED_RESULTS = {op.TYPE_CODE: INT, op.DELETE: NONE, op.LENGTH: INT, op.NEW_ARRAY: ARRAY}


class Flaw(Enum):
    """What is wrong with a line, taken on its own."""

    # The line is dropped.
    UNKNOWN_OPCODE = auto()
    MISSING_PARAMETER = auto()
    INVALID_PARAMETER = auto()
    # The instruction is kept, but a run ignores it.
    NO_NUMBER = auto()
    UNKNOWN_DEVICE = auto()
    WRONG_DIRECTION = auto()
    UNKNOWN_TYPE = auto()
    # The instruction runs, though not as it reads.
    CUT_LITERAL = auto()
    OVERFLOW = auto()
    EXTRA_TEXT = auto()


class Argument(NamedTuple):
    """One argument as written. `number` is ABSENT for a literal, and for a word that is not a number."""

    parameter: Parameter
    token: Token
    number: int

    @property
    def use(self) -> Use:
        return self.parameter.use


class Line(NamedTuple):
    """A parsed line.

    `opcode` is ABSENT unless the line holds an instruction that is kept; all after it is then filled in.

    `a` and `b` are its banks, `number` its label, device or type, and `value` what its literal stands for.
    `stores` is the kind that it always leaves in `a`, if there is one.
    """

    head: Token | None
    words: Sequence[Token]
    comment: Token | None
    operation: Operation | None = None
    arguments: Sequence[Argument] = ()
    flaw: Flaw | None = None
    runs_on: bool = False
    starts_chunk: bool = False
    opcode: int = ABSENT
    a: int = ABSENT
    b: int = ABSENT
    number: int = ABSENT
    value: Scalar | None = None
    is_ignored: bool = False
    stores: int = 0
    reads: tuple[int, ...] = ()
    writes: tuple[int, ...] = ()

    @property
    def is_dropped(self) -> bool:
        return self.head is not None and self.opcode == ABSENT

    @property
    def end(self) -> int:
        """Where the code stops, and only blanks and the comment are left."""
        return self.words[-1].end if self.words else self.head.end if self.head else 0

    @property
    def literal(self) -> Token | None:
        last = self.arguments[-1] if self.arguments else None
        return last.token if last and last.use in op.LITERAL_USES else None

    @property
    def extra(self) -> Token | None:
        """The text after the last parameter."""
        left = self.words[len(self.arguments) :]
        return joined(left) if left and self.literal is None else None

    @property
    def banks(self) -> list[Argument]:
        return [argument for argument in self.arguments if argument.use in op.BANKS]


def joined(words: Sequence[Token]) -> Token:
    """Neighbouring words as one token, with the blanks between them."""
    first, *others = words
    return first._replace(text=first.text + "".join(word.prefix + word.text for word in others))


def parse_line(text: str) -> Line:
    *tokens, _ = parse(text).tree.tokens()
    comment = tokens.pop() if tokens and tokens[-1].kind == "COMMENT" else None
    if not tokens:
        return Line(None, (), comment)
    head, *words = tokens
    runs_on = bool(words) and not words[0].prefix
    operation = OPERATIONS.get(int(head.text)) if head.kind == "OPCODE" else None
    if operation is None:
        return Line(head, words, comment, flaw=Flaw.UNKNOWN_OPCODE, runs_on=runs_on)
    arguments = arguments_of(operation.parameters, words)
    flaw = _reason_to_drop(operation, arguments)
    line = Line(head, words, comment, operation, arguments, flaw, runs_on, starts_chunk(text))
    return line if line.flaw else _resolved(line, operation.code)


def arguments_of(parameters: Sequence[Parameter], words: Sequence[Token]) -> list[Argument]:
    arguments = []
    for nth, (parameter, word) in enumerate(zip(parameters, words, strict=False)):
        if parameter.use in op.LITERAL_USES:
            arguments.append(Argument(parameter, joined(words[nth:]), ABSENT))
        else:
            number = parse_integer(word.text) if NUMERAL.fullmatch(word.text) else ABSENT
            arguments.append(Argument(parameter, word, number))
    return arguments


def unreadable(arguments: Sequence[Argument]) -> list[Argument]:
    return [a for a in arguments if a.number == ABSENT and a.use not in op.LITERAL_USES]


def _reason_to_drop(operation: Operation, arguments: Sequence[Argument]) -> Flaw | None:
    if unreadable(arguments):
        return Flaw.INVALID_PARAMETER
    missing = operation.parameters[len(arguments) :]
    return Flaw.MISSING_PARAMETER if missing and missing[0].use is not Use.OPTIONAL else None


def _resolved(line: Line, opcode: int) -> Line:
    banks, literal = line.banks, line.literal
    a, b, *_ = *(bank.number for bank in banks), ABSENT, ABSENT
    number = line.arguments[0].number if line.arguments and line.arguments[0].use not in op.BANKS else ABSENT
    value = LITERALS.get(opcode, str)(literal.text) if literal else None
    ignored = _reason_to_ignore(opcode, number, value)
    surprise = _literal_flaw(opcode, literal.text, value) if literal else line.extra and Flaw.EXTRA_TEXT
    return Line(
        *line[:5],
        flaw=ignored or surprise,
        runs_on=line.runs_on,
        starts_chunk=line.starts_chunk,
        opcode=opcode,
        a=a,
        b=b,
        number=number,
        value=value,
        is_ignored=ignored is not None,
        stores=0 if ignored else _stored_kind(opcode, number, value),
        reads=tuple(bank.number for bank in banks if bank.use in op.READS),
        writes=() if ignored else tuple(bank.number for bank in banks if bank.use in op.WRITES),
    )


def _reason_to_ignore(opcode: int, number: int, value: Scalar | None) -> Flaw | None:
    if opcode in (op.SEND, op.RECEIVE):
        if number not in DEVICES:
            return Flaw.UNKNOWN_DEVICE
        return None if op.transfer_name(opcode, DEVICES[number]) else Flaw.WRONG_DIRECTION
    if opcode == op.CONVERT and number not in TYPES:
        return Flaw.UNKNOWN_TYPE
    return Flaw.NO_NUMBER if opcode in LITERALS and value is None else None


def _literal_flaw(opcode: int, text: str, value: Scalar | None) -> Flaw | None:
    if opcode not in LITERALS or isinstance(value, str) or NOT_FINITE.fullmatch(text):
        return None
    if not (WHOLE if type(value) is int else DECIMAL).fullmatch(text):
        return Flaw.CUT_LITERAL
    if isinstance(value, float):
        return Flaw.OVERFLOW if isinf(value) else None
    return Flaw.OVERFLOW if type(value) is int and value != parse_integer(text) else None


def _stored_kind(opcode: int, number: int, value: Scalar | None) -> int:
    if opcode in LITERALS:
        return TYPE_OF[type(value)].kind
    if opcode == op.RECEIVE:
        return INPUT | AT_EOF if number == op.IN else INT
    return TYPES[number].kind if opcode == op.CONVERT else _FIXED_RESULTS.get(opcode, 0)
