"""Lowers what a statement does."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Function, Variable
from pentaglot_analyzers.languages.b4.semantics.scope import library_names
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.types import ARRAY_HEADER
from pentaglot_interpreters.ir.builders import plus
from pentaglot_interpreters.ir.nodes import (
    Binary,
    Call,
    Const,
    Do,
    Expr,
    Fail,
    If,
    Item,
    Jump,
    Operator,
    Store,
    fail,
    parts,
)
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
                out.when(negation(truth(values.parts(unless)[0])), Jump(anchor(target)))
            case typed.Goto(target) | typed.Skip(target):
                out.add(Jump(anchor(target)))
            case typed.Evaluate(call) if call is not None:
                values.invoke(call)
            case typed.Return(result):
                if result is not None:
                    self._write(result)
                self._frames.leave()
            case typed.Again(counter, target):
                address = values.address(counter)
                left = out.pin(Item(MEMORY, address))
                out.add(If(exceeds(left, 1), [Store(MEMORY, address, plus(left, -1)), Jump(anchor(target))]))
            case typed.Fill():
                self._fill(action)
            case typed.Insert():
                self._insert(action)
            case typed.Halt():
                out.add(Jump(self.end))
            case typed.Unsupported(message, unless):
                is_taken = Const(True) if unless is None else negation(truth(values.parts(unless)[0]))
                out.when(is_taken, fail(rules.UNSUPPORTED_ASM, message))

    def _write(self, action: typed.Write) -> None:
        values, (place, value) = self._values, action
        if isinstance(place, typed.Load):
            self._store(values.address(place.variable, place.offset), values.all_words([value]))
        elif isinstance(place, typed.Item):
            index, *words = values.all_words([place.at, value])
            values.access.store(values.item_address(place.array, index), words)
        elif (known := values.storage(place.address, value.type.size)) is not None:
            self._store(known, values.all_words([value]))
        else:
            address, *words = values.all_words([place.address, value])
            values.access.store(address, words)

    def _store(self, address: Expr, words: Sequence[Expr]) -> None:
        """All is read before anything is written, as in `p = <p.y,p.x>`."""
        later = [self._read_now(word) for word in words[1:]]
        self._out.add(*direct_stores(address, [words[0], *later]))

    def _read_now(self, word: Expr) -> Expr:
        return self._out.pin(word) if any(isinstance(part, Item) for part in parts([word])) else word

    def _fill(self, action: typed.Fill) -> None:
        array, items = action
        address = self._values.address(array)
        first, words = plus(address, ARRAY_HEADER), self._image.words(items)
        self._out.add(
            *direct_stores(address, [as_word(first), Const(len(items)), Const(array.type.capacity)])
        )
        if len(words) > _MOST_INLINED_WORDS:
            self._out.add(Do(Call(_fill, [MEMORY, first, Const(tuple(words))])))
        else:
            self._out.add(*direct_stores(first, list(map(Const, words))))

    def _insert(self, action: typed.Insert) -> None:
        out, values, (array, at, value) = self._out, self._values, action
        words = list(map(out.pin, values.all_words([value] if at is None else [at, value])))
        first, length, capacity = direct_words(values.address(array), ARRAY_HEADER)
        length = out.pin(length)
        full = Fail(rules.ARRAY_FULL, Call(_full, [Const(array), capacity]))
        out.when(Binary(Operator.GREATER_OR_EQUAL, length, capacity), full)
        index = length if at is None else words.pop(0)
        if at is not None:
            past_end = Fail(rules.INSERT_INDEX, Call(_past_end, [Const(array), index, length]))
            out.when(Binary(Operator.GREATER, index, length), past_end)
            shift = library_names(self._dialect)["sys.array_shift"]
            assert isinstance(shift, Function)
            values.native(shift, [first, Const(len(words)), index, Binary(Operator.SUBTRACT, length, index)])
        values.access.store(values.item_address(array, index), words)
        out.add(Store(MEMORY, values.address(array, 1), plus(length, 1)))


def _full(array: Variable, capacity: int) -> str:
    return f"{quote(array.name)} is full: its capacity is {capacity}. Raise that, or test its `len()` first."


def _past_end(array: Variable, index: int, length: int) -> str:
    return (
        f"Index {index} is past the end of {quote(array.name)}, whose length is {length}. Use 0 to {length}."
    )
