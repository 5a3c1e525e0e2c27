"""The native tier's forms of the library functions that programs call in their innermost loops."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.languages.b4.semantics.folding import apply
from pentaglot_analyzers.languages.b4.spec.memory_map import VRAM, VRAM_WORDS
from pentaglot_interpreters.ir.builders import ONE, ZERO, binary, flag, plus
from pentaglot_interpreters.ir.nodes import Choose, Const, Expr, Item, Wrap
from pentaglot_interpreters.ir.primitives import Intrinsics, Primitive, let
from pentaglot_interpreters.languages.b4.library import arithmetic, drawing


def _word(x: Expr, y: Expr) -> Expr:
    return binary(binary(binary(y, "*", 8), "+", binary(x, ">>", 4)), "&", 0xFFFF)


def _pixel(x: Expr) -> Expr:
    return binary(Const(0x8000), ">>", binary(x, "&", 15))


def _on_screen(word: Expr, mask: Expr, use: Callable[[Expr, Expr], Expr]) -> Expr:
    """Gives `use` an address and a mask. Off the screen, the mask is empty."""
    address = plus(binary(word, "&", VRAM_WORDS - 1), VRAM)
    shown = Choose(binary(word, "<", VRAM_WORDS), mask, ZERO)
    return let(address, lambda at: let(shown, lambda bits: use(at, bits)))


def _paint(memory: Expr, word: Expr, mask: Expr, on: Expr) -> Expr:
    def store(at: Expr, bits: Expr) -> Expr:
        painted = binary(binary(Item(memory, at), "|", bits), "^", Choose(binary(on, "&", 1), ZERO, bits))
        return Primitive.STORE(memory, at, painted)

    return _on_screen(word, mask, store)


def _get_pixel(devices: Expr, memory: Expr, x: Expr, y: Expr) -> Expr:
    return _on_screen(_word(x, y), _pixel(x), lambda at, bits: flag(binary(Item(memory, at), "&", bits)))


def _random(devices: Expr, memory: Expr, address: Expr) -> Expr:
    def shifted(value: Expr, sign: str, count: int) -> Expr:
        return let(value, lambda state: binary(state, "^", binary(binary(state, sign, count), "&", 0xFFFF)))

    first = let(Item(memory, address), lambda state: Choose(state, state, ONE))
    return Primitive.STORE(memory, address, shifted(shifted(shifted(first, "<<", 7), ">>", 9), "<<", 8))


def _power(sign: Const, kind: Const, left: Expr, right: Expr) -> Expr:
    base, exponent = (Wrap(each, kind.value.bits, kind.value.signed) for each in (left, right))
    return Wrap(Primitive.POWER(base, exponent), kind.value.bits, signed=False)


INTRINSICS: Intrinsics = {
    apply: _power,  # It is called for `**` alone.
    drawing.set_pixel: lambda _, memory, x, y, on: _paint(memory, _word(x, y), _pixel(x), on),
    drawing.get_pixel: _get_pixel,
    drawing.or_word: lambda _, memory, mask, word: _paint(memory, word, mask, ONE),
    drawing.nand_word: lambda _, memory, mask, word: _paint(memory, word, mask, ZERO),
    arithmetic.random: _random,
}
