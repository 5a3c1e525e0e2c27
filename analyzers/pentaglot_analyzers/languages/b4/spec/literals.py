"""Number literals, which are the same in statements, in assembly and in data."""

from __future__ import annotations

import re

from pentaglot_analyzers.base.integers import parse_integer

_NUMBER = re.compile(r"([-+]?)(?:0x([0-9A-Fa-f]+)|0b([01]+)|([0-9]+))").fullmatch
_BASES = {2: 16, 3: 2, 4: 10}
NUMBER_FORMS = "Write a whole number such as `42`, `0x2a` or `0b101010`."


def number_value(text: str) -> int | None:
    match = _NUMBER(text)
    if match is None or match.lastindex is None:
        return None
    return parse_integer(match[1] + match[match.lastindex], _BASES[match.lastindex])
