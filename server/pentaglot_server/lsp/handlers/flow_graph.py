"""The request `pentaglot/flowGraph`."""

from __future__ import annotations

import os

from pygls.exceptions import JsonRpcInvalidParams

from pentaglot_interpreters.flowgraph.graph import DEFAULT_LIMIT
from pentaglot_server.framing import Json
from pentaglot_server.lsp.dispatch.protocol import DocumentParams
from pentaglot_server.lsp.state.session import Session


def flow_graph(session: Session, params: DocumentParams) -> Json:
    """An included file shows the program that includes it."""
    if params.limit is not None and params.limit < 1:
        raise JsonRpcInvalidParams("The limit must be at least 1.")
    file = session.file(params)
    root = session.files.roots(file)[0]
    if errors := root.analysis.compile_errors:
        span = errors[0].span
        return {"error": f"{os.path.basename(span.source.path)}:{span.line + 1}: {errors[0].message}"}
    graph, statement = root.flow_graph, None
    if params.position is not None:
        cursor = session.convert.cursor(file.text, params.position)
        statement = graph.statement_at(root.files[file.text.key], cursor)
    return graph.json(statement, limit=params.limit or DEFAULT_LIMIT, path=session.convert.uri)
