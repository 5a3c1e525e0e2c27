"""The lowering of Pongo's expressions. Effects and checks become operations, in the order of evaluation."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.base.integers import COMPARISONS, wrap
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.pongo.semantics.constants import Constants
from pentaglot_analyzers.languages.pongo.semantics.flow import Flow
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import CLASSIC
from pentaglot_analyzers.languages.pongo.syntax.expressions import (
    ABSOLUTE,
    BITS,
    HIGHEST,
    NEGATE,
    Expression,
)
from pentaglot_analyzers.languages.pongo.syntax.grammar import NAME, STRING
from pentaglot_analyzers.languages.pongo.syntax.statements import ABSENT, BUFF, FORBIDDEN, LABEL, SHORT, Use
from pentaglot_interpreters.ir.builders import DIVISION_BY_ZERO, is_none
from pentaglot_interpreters.ir.nodes import (
    Assign,
    Binary,
    Call,
    Choose,
    Const,
    DevicesRef,
    Expr,
    Fail,
    Fits,
    If,
    IsType,
    Item,
    Length,
    Not,
    Op,
    Operator,
    Slot,
    Temp,
    Warn,
    Wrap,
    fail,
)
from pentaglot_interpreters.languages.pongo import runtime, values
from pentaglot_interpreters.languages.pongo.values import Value, constant

# A level of a value is up to three levels of the IR.
_DEEPEST = 6


class Variables:
    """A program's variables: their slots and, with `optimise`, what the analysis has proved of them."""

    def __init__(self, model: Model, optimise: bool) -> None:
        self.model = model
        self._flow = Flow(model) if optimise else None
        self._constants = Constants(model)
        checks = self._flow.unproven if self._flow else ()
        self._unproven = {(check.statement, check.name, check.forbidden): check.held for check in checks}

    def slot(self, name: str) -> Slot:
        return Slot(self.model.variables[name])

    def failing(self, index: int, name: str, forbidden: int) -> int:
        """Which of the `forbidden` kinds a name might be at a statement."""
        if self._flow:
            return self._unproven.get((index, name, forbidden), 0) & forbidden
        kinds = self.model.possible_kinds(name)
        return (kinds if kinds == LABEL else kinds | ABSENT) & forbidden

    def fixed_size(self, name: str) -> int | None:
        """The size of a buff, if the analysis knows it."""
        return self._constants.size(name) if self._flow else None

    def living_slots(self, index: int) -> list[Slot]:
        """The variables that might exist at a statement."""
        kinds = self._flow.kinds.before(index) if self._flow else None
        slots = map(self.slot, self.model.declarations)
        return [slot for slot in slots if kinds is None or kinds[slot.number] & (SHORT | BUFF)]


