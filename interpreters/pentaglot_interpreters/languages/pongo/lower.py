"""The lowering of Pongo to the IR. A slot holds a short, a buff's list, or None while there is neither."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.pongo.semantics.flow import NOT_TO_DECLARE, NOT_TO_SMASH
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, CLASSIC
from pentaglot_analyzers.languages.pongo.syntax import statements
from pentaglot_analyzers.languages.pongo.syntax.expressions import HIGHEST, LOWEST, TRUE, Expression
from pentaglot_analyzers.languages.pongo.syntax.statements import LABEL, Use
from pentaglot_analyzers.text.source import Span
from pentaglot_interpreters.ir.builders import is_none
from pentaglot_interpreters.ir.nodes import (
    Assign,
    Binary,
    Call,
    Const,
    DevicesRef,
    Do,
    Fail,
    If,
    Jump,
    Not,
    Op,
    Operator,
    Slot,
    Statement,
    Store,
    fail,
)
from pentaglot_interpreters.languages.pongo import runtime, values
from pentaglot_interpreters.languages.pongo.evaluation import Evaluation, Variables, missing_variable
from pentaglot_interpreters.languages.pongo.values import Value
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.program import Program

if TYPE_CHECKING:
    from pentaglot_interpreters.ir.primitives import Intrinsics

MOST_VARIABLES = 65_536

_TOO_MANY = fail(rules.LIMIT_EXCEEDED, f"There can be only {MOST_VARIABLES:,} variables at once. Smash some.")


def lower(model: Model, optimise: bool) -> PongoProgram:
    return PongoProgram(model, optimise)


class PongoProgram(Program):
    """A Pongo program in the IR, with one statement for each of its own.

    Only a program that declares more names than may exist at once has `counter`, a last slot.
    """

    def __init__(self, model: Model, optimise: bool) -> None:
        self.model = model
        self.size = len(model.statements)
        self.counter = Slot(len(model.variables)) if len(model.declarations) > MOST_VARIABLES else None
        self.integer_range = (LOWEST, HIGHEST if self.counter is None else MOST_VARIABLES)
        self.variables = Variables(model, optimise)

    def start(self) -> Machine:
        return Machine([None] * len(self.model.variables) + ([] if self.counter is None else [0]))

    def intrinsics(self) -> Intrinsics:
        from pentaglot_interpreters.languages.pongo.intrinsics import INTRINSICS

        return INTRINSICS

    def span(self, index: int) -> Span:
        return self.model.span(index)

    def statement(self, index: int) -> Statement:
        return Statement(_Lowering(self, index).lowered())


class _Lowering(Evaluation):
    """The lowering of one statement, on top of that of its expressions."""

    def __init__(self, program: PongoProgram, index: int) -> None:
        super().__init__(program.variables, index)
        self._counter = program.counter

    def lowered(self) -> list[Op]:
        statement = self._model.statements[self._index]
        name, value = statement.name, statement.value
        match statement.kind:
            case "short" | "buff":
                self._declare(name, value, statement.kind == "buff")
            case statements.ASSIGN if value:
                assigned = self.unwrapped(value)
                self.require(name, Use.ASSIGN)
                self.assign(self._variables.slot(name), assigned)
            case statements.STORE if value and statement.at:
                self._store(name, statement.at, value)
            case statements.BRANCH if value:
                self._branch(self.number(value), self._jump(name))
            case "goto":
                self.ops.append(self._jump(name))
            case "exit":
                self.ops.append(Jump(len(self._model.statements)))
            case "smash":
                self._smash(name)
            case "smashall":
                self.ops += [Assign(slot, Const(None)) for slot in self._variables.living_slots(self._index)]
                if self._counter is not None:
                    self.ops.append(Assign(self._counter, Const(0)))
            case "print" | "println":
                shown = self.number(value).expr if value else Const("")
                ending = Const("\n" if statement.kind == "println" else "")
                self.ops.append(Do(Call(runtime.write_value, (DevicesRef(), shown, ending))))
            case "clock":
                self.ops.append(Do(Call(runtime.write_clock, (DevicesRef(),))))
        return self.ops

    def _declare(self, name: str, initial: Expression | None, is_buff: bool) -> None:
        value = self.number(initial) if initial else values.constant(0)
        if is_buff:
            value = self.kept(value)
            bad_size = Fail(rules.INDEX_OUT_OF_RANGE, Call(runtime.bad_size_message, (value.expr,)))
            self.ops.append(If(Binary(Operator.LESS, value.expr, Const(1)), [bad_size]))
        slot, counter = self._variables.slot(name), self._counter
        failing = self._variables.failing(self._index, name, NOT_TO_DECLARE)
        if failing & LABEL:
            message = f"{quote(name)} is a label, so it cannot be a variable too."
            self.ops.append(fail(rules.NAME_CLASH, message))
        elif failing:
            message = f"{quote(name)} already exists. Assign to it, or smash it first."
            self.ops.append(If(Not(is_none(slot)), [fail(rules.REDECLARED, message)]))
        if counter is not None:
            self.ops.append(If(Binary(Operator.EQUAL, counter, Const(MOST_VARIABLES)), [_TOO_MANY]))
            self.ops.append(Assign(counter, Binary(Operator.ADD, counter, Const(1))))
        self.ops.append(Assign(slot, Call(runtime.new_buff, (value.expr,)) if is_buff else value.expr))

    def _smash(self, name: str) -> None:
        slot, counter = self._variables.slot(name), self._counter
        failing = self._variables.failing(self._index, name, NOT_TO_SMASH)
        if failing & LABEL:
            message = f"{quote(name)} is a label, so it cannot be smashed."
            self.ops.append(fail(rules.ASSIGN_TO_CONST, message))
        elif failing and self._model.dialect == B1:
            self.ops.append(If(is_none(slot), [missing_variable(name)]))
        if counter is not None:
            one_fewer = Assign(counter, Binary(Operator.SUBTRACT, counter, Const(1)))
            self.ops.append(If(Not(is_none(slot)), [one_fewer]))
        self.ops.append(Assign(slot, Const(None)))

    def _store(self, name: str, at: Expression, stored: Expression) -> None:
        self.require(name, Use.STORE)
        slot, index = self._variables.slot(name), self.kept(self.number(at))
        self.by_kind(name, lambda: self.check_element(name, index), lambda: self.check_bit(index))
        value = self.number(stored)

        def store_bit() -> None:
            mask = values.bit_mask(index)
            others = Binary(Operator.XOR, mask, Const(-1))
            setting, clearing = Binary(Operator.OR, slot, mask), Binary(Operator.AND, slot, others)
            self._on_boolean(value, "A bit", [Assign(slot, setting)], [Assign(slot, clearing)])

        self.by_kind(name, lambda: self.ops.append(Store(slot, index.expr, value.expr)), store_bit)

    def _jump(self, label: str) -> Op:
        if label in self._model.labels:
            return Jump(self._model.destination(label))
        return fail(rules.UNDEFINED_LABEL, f"There is no label {quote(label)} to jump to.")

    def _branch(self, condition: Value, jump: Op) -> None:
        if self._model.dialect == CLASSIC or condition.truth is not None:
            self._on_boolean(condition, "A condition", [jump], [])
        else:
            self.ops.append(If(Binary(Operator.EQUAL, condition.expr, Const(TRUE)), [jump]))

    def _on_boolean(self, value: Value, what: str, if_true: list[Op], if_false: list[Op]) -> None:
        if value.truth is not None:
            self.ops.append(If(value.truth, if_true, if_false))
            return
        number = self.kept(value).expr
        neither = Fail(rules.INVALID_TYPE, Call(runtime.not_boolean_message, (Const(what), number)))
        is_neither = Binary(Operator.BOTH, number, Binary(Operator.NOT_EQUAL, number, Const(TRUE)))
        self.ops += [If(is_neither, [neither]), If(number, if_true, if_false)]
