"""The commands behind lenses and actions, for editors that do not handle them on their own."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from typing import Any
from urllib.parse import unquote

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import counted, printable
from pentaglot_server.framing import Json
from pentaglot_server.lsp.runner import Outcome
from pentaglot_server.lsp.state.documents import NoDocument
from pentaglot_server.lsp.state.session import Session

RUN = "pentaglot.run"
DEBUG = "pentaglot.debug"
DEBUG_TRIAL = "pentaglot.debugTrial"  # only for clients that handle it
EXPLORE = "pentaglot.explore"  # likewise
SHOW_REFERENCES = "pentaglot.showReferences"
APPLY_EDIT = "pentaglot.applyEdit"

_LONGEST_MESSAGE = 2000
_MOST_LOCATIONS = 20


def run(session: Session, *arguments: Any) -> Future[Json]:
    match arguments:
        case [str(uri), {"stdin": str(stdin)}]:
            pass
        case [str(uri)] | [str(uri), None] | [str(uri), []]:
            stdin = ""
        case [str(uri), dict(options)] if options.get("stdin") is None:
            stdin = ""
        case _:
            raise JsonRpcInvalidParams(f'{RUN} takes a URI and, optionally, {{"stdin": text}}.')
    if not session.client.trusted:
        raise RequestError("Programs are not run in a folder that is not trusted.")
    try:
        analysis = session.files.file_at(uri).analysis
    except NoDocument as reason:
        raise RequestError(f"Cannot run {uri}: {reason}.") from reason
    name = os.path.basename(analysis.source.path)
    assert session.runner is not None
    running = session.runner.start(analysis, stdin)
    answer: Future[Json] = Future()

    def finish() -> None:
        if not running.cancelled():
            outcome = running.result()
            _show_outcome(session, name, outcome)
            with suppress(InvalidStateError):  # The request was cancelled meanwhile.
                answer.set_result(
                    {"stdout": outcome.stdout, "stderr": outcome.stderr, "exitCode": outcome.exit_code}
                )

    running.add_done_callback(lambda _: session.protocol.scheduler.post(finish))
    answer.add_done_callback(lambda _: running.cancel())
    return answer


def _show_outcome(session: Session, name: str, outcome: Outcome) -> None:
    def shown(text: str) -> str:
        return "\n".join(printable(line.expandtabs()) for line in text.splitlines())

    stdout, stderr = shown(outcome.stdout), shown(outcome.stderr)
    if max(len(stdout), len(stderr)) > _LONGEST_MESSAGE:
        session.log(f"{stdout}\n{stderr}")
        stdout = f"{stdout[:_LONGEST_MESSAGE]}\n(The rest is in the language server's log.)"
    message = "\n".join(filter(None, (stdout, stderr[-_LONGEST_MESSAGE:]))) or f"{name} printed nothing."
    session.tell(message, types.MessageType.Error if outcome.exit_code else types.MessageType.Info)


def debug(session: Session, *arguments: Any) -> None:
    """The protocol gives a server no way to start a debug session, so this says how to."""
    session.tell(
        "To debug, set your editor's debugger up to start the adapter `pentaglot dap`, and launch it with "
        '{"type": "pentaglot", "request": "launch", "program": "<this file>"}.'
    )


def show_references(session: Session, *arguments: Any) -> None:
    match arguments:
        case [str(), dict(), list(locations)]:
            labels = [_label(location) for location in locations]
        case _:
            raise JsonRpcInvalidParams(f"{SHOW_REFERENCES} takes a URI, a position and a list of locations.")
    listing = ", ".join(labels[:_MOST_LOCATIONS]) + (", ..." if len(labels) > _MOST_LOCATIONS else "")
    session.tell(f"{counted(len(labels), 'use')}: {listing}" if labels else "Nothing uses this.")


def _label(location: object) -> str:
    match location:
        case {"uri": str(uri), "range": {"start": {"line": int(line)}}}:
            return f"{printable(unquote(uri.rpartition('/')[2]))}:{line + 1}"
    raise JsonRpcInvalidParams("A location has a URI and a range.")


def apply_edit(session: Session, edit: types.WorkspaceEdit) -> types.WorkspaceEdit:
    """Stands for a code action where the client takes only commands."""
    if session.client.applies_edits:
        session.workspace_apply_edit(types.ApplyWorkspaceEditParams(edit))
    else:
        session.warn(
            "This editor does not let the server edit files. `pentaglot check --fix` applies safe fixes."
        )
    return edit


COMMANDS: dict[str, Callable[..., object]] = {
    RUN: run,
    DEBUG: debug,
    SHOW_REFERENCES: show_references,
    APPLY_EDIT: apply_edit,
}
