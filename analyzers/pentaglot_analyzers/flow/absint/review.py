"""Puts the abstract interpreter's verdict together with a language's quick checks."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.flow.absint.interpreter import interpret
from pentaglot_analyzers.flow.absint.program import Check, Defined, Step, subterms


def reviewed(quick: Sequence[Diagnostic], steps: Sequence[Step]) -> list[Diagnostic]:
    """The quick diagnostics, without the tentative ones that are disproved, and with the certain failures."""
    tentative = {found.span[:2] for found in quick if found.is_tentative}
    checks = [a for step in steps for a in step.actions if isinstance(a, Check) and a.span[:2] in tentative]
    asked = [(c.span, t.variable) for c in checks for t in subterms(c.condition) if isinstance(t, Defined)]
    failures, unproven = interpret(steps, {name for _, name in asked})
    # One mistake gets one message, and a run stops at the first error anyway.
    taken = {
        found.span[:2] for found in quick if found.severity <= Severity.WARNING and not found.is_tentative
    }
    has_error = any(found.severity is Severity.ERROR for found in quick)
    codes = {found.code for found in quick if not found.is_tentative}
    new = {found.span[:2]: found for found in reversed(failures) if found.span[:2] not in taken}
    new = {line: found for line, found in new.items() if not (has_error or (found.code in codes and taken))}
    settled = set(new)
    if unproven is not None:
        settled |= {span[:2] for span, _ in asked} - {
            span[:2] for span, name in asked if (span, name) in unproven
        }
    return [
        *(found for found in quick if not (found.is_tentative and found.span[:2] in settled)),
        *new.values(),
    ]
