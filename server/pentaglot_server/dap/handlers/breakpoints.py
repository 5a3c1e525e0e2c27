"""Setting breakpoints of each kind, and finding out where they can go."""

from __future__ import annotations

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import printable
from pentaglot_analyzers.text.source import Position
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.breakpoints import DATA, FUNCTIONS, Debuggee, debuggee_on_disk
from pentaglot_server.dap.revisions import line_map
from pentaglot_server.dap.session import Session
from pentaglot_server.framing import Json

WARNINGS_FILTER = {
    "filter": "warnings",
    "label": "Run-time warnings",
    "description": "Stop before a statement that gives a warning, such as an overflow. Errors always stop.",
    "default": False,
}


def set_breakpoints(session: Session, arguments: Arguments) -> Json:
    path = arguments.part("source").required("path", str)
    requests = arguments.each("breakpoints")
    if "breakpoints" not in arguments.given:
        requests = [Arguments({"line": line}) for line in arguments.optional("lines", list) or ()]
    key = session.named_file(arguments)
    return _replace(session, key, requests, _debuggee(session, path) if requests else None)


def set_function_breakpoints(session: Session, arguments: Arguments) -> Json:
    return _replace(session, FUNCTIONS, arguments.each("breakpoints"), _debuggee(session))


def set_data_breakpoints(session: Session, arguments: Arguments) -> Json:
    return _replace(session, DATA, arguments.each("breakpoints"), _debuggee(session))


def set_exception_breakpoints(session: Session, arguments: Arguments) -> Json:
    filters = [
        *(arguments.optional("filters", list) or ()),
        *(option.text("filterId") for option in arguments.each("filterOptions")),
    ]
    session.stops_at_warnings = WARNINGS_FILTER["filter"] in filters
    session.apply_breakpoints()
    return {"breakpoints": [{"verified": name == WARNINGS_FILTER["filter"]} for name in filters]}


def data_breakpoint_info(session: Session, arguments: Arguments) -> Json:
    name, parent = arguments.required("name", str), arguments.optional("variablesReference", int)
    debugger = session.stopped
    try:
        if parent:
            node = session.nodes[parent].child(name)
            variable, name = node.find(), node.expression or name
        else:
            variable = debugger.evaluator(session.frame(arguments)).evaluate(name)
        if variable.place is None:
            raise RequestError("Only a variable, an item or a member can be watched.")
    except RequestError as error:
        return {"dataId": None, "description": str(error)}
    data_id = session.breakpoints.data_id(printable(name), variable.place, session.debuggee)
    return {"dataId": data_id, "description": printable(name), "accessTypes": ["write"], "canPersist": False}


def breakpoint_locations(session: Session, arguments: Arguments) -> Json:
    client, path = session.client, arguments.part("source").required("path", str)
    first = arguments.required("line", int)
    last = arguments.optional("endLine", int) or first
    debuggee = _debuggee(session, path)
    source = debuggee and debuggee.find(client, session.named_file(arguments))
    if debuggee is None or source is None:
        return {"breakpoints": []}
    shown = client.shown(source)
    line, column = client.position_from(shown, first, arguments.optional("column", int))
    end_line, end_column = client.position_from(shown, last, arguments.optional("endColumn", int))
    end = Position(end_line + 1, 0) if end_column is None else Position(end_line, end_column + 1)
    start = Position(line, column or 0)
    if shown is not source:
        lines = line_map(shown, source)
        start, end = lines.position(start), lines.position(end)
    positions = debuggee.locations.between(source, start, end)
    ranges = [client.range(debuggee.program.whole_span(position)) for position in positions]
    return {"breakpoints": [one for one in ranges if first <= one["line"] <= last]}


def _debuggee(session: Session, path: str | None = None) -> Debuggee | None:
    if session.run is not None:
        return session.debuggee
    return None if path is None else debuggee_on_disk(path)


def _replace(session: Session, group: str, requests: list[Arguments], debuggee: Debuggee | None) -> Json:
    reports = session.breakpoints.replace(group, requests, debuggee)
    session.apply_breakpoints()
    return {"breakpoints": reports}


HANDLERS = {
    "setBreakpoints": set_breakpoints,
    "setFunctionBreakpoints": set_function_breakpoints,
    "setDataBreakpoints": set_data_breakpoints,
    "setExceptionBreakpoints": set_exception_breakpoints,
    "dataBreakpointInfo": data_breakpoint_info,
    "breakpointLocations": breakpoint_locations,
}
