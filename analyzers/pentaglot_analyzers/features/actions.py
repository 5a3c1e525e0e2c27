"""The edits that an editor offers beyond a diagnostic's own fixes."""

from __future__ import annotations

from collections.abc import Mapping

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import IGNORE_MARKER, Diagnostic, Fix, Severity
from pentaglot_analyzers.diagnostics.rules import TOO_MANY_DIAGNOSTICS
from pentaglot_analyzers.features.fixing import apply_safe_fixes
from pentaglot_analyzers.text.source import Edit, Source, Span


def silencing_fix(analysis: Analysis, diagnostic: Diagnostic) -> Fix | None:
    """Puts a silencing comment above the line. `analysis` is of the file that the diagnostic is in."""
    source, line = analysis.source, diagnostic.span.line
    if diagnostic.rule is TOO_MANY_DIAGNOSTICS or _continues_a_string(analysis, line):
        return None
    opening = f"{analysis.language.comment} {IGNORE_MARKER} "
    above = source.line_span(line - 1) if line else None
    if above and above.text.startswith(opening):
        # A second comment would come between the first one and its line.
        column = above.column + len(opening)
        edit = Edit(source.span(above.line, column, column), f"{diagnostic.code}, ")
    else:
        indent = source.lines[line][: source.line_span(line).column]
        edit = Edit(source.span(line, 0, 0), f"{indent}{opening}{diagnostic.code}\n")
    return Fix(f"Silence {quote(diagnostic.code)} here", (edit,))


def _continues_a_string(analysis: Analysis, line: int) -> bool:
    """Whether a line put above this one might land inside a string."""
    first = analysis.semantic_tokens(range(line, line + 1))[:1]
    last_above = analysis.semantic_tokens(range(max(line - 1, 0), line))[-1:]
    return [token.kind for token in (*last_above, *first)] == [Kind.STRING] * 2 and first[0].span.column == 0


def safe_fix_edits(analysis: Analysis, severities: Mapping[str, Severity | None]) -> list[Edit]:
    """All that `check --fix` would do to the file. Raises RequestError as that does."""
    fixed, _ = apply_safe_fixes(analysis, severities)
    return _differences(analysis.source, fixed.source.lines)


def _differences(source: Source, new: list[str]) -> list[Edit]:
    old = source.lines
    if len(old) == len(new):
        changed = (line for line in range(len(old)) if old[line] != new[line])
        return [Edit(source.span(line, 0, len(old[line])), new[line]) for line in changed]
    # Both sides keep at least one line, so the edit never has to add or drop the text's last ending.
    spare = min(len(old), len(new)) - 1
    head = next((count for count in range(spare) if old[count] != new[count]), spare)
    tail = next((count for count in range(spare - head) if old[~count] != new[~count]), spare - head)
    span = Span(source, head, 0, len(old) - tail - 1, len(old[~tail]))
    return [Edit(span, "\n".join(new[head : len(new) - tail]))]
