"""The slow path: one step at a time, with every check. It defines KNL, and relies on no analysis."""

from __future__ import annotations

from pentaglot_analyzers.base.messages import counted, quote
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.values import number_of, text_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import BLOCK_CELLS, FIRST_ADDRESS
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, NUMBER, STRING
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARATIONS, DECLARE_SIZED, TERMS, Step
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.builders import DIVISION_BY_ZERO, is_none, plus, truncate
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
    If,
    Item,
    Jump,
    JumpTo,
    Not,
    Op,
    Operator,
    Store,
    Take,
    Temp,
    fail,
)
from pentaglot_interpreters.languages.knl import arithmetic, runtime, slots, stack
from pentaglot_interpreters.languages.knl.arithmetic import Value
from pentaglot_interpreters.languages.knl.layout import MemoryLayout
from pentaglot_interpreters.languages.knl.slots import BASE, FRAMES, MEMORY, TOP

_A, _B = Temp(0), Temp(1)
_LAST = Const(-1)
_STACK_OVERFLOW = fail(
    rules.STACK_OVERFLOW,
    "The stack is full. Look for a loop that leaves a value behind, or leaves a `then` block by `goto`.",
)
_NO_FRAME = fail(rules.UNMATCHED_END, "This `end` has no open frame to close.")


