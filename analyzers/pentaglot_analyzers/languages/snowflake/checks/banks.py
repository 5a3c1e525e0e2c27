"""Lints that follow from what a bank holds. Each is reported only if it holds on every path."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from itertools import compress, count
from operator import not_

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import creating_label, noting_causes
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule
from pentaglot_analyzers.flow.graph import EXIT, closure
from pentaglot_analyzers.languages.snowflake.checks.suppression import Suppressions
from pentaglot_analyzers.languages.snowflake.semantics.edits import line_after
from pentaglot_analyzers.languages.snowflake.semantics.flow import Operands
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.semantics.reaching import ReachingDefinitions
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.spec.instructions import OPERATIONS
from pentaglot_analyzers.languages.snowflake.spec.types import (
    ANYTHING,
    ARRAY,
    AT_EOF,
    FLT,
    INPUT,
    INT,
    NONE,
    NUMBER,
    STR,
    TYPE_OF,
    VALUE,
    expected,
    phrase,
    possible,
)
from pentaglot_analyzers.languages.snowflake.spec.values import as_integer
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT
from pentaglot_analyzers.text.source import Span

_A, _B = 0, 1
_AS_A_NUMBER = {STR: ": the number that it starts with, else 0", ARRAY: ": its number of items"}
# Looking back for a cause takes time, so past this many lints the messages go without one.
_MOST_TRACED = 100


def bank_lints(model: Model, suppressed: Suppressions) -> Iterator[Diagnostic]:
    any_bank = ABSENT in suppressed.banks or suppressed.jumps
    initial = bytearray([ANYTHING if any_bank else NONE]) * len(model.slots)
    for bank in suppressed.banks & model.slots.keys():
        initial[model.slots[bank]] = ANYTHING
    operands = model.folded_flow.operands(model.slots, bytes(initial))
    checker = _Checker(model, suppressed, operands)
    for index in compress(count(), map(_checks_for, model.opcodes, operands)):
        instruction, kinds = model.instructions[index], operands[index]
        assert kinds is not None
        if (
            suppressed.banks.isdisjoint(instruction.reads)
            and model.line_numbers[index] not in suppressed.lines
        ):
            yield_point()
            for check in _checks_for(instruction.opcode, kinds):
                if found := check(checker, index, *kinds):
                    yield found
                    break


_Check = Callable[["_Checker", int, int, int], Diagnostic | None]


@cache
def _checks_for(opcode: int, kinds: tuple[int, int] | None) -> tuple[_Check, ...]:
    """What may be wrong with an instruction whose banks hold these kinds, the gravest first."""
    if kinds is None:
        return ()
    operation = OPERATIONS[opcode]
    uses = [parameter.use for parameter in operation.parameters if parameter.use in op.BANKS]
    needed = [kind for use, kind in zip(uses, kinds, strict=False) if use in op.NEEDS_VALUE]
    if any(expected(kind) == NONE for kind in needed):
        return (_Checker.no_value,)
    if not needed:
        return ()
    a, b = (expected(kind) & VALUE for kind in kinds)
    is_input = kinds[_A] & ~(NONE | AT_EOF) == INPUT
    if uses[_A] in op.NEEDS_VALUE and not a & operation.accepts:
        return (_Checker.unconverted if is_input and operation.accepts & INT else _Checker.wrong_type,)
    if opcode == op.ADD and is_input and not kinds[_B] & STR:
        return (_Checker.unconverted,)
    if opcode == op.SEND and a == ARRAY:
        return (_Checker.printed_array,)
    if opcode == op.JUMP_TO_BANK:
        return (_Checker.jump_to_nowhere,)
    checks: list[_Check] = []
    if opcode in (op.DIVIDE, op.REMAINDER) and possible(kinds[_A]) == INT and not possible(kinds[_B]) & NONE:
        checks.append(_Checker.division_by_zero)
    if len(needed) == 2 and opcode < op.PUSH_FIRST and not a & ~NUMBER:
        if a == INT and b == FLT and opcode != op.POWER and opcode not in op.LOGIC:
            checks.append(_Checker.truncated)
        elif not b & NUMBER:
            checks.append(_Checker.converted)
    return tuple(checks)


class _Checker:
    """The checks that `_checks_for` picks from. Each takes an instruction and the kinds in its two banks."""

    def __init__(self, model: Model, suppressed: Suppressions, operands: Operands) -> None:
        self._model = model
        self._operands = operands
        self._suppressed = suppressed
        self._reported: set[tuple[str, int, frozenset[int]]] = set()
        self._reaching = ReachingDefinitions(model)
        self._traced = 0
        self._ever_wrong: dict[tuple[int, Callable[[int], bool]], bool] = {}

    def _bank(self, index: int, nth: int) -> tuple[int, str, Span]:
        """An instruction's first or second bank: its number, its quoted name and where it is written."""
        argument = self._model.instructions[index].banks[nth]
        name = quote(self._model.bank_name(argument.number))
        return argument.number, name, self._model.span(index, argument.token)

    def _definitions(self, index: int, bank: int) -> list[int]:
        self._traced += 1
        return sorted(self._reaching.of_type(index, bank) - {EXIT}) if self._traced <= _MOST_TRACED else []

    def _is_first_report(self, rule: Rule, bank: int, sites: list[int]) -> bool:
        """One cause is reported once, where it first shows."""
        cause = (rule.code, bank, frozenset(sites))
        is_first = cause not in self._reported
        self._reported.add(cause)
        return is_first

    def _noting(self, found: Diagnostic, sites: list[int], note: str) -> Diagnostic:
        return noting_causes(found, sites, self._model.span, note)

    def no_value(self, index: int, *kinds: int) -> Diagnostic | None:
        model = self._model
        for nth, argument in enumerate(model.instructions[index].banks):
            if argument.use in op.NEEDS_VALUE and expected(kinds[nth]) == NONE:
                bank = argument.number
                is_written = bank in model.written_banks
                sites = list(filter(self._empties, self._definitions(index, bank))) if is_written else []
                # A copy of nothing was reported where it was made.
                is_copied = any(model.opcodes[site] == op.COPY for site in sites)
                if not is_copied and self._is_first_report(rules.UNDEFINED_NAME, bank, sites):
                    return self._undefined(index, nth, sites)
        return None

    def _empties(self, index: int) -> bool:
        """Whether an instruction can leave its bank with no value."""
        opcode, kinds = self._model.opcodes[index], self._operands[index]
        if kinds is None:
            return False
        if opcode in op.PUSHES:
            return bool(kinds[_A] & ARRAY and expected(kinds[_B]) & VALUE)
        return opcode == op.DELETE or (opcode == op.COPY and expected(kinds[_B]) == NONE)

    def _undefined(self, index: int, nth: int, sites: list[int]) -> Diagnostic:
        model, opcode = self._model, self._model.opcodes[index]
        bank, name, span = self._bank(index, nth)
        effect = "the copy has none either" if opcode == op.COPY else _effect(opcode)
        problem = f"Bank {name} has no value here, so {effect}."
        if any(model.opcodes[site] in op.PUSHES for site in sites):
            message = f"{problem} Putting it in an array moved its value out. Push a copy made with `05`."
            return self._noting(rules.UNDEFINED_NAME.at(span, message), sites, "It loses its value here.")
        if nth == _B and bank not in model.written_banks and bank not in model.namings:
            advice = f"The number here means bank {bank}. To use the value {bank}, store it in a bank first."
        elif nth == _A and OPERATIONS[opcode].accepts == ARRAY:
            advice = f"Make it an array first, with `{op.NEW_ARRAY} {bank:02}`."
        else:
            advice = f"Store one first, as in `{TYPE_OF[int].code} {bank:02} 0`."
        found = rules.UNDEFINED_NAME.at(span, f"{problem} {advice}")
        return self._noting(found, sites, "It is deleted here.")

    def wrong_type(self, index: int, a: int, b: int) -> Diagnostic:
        operation = OPERATIONS[self._model.opcodes[index]]
        bank, name, span = self._bank(index, _A)
        if operation.accepts == ARRAY:
            advice = f"The array comes first. Make one with `{op.NEW_ARRAY} {bank:02}`."
        elif expected(a) & VALUE == ARRAY:
            advice = f"Take an item out with `{op.POP_FIRST}`, or count them with `{op.LENGTH:02}`."
        else:
            advice = f"Convert it first, with `{_conversion(bank)}`."
        message = (
            f"Bank {name} holds {phrase(a)} here, but `{operation.mnemonic}` needs "
            f"{phrase(operation.accepts)}, so {_effect(operation.code)}. {advice}"
        )
        found = rules.INVALID_TYPE.at(span, message)
        return self._noting(found, self._definitions(index, bank), "It gets its type here.")

    def unconverted(self, index: int, a: int, b: int) -> Diagnostic | None:
        model, opcode = self._model, self._model.opcodes[index]
        bank, name, span = self._bank(index, _A)
        sites = self._definitions(index, bank)
        if not self._is_first_report(rules.UNCONVERTED_INPUT, bank, sites):
            return None
        effect = "`+` joins text and does not add" if opcode == op.ADD else _effect(opcode)
        message = (
            f"Bank {name} holds a line from IN, which is a string, so {effect}. "
            f"Convert it first, with `{_conversion(bank)}`."
        )
        if opcode == op.ADD:
            message += f" If it is meant as text, say so with `{_conversion(bank, str)}`."
        found = self._noting(rules.UNCONVERTED_INPUT.at(span, message), sites, "It is read here.")
        for python in (int, float) if sites else ():
            edits = (line_after(model, site, _conversion(bank, python)) for site in sites)
            found = found.fixed_by(f"Convert the input to {TYPE_OF[python].phrase}", *edits)
        return found

    def printed_array(self, index: int, a: int, b: int) -> Diagnostic | None:
        if self._model.instructions[index].number != op.OUT:
            return None
        _, name, span = self._bank(index, _A)
        message = (
            f"Bank {name} holds an array, which prints as an empty line. "
            f"Take its items out with `{op.POP_FIRST}`, and print each one."
        )
        return rules.PRINTS_ARRAY.at(span, message)

    def truncated(self, index: int, a: int, b: int) -> Diagnostic:
        (bank, first, _), (_, second, span) = self._bank(index, _A), self._bank(index, _B)
        message = (
            f"Bank {first} holds an integer, so the float in {second} loses its fraction before it is used. "
            f"To keep it, convert {first} first, with `{_conversion(bank, float)}`."
        )
        return rules.FLOAT_TRUNCATED.at(span, message)

    def converted(self, index: int, a: int, b: int) -> Diagnostic:
        bank, name, span = self._bank(index, _B)
        how = _AS_A_NUMBER.get(expected(b) & VALUE, "")
        message = (
            f"Bank {name} holds {phrase(b)}, which is read as {phrase(a)} here{how}. "
            f"To make that plain, convert it with `{_conversion(bank, float if a & FLT else int)}`."
        )
        return rules.IMPLICIT_CONVERSION.at(span, message)

    def _integers(self, index: int, bank: int, is_wrong: Callable[[int], bool]) -> set[int]:
        """What a bank reads as, if every value that it can have here is known, and wrong."""
        stored = self._model.flow.integers(bank)
        if stored is not None:
            if (bank, is_wrong) not in self._ever_wrong:
                self._ever_wrong[bank, is_wrong] = any(map(is_wrong, stored))
            if not self._ever_wrong[bank, is_wrong]:
                return set()
            if len(stored) == 1:
                return stored
        values = self._reaching.known_values(index, bank) or ()
        numbers = {as_integer(value) for value in values if value is not None}
        return numbers if all(map(is_wrong, numbers)) else set()

    @lazy
    def _tested_slots(self) -> set[int]:
        """The slots that a test reads, and those that share a value with one of them by copying."""
        model, slots = self._model, self._model.slots
        copies: list[list[int]] = [[] for _ in slots]
        for copy in map(model.instructions.__getitem__, model.indices_of(op.COPY)):
            copies[slots[copy.a]].append(slots[copy.b])
            copies[slots[copy.b]].append(slots[copy.a])
        tests = map(model.instructions.__getitem__, model.indices_of(*op.TESTS))
        return closure((slots[bank] for test in tests for bank in test.reads), copies)

    def division_by_zero(self, index: int, a: int, b: int) -> Diagnostic | None:
        divisor = self._model.instructions[index].b
        # A test may skip this instruction for just the value that would be wrong here.
        if not self._integers(index, divisor, not_) or self._model.slots[divisor] in self._tested_slots:
            return None
        _, name, span = self._bank(index, _B)
        problem = f"Bank {name} is 0 here" if b == INT else f"As an integer, bank {name} is 0 here"
        return zero_divisor(span, problem)

    def _is_no_label(self, number: int) -> bool:
        return number not in self._model.labels

    def jump_to_nowhere(self, index: int, a: int, b: int) -> Diagnostic | None:
        model = self._model
        numbers = self._integers(index, model.instructions[index].a, self._is_no_label)
        if not numbers or {*numbers, ABSENT} & self._suppressed.labels:
            return None
        _, name, span = self._bank(index, _A)
        return missing_label(span, name, min(numbers))


def zero_divisor(span: Span, problem: str) -> Diagnostic:
    message = f"{problem}, and dividing an integer by zero stops the program. Divide by another number."
    return rules.DIVISION_BY_ZERO.at(span, message)


def missing_label(span: Span, name: str, label: int | None) -> Diagnostic:
    held = "a number" if label is None else label
    message = f"Bank {name} holds {held} here, and there is no such label, so this jump is ignored."
    found = rules.UNDEFINED_LABEL.at(span, f"{message} Store the number of a label, or define this one.")
    if label is None or label < 0:
        return found
    return creating_label(found, f"{label:02}", f"{op.LABEL:02} {label:02}")


def _effect(opcode: int) -> str:
    if opcode in op.TESTS:
        return f"this test always {'holds' if opcode == op.IF_DIFFERENT else 'fails'}"
    return "this instruction is ignored"


def _conversion(bank: int, python: type = int) -> str:
    return f"{op.CONVERT:02} {TYPE_OF[python].code} {bank:02}"
