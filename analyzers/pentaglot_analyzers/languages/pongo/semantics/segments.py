"""The lifetime analysis in pieces that outlast an edit, for the quick checks.

A segment is a part of a chunk that is entered only at its start. What it does depends only on the kinds that
its own variables have there, so it is solved alone and remembered. The program is then solved over segments.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from pentaglot_analyzers.flow.graph import EXIT, FlowGraph
from pentaglot_analyzers.flow.kinds import KindFlow
from pentaglot_analyzers.languages.pongo.semantics.flow import (
    AFTER_SMASH,
    Flow,
    UnprovenCheck,
    initial_kinds,
    is_taken,
    landing,
    solve_lifetimes,
)
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.syntax.chunks import Chunk
from pentaglot_analyzers.languages.pongo.syntax.statements import JUMPS

# Shorter segments than this on average cost more than solving the program whole.
_SHORTEST_MEAN = 10
_MOST_REMEMBERED = 8

# Where a jump leads: a statement of its own chunk, or a label that only the whole program can place.
_Target = int | str


class Findings(NamedTuple):
    """What the lints need of a program's flow. Both are in text order."""

    unproven: list[UnprovenCheck]
    unreachable: list[range]


class _Outcome(NamedTuple):
    """A solved segment. For each way out, `changes` pairs its variables that change with their new kinds."""

    unproven: list[UnprovenCheck]
    changes: list[list[tuple[str, int]]]


class _Segment:
    """The statements of a chunk from `start` to `stop`. In its graph, each way out is one more statement."""

    def __init__(self, chunk: Chunk, start: int, stop: int, near: dict[str, int]) -> None:
        self.start = start
        self.statements = statements = chunk.statements[start:stop]
        self.names = tuple(dict.fromkeys(chain.from_iterable(s.variables for s in statements)))
        self.smashes_all = statements[0].kind == "smashall"
        outs: dict[_Target, int] = {stop: len(statements)}

        def place(target: _Target) -> int:
            if isinstance(target, int) and start <= target < stop:
                return target - start
            return outs.setdefault(target, len(statements) + len(outs))

        branches: dict[int, Sequence[int]] = {}
        for index, statement in enumerate(statements):
            if statement.kind == "exit":
                branches[index] = (EXIT,)
            elif statement.kind in JUMPS and (taken := is_taken(statement)) is not False:
                target = place(near.get(statement.name, statement.name))
                branches[index] = (target,) if taken else (index + 1, target)
        branches.setdefault(len(statements) - 1, (len(statements),))
        branches.update(dict.fromkeys(outs.values(), (EXIT,)))
        self._graph = graph = FlowGraph(len(statements) + len(outs), branches)
        self.ways_out = {to: at for to, at in outs.items() if graph.block_of(at) in graph.reachable}
        runs = (range(run.start, min(run.stop, len(statements))) for run in graph.unreachable_runs())
        self.unreachable = list(filter(None, runs))
        self._outcomes: dict[bytes, _Outcome] = {}

    def outcome(self, entering: bytes) -> _Outcome:
        """`entering` has the kinds of `names`."""
        if (known := self._outcomes.get(entering)) is None:
            numbers = {name: number for number, name in enumerate(self.names)}
            kinds, unproven = solve_lifetimes(self.statements, numbers, self._graph, entering)
            leaving = (
                zip(self.names, entering, kinds.before(at) or b"", strict=True)
                for at in self.ways_out.values()
            )
            changes = [[(name, new) for name, old, new in way if new != old] for way in leaving]
            if len(self._outcomes) >= _MOST_REMEMBERED:
                self._outcomes.clear()
            known = self._outcomes[entering] = _Outcome(unproven, changes)
        return known


