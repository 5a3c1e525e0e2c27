"""WebAssembly text for the IR's expressions, and what is known of the variables along the way.

The IR's values are dynamically typed and its integers unbounded. The code speculates that each variable has
only the kinds that it has had or is given, and that 64 bits do. Where a guard fails it takes a side exit,
and Python carries on.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from pentaglot_analyzers.base.integers import bounds
from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.ir.nodes import Binary, Const, Expr, Operator, Slot, Temp
from pentaglot_interpreters.ir.primitives import Primitive
from pentaglot_interpreters.native.compiler import arithmetic, primitives
from pentaglot_interpreters.native.compiler.arithmetic import BITWISE, COMPARISONS, RING
from pentaglot_interpreters.native.compiler.code import (
    FALSE,
    TRUE,
    Arm,
    Body,
    Code,
    Unsupported,
    integer,
    is_kind,
    local,
    narrowed,
    negation,
    truth,
)
from pentaglot_interpreters.native.compiler.facts import Fact, Facts, key, merged
from pentaglot_interpreters.native.compiler.helpers import byte_length
from pentaglot_interpreters.native.compiler.lists import List, look_up
from pentaglot_interpreters.native.compiler.words import Address, Words
from pentaglot_interpreters.native.layout import (
    BOOL,
    FLOAT,
    HIGHEST,
    INT,
    KINDS,
    LIST,
    LONGEST_STRING,
    LOWEST,
    NONE,
    OTHER,
    PENALTY,
    STEPS_AT_EMPTY,
    STR,
    TAGS,
    Kinds,
    Layout,
)

_FIRST_OWN_TEMP = 1 << 20


def _integer_in(expr: Expr, otherwise: int) -> int:
    return expr.value if isinstance(expr, Const) and type(expr.value) is int else otherwise


class Test(NamedTuple):
    """An i32 that is 1 or 0, and what is known in each case."""

    text: str
    if_true: Facts
    if_false: Facts


class Expressions:
    """The writer of one module's expressions."""

    def __init__(self, body: Body, layout: Layout) -> None:
        self.body, self.layout = body, layout
        self.words = Words(body, layout)
        self.facts: Facts = {}
        self.uncounted_steps = 0
        self.shrinking: int | None = None  # the list that a pending Take is from
        self._intrinsics = {**primitives.SHARED_INTRINSICS, **layout.program.intrinsics()}
        self._own_temps = _FIRST_OWN_TEMP

    def value(self, expr: Expr, modular: bool = False, likeliest: Kinds = INT) -> Code:
        """With `modular`, only the low 64 bits matter. `likeliest` is what an unknown number is taken for."""
        body = self.body
        match expr:
            case Slot() | Temp():
                held, kinds, low, high = self.fact(expr)
                return narrowed(Code(held.text, held.kinds, low, high), kinds)
            case Const(value):
                return self._constant(value)
            case Binary(Operator.BOTH | Operator.EITHER) | nodes.DevicesRef():
                raise Unsupported
            case Binary(operator, left, right) if operator not in COMPARISONS:
                return self._binary(operator, left, right, modular, likeliest)
            case nodes.Item(container, at):
                return self._item(container, at)
            case nodes.Wrap(value, bits, signed):
                return arithmetic.wrap(self.whole(value, modular=bits <= 64), bits, signed)
            case nodes.Choose(condition, then, otherwise):
                test = self.test(condition)
                sides = (partial(self.value, side, likeliest=likeliest) for side in (then, otherwise))
                return self._choose(test, *sides)
            case nodes.Take(container, at):
                item = self.list(container, changes=True).take(self.whole(at))
                self.shrinking = container.number
                return item
            case nodes.Length(container):
                return (
                    integer(self.layout.words) if self.is_memory(container) else self.list(container).length
                )
            case nodes.Float32(value):
                exact = arithmetic.real(body, self.value(value, likeliest=FLOAT))
                return Code(f"(f64.promote_f32 (f32.demote_f64 {exact.text}))", FLOAT)
            case nodes.StepCount():
                unused = f"(add $fuel (load (at {PENALTY})))"
                return Code(f"(sub (add (load (at {STEPS_AT_EMPTY})) {self.uncounted_steps}) {unused})")
            case nodes.Call(function, arguments):
                return self._call(function, arguments)
        return truth(self.condition(expr))

    def whole(self, expr: Expr, modular: bool = False) -> Code:
        return self._noted(expr, arithmetic.whole(self.body, self.value(expr, modular)))

    def _among(self, expr: Expr, kinds: Kinds) -> Code:
        return self._noted(expr, self.body.narrow(self.value(expr), kinds))

    def _noted(self, expr: Expr, guarded: Code) -> Code:
        """Notes the kinds that a guard has left of a variable's."""
        if isinstance(expr, Slot | Temp):
            self.facts = self._knowing(expr, guarded.kinds)
        return guarded

    def condition(self, expr: Expr) -> str:
        test = self.test(expr)
        self.facts = self.merged(test.if_true, test.if_false)
        return test.text

    def test(self, expr: Expr) -> Test:
        match expr:
            case nodes.Not(inner):
                text, if_true, if_false = self.test(inner)
                return Test(negation(text), if_false, if_true)
            case Binary(Operator.BOTH, left, right):
                return self._both(left, right)
            case Binary(Operator.EITHER, left, right):
                text, if_true, if_false = self._both(nodes.Not(left), nodes.Not(right))
                return Test(negation(text), if_false, if_true)
            case nodes.IsType(value, wanted):
                return self._is_type(value, wanted)
            case Binary(operator, left, right) if operator in COMPARISONS:
                text = self._comparison(operator, self.value(left), self.value(right))
            case nodes.Fits(value, bits):
                text = arithmetic.is_within(self.whole(value), *bounds(bits))
            case _:
                text = self._is_true(self.value(expr))
        return Test(text, self.facts, self.facts)

    def fact(self, variable: Slot | Temp) -> Fact:
        if known := self.facts.get(key(variable)):
            return known
        if isinstance(variable, Temp) or self.is_memory(variable):
            raise Unsupported
        _, kinds = self.layout.cell(variable.number)
        low, high = (0, 1) if kinds == BOOL else self.layout.program.integer_range
        return Fact(Code(local(f"v{variable.number}", kinds), kinds), kinds, low, high)

    def merged(self, first: Facts, second: Facts) -> Facts:
        return merged(first, second, *self.layout.program.integer_range)

    def is_memory(self, container: Expr) -> bool:
        return isinstance(container, Slot) and container.number == self.layout.program.memory_slot

    def list(self, container: Expr, changes: bool = False) -> List:
        if isinstance(container, Slot) and container.number == self.shrinking:
            raise Unsupported
        value = self.body.keep(self._among(container, LIST))
        if changes and isinstance(container, Slot):
            self.layout.changed.add(container.number)
        return List(self.body, self.layout, value)

    def word_address(self, at: Expr) -> Address:
        word = self.words.word(at)
        return self.words.fixed(word) if word else self.words.computed(self.whole(at))

    def _constant(self, value: Any) -> Code:
        if type(value) is int and LOWEST <= value <= HIGHEST:
            return integer(value)
        if type(value) is bool:
            return Code(str(int(value)), BOOL, int(value), int(value))
        if type(value) is float and value == value:
            return Code(f"f64:{value!r}", FLOAT)
        if value is None:
            return Code(str(TAGS[NONE]), NONE)
        if type(value) is str and len(value) < LONGEST_STRING // 4:
            with suppress(UnicodeError):
                return Code(str(self.layout.string(value.encode())), STR)
        raise Unsupported

    def _item(self, container: Expr, at: Expr) -> Code:
        if isinstance(container, Const):
            return look_up(self.body, self.layout, container.value, self.whole(at))
        if self.is_memory(container):
            return self.words.load(self.word_address(at), self.facts)
        return self.list(container).item(self.whole(at))

    def _binary(self, operator: Operator, first: Expr, second: Expr, modular: bool, likeliest: Kinds) -> Code:
        body = self.body
        modular &= operator in RING or operator in BITWISE or operator is Operator.SHIFT_LEFT
        # What a constant masks may overflow.
        is_mask = operator is Operator.AND and any(
            0 <= _integer_in(side, -1) <= HIGHEST for side in (first, second)
        )
        left = self.value(first, modular or is_mask)
        right = self.value(second, is_mask or (modular and operator is not Operator.SHIFT_LEFT))
        if operator is Operator.ADD and left.kinds == right.kinds == STR:
            self.layout.allocates = True
            return body.call("join", left.text, right.text, kinds=STR)
        left = self._noted(first, arithmetic.number(body, left, likeliest))
        right = self._noted(second, arithmetic.number(body, right, likeliest))
        return arithmetic.binary(body, operator, left, right, modular)

    def _comparison(self, operator: Operator, left: Code, right: Code) -> str:
        body = self.body
        if operator not in (Operator.EQUAL, Operator.NOT_EQUAL) or not (left.kinds | right.kinds) & STR:
            return arithmetic.comparison(body, operator, left, right)
        a, b = (body.keep(body.widen(side, side.kinds | OTHER)).text for side in (left, right))
        outcome = body.call("equal", a, b).text
        if left.kinds & right.kinds & STR:
            body.add(body.penalty(f"(shr_u {outcome} 5)"))
        return f"({COMPARISONS[operator]} (and {outcome} 1) 1)"

    def _is_true(self, value: Code) -> str:
        def is_not_zero(number: Code) -> Code:
            if number.low > 0 or number.high < 0 or number.range == (0, 0):
                return Code(str(int(number.range != (0, 0))), BOOL)
            return truth(f"(ne {number.text} 0)")

        cases: dict[Kinds, Callable[[Code], Code]] = {
            INT: is_not_zero,
            BOOL: lambda flag: flag,
            NONE: lambda _: Code("0", BOOL),
            FLOAT: lambda number: truth(f"(f64.ne {number.text} f64:0)"),
            STR: lambda string: truth(f"(ne {byte_length(string.text)} 0)"),
            LIST: lambda items: truth(f"(ne {List(self.body, self.layout, items).length.text} 0)"),
        }
        text = self.body.by_kind(value, cases).text
        if text.startswith("(extend_i32_u "):
            return text.removeprefix("(extend_i32_u ")[:-1]
        return {"0": FALSE, "1": TRUE}.get(text, f"(ne {text} 0)")

    def _is_type(self, expr: Expr, wanted: type) -> Test:
        if wanted not in KINDS:
            raise Unsupported
        # What only Python holds may be a long integer, or a string that is not UTF-8.
        value, kind = self._among(expr, ~OTHER), KINDS[wanted]
        text = is_kind(self.body.keep(value) if value.kinds & ~kind else value, kind)
        if text in (TRUE, FALSE) or not isinstance(expr, Slot | Temp):
            return Test(text, self.facts, self.facts)
        return Test(text, self._knowing(expr, kind), self._knowing(expr, ~kind))

    def _knowing(self, variable: Slot | Temp, kinds: Kinds) -> Facts:
        fact = self.fact(variable)
        if not fact.kinds & ~kinds:
            return self.facts
        return {**self.facts, key(variable): Fact(fact.held, fact.kinds & kinds, fact.low, fact.high)}

    def _both(self, left: Expr, right: Expr) -> Test:
        first = self.test(left)
        if first.text == FALSE:
            return first
        self.facts = first.if_true
        if first.text == TRUE:
            return self.test(right)
        tests: list[Test] = []

        def write_second() -> Code:
            tests.append(self.test(right))
            return Code(tests[0].text)

        arm = self.body.arm(write_second)
        if arm.value is None:
            self.body.exit_if(first.text)
            return Test(FALSE, first.if_false, first.if_false)
        second = tests[0]
        if_false = self.merged(first.if_false, second.if_false)
        if arm.is_cheap and "i32.and" not in second.text:
            return Test(f"(i32.and {first.text} {second.text})", second.if_true, if_false)
        text = f"(extend_i32_u {first.text} if:i32 {' '.join(arm.lines)} {second.text} else false end)"
        return Test(f"(at {self.body.keep(Code(text)).text})", second.if_true, if_false)

    def _choose(self, test: Test, then: Callable[[], Code], otherwise: Callable[[], Code]) -> Code:
        if test.text in (TRUE, FALSE):
            self.facts = test.if_true if test.text == TRUE else test.if_false
            return then() if test.text == TRUE else otherwise()
        arms: list[Arm] = []
        outcomes: list[Facts] = []
        for facts, side in ((test.if_true, then), (test.if_false, otherwise)):
            self.facts = facts
            arms.append(self.body.arm(side))
            if arms[-1].value:
                outcomes.append(self.facts)
        chosen = self.body.choose(test.text, *arms)
        self.facts = self.merged(outcomes[0], outcomes[-1])
        return chosen

    def _call(self, function: Callable[..., Any], arguments: Sequence[Expr]) -> Code:
        if function is Primitive.LET:
            value, use = arguments
            assert isinstance(use, Const)
            return self.value(use.value(self._repeatable(value)))
        if function is Primitive.STORE:
            address, word = self.word_address(arguments[1]), self.body.keep(self.whole(arguments[2]))
            effect, self.facts = self.words.store(address, word, self.facts)
            self.body.defer(effect)
            return word
        if isinstance(function, Primitive):
            values = [self.value(argument) for argument in arguments if not self.is_memory(argument)]
            return primitives.apply(self.body, self.layout, function, values)
        if getattr(function, "__name__", "") == "get" and len(arguments) == 1:
            return look_up(self.body, self.layout, getattr(function, "__self__", 0), self.whole(arguments[0]))
        if function not in self._intrinsics:
            raise Unsupported
        return self.value(self._intrinsics[function](*map(self._repeatable, arguments)))

    def _repeatable(self, expr: Expr) -> Expr:
        if isinstance(expr, Const | Slot | Temp | nodes.DevicesRef):
            return expr
        value = self.body.keep(self.value(expr))
        self._own_temps += 1
        self.facts = {**self.facts, ~self._own_temps: Fact(value, *value[1:])}
        return Temp(self._own_temps)
