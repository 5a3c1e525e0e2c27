"""Loads and stores. What is known before the run is inlined; the rest has a quick test, then the ports."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.memory_map import (
    ALU_A,
    ALU_B,
    ALU_BOTH,
    CLASSIC,
    FLASH,
    NO_FLASH,
    PORTS_BY_NAME,
    RAM,
    ROM,
    STACK_POINTER,
    VRAM,
    VRAM_WORDS,
    WORDS,
)
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.builders import ONE, flag, plus
from pentaglot_interpreters.ir.nodes import (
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
    Op,
    Operator,
    StepCount,
    Store,
    fail,
)
from pentaglot_interpreters.languages.b4 import ports
from pentaglot_interpreters.languages.b4.arithmetic import as_word, exceeds
from pentaglot_interpreters.languages.b4.emitter import Emitter
from pentaglot_interpreters.languages.b4.slots import KEYS, MEMORY, STACK

_A, _B = Item(MEMORY, Const(ALU_A)), Item(MEMORY, Const(ALU_B))
_ALU_RESULTS: dict[str, Expr] = {
    "alu.+": as_word(Binary(Operator.ADD, _A, _B)),
    "alu.-": as_word(Binary(Operator.SUBTRACT, _A, _B)),
    "alu.>>": Binary(Operator.SHIFT_RIGHT, _A, ONE),
    "alu.&": Binary(Operator.AND, _A, _B),
    "alu.|": Binary(Operator.OR, _A, _B),
    "alu.ov": flag(exceeds(Binary(Operator.ADD, _A, _B), 0xFFFF)),
}


def direct_words(address: Expr, count: int) -> list[Expr]:
    """For an address that is known to be storage."""
    return [Item(MEMORY, plus(address, offset)) for offset in range(count)]


def direct_stores(address: Expr, words: Sequence[Expr]) -> list[Op]:
    return [Store(MEMORY, plus(address, offset), word) for offset, word in enumerate(words)]


def _between(address: Expr, lowest: int, highest: int) -> Expr:
    above = exceeds(address, lowest - 1)
    if highest == WORDS - 1:
        return above
    return Binary(Operator.BOTH, above, Binary(Operator.LESS_OR_EQUAL, address, Const(highest)))


def _is_plain(address: Expr, count: int) -> Expr:
    on_screen = _between(address, VRAM, VRAM + VRAM_WORDS - count)
    return Binary(Operator.EITHER, _between(address, RAM, WORDS - count), on_screen)


def _warn_of_flash(devices: Devices, position: int, address: int) -> int:
    if address in FLASH:
        devices.warn(position, rules.NO_FLASH, NO_FLASH, once=True)
    return address


class Access:
    """Addresses are words, and may be anywhere in the memory map."""

    def __init__(self, emitter: Emitter, dialect: str) -> None:
        self._out = emitter
        self._dialect = dialect
        self._inlined = {
            port.address: _ALU_RESULTS[name]
            for name, port in PORTS_BY_NAME[dialect].items()
            if name in _ALU_RESULTS
        }

    def load(self, address: Expr, count: int) -> list[Expr]:
        """The words, which are read at once, since reading a port can change it."""
        pin = self._out.pin
        if isinstance(address, Const):
            if ports.is_plain(address.value, count):
                return direct_words(address, count)
            return [pin(self._from_port(as_word(plus(address, offset)))) for offset in range(count)]
        address = pin(address)
        is_plain = _is_plain(address, count)
        if count == 1:
            return [pin(Choose(is_plain, Item(MEMORY, address), self._from_port(address)))]
        temps = [self._out.new_temp() for _ in range(count)]
        quick = [Assign(temp, word) for temp, word in zip(temps, direct_words(address, count), strict=True)]
        slow = [Assign(temp, self._from_port(as_word(plus(address, at)))) for at, temp in enumerate(temps)]
        self._out.add(If(is_plain, quick, slow))
        return list(temps)

    def store(self, address: Expr, words: Sequence[Expr]) -> None:
        out, count = self._out, len(words)
        if isinstance(address, Const) and count == 1:
            self._store_at(address.value, words[0])
            return
        address, words = out.pin(address), list(map(out.pin, words))
        slow = [self._to_port(as_word(plus(address, at)), word) for at, word in enumerate(words)]
        out.add(If(_is_plain(address, count), direct_stores(address, words), slow))

    def watched(self, address: Expr) -> Expr:
        """The same address, with a warning if it turns out to be in the flash storage."""
        if self._dialect == CLASSIC or (isinstance(address, Const) and address.value not in FLASH):
            return address
        return Call(_warn_of_flash, [DevicesRef(), Const(len(self._out.statements) - 1), address])

    def _store_at(self, address: int, word: Expr) -> None:
        out = self._out
        if ports.is_plain(address) or address in (ALU_A, ALU_B):
            out.add(Store(MEMORY, Const(address), word))
        elif address == ALU_BOTH and self._dialect != CLASSIC:
            out.add(*direct_stores(Const(ALU_A), [out.pin(word)] * 2))
        elif address == STACK_POINTER and self._dialect == CLASSIC:
            frame = out.pin(plus(word, RAM))
            message = "This moves the stack pointer past the end of RAM. Write a number below 16384."
            out.when(exceeds(frame, ROM - 1), fail(rules.STACK_OVERFLOW, message))
            out.add(Assign(STACK, frame))
        else:
            out.add(self._to_port(Const(address), word))

    def _from_port(self, address: Expr) -> Expr:
        if isinstance(address, Const) and address.value in self._inlined:
            return self._inlined[address.value]
        address = self.watched(address)
        return Call(ports.load, [MEMORY, KEYS, STACK, StepCount(), Const(self._dialect), address])

    def _to_port(self, address: Expr, word: Expr) -> Op:
        address = self.watched(address)
        return Do(Call(ports.store, [MEMORY, STACK, StepCount(), Const(self._dialect), address, word]))
