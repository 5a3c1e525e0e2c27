"""KNL's lints: the mistakes that do not keep a program from starting."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import append_line, unreachable_code
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.knl.checks import names
from pentaglot_analyzers.languages.knl.checks.stack import StackChecks
from pentaglot_analyzers.languages.knl.checks.units import UnitChecks
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.vocabulary import RESERVED
from pentaglot_analyzers.languages.knl.syntax.grammar import OPEN_STRING
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE

# These do nothing that a reader would miss, when a jump leaves them out or a run falls through them.
_PUNCTUATION = ("end", "else", "label")


def lints(model: Model, errors: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    if model.blocks.too_deep is not None:
        return
    units = UnitChecks(model)
    found = [*units.lints(), *names.undeclared(model), *names.duplicate_labels(model)]
    yield from found
    yield from _soft_keywords(model)
    if model.is_header or model.has_block_errors or model.text.is_incomplete:
        return
    is_clean = not model.broken_rows and all(lint.severity is not Severity.ERROR for lint in found)
    if not model.broken_rows:
        yield from _open_blocks(model)
        yield from _bad_positions(model)
    # After an error, what looks unused or unreachable is usually the other half of the same mistake.
    if is_clean:
        yield from names.unused(model)
    if model.jumps.has_unknown_targets or _has_broken_jump(model):
        return
    severity = Severity.WARNING if model.jumps.is_approximate else Severity.ERROR
    yield from names.out_of_scope(model, severity)
    yield from names.shadowed(model)
    yield from StackChecks(model, severity, units).lints()
    if is_clean and not model.jumps.bad_positions:
        yield from _unreachable(model)
        yield from _falls_into_includes(model)


def _soft_keywords(model: Model) -> Iterator[Diagnostic]:
    for row, word in model.text.soft_keywords:
        message = f"{quote(word.text)} is a word that KNL keeps for itself. Use another name."
        yield rules.RESERVED_NAME.at(model.text.span(row, word), message, Severity.WARNING)


def _has_broken_jump(model: Model) -> bool:
    """Whether a phrase that was not understood may have jumped, or opened or closed a block."""
    return any(w.text in ("goto", *RESERVED) or w.kind == OPEN_STRING for w in model.broken_words())


def _open_blocks(model: Model) -> Iterator[Diagnostic]:
    for index in model.blocks.unclosed:
        span = model.keyword_span(index)
        message = "This `then` has no `end`. Add one where its block stops."
        found = rules.MISSING_END.at(span, message, Severity.WARNING)
        yield found.fixed_by("Add `end` at the end of the file", append_line(span.source, "end"))


def _bad_positions(model: Model) -> Iterator[Diagnostic]:
    for index in model.jumps.bad_positions:
        message = "No item starts after the token at this position, so the jump fails. Use a label."
        yield rules.UNDEFINED_LABEL.at(model.name_span(index), message)


def _unreachable(model: Model) -> Iterator[Diagnostic]:
    if all(model.flow.before):
        return
    in_main_file = bisect_left(model.rows, len(model.source.lines))
    for run in model.flow.graph.unreachable_runs():
        written = range(run.start, min(run.stop, in_main_file))
        if code := [index for index in written if model.events[index].op not in _PUNCTUATION]:
            last = code[-1]
            while last + 1 in written and model.blocks.openers.get(last + 1, -1) >= code[0]:
                last += 1
            yield unreachable_code(model.span(code[0]).through(model.span(last)))


def _falls_into_includes(model: Model) -> Iterator[Diagnostic]:
    events, flow = model.events, model.flow
    starts = [bisect_left(model.rows, row) for row in model.text.first_rows]
    for source, start, stop in zip(model.sources, starts, [*starts[1:], len(events)], strict=True):
        if source is model.source or start == stop or not _falls_to(model, start):
            continue
        first = next((i for i in range(start, stop) if events[i].op not in ("label", DECLARE)), None)
        # A `goto` forward is the usual way to step over the file.
        if first is not None and flow.before[first] and model.jumps.gotos.get(first, 0) <= first:
            link = next(link for link in model.text.links if link.path == source.path)
            message = (
                "This file is added after the end of the program, which then runs on into its code. "
                "Start it with a `goto` to a label at its end."
            )
            yield rules.FALLS_INTO_INCLUDE.at(link.span, message).noting(model.span(first), "This then runs.")


def _falls_to(model: Model, index: int) -> bool:
    graph = model.flow.graph
    if index == 0:
        return True
    block, previous = graph.block_of(index), graph.block_of(index - 1)
    return model.flow.before[index] is not None and (block == previous or block in graph.successors[previous])
