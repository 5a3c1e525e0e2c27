"""The JavaScript host's own WebAssembly engine, for when Python itself runs on Pyodide."""

from __future__ import annotations

from importlib import import_module

_PAGE_BYTES = 1 << 16
_js = import_module("js")
_JsException = import_module("pyodide.ffi").JsException


class Compiled:
    """As in engine.py."""

    def __init__(self, binary: bytes) -> None:
        given = _js.Uint8Array.new(len(binary))
        given.assign(binary)
        self.handle = _js.WebAssembly.Module.new(given)


class Instantiated:
    """As in engine.py. Python cannot view the memory, so it has a copy, exchanged at each call."""

    def __init__(self, module: Compiled) -> None:
        try:
            self._exports = _js.WebAssembly.Instance.new(module.handle).exports
        except _JsException as error:
            raise MemoryError from error
        self._copy = bytearray(_PAGE_BYTES)

    @property
    def bytes_a_call(self) -> int:
        return 2 * len(self._copy)

    def memory(self, least_bytes: int) -> memoryview:
        if len(self._copy) < least_bytes:
            pages = (least_bytes - len(self._copy)) // _PAGE_BYTES + 1
            try:
                self._exports.memory.grow(pages)
            except _JsException as error:
                raise MemoryError from error
            self._copy = self._copy + bytes(pages * _PAGE_BYTES)
        return memoryview(self._copy)

    def run(self) -> None:
        theirs = _js.Uint8Array.new(self._exports.memory.buffer)
        theirs.assign(self._copy)
        self._exports.run()
        theirs.assign_to(self._copy)
