"""The lowering of loads and stores. A known address is inlined; others get a quick test, then the ports."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.languages.b4.spec import memory_map, rules
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.ir.builders import ONE, flag, plus
from pentaglot_interpreters.languages.b4 import ports
from pentaglot_interpreters.languages.b4.arithmetic import as_word, exceeds
from pentaglot_interpreters.languages.b4.emitter import Emitter
from pentaglot_interpreters.languages.b4.slots import KEYS, MEMORY, STACK

_A, _B = ir.Item(MEMORY, ir.Const(memory_map.ALU_A)), ir.Item(MEMORY, ir.Const(memory_map.ALU_B))
_ALU_RESULTS: dict[str, ir.Expr] = {
    "alu.+": as_word(ir.Binary(ir.Operator.ADD, _A, _B)),
    "alu.-": as_word(ir.Binary(ir.Operator.SUBTRACT, _A, _B)),
    "alu.>>": ir.Binary(ir.Operator.SHIFT_RIGHT, _A, ONE),
    "alu.&": ir.Binary(ir.Operator.AND, _A, _B),
    "alu.|": ir.Binary(ir.Operator.OR, _A, _B),
    "alu.ov": flag(exceeds(ir.Binary(ir.Operator.ADD, _A, _B), 0xFFFF)),
}


def direct_words(address: ir.Expr, count: int) -> list[ir.Expr]:
    """For an address that is known to be storage."""
    return [ir.Item(MEMORY, plus(address, offset)) for offset in range(count)]


def direct_stores(address: ir.Expr, words: Sequence[ir.Expr]) -> list[ir.Op]:
    return [ir.Store(MEMORY, plus(address, offset), word) for offset, word in enumerate(words)]


def _between(address: ir.Expr, lowest: int, highest: int) -> ir.Expr:
    above = exceeds(address, lowest - 1)
    if highest == memory_map.WORDS - 1:
        return above
    return ir.Binary(
        ir.Operator.BOTH, above, ir.Binary(ir.Operator.LESS_OR_EQUAL, address, ir.Const(highest))
    )


def _is_plain(address: ir.Expr, count: int) -> ir.Expr:
    on_screen = _between(address, memory_map.VRAM, memory_map.VRAM + memory_map.VRAM_WORDS - count)
    return ir.Binary(
        ir.Operator.EITHER, _between(address, memory_map.RAM, memory_map.WORDS - count), on_screen
    )


def _warn_of_flash(devices: Devices, position: int, address: int) -> int:
    if address in memory_map.FLASH:
        devices.warn(position, rules.NO_FLASH, memory_map.NO_FLASH, once=True)
    return address


class Access:
    """The emitter of loads and stores.

    Addresses are words, and may be anywhere in the memory map.
    """

    def __init__(self, emitter: Emitter, dialect: str) -> None:
        self._out = emitter
        self._dialect = dialect
        self._inlined = {
            port.address: _ALU_RESULTS[name]
            for name, port in memory_map.PORTS_BY_NAME[dialect].items()
            if name in _ALU_RESULTS
        }

    def load(self, address: ir.Expr, count: int) -> list[ir.Expr]:
        """The words, which are read at once, since reading a port can change it."""
        pin = self._out.pin
        if isinstance(address, ir.Const):
            if ports.is_plain(address.value, count):
                return direct_words(address, count)
            return [pin(self._from_port(as_word(plus(address, offset)))) for offset in range(count)]
        address = pin(address)
        is_plain = _is_plain(address, count)
        if count == 1:
            return [pin(ir.Choose(is_plain, ir.Item(MEMORY, address), self._from_port(address)))]
        temps = [self._out.new_temp() for _ in range(count)]
        quick = [
            ir.Assign(temp, word) for temp, word in zip(temps, direct_words(address, count), strict=True)
        ]
        slow = [ir.Assign(temp, self._from_port(as_word(plus(address, at)))) for at, temp in enumerate(temps)]
        self._out.add(ir.If(is_plain, quick, slow))
        return list(temps)

    def store(self, address: ir.Expr, words: Sequence[ir.Expr]) -> None:
        out, count = self._out, len(words)
        if isinstance(address, ir.Const) and count == 1:
            self._store_at(address.value, words[0])
            return
        address, words = out.pin(address), list(map(out.pin, words))
        slow = [self._to_port(as_word(plus(address, at)), word) for at, word in enumerate(words)]
        out.add(ir.If(_is_plain(address, count), direct_stores(address, words), slow))

    def flash_checked(self, address: ir.Expr) -> ir.Expr:
        """The same address, with a warning if it turns out to be in the flash storage."""
        if self._dialect == memory_map.CLASSIC or (
            isinstance(address, ir.Const) and address.value not in memory_map.FLASH
        ):
            return address
        return ir.Call(_warn_of_flash, [ir.DevicesRef(), ir.Const(len(self._out.statements) - 1), address])

    def _store_at(self, address: int, word: ir.Expr) -> None:
        out = self._out
        if ports.is_plain(address) or address in (memory_map.ALU_A, memory_map.ALU_B):
            out.add(ir.Store(MEMORY, ir.Const(address), word))
        elif address == memory_map.ALU_BOTH and self._dialect != memory_map.CLASSIC:
            out.add(*direct_stores(ir.Const(memory_map.ALU_A), [out.pin(word)] * 2))
        elif address == memory_map.STACK_POINTER and self._dialect == memory_map.CLASSIC:
            frame = out.pin(plus(word, memory_map.RAM))
            message = "This moves the stack pointer past the end of RAM. Write a number below 16384."
            out.when(exceeds(frame, memory_map.ROM - 1), ir.fail(rules.STACK_OVERFLOW, message))
            out.add(ir.Assign(STACK, frame))
        else:
            out.add(self._to_port(ir.Const(address), word))

    def _from_port(self, address: ir.Expr) -> ir.Expr:
        if isinstance(address, ir.Const) and address.value in self._inlined:
            return self._inlined[address.value]
        address = self.flash_checked(address)
        return ir.Call(ports.load, [MEMORY, KEYS, STACK, ir.StepCount(), ir.Const(self._dialect), address])

    def _to_port(self, address: ir.Expr, word: ir.Expr) -> ir.Op:
        address = self.flash_checked(address)
        return ir.Do(
            ir.Call(ports.store, [MEMORY, STACK, ir.StepCount(), ir.Const(self._dialect), address, word])
        )
