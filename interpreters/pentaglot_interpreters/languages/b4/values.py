"""The lowering of values. An effect is added to the statement at once, and what is left only reads memory."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import MAIN, Function, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.scope import library_names
from pentaglot_analyzers.languages.b4.semantics.typed import Value, operands_of
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES, VERSIONS
from pentaglot_analyzers.languages.b4.spec.memory_map import ALU_A, CLASSIC, STACK_WINDOW, SWITCHES
from pentaglot_analyzers.languages.b4.spec.types import NONE, Type
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.ir.builders import ONE, ZERO, plus
from pentaglot_interpreters.languages.b4 import library
from pentaglot_interpreters.languages.b4.access import Access, direct_stores, direct_words
from pentaglot_interpreters.languages.b4.arithmetic import as_word, exceeds, from_words, operate, to_words
from pentaglot_interpreters.languages.b4.emitter import Emitter
from pentaglot_interpreters.languages.b4.frames import Frames
from pentaglot_interpreters.languages.b4.image import Image
from pentaglot_interpreters.languages.b4.slots import KEYS, MEMORY, STACK

_PURE, _WRITES, _CALLS = range(3)
_BUS: dict[str, ir.Expr] = {"keys": KEYS, "frame": STACK, "steps": ir.StepCount()}


def _effect(value: Value) -> int:
    """The most that working a value out does: nothing, change memory, or run the program's own code."""
    if isinstance(value, typed.Invoke) and not value.function.in_library:
        return _CALLS
    own = _WRITES if isinstance(value, typed.Invoke | typed.Pop) else _PURE
    return max([own, *map(_effect, operands_of(value))])


