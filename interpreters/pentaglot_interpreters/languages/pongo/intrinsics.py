"""The native tier's forms of Pongo's runtime functions."""

from __future__ import annotations

from pentaglot_analyzers.languages.pongo.syntax.expressions import BITS, LOWEST
from pentaglot_interpreters.ir.builders import plus
from pentaglot_interpreters.ir.nodes import Const
from pentaglot_interpreters.ir.primitives import Intrinsics, Primitive, write
from pentaglot_interpreters.languages.pongo import runtime

INTRINSICS: Intrinsics = {
    runtime.random_short: lambda _: plus(Primitive.RANDOM(Const(BITS)), LOWEST),
    runtime.write_value: lambda _, value, ending: write(value, ending),
    runtime.new_buff: Primitive.ZEROS,
}
