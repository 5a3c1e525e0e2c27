"""Moving through the run, in both directions."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import printable
from pentaglot_interpreters.debugger.debugger import Debugger
from pentaglot_interpreters.debugger.stops import Granularity, Reason, StopEvent
from pentaglot_interpreters.program import StepKind
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.session import Session
from pentaglot_server.framing import Json

_GRANULARITIES: dict[str, Granularity] = {"line": "line", "instruction": "instruction"}


def _stepping(step: Callable[[Debugger, Granularity], None]) -> Callable[[Session, Arguments], None]:
    def handler(session: Session, arguments: Arguments) -> None:
        granularity = _GRANULARITIES.get(arguments.text("granularity"), "statement")
        step(session.stopped, granularity)
        _moved(session, by_instruction=granularity == "instruction")

    return handler


def resume(session: Session, arguments: Arguments) -> Json:
    if not session.live.is_running:
        session.stopped.resume()
        _moved(session)
    return {"allThreadsContinued": True}


def reverse_continue(session: Session, arguments: Arguments) -> None:
    session.stopped.run_back()
    _moved(session)


def pause(session: Session, arguments: Arguments) -> None:
    run = session.live
    if not run.launch.is_debugging:
        raise RequestError("The program runs without debugging, so it cannot be paused.")
    if run.is_running:
        run.report(run.debugger.pause())


def goto_targets(session: Session, arguments: Arguments) -> Json:
    debugger, client = session.stopped, session.client
    target = session.debuggee.statements_at(client, session.named_file(arguments), arguments)[0]
    if (reason := debugger.inspector.jump_error(debugger.machine, target)) is not None:
        raise RequestError(reason)
    span = debugger.program.whole_span(target)
    # Some clients take an id of 0 for none.
    return {"targets": [{"id": target + 1, "label": printable(span.text), **client.range(span)}]}


def goto(session: Session, arguments: Arguments) -> None:
    debugger, target = session.stopped, arguments.required("targetId", int) - 1
    program = debugger.program
    if not 0 <= target < program.size or program.step_kind(target) is not StepKind.STATEMENT:
        raise RequestError("There is no such place to jump to.")
    debugger.jump(target)
    _moved(session)
    session.live.report(StopEvent(Reason.JUMP))


def _moved(session: Session, by_instruction: bool = False) -> None:
    session.expire_handles()
    session.live.resumed(by_instruction)


HANDLERS = {
    "continue": resume,
    "reverseContinue": reverse_continue,
    "next": _stepping(Debugger.step_over),
    "stepIn": _stepping(Debugger.step_in),
    "stepOut": _stepping(Debugger.step_out),
    "stepBack": _stepping(Debugger.step_back),
    "pause": pause,
    "gotoTargets": goto_targets,
    "goto": goto,
}
