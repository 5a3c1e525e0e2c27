"""The lowering of Granite to the IR. Slot 0 is the return stack; an unset variable holds None."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.languages.granite.semantics.flow import (
    ANY_VALUE,
    MAYBE_SET,
    STRING,
    UNSET,
    resume_index,
)
from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.spec import rules
from pentaglot_analyzers.languages.granite.spec.values import stored, value_of
from pentaglot_analyzers.languages.granite.syntax.parser import Argument, Instruction
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.builders import DIVISION_BY_ZERO, LINE_FEED, flag, is_none
from pentaglot_interpreters.ir.nodes import (
    Append,
    Assign,
    Binary,
    Call,
    Choose,
    Const,
    DevicesRef,
    Do,
    Expr,
    Fits,
    If,
    IsType,
    Item,
    Jump,
    JumpTo,
    Length,
    Not,
    Op,
    Operator,
    Slot,
    Statement,
    Take,
    Temp,
    fail,
)
from pentaglot_interpreters.languages.granite import runtime
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program

if TYPE_CHECKING:
    from pentaglot_interpreters.ir.primitives import Intrinsics

RETURN_STACK = Slot(0)

_ARITHMETIC = {"a": Operator.ADD, "s": Operator.SUBTRACT, "m": Operator.MULTIPLY, "d": Operator.QUOTIENT}
_TESTS = {"-": Operator.LESS, "+": Operator.GREATER, "=": Operator.EQUAL}
_OVERFLOW = fail(rules.OVERFLOW, "The result does not fit in 64 bits.")
_NOWHERE_TO_RETURN = fail(rules.RETURN_WITHOUT_PUSH, "There is nowhere to return to: no `:#` is waiting.")
_TOO_DEEP = fail(rules.STACK_OVERFLOW, f"More than {limits.CALL_DEPTH:,} calls are waiting to return.")


def lower(model: Model, optimise: bool) -> GraniteProgram:
    return GraniteProgram(model, optimise)


class GraniteProgram(Program):
    """A Granite program in the IR, with one statement for each instruction."""

    def __init__(self, model: Model, optimise: bool) -> None:
        self.model = model
        self.size = len(model.instructions)
        self.resumes = {push: resume_index(model.instructions, push) for push in model.flow.pushes}
        self._read_kinds = _read_kinds(model) if optimise and not _stores_numeric_text(model) else {}

    def start(self) -> Machine:
        return Machine([[], *[None] * len(self.model.variables)])

    def intrinsics(self) -> Intrinsics:
        from pentaglot_interpreters.languages.granite.intrinsics import INTRINSICS

        return INTRINSICS

    def span(self, index: int) -> Span:
        return self.model.span(index)

    def slot(self, name: str) -> Slot:
        return Slot(self.model.variables[name] + 1)

    def statement(self, index: int) -> Statement:
        instruction = self.model.instructions[index]
        assert instruction.operation is not None
        ops: list[Op] = []
        values: dict[str, Expr] = {}
        for name in dict.fromkeys(instruction.reads):
            held = self._read_kinds.get((index, name), UNSET | ANY_VALUE)
            slot = values[name] = self.slot(name)
            if held & (UNSET | MAYBE_SET):
                ops.append(If(is_none(slot), [fail(rules.UNDEFINED_NAME, runtime.unset_message(name))]))
            if held & STRING and instruction.operation.needs_integers:
                values[name] = number = Temp(len(values))
                parsed = Call(runtime.integer, (Const(name), slot))
                ops.append(Assign(number, Choose(IsType(slot, str), parsed, slot)))
            elif held & STRING and instruction.symbol == "=":
                values[name] = normalized(slot)
        operands = [self._operand(instruction, argument, values) for argument in instruction.arguments]
        return Statement(
            [*ops, *self._control(index, instruction, operands), *self._effect(instruction, operands)]
        )

    def _operand(self, instruction: Instruction, argument: Argument, values: dict[str, Expr]) -> Expr:
        if argument.is_variable:
            return values.get(argument.text, self.slot(argument.text))
        return Const(stored(argument.text) if instruction.symbol in ">*" else argument.literal)

    def _control(self, index: int, instruction: Instruction, operands: list[Expr]) -> list[Op]:
        arguments = instruction.arguments
        match instruction.symbol:
            case "<":
                return [Jump(self.model.labels[arguments[0].text])]
            case "-" | "+" | "=":
                test = Binary(_TESTS[instruction.symbol], operands[1], operands[2])
                return [If(test, [Jump(self.model.labels[arguments[0].text])])]
            case "~":
                return [Jump(self.size)]
            case "#":
                is_full = Binary(Operator.GREATER_OR_EQUAL, Length(RETURN_STACK), Const(limits.CALL_DEPTH))
                return [If(is_full, [_TOO_DEEP]), Append(RETURN_STACK, Const(index))]
            case "|":
                resume = Item(Const(self.resumes), Take(RETURN_STACK, Const(-1)))
                return [If(Not(RETURN_STACK), [_NOWHERE_TO_RETURN]), JumpTo(resume)]
        return []

    def _effect(self, instruction: Instruction, operands: list[Expr]) -> list[Op]:
        symbol, arguments = instruction.symbol, instruction.arguments
        if symbol == "!":
            return [Do(Call(Devices.write, (DevicesRef(), operands[0], LINE_FEED)))]
        if symbol == "$":
            return [Assign(self.slot(arguments[0].text), Const(None))]
        if instruction.writes is None:
            return []
        output, first = self.slot(instruction.writes), operands[0]
        match symbol:
            case ">" | "%":
                return [Assign(output, first)]
            case "?":
                return [Assign(output, Call(runtime.ask, (DevicesRef(), first)))]
            case "&":
                return [Assign(output, flag(IsType(normalized(first), int)))]
            case "*":
                return [Assign(output, Call(runtime.concatenate, (first, operands[1])))]
            case "^" | "v":
                return _arithmetic(output, Operator.ADD, first, Const(1 if symbol == "^" else -1))
        return _arithmetic(output, _ARITHMETIC[symbol], first, operands[1])


def normalized(held: Expr) -> Expr:
    """What a variable holds, with numeric text such as `007` turned into its integer."""
    return Choose(IsType(held, str), Call(value_of, (held,)), held)


def _stores_numeric_text(model: Model) -> bool:
    """Whether a literal such as `007`, an integer to the flow analysis, is held as text."""
    literals = (instruction.arguments[0] for instruction in model.instructions if instruction.symbol == ">")
    return any(stored(argument.text) != argument.literal for argument in literals)


def _arithmetic(output: Slot, operator: Operator, left: Expr, right: Expr) -> list[Op]:
    result = Temp(0)
    ops: list[Op] = [If(Not(right), [DIVISION_BY_ZERO])] if operator is Operator.QUOTIENT else []
    checked = If(Fits(result, 64), [Assign(output, result)], [_OVERFLOW])
    return [*ops, Assign(result, Binary(operator, left, right)), checked]


def _read_kinds(model: Model) -> dict[tuple[int, str], int]:
    """What each variable may hold where it is read."""
    found = {}
    for block, kinds in model.kinds.blocks():
        for index, instruction in enumerate(model.instructions[block.start : block.stop], block.start):
            for name in instruction.reads:
                found[index, name] = kinds[model.variables[name]]
            model.flow.step(instruction, kinds)
    return found
