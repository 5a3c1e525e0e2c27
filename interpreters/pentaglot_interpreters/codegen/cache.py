"""The code cache and its tiering policy: which regions are generated, and when."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pentaglot_interpreters.codegen.nodes import Node
from pentaglot_interpreters.codegen.region import Environment, Region, generate
from pentaglot_interpreters.ir.nodes import Expr, Statement
from pentaglot_interpreters.program import Program, StepKind

if TYPE_CHECKING:
    from pentaglot_interpreters.counting import Counts
    from pentaglot_interpreters.inspection import Place

LONGEST_RUN = 32
HOT_AFTER = 400
_MOST_KEPT = 2000
_FIRST_BUDGET, _LARGEST_BUDGET = 100, 400
# Generating a statement takes about as long as this many dispatches. Growing is paid for out of those made.
_DISPATCHES_PER_STATEMENT = 40


class Entry:
    """The generated code for one entry position, and its counters for `RegionCache.grow`.

    `straight` is the first tier and `region` the best so far. `shape` tells what `region` was made from.
    """

    __slots__ = ("budget", "countdown", "region", "shape", "straight", "threshold")

    def __init__(self, straight: Region) -> None:
        self.region = self.straight = straight
        self.countdown = self.threshold = HOT_AFTER
        self.budget = _FIRST_BUDGET
        self.shape: object = None


class RegionCache:
    """The code cache of a two-tier just-in-time compiler, by entry position.

    Tier one (`add`) is a straight run of statements, which is cheap to generate. Tier two (`grow`) is a
    region with real loops, over the statements and computed jumps that the run has taken so far.
    """

    def __init__(self, program: Program, environment: Environment) -> None:
        self.entries: dict[int, Entry] = {}
        self._program = program
        self._environment = environment
        self.traps: Mapping[int, Expr | None] = {}
        self._watched: Sequence[Place] = ()
        self._statements: dict[int, Statement] = {}
        self._nodes: dict[tuple[int, bool], Node] = {}
        self._singles: dict[int, Region] = {}
        self.first_seen: dict[int, int] = {}  # for each statement that has run, how many did before it
        self._loop_heads: set[int] = set()
        self._credit = 0

    def set_traps(self, traps: Mapping[int, Expr | None]) -> bool:
        """Drops the regions whose traps have changed. True if any trap has."""
        same = {at for at, guard in traps.items() if at in self.traps and guard is self.traps[at]}
        changed = {*traps, *self.traps} - same
        self.traps = dict(traps)
        for position, entry in list(self.entries.items()) if changed else ():
            spans = (*entry.region.followers.items(), *entry.straight.followers.items())
            if any(not changed.isdisjoint(range(*span)) for span in spans):
                del self.entries[position]
        return bool(changed)

    def set_watched(self, places: Sequence[Place]) -> None:
        if tuple(places) != self._watched:
            self._watched = tuple(places)
            self.entries.clear()
            self._singles.clear()

    def set_counts(self, counts: Counts) -> None:
        self._environment = self._environment._replace(counts=counts)
        self.entries.clear()
        self._singles.clear()

    def is_trapped(self, position: int) -> bool:
        return position in self.traps

    def single(self, position: int) -> Region:
        """Exactly one statement, with no trap."""
        if position not in self._singles:
            self._singles[position] = self.alone(position, self._node(position, False))
        return self._singles[position]

    def alone(self, position: int, node: Node) -> Region:
        return generate(position, {position: node}, self._environment, traps={}, watched=self._watched)

    def add(self, start: int) -> Entry:
        nodes: dict[int, Node] = {}
        position = start
        while position < self._program.size and len(nodes) < LONGEST_RUN:
            node = nodes[position] = self._fastest_node(position)
            if node.is_computed or node.targets != [node.following]:
                self._loop_heads.update(target for target in node.targets if target <= position)
                break
            position = node.following
        for position in nodes:
            self.first_seen.setdefault(position, len(self.first_seen))
        straight = generate(start, nodes, self._environment, self.traps, self._watched)
        entry = self.entries[start] = Entry(straight)
        if len(self._statements) > _MOST_KEPT:  # Most of a large program never gets hot, and its IR is large.
            self._statements.clear()
            self._nodes.clear()
        return entry

    def grow(self, start: int, entry: Entry) -> None:
        """Recompiles a hot entry as a larger region: counter-based tiering with exponential back-off.

        The executor counts `countdown` down from `threshold` at each dispatch, and calls this at zero.
        Those dispatches are added to `_credit`, and each statement generated costs
        _DISPATCHES_PER_STATEMENT of it. Nothing grows while the credit is negative, so compiling cannot
        take much longer than the dispatching that it is meant to save. Each attempt gathers up to `budget`
        statements, then doubles the budget and quadruples the threshold. It generates nothing if it finds
        the same statements as last time.

        For example, the head of a 30-statement loop grows at its 400th dispatch, for 30 * 40 = 1,200. That
        leaves a credit of -800, so the next entry to get hot must wait. If the head is still dispatched
        1,600 more times, it is gathered again, with room for 200 statements.
        """
        self._credit += entry.threshold
        if entry.threshold == HOT_AFTER and start not in self._loop_heads:
            # A loop entered at its head comes out simplest, so heads get the first chance.
            entry.threshold *= 2
        elif self._credit > 0:
            nodes, computed = self.gather(start, entry.budget)
            shape = (nodes.keys(), computed)
            if shape != entry.shape:
                entry.shape = shape
                entry.region = generate(start, nodes, self._environment, self.traps, self._watched, computed)
                self._credit -= _DISPATCHES_PER_STATEMENT * len(nodes)
            entry.budget = min(2 * entry.budget, _LARGEST_BUDGET)
            entry.threshold *= 4
        entry.countdown = entry.threshold

    def gather(self, start: int, budget: int) -> tuple[dict[int, Node], dict[int, list[int]]]:
        observed: dict[int, list[int]] = {}
        for origin, target in sorted(self._environment.computed_jumps):
            observed.setdefault(origin, []).append(target)
        nodes: dict[int, Node] = {}
        queue = [start]
        for position in queue:
            if position not in nodes and position in self.first_seen and len(nodes) < budget:
                node = nodes[position] = self._fastest_node(position)
                queue += *node.targets, *observed.get(position, ())
        return nodes, {at: observed[at] for at, node in nodes.items() if node.is_computed and at in observed}

    def _statement(self, position: int) -> Statement:
        if position not in self._statements:
            self._statements[position] = self._program.statement(position)
        return self._statements[position]

    def _fastest_node(self, position: int) -> Node:
        fast_path = self._statement(position).fast_path
        usable = (
            fast_path is not None
            and not self._watched
            and self.traps.keys().isdisjoint(range(position + 1, position + fast_path.covers))
        )
        return self._node(position, usable)

    def _node(self, position: int, fast_path: bool) -> Node:
        node = self._nodes.get((position, fast_path))
        if node is None:
            ops, offered = self._statement(position)
            if fast_path and offered is not None:
                node = Node(offered.ops, offered.steps, position + offered.covers)
            else:
                is_step = self._program.step_kind(position) is not StepKind.SYNTHETIC
                node = Node(ops, int(is_step), position + 1)
            self._nodes[position, fast_path] = node
        return node
