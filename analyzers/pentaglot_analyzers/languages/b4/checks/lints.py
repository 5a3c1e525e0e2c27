"""The lints: warnings and hints, which do not keep a program from starting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.diagnostics.common import append_line, shadowing, unreachable_code, unused_variable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.errors import compile_diagnostics
from pentaglot_analyzers.languages.b4.checks.labels import label_warnings
from pentaglot_analyzers.languages.b4.semantics.ambiguity import ambiguities
from pentaglot_analyzers.languages.b4.semantics.declarations import Key
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import UNKNOWN
from pentaglot_analyzers.syntax.relocate import relocate_diagnostic, relocate_span
from pentaglot_analyzers.text.source import Span


def lints(model: Model, errors: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    source = model.source
    addressed: set[Key] = set().union(*[unit.addressed for _, unit in model.notable_units])
    for first, unit in model.notable_units:
        for found in unit.warnings:
            yield relocate_diagnostic(found, source, first)
        for found, array in unit.past_capacity:
            # Assembly can aim an array's header at a larger piece of memory.
            if array not in addressed:
                yield relocate_diagnostic(found, source, first)
        for clash in unit.clashes:
            if clash.hides and (hidden := model.definition(clash.other)):
                yield shadowing(relocate_span(clash.span, source, first), clash.other.name, hidden)
    yield from label_warnings(model)
    # After an error, what looks unreachable is usually the other half of the same mistake.
    if not errors:
        yield from ambiguities(model, compile_diagnostics)
        yield from _unreachable(model)
        yield from _main_never_called(model)
    yield from _unused(model, addressed, errors)


def slow_lints(model: Model) -> Iterator[Diagnostic]:
    from pentaglot_analyzers.languages.b4.checks.portability.lints import not_portable

    return not_portable(model)


def _main_never_called(model: Model) -> Iterator[Diagnostic]:
    if "main" not in model.source.text:
        return
    _, body = model.functions.get("main", (0, None))
    span = body and body.function and model.definition(body.function)
    if not span or any(unit.labels for _, unit in model.notable_units):
        return
    calls = (first + call.line for first, unit in reversed(model.units) for call in unit.calls)
    if all(map(model.function_at, calls)):
        message = "The program does nothing: `main` is never called. Call it on the last line."
        found = rules.MAIN_NEVER_CALLED.at(span, message)
        needs_arguments = body and not all(body.defaults)
        yield found if needs_arguments else found.fixed_by("Call `main`", append_line(model.source, "main()"))


def _unreachable(model: Model) -> Iterator[Diagnostic]:
    spans: list[Span] = []
    for first, unit in model.notable_units:
        for relative in unit.unreachable:
            span = relocate_span(relative, model.source, first)
            # A run of top-level statements may go on in the next chunk.
            between = range(spans[-1].end_line + 1, span.line) if spans and relative.line == 0 else None
            goes_on = between is not None and all(
                model.data_at(n) or not model.line(n).statement for n in between
            )
            spans.append(
                spans.pop().through(span) if goes_on and not model.function_at(spans[-1].line) else span
            )
    for span in spans:
        yield unreachable_code(span, "Move it")


def _unused(model: Model, addressed: set[Key], errors: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    candidates = [
        (first + at, mention, variable)
        for first, section in model.sections
        for at, mention, variable in section.unread
    ]
    unread = {variable.key for _, _, variable in candidates} - addressed
    if not unread:
        return
    unread.difference_update(*[section.reads for _, section in model.sections])
    misplaced = {use.span.text for _, unit in model.notable_units for use in unit.unresolved}
    misplaced.update(found.span.text.lstrip("~#") for found in errors if found.rule is rules.BAD_ASM)
    for first, (line, start, end, _, _), variable in candidates:
        if variable.key in unread and variable.type != UNKNOWN and variable.name not in misplaced:
            yield unused_variable(model.source.span(first + line, start, end), variable.name)
