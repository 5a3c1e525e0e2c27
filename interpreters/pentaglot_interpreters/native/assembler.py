"""The binary form of a module. Browsers take no text, and this knows just the instructions that we write."""

from __future__ import annotations

import struct
from collections.abc import Mapping
from functools import lru_cache

_VALUE_TYPES = {"i32": 0x7F, "i64": 0x7E, "f64": 0x7C}
_NO_RESULT = 0x40
_RUNS_OF_OPCODES = {
    0x1A: "drop",
    0x45: "i32.eqz i32.eq i32.ne",
    0x50: "i64.eqz i64.eq i64.ne i64.lt_s i64.lt_u i64.gt_s i64.gt_u i64.le_s i64.le_u i64.ge_s i64.ge_u",
    0x61: "f64.eq f64.ne f64.lt f64.gt f64.le f64.ge",
    0x6A: "i32.add i32.sub",
    0x7C: "i64.add i64.sub i64.mul i64.div_s i64.div_u i64.rem_s i64.rem_u i64.and i64.or i64.xor",
    0x86: "i64.shl i64.shr_s i64.shr_u",
    0x99: "f64.abs",
    0xA0: "f64.add f64.sub f64.mul f64.div",
    0xA7: "i32.wrap_i64",
    0xAD: "i64.extend_i32_u",
    0xB6: "f32.demote_f64",
    0xB9: "f64.convert_i64_s",
    0xBB: "f64.promote_f32",
}
_ACCESSES = {"i32.load": 0x28, "i64.load": 0x29, "f64.load": 0x2B, "i32.load8_u": 0x2D}
_ACCESSES |= {"i32.store": 0x36, "i64.store": 0x37, "f64.store": 0x39}
_PLAIN = {
    **{
        name: bytes([code])
        for first, run in _RUNS_OF_OPCODES.items()
        for code, name in enumerate(run.split(), first)
    },
    **{name: bytes([code, 0, 0]) for name, code in _ACCESSES.items()},
    "memory.copy": b"\xfc\x0a\x00\x00",
    "else": b"\x05",
}
_WITH_LOCAL = {"local.get": b"\x20", "local.set": b"\x21", "local.tee": b"\x22"}
_WITH_INTEGER = {"i32.const": b"\x41", "i64.const": b"\x42"}
_WITH_LABEL = {"br": b"\x0c", "br_if": b"\x0d"}


def assemble(local_types: Mapping[str, str], body: str) -> bytes:
    """A module that exports `memory`, and `run` with this body. The first local is its i32 parameter."""
    declared = [bytes([1, _VALUE_TYPES[wasm]]) for wasm in local_types.values()][1:]
    code = _number(len(declared)) + b"".join(declared) + _instructions(body, local_types) + b"\x0b"
    sections = {
        1: b"\x01\x60\x01\x7f\x01\x7f",  # one type: i32 -> i32
        3: b"\x01\x00",  # one function of it
        5: b"\x01\x00\x01",  # one memory, of at least a page
        7: b"\x02\x03run\x00\x00\x06memory\x02\x00",
        10: b"\x01" + _number(len(code)) + code,
    }
    parts = (bytes([number]) + _number(len(section)) + section for number, section in sections.items())
    return b"\0asm\x01\0\0\0" + b"".join(parts)


def _instructions(body: str, local_types: Mapping[str, str]) -> bytes:
    locals_ = {name: _number(index) for index, name in enumerate(local_types)}
    words, out, labels = iter(body.split()), bytearray(), list[str]()  # The innermost label is first.
    for word in words:
        if word in _WITH_LOCAL:
            out += _WITH_LOCAL[word] + locals_[next(words)]
        elif word in _PLAIN:
            out += _PLAIN[word]
        elif word in _WITH_INTEGER:
            out += _WITH_INTEGER[word] + _number(int(next(words)))
        elif word in _WITH_LABEL:
            out += _WITH_LABEL[word] + _number(labels.index(next(words)))
        elif word == "end":
            out.append(0x0B)
            del labels[0]
        elif word in ("block", "loop", "if"):
            out += bytes([("block", "loop", "if").index(word) + 2, _NO_RESULT])
            labels.insert(0, "" if word == "if" else next(words))
        elif word == "(result":
            out[-1] = _VALUE_TYPES[next(words).removesuffix(")")]
        elif word == "br_table":  # Its labels go on to the `end` of its `if`.
            targets = [_number(labels.index(label)) for label in iter(words.__next__, "end")]
            out += b"\x0e" + _number(len(targets) - 1) + b"".join(targets) + b"\x0b"
            del labels[0]
        elif word == "f64.const":
            text = next(words)
            out += b"\x44" + struct.pack("<d", float.fromhex(text) if "x" in text else float(text))
        else:
            out[-1:] = _number(int(word.removeprefix("offset=")))
    return bytes(out)


@lru_cache(maxsize=4096)
def _number(value: int) -> bytes:
    """Signed LEB128, which for a number that is not negative is also valid as unsigned."""
    rest = value >> 7
    if rest == (-1 if value & 64 else 0):
        return bytes([value & 127])
    return bytes([value & 127 | 128]) + _number(rest)
