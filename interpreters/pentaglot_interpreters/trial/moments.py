"""The variables that a line mentions, with their values at a moment of a run."""

from __future__ import annotations

from collections.abc import Collection

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, Occurrence, Role
from pentaglot_analyzers.text.source import Source, Span
from pentaglot_interpreters.inspection import Variable
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program
from pentaglot_interpreters.registry import inspector_of

_LONGEST_TEXT = 40


class Mentions:
    """The link from a program's lines, through the names on them, to the variables of a machine."""

    def __init__(self, analysis: Analysis, program: Program) -> None:
        self._inspector = inspector_of(program)
        self._lines: dict[tuple[Source, int], list[Occurrence]] = {}
        for use in analysis.occurrences:
            if use.symbol.kind in (Kind.VARIABLE, Kind.PARAMETER):
                self._lines.setdefault((use.span.source, use.span.line), []).append(use)

    def names(self, span: Span, roles: Collection[Role]) -> list[str]:
        uses = sorted(self._lines.get((span.source, span.line), ()), key=lambda use: use.span.column)
        return list(dict.fromkeys(use.symbol.name for use in uses if use.role in roles))

    def variables(self, names: list[str], machine: Machine) -> list[Variable]:
        """Those of the names that have a value."""
        known: dict[str, Variable] = {}
        for scope in self._inspector.scopes(machine, 0) if names else ():
            for variable in scope.variables:
                for name in (variable.name, *variable.aliases):
                    known.setdefault(name, variable)
        found = [known[name] for name in names if name in known]
        return [v for v in found if v.value is not None or v.items is not None]


def shown(variable: Variable) -> str:
    """A scalar's value, short and on one line."""
    return quoted(variable.text) if isinstance(variable.value, str) else variable.text


def quoted(text: str) -> str:
    escaped = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:_LONGEST_TEXT])
    return f'"{escaped}{"…" if len(text) > _LONGEST_TEXT else ""}"'
