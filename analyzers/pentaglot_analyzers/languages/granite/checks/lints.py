"""Granite's lints: the mistakes that do not keep a program from starting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress, count

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import (
    SuggestionBudget,
    division_by_zero,
    noting_causes,
    unreachable_statements,
    unused_variable,
)
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.diagnostics.labels import unused_labels
from pentaglot_analyzers.flow.graph import EXIT, closure
from pentaglot_analyzers.languages.granite.semantics.flow import ANY_VALUE, STRING, UNSET
from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.semantics.reaching import ReachingDefinitions
from pentaglot_analyzers.languages.granite.spec import rules
from pentaglot_analyzers.languages.granite.spec.values import DIGITS, value_of
from pentaglot_analyzers.languages.granite.syntax.confusables import pasted_name
from pentaglot_analyzers.languages.granite.syntax.parser import BLANKS
from pentaglot_analyzers.text.source import Span


def lints(model: Model, errors: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    yield from _values(model)
    yield from _reads(model)
    yield from _returns(model)
    # After a compile error, what looks unused or unreachable is usually the other half of the same mistake.
    if not errors:
        runs = model.folded[0].graph.unreachable_runs()
        yield from unreachable_statements(runs, lambda index: index < len(model.instructions), model.span)
        yield from _unused(model)


def _values(model: Model) -> Iterator[Diagnostic]:
    for index in model.chunks.indices(lambda chunk: chunk.texts):
        instruction = model.instructions[index]
        if isinstance(text := instruction.arguments[0].literal, str):
            span = model.span(index, instruction.arguments[0])
            number = text.strip()
            if isinstance(value_of(number), int):
                cause = "Blanks" if text.strip(BLANKS) == number else "Blanks, no-break spaces too,"
                message = f"{cause} count in a value, so this stores text and not {number}. Remove them."
                # Not safe: the blank may be there for a later `:*`.
                yield rules.PADDED_NUMBER.at(span, message).replaced_by(number)
            elif DIGITS.fullmatch(text):
                message = "This number does not fit in 64 bits, so it is stored as text. Use a smaller one."
                yield rules.OVERFLOW.at(span, message, Severity.WARNING)


def _reads(model: Model) -> Iterator[Diagnostic]:
    flow, folds = model.folded
    reads, checker = flow.doubtful_reads(folds), _ReadChecker(model)
    for index in cancellable(sorted({*compress(count(), reads), *model.indices_of("d")})):
        instruction, kinds = model.instructions[index], reads[index]
        if kinds:
            yield from checker.check_reads(index, kinds)
        if kinds is not None and instruction.symbol == "d" and checker.divides_by_zero(index):
            yield division_by_zero(model.span(index, instruction.arguments[1]))


class _ReadChecker:
    """The checks on a variable that is read: it is set, has the right type, and is not a divisor of 0."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._reaching = ReachingDefinitions(model)
        self._suggestions = SuggestionBudget()

    def check_reads(self, index: int, kinds: Sequence[int]) -> Iterator[Diagnostic]:
        model, instruction = self._model, self._model.instructions[index]
        assert instruction.operation is not None
        for name, held in dict(zip(instruction.reads, kinds, strict=True)).items():
            is_text = held & ANY_VALUE == STRING and instruction.operation.needs_integers
            if held & ANY_VALUE and not held & UNSET and not is_text:
                continue
            # `:&` is how a program finds out whether a variable is set, and is an integer.
            if self._reaching.is_guarded(index, name, "&"):
                continue
            span = model.span(
                index, next(a for a in instruction.arguments if a.is_variable and a.text == name)
            )
            if not held & ANY_VALUE or name not in model.set_variables:
                yield self._undefined(index, span)
            elif is_text and not self._reaching.is_guarded(index, name, "="):
                message = (
                    f"{quote(name)} holds text here, but this needs an integer. Store a number in it first."
                )
                found = rules.INVALID_TYPE.at(span, message)
                yield self._noting_definitions(index, found, "It gets its text here.")
            elif held & UNSET:
                message = f"{quote(name)} has no value on some ways to here. Set it before the paths split."
                yield rules.MAYBE_UNDEFINED.at(span, message)

    def _undefined(self, index: int, span: Span) -> Diagnostic:
        name = span.text
        written = self._model.first_writes
        if name not in written and (pasted := pasted_name(span, written)):
            return pasted._replace(rule=rules.UNDEFINED_NAME)
        if DIGITS.fullmatch(name):
            message = (
                f"{quote(name)} is read as a variable's name here. Store the value with `:>` and name that."
            )
            return rules.UNDEFINED_NAME.at(span, message)
        message = f"{quote(name)} has no value here. Set it first, as in {quote(f':>0,{name}')}."
        found = rules.UNDEFINED_NAME.at(span, message)
        if name in self._model.dropped_variables:
            found = self._noting_definitions(index, found, "It is dropped here.")
        return found if found.notes else self._suggestions.suggesting(found, self._model.variables.keys)

    def _noting_definitions(self, index: int, diagnostic: Diagnostic, note: str) -> Diagnostic:
        sites = self._reaching.of(index, diagnostic.span.text) or set()
        return noting_causes(diagnostic, sorted(sites - {EXIT}), self._model.span, note)

    def divides_by_zero(self, index: int) -> bool:
        model = self._model
        divisor = model.instructions[index].arguments[1]
        if not divisor.is_variable:
            return divisor.literal == 0
        if divisor.text not in model.zeroed_variables or self._reaching.is_guarded(
            index, divisor.text, "-+="
        ):
            return False
        return all(
            site != EXIT and model.instructions[site].stores_zero
            for site in self._reaching.of(index, divisor.text) or {EXIT}
        )


def _returns(model: Model) -> Iterator[Diagnostic]:
    returns = model.indices_of("|")
    if not returns:
        return
    flow, _ = model.folded
    graph = flow.graph
    after_a_push = closure((graph.block_of(push + 1) for push in flow.pushes), graph.successors)
    for index in returns:
        block = graph.block_of(index)
        if block in graph.reachable and block not in after_a_push:
            message = (
                "There is nowhere to return to: no `:#` is waiting here. Call with `:#` before the jump, "
                "or end the main program with `:~` above the subroutine."
            )
            yield rules.RETURN_WITHOUT_PUSH.at(model.span(index), message)


def _unused(model: Model) -> Iterator[Diagnostic]:
    yield from unused_labels(model.labels, model.targets, model.label_span)
    written = set(model.chunks.joined(lambda chunk: chunk.first_writes))
    for name in written.difference(model.chunks.joined(lambda chunk: chunk.read_variables)):
        index = model.first_writes[name]
        yield unused_variable(model.span(index, model.instructions[index].arguments[-1]), name)