class SlowPath:
    """The lowering of single steps to operations of the IR."""

    def __init__(self, layout: MemoryLayout) -> None:
        self._layout = layout
        self._model = layout.model
        self._ending = "" if self._model.dialect == "0.2" else "\n"
        is_full = Binary(Operator.GREATER_OR_EQUAL, TOP, Const(layout.heap_start))
        self._room = If(is_full, [_STACK_OVERFLOW])
        self._expected: dict[frozenset[str], dict[int, int]] = {}

    def ops(self, index: int) -> list[Op]:
        step = self._layout.steps[index]
        checks: list[Op] = []
        if step.uses_name and not self._model.names.is_label(step.name):
            unbound = runtime.unbound(step.name, is_jump=step.op == "goto")
            if step.name not in self._layout.numbers:
                return [unbound]
            checks.append(If(Not(self._address(step)), [unbound]))
        pops, pushes = step.effect
        if pops:
            needs = f"{quote(step.first.text)} needs {counted(pops, 'value')}"
            underflow = fail(rules.STACK_UNDERFLOW, f"Stack underflow: {needs}, and this frame has too few.")
            checks.append(If(Binary(Operator.LESS, plus(TOP, -pops), BASE), [underflow]))
        if pushes > pops:
            checks.append(self._room)
        return checks + (self._term(index, step) if step.op in TERMS else self._keyword(index, step))

    def masked(self, step: Step, value: Value) -> Expr:
        """What `$` stores: straight after the name of a `char`, only the low byte."""
        kinds = self._model.names.kinds(step.name)
        if "char" not in kinds:
            return value.wrapped().expr
        byte = Binary(Operator.AND, value.expr, Const(255))
        if kinds == {"char"}:
            return byte
        is_char = stack.is_char(self._layout.numbers[step.name])
        return Choose(is_char, byte, value.wrapped().expr)

    def skip(self, index: int) -> Jump:
        """Where an `if` goes when its condition is 0."""
        end = self._model.blocks.ends[self._layout.event(index)]
        return Jump(self._layout.first_statement(end + 1))

    def past_else(self, index: int) -> list[Op]:
        """What an `end` does after closing its frame."""
        target = self._model.blocks.skips.get(self._layout.event(index))
        return [] if target is None else [Jump(self._layout.first_statement(target))]

    def _address(self, step: Step) -> Expr:
        return stack.address_of(self._layout.numbers[step.name])

    def _value(self, step: Step) -> Expr:
        assert step.operand is not None
        return Item(MEMORY, self._address(step)) if step.name else Const(number_of(step.operand.text))

    def _checked(self, address: Expr, lowest: int) -> list[Op]:
        """Puts the address in _A."""
        size = Const(self._layout.memory_size)
        is_low = Binary(Operator.LESS, _A, Const(lowest))
        is_bad = Binary(Operator.EITHER, is_low, Binary(Operator.GREATER_OR_EQUAL, _A, size))
        return [Assign(_A, address), If(is_bad, [Do(Call(runtime.refuse_address, (_A, size)))])]

    def _term(self, index: int, step: Step) -> list[Op]:
        top, lower = Value(stack.peek(1)), Value(stack.peek(2))
        op = step.op
        if index in self._layout.literals:
            return stack.push(Const(self._layout.literals[index]))
        if op in (NAME, NUMBER):
            return stack.push(self._address(step) if op == NAME else self._value(step))
        if op == ":":
            return stack.push(top.expr)
        if op == "$":
            checks = self._checked(top.expr, self._layout.writable)
            return [*checks, Assign(_B, self.masked(step, lower)), *stack.drop(2), Store(MEMORY, _A, _B)]
        ops: list[Op] = []
        if op in "@[]":
            address = arithmetic.binary("+", top, lower) if op == "]" else top
            ops, result = self._checked(address.wrapped().expr, FIRST_ADDRESS), Value(Item(MEMORY, _A))
        elif op in "!~":
            result = arithmetic.unary(op, top)
        else:
            if op in "/%":
                ops.append(If(Not(lower.expr), [DIVISION_BY_ZERO]))
            result = arithmetic.binary(op, top, lower)
        ops += Assign(_B, result.wrapped().expr), *stack.drop(step.effect[0] - 1)
        return [*ops, Store(MEMORY, plus(TOP, -1), _B)]

    def _keyword(self, index: int, step: Step) -> list[Op]:
        match step.op:
            case "if":
                return [Assign(_A, stack.peek(1)), *stack.drop(1), If(Not(_A), [self.skip(index)])]
            case "then":
                link: list[Op] = [Append(slots.OVERWRITTEN, Const(0)), Assign(TOP, plus(TOP, 1))]
                return [self._room, *link, Append(FRAMES, BASE), Assign(BASE, TOP)]
            case "end":
                is_frameless = self._layout.event(index) in self._model.blocks.frameless
                return [*([] if is_frameless else _close_frame()), *self.past_else(index)]
            case "goto":
                return self._goto(step)
            case "print":
                return [Do(self._print(step))]
            case "scan":
                name, writable = Const(self._layout.numbers[step.name]), Const(self._layout.writable)
                return [
                    Do(Call(runtime.scan, (DevicesRef(), MEMORY, slots.HEAP, slots.BINDINGS, name, writable)))
                ]
            case "open":
                return self._open(index, step)
            case "sleep":
                return [Do(Call(runtime.sleep, (DevicesRef(), self._value(step))))]
            case "alloc":
                cells = Binary(Operator.MULTIPLY, self._value(step), Const(BLOCK_CELLS))
                return [Assign(_A, Call(runtime.allocate, (MEMORY, slots.HEAP, cells))), *stack.push(_A)]
            case "free":
                return [Do(Call(runtime.free, (slots.HEAP, slots.LENGTHS, self._value(step))))]
        return self._declare(step) if step.op in DECLARATIONS else []

    def _declare(self, step: Step) -> list[Op]:
        bind = stack.bind(self._layout.numbers[step.name], str(step.value))
        if step.op == DECLARE_SIZED:
            array = Call(runtime.allocate_array, (MEMORY, slots.HEAP, slots.LENGTHS, stack.peek(1)))
            return [Store(MEMORY, plus(TOP, -1), array), *bind]
        return [self._room, *stack.push(Const(0)), *bind]

    def _goto(self, step: Step) -> list[Op]:
        layout, names = self._layout, self._model.names
        if names.is_label(step.name):
            return [Jump(layout.after_label(step.name))]
        if not step.name:
            return [JumpTo(Call(layout.jump_target, (self._value(step),)))]
        labels = self._model.jumps.targets(step.name)
        if labels not in self._expected:
            self._expected[labels] = {layout.label_position(n): layout.after_label(n) for n in labels}
        deoptimise = [Assign(_B, Call(layout.jump_target, (_A,))), Assign(slots.DEOPTIMISED, Const(True))]
        return [
            Assign(_A, self._value(step)),
            Assign(_B, Call(self._expected[labels].get, (_A,))),
            If(is_none(_B), deoptimise),
            JumpTo(_B),
        ]

    def _print(self, step: Step) -> Expr:
        operand, ending = step.operand, Const(self._ending)
        if operand is None:
            return Call(Devices.write, (DevicesRef(), stack.peek(1), ending))
        if step.name:
            binding = stack.binding(self._layout.numbers[step.name])
            return Call(runtime.print_variable, (DevicesRef(), MEMORY, binding, ending))
        text = text_of(operand.text) if operand.kind == STRING else operand.text
        return Call(Devices.write, (DevicesRef(), Const(text + self._ending)))

    def _open(self, index: int, step: Step) -> list[Op]:
        assert step.operand is not None
        path = step.operand.text
        name = Call(runtime.text_at, (MEMORY, self._value(step))) if step.name else Const(text_of(path))
        source, _ = self._model.text.source_line(self._layout.row(index) + step.operand.row)
        opened = [Assign(slots.HANDLES, plus(slots.HANDLES, 1)), Assign(_A, slots.HANDLES)]
        can_open = Call(runtime.can_open, (DevicesRef(), name, Const(source.path)))
        return [If(can_open, opened, [Assign(_A, Const(0))]), *stack.push(_A)]


def _close_frame() -> list[Op]:
    """The frame's cells keep what they hold."""
    cells = Binary(Operator.SUBTRACT, TOP, BASE)
    return [
        If(Not(FRAMES), [_NO_FRAME]),
        stack.unbind(inline=6),
        If(cells, [Do(Call(truncate, (slots.OVERWRITTEN, cells)))]),
        Do(Take(slots.OVERWRITTEN, _LAST)),
        Assign(TOP, plus(BASE, -1)),
        Assign(BASE, Take(FRAMES, _LAST)),
    ]
