"""Snowflake's lints: the mistakes that do not keep a program from starting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import (
    creating_label,
    unreachable_statements,
    unused_variable,
)
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.diagnostics.labels import unused_labels
from pentaglot_analyzers.languages.snowflake.checks.banks import bank_lints
from pentaglot_analyzers.languages.snowflake.checks.suppression import Suppressions
from pentaglot_analyzers.languages.snowflake.checks.syntax_errors import with_pasted_cause
from pentaglot_analyzers.languages.snowflake.semantics.assembler import disassemble
from pentaglot_analyzers.languages.snowflake.semantics.flaws import explain_flaw
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, Line
from pentaglot_analyzers.text.source import Edit, Span

_NO_OP_NAMES = {op.REMARK: "remark", op.LABEL: "label", op.NAME: "bank's name"}


def lints(model: Model, errors: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    suppressed = Suppressions(model)
    missing_labels = list(_undefined_labels(model, suppressed))
    useless_tests = list(_useless_tests(model, suppressed))
    yield from _flaws(model)
    yield from missing_labels
    yield from useless_tests
    yield from _duplicates(model, op.LABEL)
    yield from _duplicates(model, op.NAME)
    yield from bank_lints(model, suppressed)
    # After one of these, what looks unused or unreachable is usually the same mistake again.
    if not (suppressed.jumps or missing_labels or useless_tests):
        yield from _unreachable(model)
        yield from _unused_labels(model)
    if not suppressed.lines:
        yield from _unused_banks(model)


def has_misplaced_jumps(model: Model, suppressed: Suppressions) -> bool:
    """Whether a jump has no label, or a test guards nothing."""
    return any(_undefined_labels(model, suppressed)) or any(_useless_tests(model, suppressed))


def _flaws(model: Model) -> Iterator[Diagnostic]:
    for number in model.flawed_lines:
        line = model.lines[number]
        if line.runs_on and not line.is_dropped:
            yield _run_on(model, number, line)
        elif not line.is_dropped:
            yield with_pasted_cause(explain_flaw(model, number, line), model.span_on(number))


def _run_on(model: Model, number: int, line: Line) -> Diagnostic:
    opcode = model.span_on(number, line.head)
    span = opcode.through(model.span_on(number, line.words[0]))
    message = (
        f"An opcode ends after two digits, so this is instruction {line.opcode:02}, and the line reads as "
        f"{quote(disassemble(model, line))}. Put a blank after the opcode."
    )
    return rules.RUN_ON_OPCODE.at(span, message).fixed_by("Add the blank", Edit(opcode.after(), " "))


def _first_parameter(model: Model, index: int) -> Span:
    return model.span(index, model.instructions[index].arguments[0].token)


def _undefined_labels(model: Model, suppressed: Suppressions) -> Iterator[Diagnostic]:
    if model.targets <= model.labels.keys():
        return
    for index in model.indices_of(op.JUMP):
        label = model.instructions[index].number
        if label in model.labels or {label, ABSENT} & suppressed.labels or model.instructions[index].runs_on:
            continue
        definition = f"{op.LABEL:02} {label:02}"
        message = (
            f"There is no label {label:02}, so this jump is ignored. Define it with {quote(definition)}."
        )
        found = rules.UNDEFINED_LABEL.at(_first_parameter(model, index), message)
        yield creating_label(found, f"{label:02}", definition)


def _useless_tests(model: Model, suppressed: Suppressions) -> Iterator[Diagnostic]:
    opcodes, lines = [*model.opcodes, ABSENT], [*model.line_numbers, len(model.lines)]
    for index in model.indices_of(*op.TESTS):
        if (following := opcodes[index + 1]) > op.NAME:
            continue
        if not suppressed.lines.isdisjoint(range(lines[index], lines[index + 1])):
            continue
        if following == ABSENT:
            message = (
                "No instruction follows this test, so it decides nothing. Add the one that it should guard."
            )
            yield rules.SKIP_HITS_NO_OP.at(model.span(index), message)
            continue
        message = (
            f"A failed test skips one instruction, and here that is only a {_NO_OP_NAMES[following]}, so the "
            "test decides nothing. Put the instruction that it should guard straight after it."
        )
        found = rules.SKIP_HITS_NO_OP.at(model.span(index), message)
        found = found.noting(model.span(index + 1), "This is what gets skipped.")
        if following == op.REMARK:
            opcode_span = model.span(index + 1, model.instructions[index + 1].head)
            found = found.fixed_by("Make the remark a `;;` comment", Edit(opcode_span, ";;"))
        yield found


def _duplicates(model: Model, opcode: int) -> Iterator[Diagnostic]:
    is_label = opcode == op.LABEL
    rule, noun = (rules.DUPLICATE_LABEL, "label") if is_label else (rules.DUPLICATE_BANK_NAME, "bank")
    firsts = model.labels if is_label else model.namings
    names = list(model.chunks.joined(lambda chunk: chunk.given_names[opcode]))
    if len(firsts) == len(names) and len(given := list(filter(None, names))) == len(set(given)):
        return
    first_with_name: dict[object, int] = {}
    for index in model.indices_of(opcode):
        instruction = model.instructions[index]
        number = instruction.number if is_label else instruction.a
        if (first := firsts[number]) != index:
            span = _first_parameter(model, index)
            problem = f"{noun.capitalize()} {number:02} is already {'defined' if is_label else 'named'}"
            advice = "Only the first one counts. Use another number, or remove this line."
        elif instruction.value and (first := first_with_name.setdefault(instruction.value, index)) != index:
            span = model.span(index, instruction.literal)
            problem = f"Another {noun} is already named {quote(span.text)}"
            advice = "Rename one of the two."
        else:
            continue
        message = f"{problem}, on line {model.line_numbers[first] + 1}. {advice}"
        yield rule.at(span, message).noting(model.span(first), "The first one is here.")


def _unreachable(model: Model) -> Iterator[Diagnostic]:
    graph, instructions = model.folded_flow.graph, model.instructions

    def does_work(index: int) -> bool:
        # A jump lands after its label, so a label in use can be one that no run passes.
        return index < len(instructions) and model.opcodes[index] > op.NAME

    yield from unreachable_statements(graph.unreachable_runs(), does_work, model.span)


def _unused_labels(model: Model) -> Iterator[Diagnostic]:
    if op.JUMP_TO_BANK not in model.opcodes:
        yield from unused_labels(
            model.labels, model.targets, partial(_first_parameter, model), model.label_name
        )


def _unused_banks(model: Model) -> Iterator[Diagnostic]:
    read = set(model.chunks.joined(lambda chunk: chunk.read_banks))
    for bank in model.slots.keys() - read:
        index = model.namings[bank] if bank in model.namings else min(model.flow.writers[bank])
        mention = next(argument for argument in model.instructions[index].banks if argument.number == bank)
        yield unused_variable(model.span(index, mention.token), model.bank_name(bank))
