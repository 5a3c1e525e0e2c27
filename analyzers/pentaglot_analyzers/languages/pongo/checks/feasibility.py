"""A path-sensitive rerun of the lifetime analysis, which rules out infeasible paths.

A selector is a tested variable that is only ever given constants. Pongo has no calls, so a subroutine
returns by testing one, and a path that comes in from one caller and leaves to another is never taken. Each
block is cloned for each valuation of the selectors (trace partitioning), and the analysis runs on the
clones.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from pentaglot_analyzers.flow.graph import FlowGraph
from pentaglot_analyzers.languages.pongo.semantics.flow import Flow, UnprovenCheck, solve_lifetimes
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.syntax.expressions import TRUE, evaluate
from pentaglot_analyzers.languages.pongo.syntax.statements import ASSIGN, BRANCH, STORE, UNREADABLE

_MOST_STATEMENTS = 5000
_MOST_COPIED_VALUES = 50_000
_FEW_CALLERS = 16

_Visit: TypeAlias = tuple[int, frozenset[tuple[str, int]]]
"""A block, and the selectors' values on entering it."""


def feasible_failures(model: Model, flow: Flow) -> Sequence[UnprovenCheck]:
    """The unproven checks that can still fail on a path that the selectors allow."""
    selectors = _selectors(model)
    if not selectors:
        return flow.unproven
    # A selector with one value is left out of the valuations.
    constants = {name: min(values) for name, values in selectors.items() if len(values) == 1}
    graph, copied = flow.graph, 0
    visits: list[_Visit] = [(0, frozenset())]
    originals = list(graph.blocks[0])
    starts = {visits[0]: 0}
    branches: dict[int, list[int]] = {}
    for visit in visits:
        statements = graph.blocks[visit[0]]
        values = dict(visit[1])
        for statement in model.statements[statements.start : statements.stop]:
            if (
                len(selectors.get(statement.name, ())) > 1
                and (value := statement.stored_constant) is not None
            ):
                values[statement.name] = value
        targets = branches[starts[visit] + len(statements) - 1] = []
        for block in _feasible_successors(model, graph, visit[0], ChainMap(values, constants)):
            following = (block, frozenset(values.items()))
            if following not in starts:
                starts[following] = len(originals)
                originals += graph.blocks[block]
                visits.append(following)
            targets.append(starts[following])
        copied += len(values)
        if len(originals) > _MOST_STATEMENTS or copied > _MOST_COPIED_VALUES:
            # With so many callers, most failures would come from paths that no run takes.
            return () if max(map(len, selectors.values())) > _FEW_CALLERS else flow.unproven
    return solve_lifetimes(model, FlowGraph(len(originals), branches), originals)[1]


def _selectors(model: Model) -> dict[str, set[int]]:
    """The values that each selector is given."""
    tested = {name for _, branch in model.of_kind(BRANCH) for name in branch.reads}
    given: dict[str, set[int]] = {name: set() for name in tested & model.declarations.keys()}
    for _, statement in model.of_kind("short", "buff", ASSIGN, STORE, UNREADABLE):
        if (value := statement.stored_constant) is None:
            for name in statement.variables if statement.is_broken else (statement.name,):
                given.pop(name, None)
        elif statement.name in given:
            given[statement.name].add(value)
    return given


def _feasible_successors(model: Model, graph: FlowGraph, block: int, values: Mapping[str, int]) -> list[int]:
    successors = graph.successors[block]
    last = model.statements[graph.blocks[block][-1]]
    if last.kind != BRANCH or last.value is None or last.value.exact is not None:
        return successors
    outcome = evaluate(last.value, values.get, lambda _: None)
    if outcome is None:
        return successors
    falls_on = block + 1 < len(graph.blocks)
    return successors[falls_on:] if outcome == TRUE else successors[:falls_on]
