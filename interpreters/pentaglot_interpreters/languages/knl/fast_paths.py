"""Fast paths: a run of terms as one guarded expression, which pushes no temporaries.

When a guard fails, the run falls back to slow_path.py before it has changed anything.
"""

from __future__ import annotations

from pentaglot_analyzers.languages.knl.spec.values import number_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import FIRST_ADDRESS
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, NUMBER
from pentaglot_analyzers.languages.knl.syntax.steps import TERMS, Step
from pentaglot_interpreters.ir.builders import plus
from pentaglot_interpreters.ir.nodes import (
    Assign,
    Binary,
    Const,
    Expr,
    Fallback,
    FastPath,
    If,
    Item,
    Not,
    Op,
    Operator,
    Store,
    Temp,
)
from pentaglot_interpreters.languages.knl import arithmetic, stack
from pentaglot_interpreters.languages.knl.arithmetic import Value, constant
from pentaglot_interpreters.languages.knl.facts import StackFacts
from pentaglot_interpreters.languages.knl.layout import MemoryLayout
from pentaglot_interpreters.languages.knl.slots import BASE, DEOPTIMISED, MEMORY, TOP
from pentaglot_interpreters.languages.knl.slow_path import SlowPath

_LONGEST = 200
_DEEPEST = 12


class _NoFastPath(Exception):
    """Raised for steps that only the slow path can execute."""


def fast_path(layout: MemoryLayout, slow: SlowPath, facts: StackFacts | None, start: int) -> FastPath | None:
    steps = layout.steps
    step = steps[start]
    follows_effect = steps[start - 1].op == "$" or steps[start - 1].op not in TERMS
    builder = _Builder(layout, slow, facts, start)
    try:
        if step.op == "then":
            return builder.block()
        if step.op in TERMS and (step.starts_run or follows_effect or start % _LONGEST == 0):
            return builder.run()
    except _NoFastPath:
        pass
    return None


