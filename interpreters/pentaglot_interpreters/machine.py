"""The state of a run, and the error that ends one."""

from __future__ import annotations

from typing import Any

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule, Severity
from pentaglot_analyzers.text.source import Span


class Machine:
    """A run's whole state, apart from its devices.

    Slots hold plain data: None, bool, int, float, str, bytes, and lists, tuples and dicts of those.
    Between statements, no list is held twice.
    """

    __slots__ = ("position", "slots", "steps")

    def __init__(self, slots: list[Any], position: int = 0, steps: int = 0) -> None:
        self.slots = slots
        self.position = position
        self.steps = steps


class Fault(Exception):
    """A run-time error. The executor leaves the machine at the statement that raised it."""

    def __init__(self, rule: Rule, message: str) -> None:
        super().__init__(message)
        self.rule = rule
        self.message = message

    def at(self, span: Span) -> Diagnostic:
        return self.rule.at(span, self.message, Severity.ERROR)
