"""A Snowflake program as the abstract interpreter takes it: a step for each instruction.

Integers, booleans and the lengths of arrays are followed. The quick analysis says which type a bank has.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.flow.absint import program as ap
from pentaglot_analyzers.flow.absint.program import Binary, Term
from pentaglot_analyzers.languages.snowflake.checks import failures
from pentaglot_analyzers.languages.snowflake.checks.lints import has_misplaced_jumps
from pentaglot_analyzers.languages.snowflake.checks.suppression import Suppressions
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import OPERATIONS
from pentaglot_analyzers.languages.snowflake.spec.types import ARRAY, BLN, INT, NONE, STR, TYPES, possible
from pentaglot_analyzers.languages.snowflake.spec.values import LARGEST, LITERALS
from pentaglot_analyzers.languages.snowflake.syntax.parser import Line
from pentaglot_analyzers.text.source import Span

_BITS = 32
_MOST_LANDINGS = 20_000
_SMALL_START, _SMALL_STEP = 1 << 24, 16
_TESTS = {op.IF_EQUAL: "==", op.IF_DIFFERENT: "!=", op.IF_GREATER: ">", op.IF_LESS: "<"}
_TYPE_CODES = {NONE: 0, **{type_.kind: code for code, type_ in TYPES.items()}}
_RECEIVED = {op.IN: ap.Unknown(), op.BTN: ap.Unknown(-1, LARGEST), op.RND: ap.Unknown(0, LARGEST)}


class _Bank(NamedTuple):
    """A bank as one instruction sees it. `value` is its variable or, if it has only one, its integer."""

    variable: str
    name: str
    span: Span
    kinds: int
    value: Term
    is_counter: bool

    def is_only(self, kinds: int) -> bool:
        """Whether it has one of these types, if it has a value."""
        return not self.kinds & ~(kinds | NONE)

    def read_as(self, kind: int) -> Term:
        if kind == BLN:
            return Binary("!=", self.value, 0)
        return ap.Length(self.variable) if self.kinds == ARRAY else self.value


def abstract_steps(model: Model) -> list[ap.Step]:
    suppressed = Suppressions(model)
    # What goes wrong after one of these is the same mistake again.
    if suppressed.lines or has_misplaced_jumps(model, suppressed):
        return []
    if len(model.indices_of(op.JUMP_TO_BANK)) * len(model.labels) > _MOST_LANDINGS:
        return []
    size = len(model.instructions)
    counters = {bank for bank in model.flow.writers if _is_counter(model, bank)}
    steps = [ap.Step(model.span(index)) for index in cancellable(range(size))]
    steps += [step._replace(jump=ap.Goto(ap.END)) for step in steps[-1:] * 2]  # A last test skips one.
    for index, kinds in enumerate(cancellable(model.flow.operands(model.slots))):
        instruction, span = model.instructions[index], steps[index].span
        if instruction.opcode in op.NO_OPS:
            continue
        if kinds is None:
            steps[index] = ap.Step(span, (), ap.Goto(ap.END))
        elif instruction.opcode == op.JUMP:
            steps[index] = ap.Step(span, (), ap.Goto(model.labels.get(instruction.number, index) + 1))
        else:
            steps[index] = _step(model, index, _banks(model, index, kinds, counters), steps)
    return steps


def _is_counter(model: Model, bank: int) -> bool:
    """Whether a bank starts small and moves in small steps.

    Wrapping would take over 100 million turns, so it is left out: counting the wrong way is an endless loop.
    """
    for writer in map(model.instructions.__getitem__, model.flow.writers[bank]):
        if writer.opcode in (op.ADD, op.SUBTRACT):
            steps = model.flow.integers(writer.b)
            if steps is None or any(abs(step) > _SMALL_STEP for step in steps):
                return False
        elif writer.opcode not in (op.INCREMENT, op.DECREMENT) and not (
            isinstance(writer.value, int) and abs(writer.value) <= _SMALL_START
        ):
            return False
    return True


def _banks(model: Model, index: int, kinds: Sequence[int], counters: Container[int]) -> list[_Bank]:
    banks = []
    for argument, held in zip(model.instructions[index].banks, kinds, strict=False):
        name = model.bank_name(argument.number)
        variable = f"{name}\0{argument.number}"
        stored = model.flow.integers(argument.number) if held == INT else None
        value = min(stored) if stored and len(stored) == 1 else variable
        span = model.span(index, argument.token)
        banks.append(_Bank(variable, name, span, possible(held), value, argument.number in counters))
    return banks


def _step(model: Model, index: int, banks: Sequence[_Bank], steps: list[ap.Step]) -> ap.Step:
    """An instruction's step. Any others that it needs are added to `steps`."""
    instruction, span = model.instructions[index], steps[index].span
    opcode, a, b = instruction.opcode, banks[0], banks[-1]
    if opcode == op.COPY:
        copy = ap.Set(a.variable, b.value)
        if not b.kinds & NONE:
            return ap.Step(span, [copy])
        steps += [ap.Step(span, [one], ap.Goto(index + 1)) for one in (copy, copy._replace(value=None))]
        return ap.Step(span, (), ap.Branch(ap.Defined(b.variable), len(steps) - 2, len(steps) - 1))
    actions: list[ap.Action] = [
        failures.has_value(bank.variable, bank.name, bank.span, opcode)
        for bank, argument in zip(banks, instruction.banks, strict=True)
        if argument.use in op.NEEDS_VALUE
        and bank.kinds & NONE
        and opcode not in (op.IF_EQUAL, op.IF_DIFFERENT)
    ]
    if opcode in op.TESTS:
        return ap.Step(span, actions, ap.Branch(_test(opcode, a, b), index + 1, index + 2))
    if opcode == op.JUMP_TO_BANK:
        stored = model.flow.integers(instruction.a)
        labels = model.labels.keys() if stored is None else stored & model.labels.keys()
        if stored is None or stored - labels:
            actions.append(failures.names_label(a.variable, a.name, a.span, labels))
        landings = {label: model.labels[label] + 1 for label in labels}
        return ap.Step(span, actions, ap.Switch(a.variable, landings, index + 1))
    if opcode < op.ADD:
        actions += _stores(instruction, a, b)
    elif a.kinds & OPERATIONS[opcode].accepts:
        actions += _on_array(opcode, a, b) if opcode >= op.PUSH_FIRST else _calculation(opcode, a, b)
    return ap.Step(span, actions)


