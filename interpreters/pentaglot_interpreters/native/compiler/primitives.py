"""WebAssembly text for the primitives that intrinsics are made of."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.integers import wrap
from pentaglot_interpreters.devices import GOLDEN_GAMMA, MIXES, Devices
from pentaglot_interpreters.ir.builders import ZERO
from pentaglot_interpreters.ir.nodes import Const
from pentaglot_interpreters.ir.primitives import Intrinsics, Primitive, text, write
from pentaglot_interpreters.native import layout as at
from pentaglot_interpreters.native.compiler.arithmetic import real, whole, within
from pentaglot_interpreters.native.compiler.code import Body, Code, Unsupported, truth
from pentaglot_interpreters.native.compiler.helpers import byte_length
from pentaglot_interpreters.native.layout import FLOAT, INT, LIST, NONE, STR, Layout

_NOTHING = Const("")
SHARED_INTRINSICS: Intrinsics = {
    Devices.write: lambda _, value, ending=_NOTHING: write(value, ending),
    Devices.random_bits: lambda _, count: Primitive.RANDOM(count),
    str: text,
    list: lambda: Primitive.ZEROS(ZERO),
}
STEPS_A_WRITTEN_BYTE = 32


def apply(body: Body, layout: Layout, primitive: Primitive, arguments: Sequence[Code]) -> Code:
    """The arguments leave out the word memory."""

    def allocating(helper: str, kinds: int, *given: object) -> Code:
        layout.allocates = True
        return body.call(helper, *given, kinds=kinds)

    match primitive, arguments:
        case Primitive.TRUNCATE | Primitive.ROUND, [value]:
            number = body.keep(body.narrow(value, FLOAT)).text
            body.exit_if(f"(i32.eqz (f64.lt (f64.abs {number}) f64:4e18))")
            rounded = f"(f64.nearest {number})" if primitive is Primitive.ROUND else number
            return Code(f"(trunc_f64_s {rounded})", INT, -(2**62), 2**62)
        case Primitive.HAS_SIGN, [value]:
            return truth(f"(lt_s (reinterpret_f64 {body.narrow(value, FLOAT).text}) 0)")
        case Primitive.SQUARE_ROOT, [value]:
            number = body.keep(real(body, value)).text
            body.exit_if(f"(i32.eqz (f64.ge {number} f64:0))")
            return Code(f"(f64.sqrt {number})", FLOAT)
        case Primitive.POWER, [base, exponent]:
            return body.call("power", whole(body, base).text, whole(body, exponent).text)
        case Primitive.REAL_POWER, [base, exponent]:
            bits = (f"(reinterpret_f64 {body.narrow(each, FLOAT).text})" for each in (base, exponent))
            return Code(f"(f64.reinterpret_i64 {body.call('real_power', *bits).text})", FLOAT)
        case Primitive.DIGITS, [value, width]:
            return allocating("digits", STR, body.narrow(value, INT).text, within(body, width, 1, 20).text)
        case Primitive.CHARACTER, [value]:
            return allocating("character", STR, whole(body, value).text)
        case Primitive.STRING_AT, [address]:
            memory = layout.first_word, layout.page_table, layout.words
            return allocating("string_at", STR, *memory, whole(body, address).text)
        case Primitive.BYTE_LENGTH, [value]:
            return Code(byte_length(body.narrow(value, STR).text), INT, 0, at.LONGEST_STRING)
        case Primitive.PARSE, [value]:
            return body.call("parse", body.narrow(value, STR).text, kinds=INT | NONE)
        case Primitive.ZEROS, [length]:
            return allocating("zeros", LIST, whole(body, length).text)
        case Primitive.COPY, [value]:
            depth = int(bool(layout.item_kinds() & LIST))
            return allocating(
                "copy", LIST, body.narrow(value, LIST).text, f"(load (at {at.HEAP_TOP}))", depth
            )
        case Primitive.WRITE, [value, ending]:
            return _write(body, layout, *(body.keep(body.narrow(s, STR)).text for s in (value, ending)))
        case Primitive.RANDOM, [count] if 0 < count.low == count.high < 64:
            return _random(body, count.low)
    raise Unsupported


def _write(body: Body, layout: Layout, first: str, second: str) -> Code:
    layout.reserve("output", at.OUTPUT_BYTES)
    size = body.keep(Code(f"(add {byte_length(first)} {byte_length(second)})")).text
    body.exit_if(f"(gt_u (add (load (at {at.OUTPUT_TOP})) {size}) (load (at {at.OUTPUT_END})))")
    body.calls.add("write")
    body.defer(f"(drop (call $write {first} {second}))", body.penalty(f"(mul {size} {STEPS_A_WRITTEN_BYTE})"))
    return Code(str(at.TAGS[NONE]), NONE)


def _random(body: Body, count: int) -> Code:
    state = body.keep(Code(f"(add (load (at {at.RANDOM_STATE})) {wrap(GOLDEN_GAMMA, 64)})")).text
    body.defer(f"(store (at {at.RANDOM_STATE}) {state})")
    mixed = state
    for shift, factor in MIXES:
        mixed = body.keep(Code(f"(mul (xor {mixed} (shr_u {mixed} {shift})) {wrap(factor, 64)})")).text
    return Code(f"(shr_u {mixed} {64 - count})", INT, 0, (1 << count) - 1)
