"""Where the program stands, and why."""

from __future__ import annotations

from itertools import islice

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import printable
from pentaglot_interpreters.debugger.stops import Reason
from pentaglot_interpreters.inspection import Frame
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.run import THREAD
from pentaglot_server.dap.session import Session
from pentaglot_server.framing import Json
from pentaglot_server.rendering import render

# An endless recursion leaves a million frames. `totalFrames` tells a client that it can ask for more.
_MOST_FRAMES = 10_000


def threads(session: Session, arguments: Arguments) -> Json:
    return {"threads": [{"id": THREAD, "name": "main"}]}


def stack_trace(session: Session, arguments: Arguments) -> Json:
    debugger = session.stopped
    for key in session.client.files:
        session.notice_edits(key)
    depth = debugger.inspector.depth(debugger.machine)
    start = min(arguments.count("startFrame"), depth)
    end = start + min(arguments.count("levels") or _MOST_FRAMES, _MOST_FRAMES)
    frames = islice(enumerate(debugger.inspector.frames(debugger.machine)), start, end)
    return {"stackFrames": [_frame(session, level, frame) for level, frame in frames], "totalFrames": depth}


def exception_info(session: Session, arguments: Arguments) -> Json:
    stop = session.stopped.stop
    if stop is None or stop.problem is None:
        raise RequestError("The program has not stopped at an error or a warning.")
    problem = stop.problem
    return {
        "exceptionId": problem.code,
        "description": printable(problem.message),
        "breakMode": "unhandled" if stop.reason is Reason.ERROR else "always",
        "details": {"message": problem.message, "typeName": problem.code, "stackTrace": render(problem)},
    }


def source(session: Session, arguments: Arguments) -> Json:
    client = session.client
    found = session.debuggee.find(client, client.key(arguments.part("source").required("path", str)))
    if found is None:
        raise RequestError("This file is not a part of the program.")
    return {"content": found.text}


def _frame(session: Session, level: int, frame: Frame) -> Json:
    span = session.live.span(frame.position, is_innermost=level == 0)
    return {
        "id": session.frames.add(level),
        "name": printable(frame.name),
        "source": session.client.source(span.source),
        "instructionPointerReference": hex(frame.position),
        **session.client.range(span),
    }


HANDLERS = {"threads": threads, "stackTrace": stack_trace, "exceptionInfo": exception_info, "source": source}
