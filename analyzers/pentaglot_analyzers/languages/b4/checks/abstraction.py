"""A Blizzard 4 program as the abstract interpreter takes it, translated from the typed tree.

A variable whose address is taken is not followed: each read of it is unknown. A write through a pointer is
taken to reach only such variables and the globals, unless the program names words of RAM or of a frame.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.integers import COMPARISONS
from pentaglot_analyzers.flow.absint import program as ap
from pentaglot_analyzers.languages.b4.checks import failures
from pentaglot_analyzers.languages.b4.checks.cells import (
    Cell,
    cell_name,
    cells_of,
    is_global,
    length_name,
    operated,
    recast,
    unknown,
    wrapped,
)
from pentaglot_analyzers.languages.b4.checks.endless import Effect, Outline, endless_recursions, excuse_loops
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import MAIN, Key, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits, is_constant
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.typed import Value, operands_of
from pentaglot_analyzers.languages.b4.spec import memory_map
from pentaglot_analyzers.languages.b4.spec.types import BOOL, U16, Type

_ALU = range(memory_map.ALU_A, memory_map.ALU_OVERFLOW + 1)
_WINDOW = range(memory_map.STACK_WINDOW, memory_map.SWITCHES)
_COPYING = ("sys.mem_copy", "sys.array_")
_STOP = "stop"


def abstract_steps(model: Model) -> list[ap.Step]:
    """Nothing, if a `sig` and its `def` disagree on where the arguments are."""
    for _, unit in model.units:
        for _, signature in unit.signature_calls:
            defined = signature.name in model.functions and model.functions[signature.name][1].function
            if defined and defined.sizes != signature.sizes:
                return []
    return _Translation(model).steps()


def _has_effect(value: Value) -> bool:
    is_call = isinstance(value, typed.Invoke) and not value.function.in_library
    return is_call or isinstance(value, typed.Pop) or any(map(_has_effect, operands_of(value)))


class _Translation:
    """One pass over the program. Until its end, a jump names its target by a number from `_anchors`."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._outline = Outline()
        self._actions: list[ap.Action] = []
        self._anchors: dict[Hashable, int] = defaultdict(count().__next__)
        self._places = {self._anchors[_STOP]: ap.END}
        self._span = model.source.line_span(0)
        self._owner, self._first = MAIN, 0
        self._addressed: set[Key] = set().union(*[unit.addressed for _, unit in model.units])
        self._headers = {body.function: body for _, unit in model.units for body in unit.functions}
        self._names: dict[str, set[str]] = defaultdict(set)
        self._is_raw = any(unit.named_ram for _, unit in model.units)
        self._exposed: set[str] = set()  # What a write through a pointer may change. It is filled in last.
        self._is_speculative = False

    def steps(self) -> list[ap.Step]:
        model, outline = self._model, self._outline
        for _, unit in cancellable(model.units):
            self._undetermined([*unit.globals, *unit.main.variables])
            for constant, values in unit.constants:
                if constant.type.item:
                    self._fill(constant, values)
                elif constant.value is None:
                    self._store(constant, 0, recast(self._value(values[0]), constant.type))
        for first, unit in cancellable(model.units, 16):
            self._statements(first, unit.main.steps)
        self._end(ap.Goto(self._anchors[_STOP]))
        outline.bodies[MAIN] = range(len(outline.steps))
        for self._owner, (first, body) in cancellable(model.functions.items(), 8):
            start = self._places[self._anchors["def", self._owner]] = len(outline.steps)
            self._undetermined(v for v in body.variables if v.storage is not Storage.PARAMETER)
            self._statements(first, body.steps)
            self._end(ap.Return())
            outline.bodies[self._owner] = range(start, len(outline.steps))
        return self._linked()

    def _linked(self) -> list[ap.Step]:
        outline, places = self._outline, self._places
        for index, step in enumerate(cancellable(outline.steps)):
            match jump := step.jump:
                case ap.Goto(target) | ap.Call(target):
                    outline.steps[index] = step._replace(jump=jump._replace(target=places[target]))
                case ap.Branch(condition, then, otherwise):
                    outline.steps[index] = step._replace(jump=ap.Branch(condition, then, places[otherwise]))
        excuse_loops(outline)
        recursive = outline.recursive_calls()
        for index, check in list(endless_recursions(outline, recursive)):
            outline.add(index, check)
        for index in recursive:
            # All calls of a function share its abstract variables.
            outline.add(index + 1, ap.Forget(self._names[outline.calls[index][0]]))
        # Globals lie in the order of their declarations, so a number or a neighbour's address may reach one.
        for names in self._names.values():
            self._exposed.update(names if self._is_raw else filter(is_global, names))
        return outline.steps

    def _end(self, jump: ap.Goto | ap.Branch | ap.Call | ap.Return | None = None) -> None:
        """Ends the present step."""
        self._outline.steps.append(ap.Step(self._span, self._actions, jump))
        self._actions = []

    @property
    def _here(self) -> int:
        return len(self._outline.steps)

    def _does(self, effect: Effect) -> None:
        self._outline.effects[self._here] = max(effect, self._outline.effects[self._here])

    def _check(self, check: ap.Check) -> None:
        self._actions.append(check)
        if not check.is_fatal:
            self._end()

    def _set(self, name: str, term: ap.Term, owner: str | None) -> None:
        self._names[owner or MAIN].add(name)
        self._actions.append(ap.Set(name, term))

    def _pinned(self, cells: Sequence[Cell]) -> list[Cell]:
        """Copies that later effects leave alone."""
        names = [f"\0{self._here} {len(self._actions) + index}" for index in range(len(cells))]
        for name, cell in zip(names, cells, strict=True):
            self._set(name, cell.term, self._owner)
        return [Cell(cell.type, name) for name, cell in zip(names, cells, strict=True)]

    def _is_followed(self, variable: Variable) -> bool:
        return variable.key not in self._addressed and not variable.in_library

    def _undetermined(self, variables: Iterable[Variable]) -> None:
        """A variable can be read though its declaration was skipped."""
        for variable in filter(self._is_followed, variables):
            for name, kind in cells_of(variable):
                self._set(name, wrapped(ap.Opaque(), kind), variable.owner)
            if variable.type.item:
                self._set(length_name(variable), wrapped(ap.Opaque(), U16), variable.owner)

    def _statements(self, first: int, steps: Sequence[typed.Step]) -> None:
        self._first = first
        for line, start, end, action in cancellable(steps):
            self._span = self._model.source.span(first + line, start, end)
            self._statement(action)

    def _statement(self, action: typed.Action) -> None:
        match action:
            case typed.Write():
                self._write(action)
            case typed.InitArray(array, items):
                self._fill(array, items)
            case typed.Insert(array, at, value):
                self._insert(array, at, value)
            case typed.Evaluate(call) if call:
                self._value(call)
            case typed.Return(result):
                if result:
                    self._write(result)
                self._end(ap.Return())
            case typed.Mark(target):
                if self._actions or self._outline.effects[self._here]:
                    self._end()
                self._places[self._anchor(target)] = self._here
            case typed.Goto(target, unless):
                self._goto(self._anchor(target), unless)
            case typed.BlockEnd(target):
                self._goto(self._anchor(target), None)
            case typed.RepeatEnd(counter, target):
                name = cell_name(counter, "")
                self._set(name, ap.Binary("-", name, 1), self._owner)
                self._end(ap.Branch(ap.Binary("<=", name, 0), self._here + 1, self._anchor(target)))
            case typed.Halt():
                self._goto(self._anchors[_STOP], None)
            case typed.Unsupported(_, unless):
                self._goto(self._anchors[_STOP], unless)

    def _anchor(self, target: typed.Target) -> int:
        if isinstance(target, int):
            return self._anchors[self._first, target]
        labels = self._model.labels
        is_lost = labels.needs_machine_code(target, self._owner)
        return self._anchors[_STOP if is_lost else ("label", labels.split(target)[0])]

    def _goto(self, anchor: int, unless: Value | None) -> None:
        condition = 0 if unless is None else recast(self._value(unless), BOOL, unless.type.size - 1)[0].term
        if isinstance(condition, int):
            self._end(None if condition else ap.Goto(anchor))
            return
        if isinstance(unless, typed.Operation) and unless.operator in COMPARISONS and unless.operands != BOOL:
            self._outline.counting.add(self._here)
            _, sign, kind, left, right = unless
            counter, bound = (right, left) if sign == "<=" else (left, right)
            is_always = sign in ("<=", ">=") and not kind.signed and const_bits(bound) == 0
            if is_always and isinstance(counter, typed.Load):
                report = failures.endless_countdown(counter.variable.name, kind.name, self._span)
                self._outline.countdowns[self._here] = report
        self._end(ap.Branch(condition, self._here + 1, anchor))

    def _write(self, action: typed.Write) -> None:
        lvalue, value = action
        if isinstance(lvalue, typed.Load):
            self._store(lvalue.variable, lvalue.offset, recast(self._value(value), lvalue.type))
        elif isinstance(lvalue, typed.Item):
            at, cells = self._values([lvalue.at, value])
            if self._is_followed(array := lvalue.array):
                index = recast(at, U16)[0].term
                self._check(failures.within_capacity(array, index, self._span, is_write=True))
                self._store_item(array, index, cells)
            else:
                self._write_memory(None)
        else:
            self._values([lvalue.address, value])
            if not isinstance(lvalue.address, typed.AddressOf):
                self._write_memory(const_bits(lvalue.address))

    def _write_memory(self, address: int | None) -> None:
        if address in _ALU:
            return
        self._does(Effect.DRAWS)
        is_named = address is not None and (
            address >= memory_map.RAM or address in _WINDOW or address == memory_map.STACK_POINTER
        )
        self._is_raw |= is_named
        if is_named or address is None:
            self._actions.append(ap.Forget(self._exposed))

    def _store(self, variable: Variable, offset: int, cells: Sequence[Cell]) -> None:
        if not self._is_followed(variable):
            return
        # All is read before anything is written, as in `p = <p.y,p.x>`.
        pending = self._pinned(cells) if len(cells) > 1 else list(cells)
        for name, kind in cells_of(variable):
            if offset <= 0 and pending:
                self._set(name, pending.pop(0).term, variable.owner)
            offset -= kind.size

    def _store_item(self, array: Variable, index: ap.Term, cells: Sequence[Cell]) -> None:
        cells = recast(cells, array.type.item or U16)
        if len(cells) > 1:
            (_, index), *cells = self._pinned([Cell(U16, index), *cells])
        for (name, _), cell in zip(cells_of(array), cells, strict=True):
            self._actions.append(ap.SetItem(name, index, cell.term))

    def _fill(self, array: Variable, items: Sequence[Value]) -> None:
        if self._is_followed(array):
            rows = [recast(self._value(item), array.type.item or U16) for item in items]
            for column, (name, _) in enumerate(cells_of(array)):
                terms = [row[column].term for row in rows]
                self._set(name, ap.NewArray(array.type.capacity, ap.Opaque(), terms), array.owner)
            self._set(length_name(array), len(items), array.owner)

    def _insert(self, array: Variable, at: Value | None, value: Value) -> None:
        *before, cells = self._values([value] if at is None else [at, value])
        if not self._is_followed(array):
            self._write_memory(None)
            return
        length = length_name(array)
        self._check(failures.not_full(array, self._span))
        if before:
            index = recast(before[0], U16)[0].term
            self._check(failures.within_length(array, index, self._span))
            for name, _ in cells_of(array):
                self._set(name, ap.Opaque([name, index, *(cell.term for cell in cells)]), array.owner)
        else:
            self._store_item(array, length, cells)
        self._set(length, ap.Binary("+", length, 1), array.owner)

    def _values(self, values: Sequence[Value]) -> list[list[Cell]]:
        """Works values out from left to right."""
        last = max((index for index, value in enumerate(values) if _has_effect(value)), default=0)
        return [self._pinned(self._value(v)) if i < last else self._value(v) for i, v in enumerate(values)]

    def _value(self, value: Value) -> list[Cell]:
        kind = value.type
        if not kind.members and (bits := const_bits(value)) is not None:
            self._is_raw |= bits in _WINDOW and "stack." in self._span.text
            return [Cell(kind, wrapped(bits, kind))]
        match value:
            case typed.Load(_, variable, offset) if self._is_followed(variable):
                return self._load(kind, variable, offset)
            case typed.Operation():
                return [Cell(kind, self._operation(value))]
            case typed.Item(_, array, at):
                index = recast(self._value(at), U16)[0].term
                if self._is_followed(array) and not self._is_speculative:
                    self._check(failures.within_capacity(array, index, self._span, is_write=False))
                    return self._item(array, index)
            case typed.Pop(_, array) if self._is_followed(array):
                self._check(failures.not_empty(array, self._span))
                self._set(length_name(array), ap.Binary("-", length_name(array), 1), array.owner)
                return self._item(array, length_name(array))
            case typed.Invoke(_, function):
                is_own = not function.in_library and function.name in self._model.functions
                return self._call(value) if is_own else self._library_call(value)
            case typed.Concat(_, parts):
                return recast([cell for cells in self._values(parts) for cell in cells], kind)
            case typed.WordOf(_, whole, number):
                return recast(self._value(whole), kind, number)
            case typed.Deref(_, address):
                self._value(address)
                known = const_bits(address)
                is_port = known is not None and known < memory_map.VRAM and known not in _ALU
                self._does(Effect.POLLS if is_port else Effect.DRAWS if known is None else Effect.NONE)
            case typed.FrameAddress():
                self._is_raw = True
            case typed.Text():
                return [Cell(kind, wrapped(ap.Opaque(), kind))]
        return unknown(kind)

    def _load(self, kind: Type, variable: Variable, offset: int) -> list[Cell]:
        if variable.type.item:
            header: dict[int, ap.Term] = {1: length_name(variable), 2: variable.type.capacity}
            return [Cell(U16, header[offset])] if offset in header else unknown(kind)
        return recast([Cell(cell, name) for name, cell in cells_of(variable)], kind, offset)

    def _item(self, array: Variable, index: ap.Term) -> list[Cell]:
        return [Cell(kind, wrapped(ap.Item(name, index), kind)) for name, kind in cells_of(array)]

    def _operation(self, value: typed.Operation) -> ap.Term:
        kind, sign, operands, *sides = value
        # Both sides of `&` are worked out, so in `i < n & a[i] > 0` a stray read does no harm.
        outer = self._is_speculative
        self._is_speculative |= operands == BOOL and sign in ("&", "|")
        first, second = self._values([value.left, value.right])
        self._is_speculative = outer
        left = recast(first, operands)[0].term
        right = second[0].term if sign in ("<<", ">>") else recast(second, operands)[0].term
        if sign in ("/", "%") and not outer and const_bits(sides[1]) is None:
            self._check(failures.not_zero(right, sign, self._span))
        return operated(sign, kind, operands, left, right)

    def _call(self, call: typed.Invoke) -> list[Cell]:
        name = call.function.name
        variables = self._model.functions[name][1].variables
        parameters = [variable for variable in variables if variable.storage is Storage.PARAMETER]
        arguments = self._values(call.arguments)
        passed = self._passed(parameters, arguments) if name == self._owner else None
        if name == self._owner:
            arguments = list(map(self._pinned, arguments))
        left_out = self._headers[call.function].defaults[len(arguments) :]
        for step, parameter in zip(left_out, parameters[len(arguments) :], strict=True):
            assert step and isinstance(step.action, typed.Write)
            if not is_constant(default := step.action.value):
                self._actions.append(ap.Forget())
            arguments.append(self._value(default) if is_constant(default) else unknown(parameter.type))
        for parameter, cells in zip(parameters, arguments, strict=True):
            self._store(parameter, 0, recast(cells, parameter.type))
        if passed is not None:
            self._outline.passed[self._here] = passed
        self._outline.calls[self._here] = self._owner, name
        self._end(ap.Call(self._anchors["def", name], self._here + 1))
        result = next((variable for variable in variables if variable.storage is Storage.RESULT), None)
        cells = self._pinned(self._value(typed.Load(call.type, result))) if result else []
        self._end()
        return cells

    def _passed(self, parameters: list[Variable], arguments: list[list[Cell]]) -> dict[str, Cell] | None:
        """What a function gives its own parameters, if it gives them all and assigns to none."""
        actions = [step.action for step in self._model.functions[self._owner][1].steps]
        written = [action.lvalue for action in actions if isinstance(action, typed.Write)]
        changed = {lvalue.variable for lvalue in written if isinstance(lvalue, typed.Load)}
        if len(arguments) < len(parameters) or not changed.isdisjoint(parameters):
            return None
        return {
            name: cell
            for parameter, cells in zip(parameters, arguments, strict=True)
            for (name, _), cell in zip(cells_of(parameter), recast(cells, parameter.type), strict=True)
        }

    def _library_call(self, call: typed.Invoke) -> list[Cell]:
        name = call.function.name
        self._values(call.arguments)
        if name.startswith(_COPYING):
            self._write_memory(None)
        elif name == "sys.restart":
            self._goto(self._anchors[_STOP], None)
        elif name == "sys.kbd.get_charcode":
            self._does(Effect.POLLS)
        elif name.startswith(("sys.vram.", "sys.print_")):
            self._does(Effect.DRAWS if name.startswith("sys.vram.") else Effect.PRINTS)
        return unknown(call.type)
