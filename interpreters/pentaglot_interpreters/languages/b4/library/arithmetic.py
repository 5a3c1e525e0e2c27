"""The library's names for the operators, and its random numbers."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.base.integers import quotient, remainder, wrap
from pentaglot_analyzers.languages.b4.spec.library import Function
from pentaglot_interpreters.devices import Devices

_OPERATORS: dict[str, Callable[..., int]] = {
    "add": lambda a, b: a + b,
    "subtract": lambda a, b: a - b,
    "multiply": lambda a, b: a * b,
    "divide": lambda a, b: quotient(a, b) if b else 0,
    "modulo": lambda a, b: remainder(a, b) if b else a,
    "exponent": lambda a, b: pow(a, max(b, 0), 1 << 32),
    "xor": lambda a, b: a ^ b,
    "lshift": lambda a: a << 1,
    "rshift": lambda a: a >> 1,
    "equal": lambda a, b: a == b,
    "not_equal": lambda a, b: a != b,
    "greater": lambda a, b: a > b,
    "less": lambda a, b: a < b,
}


def operator(function: Function) -> Callable[..., int]:
    """The native of a function such as `sys.s16_divide`."""
    compute = _OPERATORS[function.name.partition("_")[2]]
    kind = function.parameters[0].type
    bits = int(kind[1:])
    mask = (1 << bits) - 1

    def unsigned(devices: Devices, memory: list[int], *operands: int) -> int:
        return compute(*operands) & mask

    def signed(devices: Devices, memory: list[int], *operands: int) -> int:
        return compute(*[wrap(operand, bits) for operand in operands]) & mask

    return signed if kind[0] == "s" else unsigned


def random(devices: Devices, memory: list[int], state_address: int) -> int:
    """A 16-bit xorshift generator, which would never leave a state of zero."""
    state = memory[state_address] or 1
    state ^= state << 7 & 0xFFFF
    state ^= state >> 9
    state ^= state << 8 & 0xFFFF
    memory[state_address] = state
    return state


def random_seed(devices: Devices, memory: list[int], state_address: int, seed: int) -> None:
    memory[state_address] = seed
