"""Showing and changing variables."""

from __future__ import annotations

from functools import partial

from pentaglot_analyzers.base.messages import printable
from pentaglot_interpreters.debugger.expressions.evaluation import scalar_of
from pentaglot_interpreters.inspection import Scope, Variable
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.handlers.memory import memory_reference
from pentaglot_server.dap.session import Session
from pentaglot_server.dap.values import Node, shown_name, shown_value
from pentaglot_server.framing import Json

# More items than these come as nested ranges, unless the client asks for a page.
_ITEMS_IN_A_RANGE = 1000
_LARGEST_PAGE = 2**17
_HINTS = {"Arguments": "arguments", "Locals": "locals", "Machine": "registers"}


def scopes(session: Session, arguments: Arguments) -> Json:
    debugger, frame = session.stopped, session.frames[arguments.required("frameId", int)]

    def find(number: int) -> Variable:
        scope = debugger.inspector.scopes(debugger.machine, frame)[number]
        return Variable(scope.name, "", "", members=scope.variables)

    listed = [
        {
            "name": printable(scope.name),
            "variablesReference": session.nodes.add(Node(partial(find, number), frame, is_scope=True)),
            "namedVariables": len(scope.variables),
            "expensive": False,
            **({"presentationHint": hint} if (hint := _hint(scope, number)) else {}),
        }
        for number, scope in enumerate(debugger.inspector.scopes(debugger.machine, frame))
    ]
    return {"scopes": listed}


def _hint(scope: Scope, number: int) -> str | None:
    return _HINTS.get(scope.name, "locals" if number == 0 else None)


def variables(session: Session, arguments: Arguments) -> Json:
    debugger, node = session.stopped, session.nodes[arguments.required("variablesReference", int)]
    parent, wanted, in_hex = node.find(), arguments.text("filter"), wants_hex(arguments)
    start, count = arguments.count("start"), arguments.count("count")
    page = slice(start, start + count if count else None)
    listed: list[Json] = []
    if parent.items is not None and wanted != "named":
        indexes = range(parent.items.length)
        if node.window is not None:
            indexes = indexes[node.window.start : node.window.stop]
        is_paged = count or wanted or session.client.pages_variables
        if len(indexes := indexes[page]) > (_LARGEST_PAGE if is_paged else _ITEMS_IN_A_RANGE):
            return {"variables": _ranges(session, node, indexes)}
        for index in indexes:
            listed.append(_child(session, f"[{index}]", node.item(index), parent.items.get(index), in_hex))
    if wanted != "indexed" and parent.members:
        in_reach = debugger.evaluator(node.frame).variables if node.is_scope else None
        for member in parent.members[page]:
            child = node.member(member)
            if in_reach is not None and not _is_same(in_reach.get(member.name), member):
                child = child._replace(expression=None)
            listed.append(_child(session, shown_name(member), child, member, in_hex))
    return {"variables": listed}


def set_variable(session: Session, arguments: Arguments) -> Json:
    parent = session.nodes[arguments.required("variablesReference", int)]
    return assign(session, parent.child(arguments.required("name", str)), arguments)


def assign(session: Session, node: Node, arguments: Arguments) -> Json:
    debugger = session.stopped
    value = debugger.evaluator(node.frame).evaluate(arguments.required("value", str))
    debugger.assign(node.find(), scalar_of(value))
    session.live.console.flush()
    session.live.show_screen(only_if_changed=True)
    return described(session, node, node.find(), wants_hex(arguments))


def described(session: Session, node: Node, variable: Variable, in_hex: bool) -> Json:
    """What the answers about a variable have in common."""
    has_children = bool(variable.members) or (variable.items is not None and variable.items.length > 0)
    body: Json = {
        "value": shown_value(variable, in_hex),
        "type": printable(variable.type),
        "variablesReference": session.nodes.add(node, is_lasting=node.is_lasting) if has_children else 0,
    }
    if variable.items is not None:
        body["indexedVariables"] = variable.items.length
    if variable.members:
        body["namedVariables"] = len(variable.members)
    if reference := memory_reference(session.live.debugger.program, variable):
        body["memoryReference"] = reference
    return body


def wants_hex(arguments: Arguments) -> bool:
    return arguments.part("format").flag("hex")


def _is_same(first: Variable | None, second: Variable) -> bool:
    return first is not None and (first.place, first.note) == (second.place, second.note)


def _child(session: Session, name: str, node: Node, variable: Variable, in_hex: bool) -> Json:
    body = {"name": name, **described(session, node, variable, in_hex)}
    if node.expression is not None:
        body["evaluateName"] = node.expression
    if variable.assign is None and not body["variablesReference"]:
        body["presentationHint"] = {"attributes": ["readOnly"]}
    return body


def _ranges(session: Session, node: Node, indexes: range) -> list[Json]:
    size = _ITEMS_IN_A_RANGE
    while len(indexes) > size * _ITEMS_IN_A_RANGE:
        size *= _ITEMS_IN_A_RANGE
    windows = [indexes[at : at + size] for at in range(0, len(indexes), size)]
    return [
        {
            "name": f"[{window[0]}..{window[-1]}]",
            "value": "",
            "variablesReference": session.nodes.add(node._replace(window=window), is_lasting=node.is_lasting),
            "indexedVariables": len(window),
            "presentationHint": {"kind": "virtual"},
        }
        for window in windows
    ]


HANDLERS = {"scopes": scopes, "variables": variables, "setVariable": set_variable}