def findings(model: Model, flow: Flow) -> Findings:
    """The same as `flow` would find."""
    labels, defined = model.labels, model.names_of("lbl")
    # A chunk cannot tell where these lead, even if it defines them.
    irregular = {name for chunk in model.chunks for name in chunk.numbered_labels}
    if len(defined) > len(labels):
        irregular.update(
            name for name, at in zip(defined, model.numbers_of("lbl"), strict=True) if labels[name] != at
        )
    far = irregular.union(*[chunk.outside_targets for chunk in model.chunks])
    landings = {name: landing(model, name) for name in far if name in labels}
    entries = sorted(set(landings.values()))
    smashes = model.numbers_of("smashall")
    if len(entries) + 2 * len(smashes) > len(model.statements) // _SHORTEST_MEAN:
        return Findings(flow.unproven, flow.graph.unreachable_runs())
    keys = []
    for chunk, first in model.placed_chunks:
        inside = entries[bisect_left(entries, first) : bisect_left(entries, first + len(chunk.statements))]
        unknown = irregular.intersection(chunk.group(JUMPS)[1]) if irregular else ()
        keys.append((chunk, tuple([entry - first for entry in inside]), frozenset(unknown)))
    split = model.context.caches.units(_segments).get_all(keys)
    placed = [
        (s, first) for (_, first), segments in zip(model.placed_chunks, split, strict=True) for s in segments
    ]
    return _solve(model, placed, landings)


def _segments(key: tuple[Chunk, tuple[int, ...], frozenset[str]]) -> list[_Segment]:
    """Cuts a chunk, given where far jumps land in it and the labels that it cannot place."""
    chunk, entries, unknown = key
    numbers, names = chunk.group(("lbl",))
    near = {name: index for index, name in zip(numbers, names, strict=True) if name not in unknown}
    jumps = [(index, near[name]) for index, name in zip(*chunk.group(JUMPS), strict=True) if name in near]
    smashes = chunk.group(("smashall",))[0]  # Each stands alone, since it changes other variables too.
    cuts = sorted({0, *entries, *smashes, *[index + 1 for index in smashes], len(chunk.statements)})
    # A jump into another segment cuts that one, which may part more jumps from their labels.
    for _ in range(4):
        crossing = {to for at, to in jumps if bisect_right(cuts, at) != bisect_right(cuts, to)}
        if crossing.issubset(cuts):
            break
        cuts = sorted(crossing.union(cuts))
    else:
        cuts = sorted({*cuts, *near.values()})
    return [_Segment(chunk, start, stop, near) for start, stop in pairwise(cuts)]


def _solve(model: Model, placed: list[tuple[_Segment, int]], landings: dict[str, int]) -> Findings:
    """`placed` pairs each segment with its chunk's first statement.

    The graph has a node for each segment, which chooses a way out, and then a node for each of those.
    """
    nodes: list[tuple[_Segment, int]] = []
    heads: dict[int, int] = {}
    for segment, first in placed:
        heads[first + segment.start] = len(nodes)
        nodes += [(segment, way) for way in range(-1, len(segment.ways_out))]
    branches: dict[int, Sequence[int]] = {}
    for (segment, first), head in zip(placed, heads.values(), strict=True):
        if len(segment.ways_out) != 1:
            branches[head] = range(head + 1, head + 1 + len(segment.ways_out))
        for node, to in enumerate(segment.ways_out, head + 1):
            branches[node] = (heads.get(first + to if isinstance(to, int) else landings.get(to, EXIT), EXIT),)
    graph, variables = FlowGraph(len(nodes), branches), model.variables
    outcomes: dict[int, _Outcome] = {}  # The solver's last visit starts from the final state, so it stands.

    def advance(block: range, kinds: bytearray) -> None:
        head = block.start - nodes[block.start][1] - 1
        segment, way = nodes[block[-1]]
        if head == block.start:
            outcomes[head] = segment.outcome(bytes([kinds[variables[name]] for name in segment.names]))
        if segment.smashes_all:
            kinds[:] = kinds.translate(AFTER_SMASH)
        elif way >= 0:
            for name, held in outcomes[head].changes[way]:
                kinds[variables[name]] = held

    KindFlow(graph, initial_kinds(model), advance)
    found = Findings([], [])
    for (segment, _), (start, head) in zip(placed, heads.items(), strict=True):
        if head in outcomes:
            found.unproven.extend(
                [c._replace(statement=start + c.statement) for c in outcomes[head].unproven]
            )
        for run in segment.unreachable if head in outcomes else [range(len(segment.statements))]:
            is_joined = found.unreachable and found.unreachable[-1].stop == start + run.start
            first = found.unreachable.pop().start if is_joined else start + run.start
            found.unreachable.append(range(first, start + run.stop))
    return found
