"""Watches, hovers and the debug console, where a line is input while the program runs."""

from __future__ import annotations

from pentaglot_analyzers.api.types import Kind
from pentaglot_analyzers.text.source import Source
from pentaglot_interpreters.debugger.expressions.completion import complete
from pentaglot_interpreters.debugger.expressions.syntax import quote_name
from pentaglot_interpreters.inspection import Variable
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.handlers.panel import type_keys
from pentaglot_server.dap.handlers.variables import assign, described, wants_hex
from pentaglot_server.dap.session import Session
from pentaglot_server.dap.values import Node
from pentaglot_server.framing import Json

_COMPLETION_TYPES = {
    Kind.VARIABLE: "variable",
    Kind.MEMBER: "field",
    Kind.FUNCTION: "function",
    Kind.KEYWORD: "keyword",
}


def evaluate(session: Session, arguments: Arguments) -> Json:
    run, context = session.live, arguments.text("context") or "repl"
    if run.is_running and context == "repl":
        line = arguments.required("expression", str)
        if run.panel is None:
            run.console.type_line(line)
        else:
            type_keys(session, line[:-1] if line.endswith("\\") else f"{line}\n")
        return {"result": "", "variablesReference": 0}
    node = _node(session, arguments)
    variable = node.find()
    body = described(session, node, variable, wants_hex(arguments))
    shown = body.pop("value")
    return {"result": variable.text if context == "clipboard" else shown, **body}


def set_expression(session: Session, arguments: Arguments) -> Json:
    return assign(session, _node(session, arguments), arguments)


def completions(session: Session, arguments: Arguments) -> Json:
    if session.live.is_running:
        return {"targets": []}
    client, typed = session.client, Source(arguments.required("text", str))
    line = arguments.optional("line", int)
    text = typed.lines[0 if line is None else min(client.line_from(line), len(typed.lines) - 1)]
    cursor = client.column_from(text, arguments.required("column", int))
    start, suggestions = complete(text[:cursor], session.stopped.evaluator(session.frame(arguments)))
    length = client.column_to(text, cursor) - client.column_to(text, start)
    targets = [
        {
            "label": suggestion.text,
            "type": _COMPLETION_TYPES[suggestion.kind],
            "detail": suggestion.detail,
            "start": client.column_to(text, start),
            "length": length,
        }
        for suggestion in suggestions
    ]
    return {"targets": targets}


def _node(session: Session, arguments: Arguments) -> Node:
    debugger, frame, text = session.stopped, session.frame(arguments), arguments.required("expression", str)

    def find() -> Variable:
        # The node outlasts the stop, and its frame may be gone by then.
        level = min(frame, debugger.inspector.depth(debugger.machine) - 1) if frame else frame
        return debugger.evaluator(level).evaluate(text)

    is_name = text in debugger.evaluator(frame).variables
    return Node(find, frame, quote_name(text) if is_name else text, is_lasting=True)


HANDLERS = {"evaluate": evaluate, "setExpression": set_expression, "completions": completions}
