"""Starting, restarting and ending."""

from __future__ import annotations

from pentaglot_analyzers.api.types import RequestError
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.client import Client
from pentaglot_server.dap.handlers.breakpoints import WARNINGS_FILTER
from pentaglot_server.dap.run import THREAD
from pentaglot_server.dap.session import Session
from pentaglot_server.framing import Json

_INTERRUPTED = 130  # as at Ctrl-C on the command line
_SUPPORTED = (
    "BreakpointLocationsRequest",
    "CancelRequest",
    "ClipboardContext",
    "CompletionsRequest",
    "ConditionalBreakpoints",
    "ConfigurationDoneRequest",
    "DataBreakpoints",
    "DelayedStackTraceLoading",
    "DisassembleRequest",
    "EvaluateForHovers",
    "ExceptionInfoRequest",
    "FunctionBreakpoints",
    "GotoTargetsRequest",
    "HitConditionalBreakpoints",
    "LogPoints",
    "ReadMemoryRequest",
    "RestartRequest",
    "SetExpression",
    "SetVariable",
    "StepBack",
    "SteppingGranularity",
    "TerminateRequest",
    "ValueFormattingOptions",
)


def initialize(session: Session, arguments: Arguments) -> Json:
    session.client = Client(arguments)
    session.outbox.event("initialized")
    return {
        **{f"supports{feature}": True for feature in _SUPPORTED},
        "completionTriggerCharacters": [".", "@", "`"],
        "exceptionBreakpointFilters": [WARNINGS_FILTER],
    }


def launch(session: Session, arguments: Arguments) -> None:
    if session.run is not None:
        raise RequestError("A program has been launched already. Restart instead.")
    session.load(arguments)


def configuration_done(session: Session, arguments: Arguments) -> None:
    session.is_configured = True


def restart(session: Session, arguments: Arguments) -> None:
    was_stopped = session.launched.has_started and not session.launched.is_running
    newest = arguments.part("arguments")
    session.load(newest if newest.given else session.launch_arguments)
    if was_stopped:
        session.outbox.event("continued", {"threadId": THREAD, "allThreadsContinued": True})


def terminate(session: Session, arguments: Arguments) -> None:
    if session.run is None:
        session.outbox.event("terminated")
    elif not session.run.has_ended:
        session.run.end(_INTERRUPTED)


def disconnect(session: Session, arguments: Arguments) -> None:
    if session.run is not None:
        terminate(session, arguments)
    session.is_over = True


HANDLERS = {
    "initialize": initialize,
    "launch": launch,
    "configurationDone": configuration_done,
    "restart": restart,
    "terminate": terminate,
    "disconnect": disconnect,
}
