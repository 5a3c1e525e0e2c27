"""The generator of one Python function for a region of statements.

The technique is control-flow structuring. Python has no `goto`, so structure.py nests the region's jumps
into loops, and this module writes them as `while`, `continue`, `break` and `return`. The statements

    0: v0 = v0 + 1
    1: if v0 < 9: jump to 0

become, without the spare brackets and locals:

    def region(machine, bound):
        slots = machine.slots; steps = machine.steps; v0 = slots[0]
        try:
            while steps < bound:
                v0 = v0 + 1
                if v0 < 9:
                    steps += 2
                    continue
                steps += 2
                return 2            # the position of the next statement
            else: return 0          # the bound is reached, at the loop's header
        finally:
            machine.steps = steps; slots[0] = v0

Two words recur below.

`trail` is what has run since the last `steps += n`, which is written only at a jump. In statement 1 above
it is statement 0. If a statement raises, `Region.locate_error` adds the trail afterwards. With counting
on, each `steps += n` is followed by an increment of its trail's counter.

`falling` is the set of values that the local `position` may have where control falls through to the
next piece of code. A jump that cannot be a `continue`, `break` or `return` sets `position` and falls
through. Each later piece is then guarded by `if position == n`, unless `falling` shows that it must be.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from types import TracebackType
from typing import TYPE_CHECKING, Any, NamedTuple

from pentaglot_interpreters.codegen.nodes import Branch, Node, Path, Trail, calls_runtime
from pentaglot_interpreters.codegen.operations import COMPUTED, Operations, Signal
from pentaglot_interpreters.codegen.structure import Loop, Structure
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.nodes import Expr, Jump, JumpTo
from pentaglot_interpreters.machine import Machine

if TYPE_CHECKING:
    from pentaglot_interpreters.counting import Counts
    from pentaglot_interpreters.inspection import Place

_FIRST_BODY_LINE = 5


class Environment(NamedTuple):
    """The objects that generated code uses. It notes a computed jump in `computed_jumps` as (from, to)."""

    devices: Devices
    signals: list[object]
    computed_jumps: set[tuple[int, int]]
    counts: Counts | None = None


class Region:
    """A compiled region. `weight` is the most steps that it takes between two looks at `bound`."""

    __slots__ = ("_origins", "followers", "run", "weight")

    def __init__(
        self,
        run: Callable[[Machine, int], int],
        nodes: Mapping[int, Node],
        origins: Sequence[tuple[int, Trail]],
    ) -> None:
        self.run = run
        self.followers = {at: node.following for at, node in nodes.items()}
        self.weight = sum(node.steps for node in nodes.values())
        self._origins = origins

    def locate_error(self, machine: Machine, counts: Counts | None, traceback: TracebackType | None) -> None:
        """After an exception, puts the machine at the statement that raised it. Until then that is free."""
        while traceback is not None:
            line = (traceback.tb_lineno or 0) - _FIRST_BODY_LINE
            if traceback.tb_frame.f_code is self.run.__code__ and 0 <= line < len(self._origins):
                position, trail = self._origins[line]
                machine.position = (
                    traceback.tb_frame.f_locals["position"] if position == COMPUTED else position
                )
                machine.steps += trail.steps
                if counts is not None and trail.statements:
                    counts.hits[counts.counter((*trail.statements, position))] += 1
                return
            traceback = traceback.tb_next


def generate(
    entry: int,
    nodes: Mapping[int, Node],
    environment: Environment,
    traps: Mapping[int, Expr | None],
    watched: Sequence[Place],
    computed_targets: Mapping[int, Collection[int]] | None = None,
) -> Region:
    """Compiles a region. Without `computed_targets`, it is a straight run that any jump leaves."""
    if computed_targets is None:
        edges = {at: [node.following] if node.following in nodes else [] for at, node in nodes.items()}
        dispatched: set[int] = set()
    else:
        edges = {at: [*node.targets, *computed_targets.get(at, ())] for at, node in nodes.items()}
        dispatched = {target for at in nodes for target in computed_targets.get(at, ())}
    counts = environment.counts
    out = Operations(watched, counts)
    writer = _Writer(nodes, edges, Structure(entry, edges, dispatched), traps, out)
    writer.sequence(writer.structure.body, None, 2, {entry})
    out.at(COMPUTED, Trail())
    if any(node.is_computed for node in nodes.values()):
        out.line(2, "computed_jumps.add((origin, went))")
    out.line(2, "return position")
    loads = "".join(f"; v{slot} = slots[{slot}]" for slot in sorted(out.expressions.slots))
    stores = "".join(f"; slots[{slot}] = v{slot}" for slot in sorted(out.assigned))
    loads += "".join(f"; hits{index} = 0" for index in sorted(out.tallied))
    stores += "".join(f"; hits[{index}] += hits{index}" for index in sorted(out.tallied))
    text = [
        "def region(machine, bound):",
        f" slots = machine.slots; steps = machine.steps; origin = went = -1{loads}",
        " try:",
        # Python 3.11 skips `finally` if Ctrl-C meets a jump back to the first instruction of `try`.
        f"  position = {entry}",
        *out.lines,
        " finally:",
        f"  machine.steps = steps{stores}",
    ]
    namespace: dict[str, Any] = {**out.expressions.constants, **environment._asdict()}
    if counts is not None:
        namespace["hits"] = counts.hits
    exec(compile("\n".join(text), "<region>", "exec"), namespace)
    return Region(namespace.pop("region"), nodes, out.origins)


class _Writer:
    """The writer of a region's control flow. Its methods return the `falling` set after their code."""

    def __init__(
        self,
        nodes: Mapping[int, Node],
        edges: Mapping[int, Sequence[int]],
        structure: Structure,
        traps: Mapping[int, Expr | None],
        out: Operations,
    ) -> None:
        self.structure = structure
        self.out = out
        self._nodes = nodes
        self._edges = {at: [target for target in targets if target in nodes] for at, targets in edges.items()}
        self._traps = traps
        self._breaks: set[int] = set()

    def sequence(
        self, body: Sequence[int | Loop], loop: Loop | None, depth: int, falling: set[int]
    ) -> set[int]:
        """`falling` holds what `position` may be on the way in; the result, on the way out."""
        for item in body:
            entries = item.entries if isinstance(item, Loop) else frozenset([item])
            inner = depth
            if not falling <= entries:
                self.out.at(COMPUTED, Trail())
                self.out.line(depth, f"if {_is_among(entries)}:")
                inner += 1
            if isinstance(item, Loop):
                leaving = self._loop(item, inner)
            else:
                leaving = self._tree(item, loop, inner, Trail())
            falling = (falling - entries) | leaving
        return falling

    def _loop(self, loop: Loop, depth: int) -> set[int]:
        outer_breaks, self._breaks = self._breaks, set()
        # A call of the runtime can take long, so such a loop also looks out for an interrupt.
        is_slow = any(calls_runtime(self._nodes[member].ops) for member in loop.members)
        starts = loop.entries | loop.headers
        self.out.at(min(starts) if len(starts) == 1 else COMPUTED, Trail())
        self.out.line(depth, f"while steps < bound{' and not signals' if is_slow else ''}:")
        falling = self.sequence(loop.body, loop, depth + 1, set(starts))
        if not falling <= loop.headers:
            self.out.at(COMPUTED, Trail())
            self.out.line(depth + 1, f"if not {_is_among(loop.headers)}: break")
        self.out.line(depth, f"else: return {min(starts) if len(starts) == 1 else 'position'}")
        leaving, self._breaks = self._breaks | (falling - loop.headers), outer_breaks
        return leaving

    def _tree(self, position: int, loop: Loop | None, depth: int, trail: Trail) -> set[int]:
        """Writes a statement and those inlined after it."""
        while True:
            node = self._nodes[position]
            self.out.at(position, trail)
            if position in self._traps:
                self._trap(position, depth, trail)
            end = node.path.end
            if not (isinstance(end, Jump) and self._is_inlined(position, end.target)):
                return self._path(position, node.path, loop, depth, trail)
            self.out.write(depth, node.path.ops)
            trail = trail.through(position, node)
            self._leave_if_written(node, end.target, depth, trail)
            position = end.target

    def _is_inlined(self, position: int, target: int) -> bool:
        return target in self.structure.inlined and target in self._edges[position]

    def _trap(self, position: int, depth: int, trail: Trail) -> None:
        guard = self._traps[position]
        # A guard that raises is left for the debugger to explain.
        self.out.line(depth, f"try: hit = {'True' if guard is None else self.out.expressions.text(guard)}")
        self.out.line(depth, "except Exception: hit = True")
        self.out.line(depth, "if hit:")
        self.out.line(depth + 1, self.out.signal(Signal.TRAP))
        self.out.leave(depth + 1, position, trail)

    def _leave_if_written(self, node: Node, target: int, depth: int, trail: Trail) -> None:
        if self.out.may_write_watched(node.ops):
            self.out.line(depth, "if signals:")
            self.out.leave(depth + 1, target, trail)

    def _path(self, position: int, path: Path, loop: Loop | None, depth: int, trail: Trail) -> set[int]:
        out, node, end = self.out, self._nodes[position], path.end
        out.at(position, trail)
        out.write(depth, path.ops)
        after = trail.through(position, node)
        if isinstance(end, Branch):
            out.line(depth, f"if {out.expressions.text(end.condition)}:")
            falling = self._path(position, end.then, loop, depth + 1, trail)
            if falling:
                out.line(depth, "else:")
            return falling | self._path(position, end.otherwise, loop, depth + bool(falling), trail)
        if isinstance(end, JumpTo):
            out.line(depth, f"position = went = {out.expressions.text(end.target)}; origin = {position}")
            self._leave_if_written(node, COMPUTED, depth, after)
            out.at(COMPUTED, Trail())
            out.count(depth, COMPUTED, after, is_in_loop=loop is not None)
            return {COMPUTED}
        if not isinstance(end, Jump):
            out.write(depth, [end])
            return set()
        self._leave_if_written(node, end.target, depth, after)
        if self._is_inlined(position, end.target):
            return self._tree(end.target, loop, depth, after)
        if end.target not in self._edges[position]:
            out.leave(depth, end.target, after)
            return set()
        # Ctrl-C is mostly noticed on a jump, when the statement is over.
        out.at(end.target, Trail())
        out.count(depth, end.target, after, is_in_loop=loop is not None and end.target in loop.members)
        return self._jump(end.target, loop, depth)

    def _jump(self, target: int, loop: Loop | None, depth: int) -> set[int]:
        if loop is not None and target in loop.headers:
            is_only_start = len(loop.entries | loop.headers) == 1
            self.out.line(depth, "continue" if is_only_start else f"position = {target}; continue")
            return set()
        if loop is not None and target not in loop.members:
            self.out.line(depth, f"position = {target}; break")
            self._breaks.add(target)
            return set()
        self.out.line(depth, f"position = {target}")
        return {target}


def _is_among(positions: Collection[int]) -> str:
    return f"position == {min(positions)}" if len(positions) == 1 else f"position in {set(positions)}"
