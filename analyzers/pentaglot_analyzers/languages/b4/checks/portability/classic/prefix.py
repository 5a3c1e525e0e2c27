"""The start of a run, worked out on the typed tree up to the first input, pointer or limit."""

from __future__ import annotations

import zlib

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import RESULT_NAME, Key, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.folding import apply, const_bits
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.memory_map import LEDS, RAM

_MOST_STEPS = 4000
_MOST_CALLS = 20
_MOST_OPERATIONS = 20_000

Frame = dict[Key, int]
Block = tuple[list[typed.Action], dict[int, int]]
"""Actions, and where each jump among them leads."""


class _UnknownError(Exception):
    """What follows depends on more than the program's text."""


def _block(units: list[list[typed.Step]]) -> Block:
    actions: list[typed.Action] = []
    marks: dict[int, int] = {}
    for steps in units:
        own = {
            s.action.target: n for n, s in enumerate(steps, len(actions)) if isinstance(s.action, typed.Mark)
        }
        for step in steps:
            action = step.action
            if isinstance(action, typed.Goto | typed.BlockEnd | typed.RepeatEnd) and action.target in own:
                marks[len(actions)] = own[action.target]
            actions.append(action)
    return actions, marks


class Prefix:
    """`operands` has what each operation or library call got, by its identity. `output` is what can be seen.

    The comparison `flipped` gives the opposite answer when its sides are equal.
    """

    def __init__(self, model: Model, flipped: typed.Value | None = None) -> None:
        self.operands: dict[int, set[tuple[int, ...]]] = {}
        self.output: list[object] = []
        self.is_whole = False
        self._model = model
        self._flipped = flipped
        self._globals: Frame = {}
        self._blocks: dict[str, Block] = {}
        self._steps = self._calls = self._operations = 0
        try:
            self._run(_block([unit.main.steps for _, unit in model.units]), {})
            self.is_whole = True
        except (_UnknownError, RecursionError):
            pass

    def differs_from(self, other: Prefix) -> bool:
        if any(own != theirs for own, theirs in zip(self.output, other.output, strict=False)):
            return True
        shorter = min(self, other, key=lambda run: len(run.output))
        return shorter.is_whole and len(self.output) != len(other.output)

    def _run(self, block: Block, frame: Frame) -> None:
        (actions, marks), at = block, 0
        while at < len(actions):
            self._steps += 1
            if self._steps > _MOST_STEPS:
                raise _UnknownError
            yield_point()
            jumps = False
            match action := actions[at]:
                case typed.Write():
                    self._write(action, frame)
                case typed.Goto(unless=unless):
                    jumps = unless is None or not self._value(unless, frame) & 1
                case typed.BlockEnd():
                    jumps = True
                case typed.RepeatEnd(counter):
                    frame[counter.key] = _known(frame.get(counter.key)) - 1
                    jumps = frame[counter.key] > 0
                case typed.Return(result):
                    if result:
                        self._write(result, frame)
                    return
                case typed.Evaluate(call) if call:
                    self._value(call, frame)
                case typed.InitArray(array, items):
                    cells = self._home(array, frame)
                    cells.update({(*array.key, n): self._value(item, frame) for n, item in enumerate(items)})
                    cells[array.key] = len(items)
                case typed.Insert(array, None, value):
                    cells = self._home(array, frame)
                    bits, length = self._value(value, frame), _known(cells.get(array.key))
                    cells[_item(array, length)], cells[array.key] = bits, length + 1
                case typed.Mark():
                    pass
                case _:
                    raise _UnknownError
            at = _known(marks.get(at)) if jumps else at + 1

    def _home(self, variable: Variable, frame: Frame) -> Frame:
        """An array's own key has its length."""
        return self._globals if variable.owner is None else frame

    def _write(self, write: typed.Write, frame: Frame) -> None:
        match write.lvalue:
            case typed.Load(kind, variable, offset) if not variable.type.item:
                bits, cells = self._value(write.value, frame), self._home(variable, frame)
                below = variable.type.bits - 16 * offset - kind.bits
                rest = cells.get(variable.key, 0) & ~((1 << kind.bits) - 1 << below)
                cells[variable.key] = rest | bits << below
            case typed.Item(_, array, at):
                key = _item(array, self._value(at, frame))
                self._home(array, frame)[key] = self._value(write.value, frame)
            case typed.Deref(_, where) if LEDS <= (address := self._value(where, frame)) < RAM:
                self.output.append((address, self._value(write.value, frame)))
            case _:
                raise _UnknownError

    def _value(self, value: typed.Value, frame: Frame) -> int:
        self._operations += 1
        if self._operations > _MOST_OPERATIONS:
            raise _UnknownError
        match value:
            case typed.Load(kind, variable, offset) if variable.value is None:
                bits = _known(self._home(variable, frame).get(variable.key))
                if variable.type.item:
                    return _known({1: bits, 2: variable.type.capacity}.get(offset))
                return bits >> variable.type.bits - 16 * offset - kind.bits & (1 << kind.bits) - 1
            case typed.Operation(_, operator, kind, left, right):
                sides = self._value(left, frame), self._value(right, frame)
                self.operands.setdefault(id(value), set()).add(sides)
                return apply(operator, kind, *sides) ^ (value is self._flipped and sides[0] == sides[1])
            case typed.Item(_, array, at):
                return _known(self._home(array, frame).get(_item(array, self._value(at, frame))))
            case typed.Pop(_, array):
                cells = self._home(array, frame)
                cells[array.key] = _known(cells.get(array.key)) - 1
                return _known(cells.get(_item(array, cells[array.key])))
            case typed.Invoke():
                return self._call(value, tuple([self._value(given, frame) for given in value.arguments]))
            case typed.Concat(_, parts):
                joined = 0
                for part in parts:
                    joined = joined << part.type.bits | self._value(part, frame)
                return joined
            case typed.WordOf(_, whole, number) if whole.type.name != "str":
                return self._value(whole, frame) >> whole.type.bits - 16 * (number + 1) & 0xFFFF
            case typed.Text(_, text):
                return zlib.crc32(text.encode()) & 0xFFFF
        return _known(const_bits(value))

    def _call(self, call: typed.Invoke, arguments: tuple[int, ...]) -> int:
        name = call.function.name
        if call.function.in_library and name.startswith(("sys.print_", "sys.vram.")):
            self.operands.setdefault(id(call), set()).add(arguments)
            self.output.append((name, arguments))
            return 0
        if name not in self._model.functions or self._calls == _MOST_CALLS:
            raise _UnknownError
        body = self._model.functions[name][1]
        parameters = [variable.key for variable in body.variables if variable.storage is Storage.PARAMETER]
        frame = dict(zip(parameters, arguments, strict=False))
        if name not in self._blocks:
            self._blocks[name] = _block([body.steps])
        self._calls += 1
        self._run(([step.action for step in body.defaults[len(arguments) :] if step], {}), frame)
        self._run(self._blocks[name], frame)
        self._calls -= 1
        results = (variable.key for variable in body.variables if variable.name == RESULT_NAME)
        return _known(frame.get(next(results, ()))) if call.type.size else 0


def _known(bits: int | None) -> int:
    if bits is None:
        raise _UnknownError
    return bits


def _item(array: Variable, index: int) -> Key:
    if not 0 <= index < array.type.capacity:
        raise _UnknownError
    return *array.key, index
