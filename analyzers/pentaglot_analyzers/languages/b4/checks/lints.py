"""The lints: warnings and hints, which do not keep a program from starting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.diagnostics.common import append_line, shadowing, unreachable_code, unused_variable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.errors import compile_diagnostics
from pentaglot_analyzers.languages.b4.checks.labels import label_warnings
from pentaglot_analyzers.languages.b4.semantics.ambiguity import ambiguities
from pentaglot_analyzers.languages.b4.semantics.declarations import Key, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import UNKNOWN
from pentaglot_analyzers.syntax.relocate import relocate_diagnostic, relocate_span
from pentaglot_analyzers.text.source import Span


def lints(model: Model, errors: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    source = model.source
    addressed: set[Key] = set().union(*[unit.addressed for _, unit in model.units])
    for first, unit in model.units:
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
    _, body = model.functions.get("main", (0, None))
    span = body and body.function and model.definition(body.function)
    if not span or any(unit.labels for _, unit in model.units):
        return
    calls = model.calls(range(len(model.source.lines)))
    if all(model.function_at(call.line) for call in calls):
        message = "The program does nothing: `main` is never called. Call it on the last line."
        found = rules.MAIN_NEVER_CALLED.at(span, message)
        needs_arguments = body and not all(body.defaults)
        yield found if needs_arguments else found.fixed_by("Call `main`", append_line(model.source, "main()"))


def _unreachable(model: Model) -> Iterator[Diagnostic]:
    spans: list[Span] = []
    for first, unit in model.units:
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
    read = addressed.union(*[unit.reads for _, unit in model.units])
    misplaced = {use.span.text for _, unit in model.units for use in unit.unresolved}
    misplaced.update(found.span.text.lstrip("~#") for found in errors if found.rule is rules.BAD_ASM)
    for first, unit in model.units:
        for key, (line, start, end, variable, _) in unit.definitions.items():
            if key in read or not isinstance(variable, Variable) or variable.storage is Storage.PARAMETER:
                continue
            if variable.type != UNKNOWN and variable.name not in misplaced:
                yield unused_variable(model.source.span(first + line, start, end), variable.name)
