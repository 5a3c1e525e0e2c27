"""WebAssembly text for the operations that do not jump, and the side exits among them.

Variables are locals, and each assignment of a slot is written through to memory, so an exit has next to
nothing to save. Until a statement has changed something, an exit has Python run it from its start.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from pentaglot_interpreters.codegen.nodes import Trail
from pentaglot_interpreters.ir import builders
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.ir.nodes import Expr, Op, Slot, Temp
from pentaglot_interpreters.native.compiler.code import FALSE, TRUE, Body, Code, Unsupported, local, store
from pentaglot_interpreters.native.compiler.expressions import Expressions
from pentaglot_interpreters.native.compiler.facts import Fact, Facts, between_statements, key, without_words
from pentaglot_interpreters.native.layout import HEAP_TOP, INT, Kinds, Layout

T = TypeVar("T")


class Exit(NamedTuple):
    """A side exit. The statement at `position` has `rest` left to do, or with None has changed nothing.

    `temporaries` has the address and kinds of each that the rest may need.
    """

    position: int
    trail: Trail = Trail()
    rest: Sequence[Op] | None = None
    temporaries: Mapping[int, tuple[int, Kinds]] = {}
    is_for_fuel: bool = False


class Operations:
    """The writer of one module's operations. `has_acted` says whether the statement has changed anything."""

    def __init__(self, layout: Layout) -> None:
        self.body, self._layout = Body(), layout
        self.expressions = Expressions(self.body, layout)
        self.exits: list[Exit] = []
        self.has_acted = False
        self._position, self._trail = 0, Trail()

    def begin(self, position: int, trail: Trail, facts: Facts, has_acted: bool = False) -> None:
        self._position, self._trail, self.has_acted = position, trail, has_acted
        self.expressions.facts, self.expressions.uncounted_steps = facts, trail.steps

    def between_statements(self) -> Facts:
        """What is known now that a statement is over."""
        return between_statements(self.expressions.facts, *self._layout.program.integer_range)

    def site(self, taken: Exit) -> str:
        """A line after which an exit is this one."""
        self.exits.append(taken)
        return f"(set $site {len(self.exits) - 1})"

    def guarded(self, write: Callable[[], T], rest: Callable[[], Sequence[Op]]) -> T | None:
        """Writes something whose exits leave `rest` to Python. None if it always exits."""
        body, expressions = self.body, self.expressions
        start, exits, facts, has_acted = len(body.lines), body.exits, expressions.facts, self.has_acted
        body.scratch, expressions.shrinking = 0, None
        try:
            result = write()
        except Unsupported:
            result = None
            del body.lines[start:]
            body.pending = []
            body.exit_if(TRUE)
        if body.exits != exits:
            body.lines.insert(start, self._side_exit(rest() if has_acted else None, facts))
        return result

    def _side_exit(self, rest: Sequence[Op] | None, facts: Facts) -> str:
        named = {part.number for part in ir.parts(rest or ()) if isinstance(part, Temp)}
        live = {number: facts[~number].held for number in named if ~number in facts}
        cells = {number: (self._layout.reserve(~number), held.kinds) for number, held in live.items()}
        saves = [store(cells[number][0], held) for number, held in live.items()]
        return " ".join([*saves, self.site(Exit(self._position, self._trail, rest, cells))])

    def committed(self, *values: Code) -> list[Code]:
        self.has_acted |= bool(self.body.pending)
        return self.body.commit(*values)

    def test(self, condition: Expr, rest: Callable[[], Sequence[Op]]) -> tuple[str, Facts, Facts] | None:
        def write() -> tuple[str, Facts, Facts]:
            text, if_true, if_false = self.expressions.test(condition)
            if self.body.pending:
                text = f"(at {self.committed(Code(f'(extend_i32_u {text})'))[0].text})"
            return text, if_true, if_false

        return self.guarded(write, rest)

    def write(self, ops: Sequence[Op], after: Callable[[], Sequence[Op]]) -> bool:
        """False if control cannot get to what comes `after`."""
        for index, op in enumerate(ops):

            def rest(skip: int = 0, index: int = index) -> Sequence[Op]:
                return [*ops[index + skip :], *after()]

            op = _if_converted(op)
            if isinstance(op, ir.If):
                goes_on = self._if(op, rest)
            else:
                goes_on = bool(self.guarded(partial(self._operation, op), rest))
            if not goes_on:
                return False
        return True

    def _if(self, op: ir.If, rest: Callable[..., Sequence[Op]]) -> bool:
        expressions = self.expressions
        if (test := self.test(op.condition, rest)) is None:
            return False
        text, if_true, if_false = test
        if text in (TRUE, FALSE):
            expressions.facts = if_true if text == TRUE else if_false
            return self.write(op.then if text == TRUE else op.otherwise, lambda: rest(1))
        lines, had_acted = self.body.lines, self.has_acted
        head, outcomes, has_acted, hint = len(lines), [], False, ""
        for opening, ops, facts in (("", op.then, if_true), ("else", op.otherwise, if_false)):
            lines.append(opening)
            expressions.facts, self.has_acted = facts, had_acted
            if self.write(ops, lambda: rest(1)):
                outcomes.append(expressions.facts)
                has_acted |= self.has_acted
            else:
                hint = ":mostly" if opening else ":seldom"
        lines[head] = f"{text} if{hint}"
        lines.append("end")
        self.has_acted = has_acted
        if outcomes:
            expressions.facts = expressions.merged(outcomes[0], outcomes[-1])
        return bool(outcomes)

    def _operation(self, op: Op) -> bool:
        expressions, body = self.expressions, self.body
        match op:
            case ir.Assign(Temp() as temp, value):
                self._assign_temporary(temp, expressions.value(value))
                return True
            case ir.Assign(Slot() as slot, value):
                self._assign(slot, expressions.value(value))
            case ir.Store(container, at, value) if expressions.is_memory(container):
                word = body.narrow(expressions.value(value), INT)
                address = expressions.word_address(at)
                (word,) = self.committed(word)
                text, expressions.facts = expressions.words.store(address, word, expressions.facts)
                body.add(text)
            case ir.Store(container, at, value):
                given, items = expressions.value(value), expressions.list(container, changes=True)
                item, place = items.as_item(given), items.address(expressions.whole(at))
                body.add(f"(store {place} {self.committed(item)[0].text})")
            case ir.Append(container, value):
                given, items = expressions.value(value), expressions.list(container, changes=True)
                items.insert(None, items.as_item(given))
            case ir.Do(ir.Call(list.insert, [Slot() as container, at, value])):
                index, given = expressions.whole(at), expressions.value(value)
                items = expressions.list(container, changes=True)
                items.insert(index, items.as_item(given))
            case ir.Do(ir.Call(builders.truncate, [Slot() as container, count])):
                number = expressions.whole(count)
                expressions.list(container, changes=True).truncate(number)
            case ir.Do(ir.Take() as take):
                expressions.value(take)
                body.commit()
            case ir.Do(call):
                # Nothing keeps what this allocates.
                top = body.keep(Code(f"(load (at {HEAP_TOP}))"))
                expressions.value(call)
                body.commit()
                body.add(store(HEAP_TOP, top))
            case _:
                raise Unsupported
        self.has_acted = True
        return True

    def _assign_temporary(self, temp: Temp, value: Code) -> None:
        variables, name = self._layout.speculation.variables, (self._position, temp.number)
        had = variables.get(name, value.kinds)
        kinds = variables[name] = had | value.kinds
        self._layout.is_outdated |= kinds != had
        self._set(temp, local(f"t{temp.number}", kinds), kinds, value)

    def _assign(self, slot: Slot, value: Code) -> None:
        layout, expressions = self._layout, self.expressions
        if expressions.is_memory(slot):
            raise Unsupported
        layout.widen(slot.number, value.kinds)
        cell, kinds = layout.cell(slot.number)
        value = expressions.words.before_assignment(slot.number, value)
        if slot.number in layout.bases:
            expressions.facts = without_words(expressions.facts, {slot.number})
        layout.changed.add(slot.number)
        self.body.add(store(cell, self._set(slot, local(f"v{slot.number}", kinds), kinds, value)))

    def _set(self, variable: Slot | Temp, name: str, kinds: Kinds, value: Code) -> Code:
        (held,) = self.committed(self.body.widen(value, kinds))
        self.body.add(f"(set {name} {held.text})")
        fact = Fact(Code(name, kinds), value.kinds, held.low, held.high)
        self.expressions.facts = {**self.expressions.facts, key(variable): fact}
        return fact.held


def _if_converted(op: Op) -> Op:
    """A choice between two plain values for a variable may need no branch."""
    match op:
        case ir.If(condition, [ir.Assign(target, then)], [ir.Assign(other, otherwise)]):
            if key(target) == key(other) and isinstance(then, ir.Binary) and isinstance(otherwise, ir.Binary):
                return ir.Assign(target, ir.Choose(condition, then, otherwise))
    return op
