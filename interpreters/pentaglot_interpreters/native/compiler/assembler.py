"""The binary form of a module. Browsers take no text, and this knows just the instructions that we write.

The text is WebAssembly's, plain or folded, made shorter:

    (add $a 1)            an instruction with no type is of i64; a name gets a local, a number is an i64
    (f64.add %a %b)       a local whose name starts with % is an f64. Locals need no declaration
    (load+8 (at $list))   an offset follows `+`, and `at` makes an address of an i64
    true if:i64 ... end   `true` and `false` are of i32, and a block's result follows `:`
    (exit_if ...)         a `br_if $exit`, with a hint that it is not taken
    if:seldom if:mostly   an `if` with a hint
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

_I64, _F64 = 0x7E, 0x7C
_BLOCK_TYPES = {"": 0x40, "seldom": 0x40, "mostly": 0x40, "i32": 0x7F, "i64": _I64, "f64": _F64}
_RUNS_OF_OPCODES = {
    0x00: "unreachable",
    0x05: "else",
    0x0F: "return",
    0x1A: "drop select",
    0x45: "i32.eqz i32.eq i32.ne",
    0x50: "eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u",
    0x61: "f64.eq f64.ne f64.lt f64.gt f64.le f64.ge",
    0x71: "i32.and i32.or",
    0x7C: "add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u",
    0x99: "f64.abs f64.neg f64.ceil f64.floor f64.trunc f64.nearest f64.sqrt f64.add f64.sub f64.mul f64.div",
    0xA7: "at",
    0xAD: "extend_i32_u",
    0xB0: "trunc_f64_s",
    0xB6: "f32.demote_f64",
    0xB9: "f64.convert_i64_s f64.convert_i64_u f64.promote_f32",
    0xBD: "reinterpret_f64 f32.reinterpret_i32 f64.reinterpret_i64",
    0xC2: "extend8_s extend16_s extend32_s",
}
_PLAIN = {
    name: bytes([code])
    for first, run in _RUNS_OF_OPCODES.items()
    for code, name in enumerate(run.split(), first)
}
_PLAIN |= {"true": b"\x41\x01", "false": b"\x41\x00", "copy": b"\xfc\x0a\x00\x00", "fill": b"\xfc\x0b\x00"}
_ACCESSES = {"load": 0x29, "f64.load": 0x2B, "load8_u": 0x31, "load32_u": 0x35}
_ACCESSES |= {"store": 0x37, "f64.store": 0x39, "store8": 0x3C, "store32": 0x3E}
_WITH_LOCAL = {"set": b"\x21", "tee": b"\x22"}
_WITH_LABEL = {"br": b"\x0c", "br_if": b"\x0d"}
_WITH_OWN_LABEL = {"block": b"\x02\x40", "loop": b"\x03\x40"}
_HINT_SECTION = b"metadata.code.branch_hint"
_HINTS = {"exit_if": b"\x01\x00", "if:seldom": b"\x01\x00", "if:mostly": b"\x01\x01"}


class Function(NamedTuple):
    """A function from i64s to one i64."""

    name: str
    parameters: Sequence[str]
    body: str


def assemble(functions: Sequence[Function]) -> bytes:
    """A module that exports `memory`, and the first function as `run`."""
    numbers = {function.name: _number(index) for index, function in enumerate(functions)}
    bodies = [_Body(function, numbers) for function in functions]
    types = [b"\x60" + _vector([bytes([_I64])] * len(f.parameters)) + bytes([1, _I64]) for f in functions]
    hints = [_number(index) + body.hints() for index, body in enumerate(bodies)]
    sections = {
        1: _vector(types),
        3: _vector(list(numbers.values())),
        5: b"\x01\x00\x01",  # one memory, of at least a page
        7: b"\x02\x03run\x00\x00\x06memory\x02\x00",
        0: _sized(_HINT_SECTION) + _vector(hints),
        10: _vector([_sized(body.declarations + body.code) for body in bodies]),
    }
    return b"\0asm\x01\0\0\0" + b"".join(bytes([number]) + _sized(part) for number, part in sections.items())


class _Body:
    """One function's code."""

    def __init__(self, function: Function, functions: dict[str, bytes]) -> None:
        self._locals = {name: _number(index) for index, name in enumerate(function.parameters)}
        self._hints: dict[int, bytes] = {}  # by offset
        self.code = self._instructions(function.body, functions) + b"\x0b"
        declared = list(self._locals)[len(function.parameters) :]
        self.declarations = _vector([bytes([1, _F64 if name[0] == "%" else _I64]) for name in declared])

    def hints(self) -> bytes:
        return _vector([_number(len(self.declarations) + at) + hint for at, hint in self._hints.items()])

    def _local(self, name: str) -> bytes:
        return self._locals.setdefault(name, _number(len(self._locals)))

    def _instructions(self, body: str, functions: dict[str, bytes]) -> bytes:
        words, out = iter(body.replace(")", " )").split()), bytearray()
        known = dict(_PLAIN)
        labels: list[str] = []  # The innermost is first.
        folded: list[tuple[str, bytes]] = []
        for word in words:
            name = word.removeprefix("(")
            if word == ")":
                name, code = folded.pop()
            elif name in known:
                code = known[name]
            elif name in _WITH_LOCAL:
                code = _WITH_LOCAL[name] + self._local(next(words))
            elif name == "exit_if":
                code = _WITH_LABEL["br_if"] + _number(labels.index("$exit"))
            elif name in _WITH_LABEL:
                code = _WITH_LABEL[name] + _number(labels.index(next(words)))
            elif name == "end":
                code = b"\x0b"
                del labels[0]
            elif name in _WITH_OWN_LABEL:
                code = _WITH_OWN_LABEL[name]
                labels.insert(0, next(words))
            elif name.startswith("if"):
                code = bytes([4, _BLOCK_TYPES[name[3:]]])
                labels.insert(0, "")
            elif name == "call":
                code = b"\x10" + functions[next(words)]
            else:
                code = known[name] = self._operand(name)
            if word[0] == "(":
                folded.append((name, code))
                continue
            if name in _HINTS:
                self._hints[len(out)] = _HINTS[name]
            out += code
        return bytes(out)

    def _operand(self, word: str) -> bytes:
        if word[0] in "$%":
            return b"\x20" + self._local(word)
        if word.startswith("f64:"):
            return b"\x44" + struct.pack("<d", float(word[4:]))
        name, _, offset = word.partition("+")
        if name in _ACCESSES:
            return bytes([_ACCESSES[name], 0]) + _number(int(offset or 0))
        return b"\x42" + _number(int(word))


def _vector(items: Sequence[bytes]) -> bytes:
    return _number(len(items)) + b"".join(items)


def _sized(data: bytes) -> bytes:
    return _number(len(data)) + data


@lru_cache(maxsize=4096)
def _number(value: int) -> bytes:
    """Signed LEB128, which for a number that is not negative is also valid as unsigned."""
    rest = value >> 7
    if rest == (-1 if value & 64 else 0):
        return bytes([value & 127])
    return bytes([value & 127 | 128]) + _number(rest)
