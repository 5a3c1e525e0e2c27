"""The lowering of Snowflake to the IR. Each bank has a slot, which holds None while it has no value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.spec.types import (
    ANYTHING,
    ARRAY,
    FLT,
    INT,
    STR,
    TYPES,
    VALUE,
    possible,
)
from pentaglot_analyzers.languages.snowflake.spec.values import (
    LARGEST,
    LITERALS,
    READ_AS,
    SMALLEST,
    as_string,
)
from pentaglot_analyzers.languages.snowflake.syntax.parser import ABSENT, Line
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.builders import LINE_FEED
from pentaglot_interpreters.ir.nodes import (
    Assign,
    Call,
    Choose,
    Const,
    DevicesRef,
    Do,
    Expr,
    Float32,
    If,
    Jump,
    JumpTo,
    Length,
    Op,
    Slot,
    Statement,
    Temp,
)
from pentaglot_interpreters.languages.snowflake import calculations, runtime
from pentaglot_interpreters.languages.snowflake.arrays import array_operation
from pentaglot_interpreters.languages.snowflake.operands import Operand, ignored, when
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program

if TYPE_CHECKING:
    from pentaglot_interpreters.ir.primitives import Intrinsics

_LANDING = Temp(0)


def lower(model: Model, optimise: bool) -> SnowflakeProgram:
    return SnowflakeProgram(model, optimise)


class SnowflakeProgram(Program):
    """A Snowflake program in the IR, with one statement for each instruction."""

    integer_range = (SMALLEST, LARGEST)

    def __init__(self, model: Model, optimise: bool) -> None:
        self.model = model
        self.size = len(model.instructions)
        self.landings = {label: index + 1 for label, index in model.labels.items()}
        self._kinds = model.flow.operands(model.slots) if optimise else [None] * self.size

    def start(self) -> Machine:
        return Machine([None] * len(self.model.slots))

    def intrinsics(self) -> Intrinsics:
        from pentaglot_interpreters.languages.snowflake.intrinsics import INTRINSICS

        return INTRINSICS

    def span(self, index: int) -> Span:
        return self.model.span(index)

    def statement(self, index: int) -> Statement:
        instruction = self.model.instructions[index]
        if instruction.opcode in op.NO_OPS:
            return Statement(())
        if instruction.is_ignored:
            return Statement([self._ignored_warning(index)])
        if instruction.opcode == op.JUMP:
            return Statement([self._jump(instruction.number)])
        kinds = self._kinds[index] or (ANYTHING, ANYTHING)
        a = self._operand(instruction.a, kinds[0])
        b = a if instruction.b == ABSENT else self._operand(instruction.b, kinds[1])
        return Statement(self._operations(index, instruction, a, b))

    def _operand(self, bank: int, kinds: int) -> Operand:
        stored = self.model.flow.integers(bank) if kinds == INT else None
        constant = min(stored) if stored is not None and len(stored) == 1 else None
        return Operand(Slot(self.model.slots[bank]), possible(kinds), self.model.bank_name(bank), constant)

    def _operations(self, index: int, instruction: Line, a: Operand, b: Operand) -> list[Op]:
        opcode = instruction.opcode
        if opcode in op.TESTS:
            return calculations.comparison(opcode, a, b, Jump(min(index + 2, self.size)))
        if opcode in op.MATH or opcode in op.LOGIC:
            return calculations.calculation(opcode, a, b)
        if opcode >= op.PUSH_FIRST:
            return array_operation(opcode, a, b)
        if opcode == op.JUMP_TO_BANK:
            return self._jump_to_bank(a)
        if opcode == op.SEND:
            return a.needed([Do(_sending(instruction.number, a))], VALUE)
        if opcode == op.COPY:
            deep_copy = Assign(a.slot, Call(runtime.copy_array, (b.slot,)))
            return [] if a.slot == b.slot else when(b.holds(ARRAY), [deep_copy], [Assign(a.slot, b.slot)])
        return [Assign(a.slot, _new_value(instruction, a, b))]

    def _ignored_warning(self, index: int) -> Op:
        from pentaglot_analyzers.languages.snowflake.semantics.flaws import explain_flaw

        found = explain_flaw(self.model, self.model.line_numbers[index], self.model.instructions[index])
        return ignored(found.rule, found.message)

    def _jump(self, label: int) -> Op:
        if label in self.landings:
            return Jump(self.landings[label])
        return ignored(rules.UNDEFINED_LABEL, f"There is no label {label:02}, so this jump is ignored.")

    def _jump_to_bank(self, bank: Operand) -> list[Op]:
        message = f"No label has the number in bank {quote(bank.name)}, so this jump is ignored."
        look_up = Assign(_LANDING, Call(self.landings.get, (bank.integer,)))
        return bank.needed(
            [look_up, If(_LANDING, [JumpTo(_LANDING)], [ignored(rules.UNDEFINED_LABEL, message)])], VALUE
        )


def _sending(device: int, bank: Operand) -> Expr:
    if device == op.RND:
        return Call(Devices.seed, (DevicesRef(), bank.integer))
    shown = Call(as_string, (bank.slot,)) if bank.kinds & VALUE & ~(INT | STR) else bank.slot
    return Call(Devices.write, (DevicesRef(), shown, LINE_FEED))


def _receiving(device: int, bank: Operand) -> Expr:
    if device == op.IN:
        return Call(runtime.read_line, (DevicesRef(), bank.slot))
    if device == op.BTN:
        return Call(Devices.read_key, (DevicesRef(),))
    return Call(Devices.random_bits, (DevicesRef(), Const(31)))


def _new_value(instruction: Line, a: Operand, b: Operand) -> Expr:
    opcode = instruction.opcode
    if opcode in LITERALS or opcode == op.DELETE:
        return Const(instruction.value)
    if opcode == op.NEW_ARRAY:
        return Call(list)
    if opcode == op.RECEIVE:
        return _receiving(instruction.number, a)
    if opcode == op.TYPE_CODE:
        return Call(runtime.type_code, (b.slot,))
    if opcode == op.LENGTH:
        is_array, other = b.holds(ARRAY), Call(runtime.length, (b.slot,))
        if isinstance(is_array, bool):
            return Length(b.slot) if is_array else other
        return Choose(is_array, Length(b.slot), other)
    type_ = TYPES[instruction.number]
    if a.kinds == INT and type_.kind == FLT:
        return Float32(a.slot)
    if a.kinds == INT and type_.kind == STR:
        return Call(str, (a.slot,))
    return Call(READ_AS[type_.python], (a.slot,))
