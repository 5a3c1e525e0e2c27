"""Snowflake's one compile error, an empty program, and its load warnings, which are for dropped lines."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import rules


def compile_diagnostics(model: Model) -> Iterator[Diagnostic]:
    if not model.instructions:
        message = "This program has no instructions. Add one, such as `14 01 Hello` and then `03 00 01`."
        yield rules.EMPTY_PROGRAM.at(model.source.line_span(0), message)
    if dropped := [number for number in model.flawed_lines if model.lines[number].is_dropped]:
        from pentaglot_analyzers.languages.snowflake.checks.syntax_errors import dropped_lines

        yield from dropped_lines(model, dropped)
