"""`pentaglot show`: a program's listing or flow graph."""

from __future__ import annotations

import sys
from argparse import Namespace

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.base.messages import printable
from pentaglot_server.cli.messages import FAILED, SUCCEEDED, emit, say
from pentaglot_server.cli.programs import load_runnable
from pentaglot_server.cli.terminal.streams import is_terminal


def execute(options: Namespace) -> int:
    analysis = load_runnable(options)
    if analysis is None:
        return FAILED
    listing = analysis.listing() if options.format == "text" else _flow_graph(analysis, options.format)
    emit(printable(listing, keep="\t\n") if is_terminal(sys.stdout) else listing)
    return SUCCEEDED


def _flow_graph(analysis: Analysis, form: str) -> str:
    from pentaglot_interpreters.flowgraph import formats
    from pentaglot_interpreters.flowgraph.graph import FlowGraph

    graph = FlowGraph(analysis).json(limit=None)
    if form == "dot":
        return formats.dot(graph)
    graph = formats.within_mermaid_limits(graph)
    if (shown := len(graph["blocks"])) < graph["total"]:
        say(f"Mermaid draws only the first {shown:,} of {graph['total']:,} blocks; --format dot has them all")
    return formats.mermaid(graph)
