"""`pentaglot lsp`: the language server on standard input and output."""

from __future__ import annotations

import gc
import logging
import signal
import sys
from functools import partial

from pentaglot_server.lsp.methods import register
from pentaglot_server.lsp.session import Session
from pentaglot_server.processes import is_alive
from pentaglot_server.stdio import claim_standard_streams

# An analysis makes objects by the ten thousand and frees the last one's. Python's default of 700 would
# have the collector walk them again and again, in the middle of a keystroke.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
# How long the reading thread waits for the interpreter while an analysis runs.
_THREAD_SWITCH_SECONDS = 0.001


def serve() -> int:
    """The exit code: 0 after `shutdown`, else 1."""
    reader, writer = claim_standard_streams()
    logging.basicConfig(level=logging.ERROR, format="%(name)s: %(message)s")
    session = Session()
    register(session)
    _tune_interpreter()
    for name in ("SIGTERM", "SIGHUP", "SIGINT"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit(1))
    session.protocol.listen(reader, writer)
    try:
        session.protocol.scheduler.run(partial(_tick, session))
    finally:
        session.runner.stop_all()
    return 0 if session.protocol.was_shut_down else 1


def _tune_interpreter() -> None:
    gc.collect()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 2, 2)
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)


def _tick(session: Session, idle: bool) -> None:
    """Notices what nobody reports: that the editor is gone, or that a file changed on disk."""
    editor = session.client.process_id
    if editor is not None and not is_alive(editor):
        session.protocol.scheduler.stop()
    session.publisher.poll()
    if idle and gc.get_count()[0] > _OBJECTS_BETWEEN_COLLECTIONS // 10:
        gc.collect()