class Values:
    """The emitter of the IR for typed values."""

    def __init__(self, model: Model, emitter: Emitter, frames: Frames, image: Image) -> None:
        self.access = Access(emitter, model.dialect)
        self._model = model
        self._out = emitter
        self._frames = frames
        self._image = image
        self._is_classic = model.dialect == CLASSIC
        self._keeps_alu = any(unit.reads_alu for _, unit in model.units)

    def address(self, variable: Variable, offset: int = 0) -> ir.Expr:
        if variable.owner in (None, MAIN):
            return ir.Const(self._image.address(variable) + offset)
        return plus(STACK, variable.offset + offset)

    def storage(self, address: Value, size: int) -> ir.Expr | None:
        """The address, if it is known to lie in a variable or in the frame."""
        match address:
            case typed.AddressOf(_, variable, offset) if offset + size <= variable.type.size:
                return self.address(variable, offset)
            case typed.FrameAddress(_, offset) if offset + size <= self._frames.size:
                return plus(self._frames.base, offset)
        return None

    def in_order(self, values: Sequence[Value]) -> list[list[ir.Expr]]:
        """Works values out from left to right, keeping each safe from the effects of those after it."""
        effects = [_PURE] * len(values)
        for index in reversed(range(len(values) - 1)):
            effects[index] = max(effects[index + 1], _effect(values[index + 1]))
        results = []
        for value, later in zip(values, effects, strict=True):
            parts = self.parts(value)
            is_held = isinstance(value, typed.Invoke) and not value.function.in_library
            if later == _CALLS and not is_held and not all(isinstance(part, ir.Const) for part in parts):
                parts = from_words(value.type, self._frames.hold(self.words(value.type, parts)))
            elif not is_held and (later == _WRITES or any(map(operands_of, operands_of(value)))):
                # Pinning what is nested also keeps expressions shallow.
                parts = list(map(self._out.pin, parts))
            results.append(parts)
        return results

    def words(self, kind: Type, parts: Sequence[ir.Expr]) -> list[ir.Expr]:
        return to_words(kind, parts, self._out.pin)

    def all_words(self, values: Sequence[Value]) -> list[ir.Expr]:
        lowered = zip(values, self.in_order(values), strict=True)
        return [word for value, parts in lowered for word in self.words(value.type, parts)]

    def parts(self, value: Value) -> list[ir.Expr]:
        kind = value.type
        match value:
            case typed.Literal(_, bits):
                return [ir.Const(bits)]
            case typed.Load(_, variable, offset) if variable.value is None:
                return from_words(kind, direct_words(self.address(variable, offset), kind.size))
            case typed.Operation():
                return [self._operation(value)]
            case typed.Invoke():
                parts = self.invoke(value)
                if not value.function.in_library:
                    self._out.continue_statement()
                return parts
            case typed.Item(_, array, at):
                address = self.item_address(array, self.parts(at)[0])
                return from_words(kind, self.access.load(address, kind.size))
            case typed.Deref(_, address):
                if (known := self.storage(address, kind.size)) is not None:
                    return from_words(kind, direct_words(known, kind.size))
                return from_words(kind, self.access.load(self.parts(address)[0], kind.size))
            case typed.Pop(_, array):
                return from_words(kind, self._pop(array, kind.size))
            case typed.Concat(_, members):
                return from_words(kind, self.all_words(members))
            case typed.WordOf(_, whole, number):
                return [self.all_words([whole])[number]]
            case typed.AddressOf(_, variable, offset) if variable.owner is not None:
                return [self._local_address(variable, offset)]
            case typed.FrameAddress(_, offset):
                return [as_word(plus(self._frames.base, offset))]
            case typed.LabelAddress(_, label) if problem := self._model.labels.needs_machine_code(label):
                self._out.when(ONE, ir.fail(rules.UNSUPPORTED_ASM, problem))
        return from_words(kind, list(map(ir.Const, self._image.words([value]))))

    def _local_address(self, variable: Variable, offset: int) -> ir.Expr:
        """The classic dialect gives an address in its window onto the frame, as far as that reaches."""
        address = self.address(variable, offset)
        in_frame = variable.offset + offset
        if isinstance(address, ir.Const):
            in_frame = address.value - self._model.addresses.stack
        in_window = STACK_WINDOW + in_frame
        return ir.Const(in_window) if self._is_classic and in_window < SWITCHES else address

    def item_address(self, array: Variable, index: ir.Expr) -> ir.Expr:
        """Programs overwrite an array's header, so it is read each time."""
        assert array.type.item is not None
        first, size = ir.Item(MEMORY, self.address(array)), array.type.item.size
        if isinstance(index, ir.Const):
            return as_word(plus(first, index.value * size))
        offset = index if size == 1 else ir.Binary(ir.Operator.MULTIPLY, index, ir.Const(size))
        return as_word(ir.Binary(ir.Operator.ADD, first, offset))

    def _pop(self, array: Variable, size: int) -> list[ir.Expr]:
        out, header = self._out, self.address(array, 1)
        length = out.pin(ir.Item(MEMORY, header))
        message = f"{quote(array.name)} is empty, so there is nothing to pop. Test its `len()` first."
        out.when(ir.Not(length), ir.fail(rules.ARRAY_EMPTY, message))
        out.add(ir.Store(MEMORY, header, plus(length, -1)))
        return self.access.load(self.item_address(array, plus(length, -1)), size)

    def _operation(self, value: typed.Operation) -> ir.Expr:
        (left,), (right,) = self.in_order([value.left, value.right])
        op, kind, out = value.operator, value.operands, self._out
        if self._keeps_alu and op == "+" and kind.size == 1:
            left, right = out.pin(left), out.pin(right)
            out.add(*direct_stores(ir.Const(ALU_A), [left, right]))
        elif self._keeps_alu and self._is_classic and op in ("+", "-"):
            left, right = out.pin(left), out.pin(right)
            total = ir.Binary(ir.Operator.ADD, left, right)
            wrapped = (
                exceeds(total, (1 << kind.bits) - 1)
                if op == "+"
                else ir.Binary(ir.Operator.LESS, left, right)
            )
            carry, no_carry = [ir.Const(0xFFFF), ONE], [ZERO, ZERO]
            out.add(
                ir.If(
                    wrapped, direct_stores(ir.Const(ALU_A), carry), direct_stores(ir.Const(ALU_A), no_carry)
                )
            )
        return operate(op, kind, left, right, out.pin)

    def invoke(self, call: typed.Invoke) -> list[ir.Expr]:
        """After a call of the program's own function, the result can be used only in the next statement."""
        if call.function.in_library:
            return self.native(call.function, [parts[0] for parts in self.in_order(call.arguments)])
        words = self._frames.call(call.function, len(call.arguments), self.all_words(call.arguments))
        return from_words(call.type, words)

    def native(self, function: Function, arguments: Sequence[ir.Expr]) -> list[ir.Expr]:
        dialect = self._model.dialect
        if function.name == "sys.restart":
            self._frames.restart()
            return []
        if function.name.startswith("sys.mem_copy"):
            arguments = [*map(self.access.flash_checked, arguments[:2]), *arguments[2:]]
        native = library.native(function.name, dialect)
        left_out = LIBRARIES[dialect].functions[function.name].parameters[len(arguments) :]
        defaults = [ir.Const(int(parameter.default or 0)) for parameter in left_out]
        call = ir.Call(
            native.function, [ir.DevicesRef(), MEMORY, *map(self._need, native.needs), *arguments, *defaults]
        )
        if function.result == NONE:
            self._out.add(ir.Do(call))
            return []
        return [self._out.pin(call)]

    def _need(self, need: str) -> ir.Expr:
        model = self._model
        if need == "version":
            return ir.Const(model.addresses.strings[VERSIONS[model.dialect]])
        variable = library_names(model.dialect).get(need)
        return self.address(variable) if isinstance(variable, Variable) else _BUS[need]
