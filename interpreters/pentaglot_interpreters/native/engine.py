"""wasmtime, through the few functions of its C API that we need.

The library is the one in wasmtime's wheel. Its Python binding is not used: importing that takes about 45 ms,
as long as many a whole run, and each call through it costs ten times as much.
"""

from __future__ import annotations

import ctypes
import os
import weakref
from contextlib import suppress
from ctypes import byref, c_size_t, c_void_p, create_string_buffer
from importlib.util import find_spec
from typing import Any

_PAGE_BYTES = 1 << 16
_HANDLE_BYTES = 64  # More than any of the API's opaque structs.
_UNION_OFFSET = 8  # of a wasmtime_extern_t, after its kind
_POINTER_RESULTS = """wasm_config_new wasm_engine_new_with_config wasmtime_store_new wasmtime_store_context
wasmtime_module_new wasmtime_instance_new wasmtime_func_call_unchecked wasmtime_memory_data
wasmtime_memory_data_size wasmtime_memory_grow"""


class EngineError(OSError):
    """wasmtime refused something, as it does where memory is short or may not be executable."""


def _library() -> ctypes.CDLL:
    spec = find_spec("wasmtime")
    for package in spec.submodule_search_locations or () if spec else ():
        for folder, _, names in os.walk(package):
            for name in {"_libwasmtime.so", "_libwasmtime.dylib", "_wasmtime.dll"}.intersection(names):
                with suppress(OSError):
                    return ctypes.CDLL(os.path.join(folder, name))
    raise ImportError("wasmtime is not installed, or its library does not load")


_c = _library()
for _name in _POINTER_RESULTS.split():
    getattr(_c, _name).restype = c_void_p
_config = c_void_p(_c.wasm_config_new())
_c.wasmtime_config_parallel_compilation_set(_config, ctypes.c_bool(False))
if hasattr(_c, "wasmtime_config_wasm_branch_hinting_set"):
    _c.wasmtime_config_wasm_branch_hinting_set(_config, ctypes.c_bool(True))
_engine = c_void_p(_c.wasm_engine_new_with_config(_config))


def _check(error: int | None, trap: c_void_p | None = None) -> None:
    if error or trap:
        message = (c_size_t * 2)()
        describe = _c.wasmtime_error_message if error else _c.wasm_trap_message
        describe(c_void_p(error) if error else trap, byref(message))
        raise EngineError(ctypes.string_at(message[1], message[0]).decode(errors="replace"))


class Compiled:
    """A module that imports nothing, and exports `memory` and `run`."""

    def __init__(self, binary: bytes) -> None:
        self.handle = c_void_p()
        _check(_c.wasmtime_module_new(_engine, binary, c_size_t(len(binary)), byref(self.handle)))
        weakref.finalize(self, _c.wasmtime_module_delete, self.handle).atexit = False


class Instantiated:
    """A module with a fresh memory, which goes when this does."""

    bytes_a_call = 0

    def __init__(self, module: Compiled) -> None:
        store = c_void_p(_c.wasmtime_store_new(_engine, None, None))
        weakref.finalize(self, _c.wasmtime_store_delete, store).atexit = False
        self._context, self._trap = c_void_p(_c.wasmtime_store_context(store)), c_void_p()
        instance = create_string_buffer(_HANDLE_BYTES)
        error = _c.wasmtime_instance_new(
            self._context, module.handle, None, c_size_t(0), instance, byref(self._trap)
        )
        _check(error, self._trap)
        self._run, self._memory = self._export(instance, b"run"), self._export(instance, b"memory")
        self._values = (ctypes.c_int64 * 2)()  # One value of 16 bytes.

    def _export(self, instance: Any, name: bytes) -> Any:
        item = create_string_buffer(_HANDLE_BYTES)
        _c.wasmtime_instance_export_get(self._context, instance, name, c_size_t(len(name)), item)
        return byref(item, _UNION_OFFSET)

    def memory(self, least_bytes: int) -> memoryview:
        """The linear memory, grown if need be. Growing outdates the earlier views."""
        size = _c.wasmtime_memory_data_size(self._context, self._memory)
        if size < least_bytes:
            pages = (least_bytes - size) // _PAGE_BYTES + 1
            _check(
                _c.wasmtime_memory_grow(
                    self._context, self._memory, ctypes.c_uint64(pages), byref(ctypes.c_uint64())
                )
            )
            size += pages * _PAGE_BYTES
        address = _c.wasmtime_memory_data(self._context, self._memory)
        return memoryview((ctypes.c_ubyte * size).from_address(address)).cast("B")

    def run(self) -> None:
        values, trap = self._values, self._trap
        _check(
            _c.wasmtime_func_call_unchecked(self._context, self._run, values, c_size_t(1), byref(trap)), trap
        )
