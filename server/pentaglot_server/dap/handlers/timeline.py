"""Our own requests about the whole run: its extent, seeking, counts, the flow graph, histories and output."""

from __future__ import annotations

import math

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.messages import printable, shortened
from pentaglot_interpreters.debugger.debugger import Debugger
from pentaglot_interpreters.debugger.queries.replay import Query
from pentaglot_interpreters.debugger.queries.writes import Write
from pentaglot_interpreters.debugger.stops import Reason
from pentaglot_interpreters.flowgraph.graph import DEFAULT_LIMIT
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.session import Session
from pentaglot_server.dap.tasks import Task
from pentaglot_server.dap.values import shown_value
from pentaglot_server.framing import Json

_PAGE, _LONGEST_PAGE = 1000, 10_000
_MARKS_OF_A_KIND = 250
_LONGEST_MARK = 120
_COUNTING, _READING_OUTPUT = "Counting", "Finding the output"


def timeline(session: Session, arguments: Arguments) -> Json:
    debugger = session.launched.debugger
    return {"step": debugger.step, "frontier": debugger.timeline.frontier}


def seek(session: Session, arguments: Arguments) -> None:
    run, step = session.live, arguments.required("step", int)
    if not run.launch.is_debugging:
        raise RequestError("The program runs without debugging, so it cannot be taken to another step.")
    if not 0 <= step <= (frontier := run.debugger.timeline.frontier):
        raise RequestError(f"`step` must be from 0 to {frontier}, which is as far as the run has got.")
    session.expire_handles()
    run.sought = step


def counts(session: Session, arguments: Arguments) -> Task:
    debugger, client = session.launched.debugger, session.client
    counting = debugger.queries.counts.at(debugger.step)

    def answer() -> Query[Json]:
        files = (yield from counting).lines().items()
        return {
            "files": [
                {"path": client.source(source)["path"], "lines": client.by_line(source, lines)}
                for source, lines in files
            ]
        }

    return _task(session, _COUNTING, answer())


def flow_graph(session: Session, arguments: Arguments) -> Task:
    run, client = session.launched, session.client
    position, limit = run.debugger.machine.position, arguments.count("limit") or DEFAULT_LIMIT
    counting = run.debugger.queries.counts.at(run.debugger.step)
    sources = {source.path: source for source in run.launch.analysis.model.sources}

    def answer() -> Query[Json]:
        counted = yield from counting
        graph = run.flow_graph.json(position, counts=counted, limit=limit)
        for block in graph["blocks"]:
            source = sources[block["path"]]
            block["path"] = client.source(source)["path"]
            for end in ("line", "endLine"):
                block[end] = client.range(source.line_span(block[end] - 1))["line"]
        return graph

    return _task(session, _COUNTING, answer())


def history(session: Session, arguments: Arguments) -> Task:
    debugger, text = session.stopped, arguments.required("expression", str)
    page, sample = _page(arguments), min(arguments.count("sample"), _LONGEST_PAGE)
    finding = debugger.queries.history(
        text, debugger.evaluator(session.frame(arguments)), arguments.flag("again")
    )

    def answer() -> Query[Json]:
        index = yield from finding
        total = len(index.steps)
        writes = yield from index.writes(_spread(total, sample) if sample else range(total)[page])
        return {"total": total, "writes": [_write(session, debugger, write) for write in writes]}

    return _task(session, "Finding the writes", answer())


def output(session: Session, arguments: Arguments) -> Task:
    index, page = session.launched.debugger.queries.output, _page(arguments)

    def answer() -> Query[Json]:
        yield from index.extend()
        lines = range(len(index.steps))
        shown = [{"step": index.steps[line], "text": index.text(line)} for line in lines[page]]
        return {"total": len(lines), "lines": shown}

    return _task(session, _READING_OUTPUT, answer())


def marks(session: Session, arguments: Arguments) -> Task:
    debugger = session.launched.debugger
    index = debugger.queries.output

    def answer() -> Query[Json]:
        yield from index.extend()
        lines = _spread(len(index.steps), _MARKS_OF_A_KIND)
        found = [(index.steps[line], "output", index.text(line)) for line in lines]
        stops = sorted(debugger.landmarks.items())
        kept = set(_spread(len(stops), _MARKS_OF_A_KIND))
        for number, (step, (position, stop)) in enumerate(stops):
            if stop.reason is Reason.ERROR and stop.problem is not None:
                found.append((step, "failure", stop.problem.message))
            elif number in kept:
                span = session.launched.span(position)
                where = f"{session.client.source(span.source)['name']}:{session.client.range(span)['line']}"
                found.append((step, "stop", stop.problem.message if stop.problem else f"Stopped at {where}"))
        return {
            "marks": [
                {"step": step, "kind": kind, "text": printable(shortened(text, _LONGEST_MARK))}
                for step, kind, text in sorted(found, key=lambda mark: mark[0])
            ]
        }

    return _task(session, _READING_OUTPUT, answer())


def _task(session: Session, title: str, query: Query[Json]) -> Task:
    run = session.launched
    revision = run.debugger.timeline.revision
    return Task(title, query, lambda: session.run is not run or run.debugger.timeline.revision != revision)


def _page(arguments: Arguments) -> slice:
    start = arguments.count("start")
    count = _PAGE if arguments.optional("count", int) is None else arguments.count("count")
    return slice(start, start + min(count, _LONGEST_PAGE))


def _spread(total: int, most: int) -> list[int]:
    """Up to `most` indexes below `total`, evenly apart, from the first to the last."""
    count = min(total, most)
    return [number * (total - 1) // max(count - 1, 1) for number in range(count)]


def _write(session: Session, debugger: Debugger, write: Write) -> Json:
    span, variable = debugger.program.span(write.position), write.variable
    body: Json = {
        "step": write.steps,
        "path": session.client.source(span.source)["path"],
        "line": session.client.range(span)["line"],
        "value": "(no value)" if variable is None else shown_value(variable, in_hex=False),
    }
    value = variable and variable.value
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        body["number"] = value
    return body


HANDLERS = {
    "pentaglot/timeline": timeline,
    "pentaglot/seek": seek,
    "pentaglot/counts": counts,
    "pentaglot/flowGraph": flow_graph,
    "pentaglot/history": history,
    "pentaglot/output": output,
    "pentaglot/marks": marks,
}
