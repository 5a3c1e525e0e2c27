"""The Python side of a JavaScript worker on Pyodide. runtime/src/host.ts calls it."""

from __future__ import annotations

import gc
from collections.abc import Awaitable, Callable
from importlib import import_module

from pentaglot_server.core import Core, Listen, Send


def start(server: str, send: Send, listen: Listen | None) -> Core:
    """Imports only the server that is named, since imports are most of a start."""
    gc.set_threshold(100_000)
    core = _create(server, send, listen)
    # runtime/importer.py turned collection off for the start, whose objects all stay.
    gc.freeze()
    gc.enable()
    return core


def _create(server: str, send: Send, listen: Listen | None) -> Core:
    if server == "dap":
        from pentaglot_server.dap.adapter import Adapter

        return _Succession(lambda: Adapter(send, listen))
    from pentaglot_server.lsp.server import Server

    return Server(send, listen)


class _Succession:
    """A Core that gives a message after the end to a new one, which spares a client Python's start."""

    is_over = False

    def __init__(self, create: Callable[[], Core]) -> None:
        self._create = create
        self._core = create()

    def receive(self, body: str | bytes | None) -> None:
        if self._core.is_over:
            self._core = self._create()
            gc.collect()
        self._core.receive(body)

    def work(self) -> float | None:
        return self._core.work()


def suspending(listen: Callable[[float], bool | Awaitable[bool]]) -> Listen:
    """A Listen that suspends Python while the worker's event loop runs. It needs WebAssembly's JSPI."""
    run_sync = import_module("pyodide.ffi").run_sync

    def suspend(seconds: float) -> bool:
        answer = listen(seconds)
        return answer if isinstance(answer, bool) else bool(run_sync(answer))

    return suspend