class _Builder:
    """The builder of one fast path, which evaluates terms on a stack of expressions.

    `_values` would be on the stack, in place of the `_taken` values that were there at the start.
    """

    def __init__(self, layout: MemoryLayout, slow: SlowPath, facts: StackFacts | None, start: int) -> None:
        self._layout = layout
        self._slow = slow
        self._facts = facts
        self._start = self._index = start
        self._ops: list[Op] = []
        self._values: list[Value] = []
        self._taken = 0
        self._link_cells = 0
        self._peak = 0
        self._temps = 0
        self._has_stored = False
        self._safe_addresses: dict[int, Value] = {}
        self._label_values: dict[int, Value] = {}

    def run(self) -> FastPath | None:
        """Terms up to the first store or test, or to the end of their run."""
        steps = self._layout.steps
        # A very long run is cut at a multiple of _LONGEST, where the next fast path starts.
        stop = min(len(steps), (self._start // _LONGEST + 2) * _LONGEST)
        while self._index < stop:
            step = steps[self._index]
            if (step.starts_run and self._index > self._start) or (step.op not in TERMS and step.op != "if"):
                break
            if step.op == "$":
                self._store(step)
            elif step.op == "if":
                (test,) = self._flush(self._pop().test)
                self._ops.append(If(test, [], [self._slow.skip(self._index)]))
            else:
                self._term(step)
            self._index += 1
            if step.op in ("$", "if"):
                return self._finished()
        self._flush()
        return self._finished() if self._index > self._start + 1 else None

    def block(self) -> FastPath:
        """A `then ... end` that only stores values needs no frame."""
        steps = self._layout.steps
        self._link_cells = self._peak = 1
        for step in steps[self._start + 1 : self._start + _LONGEST]:
            self._index += 1
            if step.op == "end" and not self._values:
                self._ops += self._slow.past_else(self._index)
                self._index += 1
                return self._finished()
            if step.op == "$" and len(self._values) == 2:
                self._store(step)
            elif step.op in TERMS and step.op != "$" and step.effect[0] <= len(self._values):
                self._term(step)
            else:
                break
        raise _NoFastPath

    def _finished(self) -> FastPath:
        bailouts: list[Expr] = []
        if self._facts and self._facts.may_deoptimise:
            bailouts.append(DEOPTIMISED)
        if self._taken:
            bailouts.append(Binary(Operator.LESS, plus(TOP, -self._taken), BASE))
        if self._peak and not (self._facts and self._facts.has_room(self._start, self._peak)):
            bailouts.append(Binary(Operator.GREATER, TOP, Const(self._layout.heap_start - self._peak)))
        covered = self._layout.steps[self._start : self._index]
        ops = [*(If(test, [Fallback()]) for test in bailouts), *self._ops]
        return FastPath(ops, len(covered), sum(step.op != "]" for step in covered))

    def _term(self, step: Step) -> None:
        op = step.op
        if self._index in self._layout.literals:
            self._push(constant(self._layout.literals[self._index]))
        elif op == NUMBER:
            self._push(constant(number_of(step.first.text)))
        elif op == NAME:
            self._push(self._name(step.name))
        elif op == ":":
            value = self._in_temp(self._pop())
            self._push(value)
            self._push(value)
        elif op in "@[":
            self._push(self._load(self._pop()))
        elif op in "!~":
            self._push(arithmetic.unary(op, self._pop()))
        else:
            top, lower = self._pop(), self._pop()
            if op in "/%" and not lower.constant:
                lower = self._in_temp(lower.wrapped())
                self._guard(lower.expr)
            result = arithmetic.binary("+" if op == "]" else op, top, lower)
            self._push(self._load(result) if op == "]" else result)

    def _name(self, name: str) -> Value:
        """Addresses are told apart by identity, so what is known of one goes when anything is done to it."""
        layout = self._layout
        if layout.model.names.is_label(name):
            value = constant(layout.label_addresses[name])
            self._safe_addresses[id(value)] = value
            self._label_values[id(value)] = constant(layout.label_position(name))
            return value
        if name not in layout.numbers:
            raise _NoFastPath
        address = self._facts.address(self._index, name) if self._facts else None
        if address is None:
            value = self._in_temp(Value(stack.address_of(layout.numbers[name]), 0, layout.heap_start))
            self._guard(value.expr)
            return value
        value = (
            constant(address.value) if isinstance(address, Const) else Value(address, 0, layout.heap_start)
        )
        self._safe_addresses[id(value)] = value
        return value

    def _load(self, address: Value) -> Value:
        label = self._label_values.get(id(address))
        return label or Value(Item(MEMORY, self._checked(address, FIRST_ADDRESS)))

    def _store(self, step: Step) -> None:
        target, value = self._pop(), self._pop()
        if id(target) in self._label_values:
            raise _NoFastPath
        address = self._checked(target, self._layout.writable)
        address, stored = self._flush(address, self._slow.masked(step, value))
        self._ops.append(Store(MEMORY, address, stored))
        self._has_stored = True

    def _checked(self, address: Value, lowest: int) -> Expr:
        """Falls back for an address outside the memory or among the temporaries."""
        if id(address) in self._safe_addresses:
            return address.expr
        # What would have to be wrapped is out of range as it is, so it is left to the fallback.
        at = self._in_temp(address).expr
        size = Const(self._layout.memory_size)
        above = Binary(Operator.GREATER_OR_EQUAL, at, plus(TOP, self._peak))
        in_heap = Binary(Operator.GREATER_OR_EQUAL, at, Const(self._layout.heap_start))
        below = Binary(Operator.LESS, at, plus(TOP, -self._taken))
        is_clear = Binary(Operator.EITHER, in_heap, above)
        is_above = Binary(Operator.BOTH, is_clear, Binary(Operator.LESS, at, size))
        is_below = Binary(Operator.BOTH, below, Binary(Operator.GREATER_OR_EQUAL, at, Const(lowest)))
        is_variable = address.high <= self._layout.heap_start
        likelier_first = (is_below, is_above) if is_variable else (is_above, is_below)
        self._guard(Binary(Operator.EITHER, *likelier_first))
        return at

    def _guard(self, condition: Expr) -> None:
        if self._has_stored:
            raise _NoFastPath
        self._ops.append(If(Not(condition), [Fallback()]))

    def _push(self, value: Value) -> None:
        self._values.append(self._in_temp(value) if value.depth > _DEEPEST else value)
        self._peak = max(self._peak, self._link_cells + len(self._values) - self._taken)

    def _pop(self) -> Value:
        if self._values:
            return self._values.pop()
        self._taken += 1
        return Value(stack.peek(self._taken))

    def _in_temp(self, value: Value) -> Value:
        """The same value, worked out once and now."""
        if isinstance(value.expr, Const | Temp):
            return value
        return Value(self._temp(value.expr), value.low, value.high)

    def _temp(self, expr: Expr) -> Expr:
        self._temps += 1
        self._ops.append(Assign(Temp(self._temps), expr))
        return Temp(self._temps)

    def _flush(self, *needed: Expr) -> tuple[Expr, ...]:
        """Makes the real stack what the terms would leave. Gives `needed` as they were before that."""
        if not self._values and not self._taken:
            return needed
        kept = tuple(map(self._temp, needed))
        left = [self._in_temp(value.wrapped()).expr for value in self._values]
        self._ops += stack.drop(self._taken)
        for expr in left:
            self._ops += stack.push(expr)
        return kept
