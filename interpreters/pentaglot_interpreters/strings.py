"""The limit on a program's strings."""

from __future__ import annotations

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.diagnostics import rules
from pentaglot_interpreters.machine import Fault


def within_limit(text: str) -> str:
    if len(text) > limits.STRING_LENGTH:
        message = f"This string would be longer than the limit of {limits.STRING_LENGTH:,} characters."
        raise Fault(rules.LIMIT_EXCEEDED, message)
    return text