def _test(opcode: int, a: _Bank, b: _Bank) -> Term:
    test: Term = ap.Opaque([a.variable, b.variable])
    if not a.kinds & BLN:
        test = Binary(_TESTS[opcode], a.value, b.read_as(INT))
    elif a.is_only(BLN) and OPERATIONS[opcode].accepts & BLN:
        test = Binary(_TESTS[opcode], a.value, b.read_as(BLN))
    # With no value, a bank differs from everything and passes no other test.
    for bank in (a, b):
        if bank.kinds & NONE and opcode == op.IF_DIFFERENT:
            test = Binary("||", Binary("==", ap.Defined(bank.variable), 0), test)
        elif bank.kinds & NONE:
            test = Binary("&&", ap.Defined(bank.variable), test)
    return test


def _stores(instruction: Line, a: _Bank, b: _Bank) -> Iterator[ap.Action]:
    opcode = instruction.opcode
    value: Term | None
    if opcode == op.SEND:
        return
    if opcode in LITERALS:
        value = int(instruction.value) if isinstance(instruction.value, int) else ap.Opaque()
    elif opcode == op.RECEIVE:
        value = _RECEIVED[instruction.number]
        if instruction.number != op.RND:
            yield ap.Wait(reads=instruction.number != op.BTN)
    elif opcode == op.DELETE:
        value = None
    elif instruction.stores == ARRAY:
        value = ap.NewArray(0, ap.Opaque())
    elif opcode == op.LENGTH and b.kinds == ARRAY:
        value = ap.Length(b.variable)
    elif opcode == op.LENGTH and not b.kinds & (ARRAY | STR):
        value = 0
    elif opcode == op.TYPE_CODE and b.kinds in _TYPE_CODES:
        value = _TYPE_CODES[b.kinds]
    elif opcode == op.CONVERT:
        value = _converted(a, TYPES[instruction.number].kind)
    else:
        value = ap.Wrap(ap.Opaque([b.variable]), _BITS - 1, signed=False)
    yield ap.Set(a.variable, value)


def _converted(bank: _Bank, kind: int) -> Term:
    unknown = ap.Opaque([bank.variable])
    if kind not in (INT, BLN):
        return unknown
    return ap.Wrap(unknown if bank.kinds & NONE else bank.read_as(kind), _BITS)


def _calculation(opcode: int, a: _Bank, b: _Bank) -> Iterator[ap.Action]:
    sign = OPERATIONS[opcode].mnemonic
    result: Term = ap.Opaque([a.variable, b.variable])
    if a.is_only(BLN):
        result = Binary("==", a.value, 0) if opcode == op.NOT else Binary(sign, a.value, b.read_as(BLN))
    elif a.is_only(INT):
        if opcode in (op.DIVIDE, op.REMAINDER):
            yield failures.is_divisor(b.read_as(INT), b.name, b.span)
        if opcode in (op.INCREMENT, op.DECREMENT):
            result = Binary(sign[0], a.value, 1)
        elif opcode == op.NOT:
            result = Binary("-", -1, a.value)
        elif opcode not in (op.POWER, op.ROOT):
            result = Binary(sign, a.value, b.read_as(INT))
        result = result if a.is_counter else ap.Wrap(result, _BITS)
    yield ap.Set(a.variable, result)


def _on_array(opcode: int, array: _Bank, other: _Bank) -> Iterator[ap.Action]:
    length, items = ap.Length(array.variable), ap.Opaque([array.variable])
    if not array.is_only(ARRAY):
        yield failures.is_array(items, array.name, array.span)
    if opcode in op.PUSHES:
        pushed = ap.Opaque([array.variable, other.variable])
        yield ap.Set(array.variable, ap.NewArray(Binary("+", length, 1), pushed))
        yield ap.Set(other.variable, None)
        return
    yield failures.has_items(length, array.name, array.span)
    if opcode in op.POPS:
        yield ap.Set(array.variable, ap.NewArray(Binary("-", length, 1), items))
        yield ap.Set(other.variable, items)
        return
    if opcode in (op.TO_FIRST, op.TO_LAST):
        yield failures.has_index(other.read_as(INT), length, array.name, other.span)
    yield ap.Set(array.variable, ap.NewArray(length, ap.Opaque([array.variable, other.variable])))
