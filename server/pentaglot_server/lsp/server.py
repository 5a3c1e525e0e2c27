"""The language server's core."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_server.core import Listen, Send
from pentaglot_server.lsp.dispatch.garbage import GarbageCollector
from pentaglot_server.lsp.dispatch.methods import register
from pentaglot_server.lsp.state.session import Session


class Server:
    """A Core. It calls `tick` each second, for a host that has something of its own to watch."""

    def __init__(
        self, send: Send, listen: Listen | None = None, tick: Callable[[], None] = lambda: None
    ) -> None:
        self.session = session = Session()
        register(session)
        session.protocol.connect(send)
        self._host_tick = tick
        self.scheduler = session.protocol.scheduler
        self.scheduler.listen = listen
        self.scheduler.tick = self._tick
        self.scheduler.collect = GarbageCollector(
            lambda: session.files.analyses_made, lambda: self.scheduler.slow_jobs_run
        ).collect

    @property
    def is_over(self) -> bool:
        return self.scheduler.is_stopped

    def receive(self, body: str | bytes | None) -> None:
        self.session.protocol.receive(body)

    def work(self) -> float | None:
        return self.scheduler.work()

    def _tick(self) -> None:
        """Notices what nobody reports, such as that a file changed on disk."""
        self._host_tick()
        self.session.publisher.poll()
