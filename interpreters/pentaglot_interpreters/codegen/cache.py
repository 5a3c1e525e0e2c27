"""Decides which regions to generate, and keeps them.

Code first runs as straight runs of statements, which are cheap to generate. An entry that is dispatched
often gets a region with real loops, over the statements and computed jumps that the run has taken.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pentaglot_interpreters.codegen.nodes import Node
from pentaglot_interpreters.codegen.region import Environment, Region, generate
from pentaglot_interpreters.ir.nodes import Expr, Statement
from pentaglot_interpreters.program import Program, StepKind

if TYPE_CHECKING:
    from pentaglot_interpreters.inspection import Place

LONGEST_RUN = 32
HOT_AFTER = 400
_FIRST_BUDGET, _LARGEST_BUDGET = 100, 400
# Generating a statement takes about as long as this many dispatches. Growing is paid for out of those made.
_DISPATCHES_PER_STATEMENT = 40


class Entry:
    """The best region that starts at a position, and how many more dispatches it gets before it may grow."""

    __slots__ = ("budget", "countdown", "patience", "region", "shape", "straight")

    def __init__(self, straight: Region) -> None:
        self.region = self.straight = straight
        self.countdown = self.patience = HOT_AFTER
        self.budget = _FIRST_BUDGET
        self.shape: object = None


class RegionCache:
    def __init__(self, program: Program, environment: Environment) -> None:
        self.entries: dict[int, Entry] = {}
        self._program = program
        self._environment = environment
        self._traps: Mapping[int, Expr | None] = {}
        self._watched: Sequence[Place] = ()
        self._statements: dict[int, Statement] = {}
        self._nodes: dict[tuple[int, bool], Node] = {}
        self._singles: dict[int, Region] = {}
        self._seen: set[int] = set()
        self._loop_heads: set[int] = set()
        self._credit = 0

    def set_traps(self, traps: Mapping[int, Expr | None]) -> None:
        changed = {
            position
            for position in (*traps, *self._traps)
            if position not in traps
            or position not in self._traps
            or traps[position] is not self._traps[position]
        }
        self._traps = dict(traps)
        for position, entry in list(self.entries.items()) if changed else ():
            nodes = (*entry.region.nodes.items(), *entry.straight.nodes.items())
            if any(not changed.isdisjoint(range(at, node.following)) for at, node in nodes):
                del self.entries[position]

    def set_watched(self, places: Sequence[Place]) -> None:
        if tuple(places) != self._watched:
            self._watched = tuple(places)
            self.entries.clear()
            self._singles.clear()

    def is_trapped(self, position: int) -> bool:
        return position in self._traps

    def single(self, position: int) -> Region:
        """Exactly one statement, with no trap."""
        if position not in self._singles:
            nodes = {position: self._node(position, shortcut=False)}
            self._singles[position] = generate(position, nodes, self._environment, {}, self._watched)
        return self._singles[position]

    def add(self, start: int) -> Entry:
        nodes: dict[int, Node] = {}
        position = start
        while position < self._program.size and len(nodes) < LONGEST_RUN:
            node = nodes[position] = self._best_node(position)
            if node.is_computed or node.targets != [node.following]:
                self._loop_heads.update(target for target in node.targets if target <= position)
                break
            position = node.following
        self._seen.update(nodes)
        straight = generate(start, nodes, self._environment, self._traps, self._watched)
        entry = self.entries[start] = Entry(straight)
        return entry

    def grow(self, start: int, entry: Entry) -> None:
        self._credit += entry.patience
        if entry.patience == HOT_AFTER and start not in self._loop_heads:
            # A loop entered at its head comes out simplest, so heads get the first chance.
            entry.patience *= 2
        elif self._credit > 0:
            nodes, computed = self._gather(start, entry.budget)
            shape = (nodes.keys(), computed)
            if shape != entry.shape:
                entry.shape = shape
                entry.region = generate(start, nodes, self._environment, self._traps, self._watched, computed)
                self._credit -= _DISPATCHES_PER_STATEMENT * len(nodes)
            entry.budget = min(2 * entry.budget, _LARGEST_BUDGET)
            entry.patience *= 4
        entry.countdown = entry.patience

    def _gather(self, start: int, budget: int) -> tuple[dict[int, Node], dict[int, list[int]]]:
        observed: dict[int, list[int]] = {}
        for origin, target in sorted(self._environment.computed_jumps):
            observed.setdefault(origin, []).append(target)
        nodes: dict[int, Node] = {}
        queue = [start]
        for position in queue:
            if position not in nodes and position in self._seen and len(nodes) < budget:
                node = nodes[position] = self._best_node(position)
                queue += *node.targets, *observed.get(position, ())
        return nodes, {at: observed[at] for at, node in nodes.items() if node.is_computed and at in observed}

    def _statement(self, position: int) -> Statement:
        if position not in self._statements:
            self._statements[position] = self._program.statement(position)
        return self._statements[position]

    def _best_node(self, position: int) -> Node:
        shortcut = self._statement(position).shortcut
        usable = (
            shortcut is not None
            and not self._watched
            and self._traps.keys().isdisjoint(range(position + 1, position + shortcut.covers))
        )
        return self._node(position, usable)

    def _node(self, position: int, shortcut: bool) -> Node:
        node = self._nodes.get((position, shortcut))
        if node is None:
            ops, faster = self._statement(position)
            if shortcut and faster is not None:
                node = Node(faster.ops, faster.steps, position + faster.covers)
            else:
                is_step = self._program.step_kind(position) is not StepKind.SYNTHETIC
                node = Node(ops, int(is_step), position + 1)
            self._nodes[position, shortcut] = node
        return node
