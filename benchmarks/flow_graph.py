"""A flow graph of 5,000 blocks beside the checks of the same text, in processor time within this process."""

import time

from benchmarks.large_programs import RECIPES, large_program
from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.text.source import Position, Source
from pentaglot_interpreters.flowgraph.graph import FlowGraph


def _analysis(language, lines):
    return Analysis(LANGUAGES[language], Source(large_program(language, lines).text))


def measure(table, peers, scratch):
    for language in RECIPES:
        lines = 5000 * 1000 // FlowGraph(_analysis(language, 1000)).json()["total"]
        analysis = _analysis(language, lines)
        times = [time.process_time()]
        assert not analysis.compile_errors and analysis.diagnostics is not None
        times.append(time.process_time())
        graph = FlowGraph(analysis)
        for line in (lines // 2, lines // 3):
            total = graph.json(graph.statement_at(analysis.source, Position(line, 0)))["total"]
            times.append(time.process_time())
        checks, first, moved = (times[n + 1] - times[n] for n in range(3))
        table.within(f"Flow graph of {total:,} blocks, {language}", first, "parsing and checking", checks)
        table.within("The same after the cursor moves", moved, "the first", first)