class Evaluation:
    """The builder of one statement's operations, which collect in `ops`.

    In b1, a chain of `+ - * & |` wraps once, at its end. In classic each overflow is reported.
    """

    def __init__(self, variables: Variables, index: int) -> None:
        self.ops: list[Op] = []
        self._variables = variables
        self._model = variables.model
        self._index = index
        self._is_classic = variables.model.dialect == CLASSIC
        self._checked: set[tuple[str, int]] = set()
        self._temps = 0
        self._uses = {token.start: use for token, use in variables.model.statements[index].mentions}

    def number(self, root: Expression) -> Value:
        """Evaluates an expression and wraps it. For a name that may be a buff, this is its slot."""
        return self._wrapped(self.unwrapped(root))

    def unwrapped(self, root: Expression) -> Value:
        stack: list[Value] = []
        for part in root.postorder():
            first = len(stack) - len(part.operands)
            value = self._part(part, stack[first:])
            if self._is_classic or value.depth > _DEEPEST:
                value = self._wrapped(value)
            stack[first:] = [self.kept(value) if value.depth > _DEEPEST else value]
        return stack[0]

    def kept(self, value: Value) -> Value:
        """The same value in a form that is cheap to use more than once."""
        if isinstance(value.expr, Const | Slot | Temp):
            return value
        return Value(self._temp(value.expr), value.low, value.high)

    def require(self, name: str, use: Use) -> None:
        """Fails if a name is not what its use needs, unless the analysis has ruled that out."""
        forbidden = FORBIDDEN[use]
        failing = self._variables.failing(self._index, name, forbidden)
        if not failing or (name, forbidden) in self._checked:
            return
        self._checked.add((name, forbidden))
        slot, shown = self._variables.slot(name), quote(name)
        if failing & LABEL:
            self.ops.append(fail(rules.ASSIGN_TO_CONST, f"{shown} is a label, so it cannot be changed."))
        if failing & ABSENT:
            self.ops.append(If(is_none(slot), [missing_variable(name)]))
        if failing & BUFF:
            message = f"{shown} is a buff, but this needs a single number. Pick an element with `@`."
            self.ops.append(If(IsType(slot, list), [fail(rules.INVALID_TYPE, message)]))

    def by_kind(self, name: str, for_buff: Callable[[], None], for_short: Callable[[], None]) -> None:
        """Lowers what fits the variable's kind, or both behind a test if it is declared as both."""
        kinds = self._model.possible_kinds(name)
        if kinds == SHORT | BUFF:
            is_buff = IsType(self._variables.slot(name), list)
            self.ops.append(If(is_buff, self._captured(for_buff), self._captured(for_short)))
        elif kinds == BUFF:
            for_buff()
        else:
            for_short()

    def check_element(self, name: str, index: Value) -> None:
        fixed = self._variables.fixed_size(name)
        size = Length(self._variables.slot(name)) if fixed is None else Const(fixed)
        message = Call(runtime.bad_element_message, (Const(name), index.expr, size))
        self._check_index(index, size, fixed or 1, message)

    def check_bit(self, index: Value) -> None:
        self._check_index(index, Const(BITS), BITS, Call(runtime.bad_bit_message, (index.expr,)))

    def _check_index(self, index: Value, size: Expr, least_size: int, message: Expr) -> None:
        tests = [Binary(Operator.LESS, index.expr, Const(0))] if index.low < 0 else []
        if index.high >= least_size:
            tests.append(Binary(Operator.GREATER_OR_EQUAL, index.expr, size))
        if tests:
            is_outside = tests[0] if len(tests) == 1 else Binary(Operator.EITHER, *tests)
            self.ops.append(If(is_outside, [Fail(rules.INDEX_OUT_OF_RANGE, message)]))

    def _captured(self, lower: Callable[[], None]) -> list[Op]:
        outer, self.ops = self.ops, []
        lower()
        inner, self.ops = self.ops, outer
        return inner

    def _temp(self, expr: Expr | None = None) -> Temp:
        self._temps += 1
        temp = Temp(self._temps)
        if expr is not None:
            self.ops.append(Assign(temp, expr))
        return temp

    def _part(self, part: Expression, operands: list[Value]) -> Value:
        kind = part.kind
        if part.exact is not None:
            if part.overflows and self._is_classic:
                self._warn_of_constant(part, part.exact)
            return constant(wrap(part.exact, BITS))
        if kind in COMPARISONS:
            return values.compare(kind, *map(self._wrapped, operands))
        match kind:
            case "+" | "-" | "*":
                return values.arithmetic(kind, *operands)
            case "&" | "|":
                return values.bitwise(kind, *operands)
            case "/" | "%":
                return self._division(kind, *map(self._wrapped, operands))
            case "!":
                return values.invert(operands[0])
            case "@":
                return self._indexed(part.operands[0], operands[0], self.kept(self._wrapped(operands[1])))
            case "sizeof":
                return self._size(part.operands[0], operands[0])
        if kind == NEGATE:
            return values.arithmetic("-", constant(0), operands[0])
        if kind == ABSOLUTE:
            return values.absolute(self.kept(self._wrapped(operands[0])))
        return self._atom(part, operands)

    def _atom(self, part: Expression, operands: list[Value]) -> Value:
        text = part.token.text
        if part.kind == NAME:
            if self._model.is_constant(text):
                return constant(self._model.label_value(text))
            self.require(text, self._uses[part.token.start])
            return Value(self._variables.slot(text))
        if part.kind == STRING:
            return Value(Const(text[1:-1]))
        if part.kind == "rand":
            return Value(self._temp(Call(runtime.random_short, (DevicesRef(),))))
        if self._is_classic:
            prompt = operands[0].expr if operands else Const(None)
            return Value(self._temp(Call(runtime.read_line, (DevicesRef(), prompt))))
        return Value(self._temp(Call(runtime.read_word, (DevicesRef(),))))

    def _warn_of_constant(self, part: Expression, exact: int) -> None:
        """A literal may have thousands of digits, so it is shown as written."""
        written = "" if part.operands else quote(self._model.span(self._index, part).text)
        self.ops.append(Warn(rules.OVERFLOW, Const(runtime.overflow_message(exact, written))))

    def _division(self, sign: str, left: Value, right: Value) -> Value:
        if right.low <= 0 <= right.high:
            right = self.kept(right)
            self.ops.append(If(Not(right.expr), [DIVISION_BY_ZERO]))
        return values.divide(sign, left, right)

    def _may_be_buff(self, operand: Expression) -> bool:
        return operand.kind == NAME and bool(self._model.possible_kinds(operand.token.text) & BUFF)

    def _size(self, operand: Expression, value: Value) -> Value:
        if not self._may_be_buff(operand):
            return constant(BITS)
        size: Expr = Length(value.expr)
        if self._model.possible_kinds(operand.token.text) != BUFF:
            size = Choose(IsType(value.expr, list), size, Const(BITS))
        return Value(size, 1, HIGHEST, depth=1)

    def _indexed(self, operand: Expression, value: Value, index: Value) -> Value:
        def bit() -> Value:
            self.check_bit(index)
            return values.bit(self._wrapped(value), index)

        def element() -> Value:
            self.check_element(operand.token.text, index)
            return Value(Item(value.expr, index.expr), depth=1)

        def store_result(read: Callable[[], Value]) -> None:
            expr = read().expr
            self.ops.append(Assign(result, expr))

        if not self._may_be_buff(operand):
            return bit()
        if self._model.possible_kinds(operand.token.text) == BUFF:
            return element()
        result = self._temp()
        self.by_kind(operand.token.text, lambda: store_result(element), lambda: store_result(bit))
        return Value(result)

    def _wrapped(self, value: Value) -> Value:
        if value.fits:
            return value
        result = self._temp()
        self.assign(result, value)
        return Value(result)

    def assign(self, target: Slot | Temp, value: Value) -> None:
        """Stores a value and wraps it."""
        if value.fits or not self._is_classic:
            self.ops.append(Assign(target, value.expr if value.fits else Wrap(value.expr, BITS)))
            return
        warning = Warn(rules.OVERFLOW, Call(runtime.overflow_message, (target,)))
        wrapping = If(Not(Fits(target, BITS)), [warning, Assign(target, Wrap(target, BITS))])
        self.ops += [Assign(target, value.expr), wrapping]


def missing_variable(name: str) -> Fail:
    return fail(
        rules.UNDEFINED_NAME, f"There is no variable {quote(name)}: it is not declared yet, or smashed."
    )
