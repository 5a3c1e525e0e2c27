"""`pentaglot lsp`: the language server on standard input and output."""

from __future__ import annotations

import logging
import signal
import sys
from functools import partial

from pentaglot_server.lsp.dispatch.garbage import GarbageCollector
from pentaglot_server.lsp.dispatch.methods import register
from pentaglot_server.lsp.state.session import Session
from pentaglot_server.processes import is_alive
from pentaglot_server.stdio import claim_standard_streams

# How long the reading thread waits for the interpreter while an analysis runs.
_THREAD_SWITCH_SECONDS = 0.001


def serve() -> int:
    """The exit code: 0 after `shutdown`, else 1."""
    reader, writer = claim_standard_streams()
    logging.basicConfig(level=logging.ERROR, format="%(name)s: %(message)s")
    session = Session()
    register(session)
    collector = GarbageCollector(lambda: session.files.analyses_made)
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    for name in ("SIGTERM", "SIGHUP", "SIGINT"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit(1))
    session.protocol.listen(reader, writer)
    try:
        session.protocol.scheduler.run(partial(_tick, session), collector.collect)
    finally:
        session.runner.stop_all()
    return 0 if session.protocol.was_shut_down else 1


def _tick(session: Session) -> None:
    """Notices what nobody reports: that the editor is gone, or that a file changed on disk."""
    editor = session.client.process_id
    if editor is not None and not is_alive(editor):
        session.protocol.scheduler.stop()
    session.publisher.poll()
