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

`uncounted` is the number of steps taken since the last `steps += n`, which is written only at a jump.
It is 1 in statement 1 above. If a statement raises, `Region.locate_error` adds it afterwards.

`falling` is the set of values that the local `position` may have where control falls through to the
next piece of code. A jump that cannot be a `continue`, `break` or `return` sets `position` and falls
through. Each later piece is then guarded by `if position == n`, unless `falling` shows that it must be.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from types import TracebackType
from typing import TYPE_CHECKING, Any, NamedTuple

from pentaglot_interpreters.codegen.nodes import Branch, Node, Path, calls_runtime
from pentaglot_interpreters.codegen.operations import Operations, Signal
from pentaglot_interpreters.codegen.structure import Loop, Structure
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.nodes import Expr, Jump, JumpTo
from pentaglot_interpreters.machine import Machine

if TYPE_CHECKING:
    from pentaglot_interpreters.inspection import Place

_ANYWHERE = -1
_FIRST_BODY_LINE = 4


class Environment(NamedTuple):
    """The objects that generated code uses. It notes a computed jump in `computed_jumps` as (from, to)."""

    devices: Devices
    signals: list[object]
    computed_jumps: set[tuple[int, int]]


class Region:
    """A compiled region. `weight` is the most steps that it takes between two looks at `bound`."""

    __slots__ = ("_origins", "nodes", "run", "weight")

    def __init__(
        self,
        run: Callable[[Machine, int], int],
        nodes: Mapping[int, Node],
        origins: Sequence[tuple[int, int]],
    ) -> None:
        self.run = run
        self.nodes = nodes
        self.weight = sum(node.steps for node in nodes.values())
        self._origins = origins

    def locate_error(self, machine: Machine, traceback: TracebackType | None) -> None:
        """After an exception, puts the machine at the statement that raised it. Until then that is free."""
        while traceback is not None:
            line = traceback.tb_lineno - _FIRST_BODY_LINE
            if traceback.tb_frame.f_code is self.run.__code__ and 0 <= line < len(self._origins):
                machine.position, uncounted_steps = self._origins[line]
                machine.steps += uncounted_steps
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
        edges = {
            at: [target for target in (*node.targets, *computed_targets.get(at, ())) if target in nodes]
            for at, node in nodes.items()
        }
        dispatched = {target for at in nodes for target in computed_targets.get(at, ())}
    writer = _Writer(nodes, edges, Structure(entry, edges, dispatched), traps, watched)
    writer.sequence(writer.structure.body, None, 2, {entry})
    out = writer.out
    loads = "".join(f"; v{slot} = slots[{slot}]" for slot in sorted(out.expressions.slots))
    stores = "".join(f"; slots[{slot}] = v{slot}" for slot in sorted(out.assigned))
    is_computed = any(node.is_computed for node in nodes.values())
    text = [
        "def region(machine, bound):",
        f" slots = machine.slots; steps = machine.steps; position = {entry}; origin = went = -1{loads}",
        " try:",
        *out.lines,
        "  computed_jumps.add((origin, went))" if is_computed else "",
        "  return position",
        " finally:",
        f"  machine.steps = steps{stores}",
    ]
    namespace: dict[str, Any] = {**out.expressions.constants, **environment._asdict()}
    exec(compile("\n".join(text), "<region>", "exec"), namespace)
    return Region(namespace["region"], nodes, out.origins)


class _Writer:
    """The writer of a region's control flow. Its methods return the `falling` set after their code."""

    def __init__(
        self,
        nodes: Mapping[int, Node],
        edges: Mapping[int, Sequence[int]],
        structure: Structure,
        traps: Mapping[int, Expr | None],
        watched: Sequence[Place],
    ) -> None:
        self.structure = structure
        self.out = Operations(watched)
        self._nodes = nodes
        self._edges = edges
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
                self.out.line(depth, f"if {_is_among(entries)}:")
                inner += 1
            leaving = self._loop(item, inner) if isinstance(item, Loop) else self._tree(item, loop, inner, 0)
            falling = (falling - entries) | leaving
        return falling

    def _loop(self, loop: Loop, depth: int) -> set[int]:
        outer_breaks, self._breaks = self._breaks, set()
        # A call of the runtime can take long, so such a loop also looks out for an interrupt.
        is_slow = any(calls_runtime(self._nodes[member].ops) for member in loop.members)
        self.out.line(depth, f"while steps < bound{' and not signals' if is_slow else ''}:")
        starts = loop.entries | loop.headers
        falling = self.sequence(loop.body, loop, depth + 1, set(starts))
        if not falling <= loop.headers:
            self.out.line(depth + 1, f"if not {_is_among(loop.headers)}: break")
        self.out.line(depth, f"else: return {min(starts) if len(starts) == 1 else 'position'}")
        leaving, self._breaks = self._breaks | (falling - loop.headers), outer_breaks
        return leaving

    def _tree(self, position: int, loop: Loop | None, depth: int, uncounted: int) -> set[int]:
        """Writes a statement and those inlined after it."""
        while True:
            node = self._nodes[position]
            self.out.at(position, uncounted)
            if position in self._traps:
                self._trap(position, depth, uncounted)
            end = node.path.end
            if not (isinstance(end, Jump) and self._is_inlined(position, end.target)):
                return self._path(position, node.path, loop, depth, uncounted)
            self.out.write(depth, node.path.ops)
            uncounted += node.steps
            self._leave_if_written(node, end.target, depth, uncounted)
            position = end.target

    def _is_inlined(self, position: int, target: int) -> bool:
        return target in self.structure.inlined and target in self._edges[position]

    def _trap(self, position: int, depth: int, uncounted: int) -> None:
        guard = self._traps[position]
        # A guard that raises is left for the debugger to explain.
        self.out.line(depth, f"try: hit = {'True' if guard is None else self.out.expressions.text(guard)}")
        self.out.line(depth, "except Exception: hit = True")
        self.out.line(depth, "if hit:")
        self.out.line(depth + 1, self.out.signal(Signal.TRAP))
        self.out.leave(depth + 1, position, uncounted)

    def _leave_if_written(self, node: Node, target: object, depth: int, steps: int) -> None:
        if self.out.may_write_watched(node.ops):
            self.out.line(depth, "if signals:")
            self.out.leave(depth + 1, target, steps)

    def _path(self, position: int, path: Path, loop: Loop | None, depth: int, uncounted: int) -> set[int]:
        out, node, end = self.out, self._nodes[position], path.end
        out.at(position, uncounted)
        out.write(depth, path.ops)
        steps = uncounted + node.steps
        if isinstance(end, Branch):
            out.line(depth, f"if {out.expressions.text(end.condition)}:")
            falling = self._path(position, end.then, loop, depth + 1, uncounted)
            if falling:
                out.line(depth, "else:")
            return falling | self._path(position, end.otherwise, loop, depth + bool(falling), uncounted)
        if isinstance(end, JumpTo):
            out.line(depth, f"position = went = {out.expressions.text(end.target)}; origin = {position}")
            self._leave_if_written(node, "position", depth, steps)
            out.count(depth, steps)
            return {_ANYWHERE}
        if not isinstance(end, Jump):
            out.write(depth, [end])
            return set()
        self._leave_if_written(node, end.target, depth, steps)
        if self._is_inlined(position, end.target):
            return self._tree(end.target, loop, depth, steps)
        if end.target not in self._edges[position]:
            out.leave(depth, end.target, steps)
            return set()
        out.count(depth, steps)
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
