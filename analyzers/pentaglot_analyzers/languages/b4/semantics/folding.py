"""Constant folding: the operators on bit patterns, which the interpreter uses too."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.base.integers import OPERATIONS, quotient, remainder, wrap
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Storage
from pentaglot_analyzers.languages.b4.semantics.typed import Value, operands_of
from pentaglot_analyzers.languages.b4.spec.types import Type

_OPERATORS: dict[str, Callable[[int, int], int]] = {
    **OPERATIONS,
    "/": lambda left, right: quotient(left, right) if right else 0,
    "%": lambda left, right: remainder(left, right) if right else left,
    "**": lambda left, right: pow(left, max(right, 0), 1 << 32),
}


def apply(op: str, kind: Type, left: int, right: int) -> int:
    if not kind.is_integer:
        return int(_OPERATORS[op](left & 1, right & 1))
    if op not in ("<<", ">>"):
        right = wrap(right, kind.bits, kind.signed)
    elif right >= kind.bits:
        return 0
    return _OPERATORS[op](wrap(left, kind.bits, kind.signed), right) & (1 << kind.bits) - 1


def const_bits(value: Value, laid_out: Callable[[Value], int] | None = None) -> int | None:
    """A value's bits, if they do not depend on the run. `laid_out` gives those that depend on an address."""
    if isinstance(value, typed.Literal):
        return value.bits
    if isinstance(value, typed.Load) and value.variable.value is not None:
        below = value.variable.type.bits - 16 * value.offset - value.type.bits
        return value.variable.value >> below & (1 << value.type.bits) - 1
    if not isinstance(value, typed.Operation | typed.Concat | typed.WordOf):
        return laid_out(value) if laid_out else None
    parts = []
    for operand in operands_of(value):
        if (bits := const_bits(operand, laid_out)) is None:
            return None
        parts.append(bits)
    if isinstance(value, typed.Operation):
        return apply(value.operator, value.operands, *parts)
    if isinstance(value, typed.WordOf):
        return parts[0] >> value.whole.type.bits - 16 * (value.number + 1) & 0xFFFF
    joined = 0
    for part, bits in zip(value.parts, parts, strict=True):
        joined = joined << part.type.bits | bits
    return joined


def is_constant(value: Value) -> bool:
    """Whether a value is fixed before the run, perhaps by an address."""
    match value:
        case typed.Load(variable=variable):
            return variable.storage is Storage.CONSTANT
        case typed.AddressOf(variable=variable):
            return variable.owner is None
        case typed.Item() | typed.Pop() | typed.Deref() | typed.Invoke() | typed.FrameAddress():
            return False
    return all(map(is_constant, operands_of(value)))
