"""What literals and operators give. Constant folding and the interpreter share this."""

from __future__ import annotations

import re

from pentaglot_analyzers.base.integers import OPERATIONS, parse_integer, wrap
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Rule
from pentaglot_analyzers.languages.knl.spec import rules

_ESCAPES = dict(zip("nrtbae\\\"'", "\n\r\t\b\a\x1b\\\"'", strict=True))
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_BINARY = {**OPERATIONS, "=": OPERATIONS["=="]}


class BadLiteral(Exception):
    def __init__(self, message: str, rule: Rule = rules.SYNTAX_ERROR) -> None:
        super().__init__(message)
        self.message = message
        self.rule = rule


def number_of(text: str) -> int:
    digits = text.replace("_", "")
    if "." in digits:
        raise BadLiteral("KNL has only whole numbers. Leave the fraction out, or count in a smaller unit.")
    if digits[:2] in ("0x", "0X"):
        if len(digits) == 2:
            raise BadLiteral("Hexadecimal digits are missing after `0x`.")
        value, bits = parse_integer(digits[2:], 16), 64
    elif digits.startswith("0"):
        if "8" in digits or "9" in digits:
            raise BadLiteral("A leading zero makes a number octal, which has no 8 or 9. Remove the zero.")
        value, bits = parse_integer(digits, 8), 63
    else:
        value, bits = parse_integer(digits), 63
    if value >> bits:
        message = "This number does not fit in a signed 64-bit cell. Use a smaller one."
        raise BadLiteral(message, rules.OVERFLOW)
    return wrap(value, 64)


def text_of(literal: str) -> str:
    """The text of a string literal that has both its quotes."""
    return _ESCAPE.sub(_unescaped, literal[1:-1])


def _unescaped(escape: re.Match[str]) -> str:
    if escape[1] not in _ESCAPES:
        raise BadLiteral(f"{quote(escape[0])} is not an escape. For a backslash, write two.")
    return _ESCAPES[escape[1]]


def computed(symbol: str, top: int, lower: int = 0) -> int | None:
    """An arithmetic operator's result, or None for a division by zero."""
    if symbol in "!~":
        return int(not top) if symbol == "!" else ~top
    if symbol in "/%" and not lower:
        return None
    return wrap(_BINARY[symbol](top, lower), 64)
