"""The lowering of statements, from the typed tree to the IR."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Function, Variable
from pentaglot_analyzers.languages.b4.semantics.scope import library_names
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import ARRAY_HEADER
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.ir.builders import plus
from pentaglot_interpreters.languages.b4.access import direct_stores, direct_words
from pentaglot_interpreters.languages.b4.arithmetic import as_word, exceeds, negation, truth
from pentaglot_interpreters.languages.b4.emitter import Emitter
from pentaglot_interpreters.languages.b4.frames import Frames
from pentaglot_interpreters.languages.b4.image import Image
from pentaglot_interpreters.languages.b4.slots import MEMORY
from pentaglot_interpreters.languages.b4.values import Values

_MOST_INLINED_WORDS = 8


def _fill(memory: list[int], address: int, words: Sequence[int]) -> None:
    memory[address : address + len(words)] = words


class Actions:
    """The emitter of the IR for typed statements."""

    def __init__(self, dialect: str, emitter: Emitter, frames: Frames, image: Image, values: Values) -> None:
        self.end = emitter.new_anchor()
        self._dialect = dialect
        self._out = emitter
        self._frames = frames
        self._image = image
        self._values = values

    def lower(self, action: typed.Action, anchor: Callable[[typed.Target], int]) -> None:
        out, values = self._out, self._values
        self._frames.top = self._frames.size
        match action:
            case typed.Write():
                self._write(action)
            case typed.Goto(target, unless) if unless is not None:
                out.when(negation(truth(values.parts(unless)[0])), ir.Jump(anchor(target)))
            case typed.Goto(target) | typed.BlockEnd(target):
                out.add(ir.Jump(anchor(target)))
            case typed.Evaluate(call) if call is not None:
                values.invoke(call)
            case typed.Return(result):
                if result is not None:
                    self._write(result)
                self._frames.leave()
            case typed.RepeatEnd(counter, target):
                address = values.address(counter)
                left = out.pin(ir.Item(MEMORY, address))
                out.add(
                    ir.If(
                        exceeds(left, 1), [ir.Store(MEMORY, address, plus(left, -1)), ir.Jump(anchor(target))]
                    )
                )
            case typed.InitArray():
                self._fill(action)
            case typed.Insert():
                self._insert(action)
            case typed.Halt():
                out.add(ir.Jump(self.end))
            case typed.Unsupported(message, unless):
                is_taken = ir.Const(True) if unless is None else negation(truth(values.parts(unless)[0]))
                out.when(is_taken, ir.fail(rules.UNSUPPORTED_ASM, message))

    def _write(self, action: typed.Write) -> None:
        values, (lvalue, value) = self._values, action
        if isinstance(lvalue, typed.Load):
            self._store(values.address(lvalue.variable, lvalue.offset), values.all_words([value]))
        elif isinstance(lvalue, typed.Item):
            index, *words = values.all_words([lvalue.at, value])
            values.access.store(values.item_address(lvalue.array, index), words)
        elif (known := values.storage(lvalue.address, value.type.size)) is not None:
            self._store(known, values.all_words([value]))
        else:
            address, *words = values.all_words([lvalue.address, value])
            values.access.store(address, words)

    def _store(self, address: ir.Expr, words: Sequence[ir.Expr]) -> None:
        """All is read before anything is written, as in `p = <p.y,p.x>`."""
        later = [self._read_now(word) for word in words[1:]]
        self._out.add(*direct_stores(address, [words[0], *later]))

    def _read_now(self, word: ir.Expr) -> ir.Expr:
        return self._out.pin(word) if any(isinstance(part, ir.Item) for part in ir.parts([word])) else word

    def _fill(self, action: typed.InitArray) -> None:
        array, items = action
        address = self._values.address(array)
        first, words = plus(address, ARRAY_HEADER), self._image.words(items)
        self._out.add(
            *direct_stores(address, [as_word(first), ir.Const(len(items)), ir.Const(array.type.capacity)])
        )
        if len(words) > _MOST_INLINED_WORDS:
            self._out.add(ir.Do(ir.Call(_fill, [MEMORY, first, ir.Const(tuple(words))])))
        else:
            self._out.add(*direct_stores(first, list(map(ir.Const, words))))

    def _insert(self, action: typed.Insert) -> None:
        out, values, (array, at, value) = self._out, self._values, action
        words = list(map(out.pin, values.all_words([value] if at is None else [at, value])))
        first, length, capacity = direct_words(values.address(array), ARRAY_HEADER)
        length = out.pin(length)
        full = ir.Fail(rules.ARRAY_FULL, ir.Call(_full, [ir.Const(array), capacity]))
        out.when(ir.Binary(ir.Operator.GREATER_OR_EQUAL, length, capacity), full)
        index = length if at is None else words.pop(0)
        if at is not None:
            past_end = ir.Fail(rules.INSERT_INDEX, ir.Call(_past_end, [ir.Const(array), index, length]))
            out.when(ir.Binary(ir.Operator.GREATER, index, length), past_end)
            shift = library_names(self._dialect)["sys.array_shift"]
            assert isinstance(shift, Function)
            values.native(
                shift, [first, ir.Const(len(words)), index, ir.Binary(ir.Operator.SUBTRACT, length, index)]
            )
        values.access.store(values.item_address(array, index), words)
        out.add(ir.Store(MEMORY, values.address(array, 1), plus(length, 1)))


def _full(array: Variable, capacity: int) -> str:
    return f"{quote(array.name)} is full: its capacity is {capacity}. Raise that, or test its `len()` first."


def _past_end(array: Variable, index: int, length: int) -> str:
    return (
        f"Index {index} is past the end of {quote(array.name)}, whose length is {length}. Use 0 to {length}."
    )
