"""Applies the fixes that need no consent."""

from __future__ import annotations

from collections.abc import Mapping

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.features.equivalence import verify_fixes
from pentaglot_analyzers.features.report import wanted
from pentaglot_analyzers.text.source import Edit, apply_edits

_MOST_ROUNDS = 100


def apply_safe_fixes(
    analysis: Analysis, severities: Mapping[str, Severity | None] | None = None
) -> tuple[Analysis, int]:
    """The analysis of the mended text, and how many fixes it took. Included files are left alone.

    Raises RequestError if the fixes would do harm. Its message reads on from "left FILE alone: ".
    """
    applied = 0
    for _ in range(_MOST_ROUNDS):
        edits: list[Edit] = []
        # One fix a line in each round, so that no two overlap or depend on each other.
        taken_lines: set[int] = set()
        for diagnostic in wanted(analysis, severities, analysis.diagnostics):
            fix = next((fix for fix in diagnostic.fixes if fix.safe), None)
            if (
                fix is None
                or not diagnostic.rule.has_safe_fix
                or any(edit.span.source is not analysis.source for edit in fix.edits)
            ):
                continue
            lines = {line for edit in fix.edits for line in range(edit.span.line, edit.span.end_line + 1)}
            if taken_lines.isdisjoint(lines):
                taken_lines |= lines
                edits += fix.edits
                applied += 1
        if not edits:
            break
        fixed = analysis.revised(apply_edits(analysis.source, edits))
        verify_fixes(analysis, fixed, edits)
        analysis = fixed
    return analysis, applied
