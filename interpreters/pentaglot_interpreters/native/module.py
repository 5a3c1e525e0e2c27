"""One WebAssembly function for a region of statements: `run(entry)` gives the side exit that it took.

Blocks stand in text order. A jump back is a `br` to a `loop`, a jump forward one out of a `block`. Any
other jump, and the way in, sets `$next`, and a `br_table` at each loop's head leads it to its block.

Variables are locals, and each assignment is written through to memory, so an exit has nothing to save.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pentaglot_analyzers.flow.graph import components
from pentaglot_interpreters.codegen.nodes import Node, Trail
from pentaglot_interpreters.ir import builders
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.ir.nodes import Expr, Op, Slot
from pentaglot_interpreters.native.expressions import (
    EXIT_IF,
    Code,
    Expressions,
    Unsupported,
    path_of,
    slow,
)
from pentaglot_interpreters.native.layout import (
    BOUND,
    NUMBERS,
    STEPS,
    TEMPORARIES,
    Layout,
    Path,
    Type,
    type_of,
)


class Exit(NamedTuple):
    """A side exit. The statement at `position` has `rest` left to do, or with None has not begun."""

    position: int
    trail: Trail
    rest: Sequence[Op] | None = None


class Module(NamedTuple):
    """A region as text. `entries` numbers the positions where it can start. It `loops` if it can natively."""

    body: str
    local_types: Mapping[str, str]
    layout: Layout
    entries: Mapping[int, int]
    exits: Sequence[Exit]
    loops: bool


def generate(
    nodes: Mapping[int, Node],
    computed: Mapping[int, Sequence[int]],
    traps: Mapping[int, Expr | None],
    layout: Layout,
    word_bits: int,
    start: int,
) -> Module:
    """Writes the region again whenever a variable turns out to change its type."""
    while True:
        varying = dict(layout.varying)
        writer = _Writer(nodes, computed, traps, Expressions(layout, word_bits), start)
        module = writer.module()
        if layout.varying == varying:
            return module
        for path in layout.varying:
            layout.fixed.pop(path, None)
            layout.lists.pop(path.slot, None)


class _Writer:
    def __init__(
        self,
        nodes: Mapping[int, Node],
        computed: Mapping[int, Sequence[int]],
        traps: Mapping[int, Expr | None],
        expressions: Expressions,
        start: int,
    ) -> None:
        self._nodes, self._computed, self._traps = nodes, computed, traps
        self._expressions, self._layout = expressions, expressions.layout
        self._exits: list[Exit] = []
        self._labels: list[str] = []
        self._taken: dict[int, set[int]] = {at: set() for at in nodes}
        self._position, self._trail = start, Trail()
        falls = [node.following for node in nodes.values()]
        jumped_to = {
            t for at, n in nodes.items() for t in (*n.targets, *computed.get(at, ())) if t != n.following
        }
        after_jumps = {n.following for n in nodes.values() if n.is_computed or n.targets != [n.following]}
        self._leaders = sorted(
            at for at in nodes if at == start or at in jumped_to | after_jumps or falls.count(at) != 1
        )
        self._entries = {at: number for number, at in enumerate(self._leaders, 1)}
        self._loop_ends: dict[int, int] = {}
        for leader in self._leaders:
            for at in self._block(leader):
                for target in nodes[at].targets:
                    if target in self._entries and target <= leader:
                        self._loop_ends[target] = leader

    def module(self) -> Module:
        self._labels.append("$dispatch")
        body = self._sequence(self._leaders)
        loads = []
        for name, wasm in self._expressions.locals.items():
            if name[1] in "vpn":
                loads.append(
                    f"i32.const {int(name[2:-4]) + 8 * (name[1] != 'p')} {wasm}.load local.set {name}"
                )
        text = f"""i32.const {STEPS} i64.load local.set $steps i32.const {BOUND} i64.load local.set $bound
            {" ".join(loads)} block $exit loop $dispatch {body} end end
            i32.const {STEPS} local.get $steps i64.store local.get $site"""
        local_types = {
            "$next": "i32",
            "$site": "i32",
            "$steps": "i64",
            "$bound": "i64",
            **self._expressions.locals,
        }
        cycles = components(self._nodes, self._taken.__getitem__)
        loops = any(len(cycle) > 1 or cycle[0] in self._taken[cycle[0]] for cycle in cycles)
        return Module(text, local_types, self._layout, self._entries, self._exits, loops)

    def _block(self, leader: int) -> list[int]:
        block = [leader]
        while (
            following := self._nodes[block[-1]].following
        ) in self._nodes and following not in self._entries:
            block.append(following)
        return block

    def _sequence(self, leaders: Sequence[int], is_loop: bool = False) -> str:
        items: list[list[int]] = []
        end = -1
        for leader in leaders:
            if leader > end:
                items.append([])
            items[-1].append(leader)
            if not (is_loop and leader == leaders[0]):
                end = max(end, self._loop_ends.get(leader, -1))
        labels = [f"$to{item[0]}" for item in items]
        item_of = {leader: label for item, label in zip(items, labels, strict=True) for leader in item}
        table = " ".join(item_of[leader] for leader in leaders)
        text = [f"block {label}" for label in reversed(labels)]
        index = f"local.get $next i32.const {self._entries[leaders[0]]} i32.sub"
        text.append(f"local.get $next if {index} br_table {table} end end")
        for number, item in enumerate(items):
            depth = len(self._labels)
            self._labels += labels[number + 1 :]
            if item[0] in self._loop_ends and not (is_loop and number == 0):
                self._labels.append(f"$loop{item[0]}")
                text.append(f"loop $loop{item[0]} {self._sequence(item, is_loop=True)} end")
            else:
                text.append(f"i32.const 0 local.set $next {self._statements(item[0])}")
            del self._labels[depth:]
            text.append("end" if number + 1 < len(items) else "")
        return "\n".join(text)

    def _statements(self, leader: int) -> str:
        expressions, text = self._expressions, []
        expressions.known, self._trail = {}, Trail()
        for at in self._block(leader):
            node, self._position = self._nodes[at], at
            expressions.uncounted_steps = self._trail.steps
            if at in self._traps:
                text.append(self._trap(self._traps[at]))
            code, goes_on = self._operations(node.ops, [], is_first=True)
            text.append(code)
            if not goes_on:
                break
            if node.following in self._entries or node.following not in self._nodes:
                text.append(self._jump(node.following))
                break
            self._taken[at].add(node.following)
            self._trail = self._trail.through(at, node)
        return "\n".join(text)

    def _site(self, position: int, trail: Trail, rest: Sequence[Op] | None = None) -> str:
        self._exits.append(Exit(position, trail, rest))
        return f"i32.const {len(self._exits) - 1} local.set $site"

    def _trap(self, guard: Expr | None) -> str:
        site = self._site(self._position, self._trail)
        try:
            return (
                f"{site} {'i32.const 1' if guard is None else self._expressions.condition(guard)} {EXIT_IF}"
            )
        except Unsupported:
            return f"{site} i32.const 1 {EXIT_IF}"

    def _count(self, target: int) -> str:
        trail = self._trail.through(self._position, self._nodes[self._position])
        text = f"local.get $steps i64.const {trail.steps} i64.add local.set $steps"
        if self._layout.is_counting:
            cell = self._layout.counter((*trail.statements, target))
            text += f" i32.const {cell} i32.const {cell} i64.load i64.const 1 i64.add i64.store"
        return text

    def _jump(self, target: int) -> str:
        text = f"{self._count(target)} {self._site(target, Trail())}"
        if target not in self._entries:
            return f"{text} br $exit"
        self._taken[self._position].add(target)
        if f"$to{target}" in self._labels:
            return f"{text} br $to{target}"
        text += f" local.get $steps local.get $bound i64.ge_s {EXIT_IF}"
        if f"$loop{target}" in self._labels:
            return f"{text} br $loop{target}"
        return f"{text} i32.const {self._entries[target]} local.set $next br $dispatch"

    def _operations(self, ops: Sequence[Op], after: Sequence[Op], is_first: bool = False) -> tuple[str, bool]:
        """The text, and whether it may go on to what comes `after`."""
        expressions, text = self._expressions, []
        for index, op in enumerate(ops):
            rest = [*ops[index:], *after]
            text.append(self._site(self._position, self._trail, None if is_first and not index else rest))
            expressions.pending = ""
            try:
                code, goes_on = self._operation(op, rest[1:])
            except Unsupported:
                code, goes_on = "br $exit", False
            text.append(code)
            if not goes_on:
                return " ".join(text), False
        return " ".join(text), True

    def _operation(self, op: Op, after: Sequence[Op]) -> tuple[str, bool]:
        expressions = self._expressions
        taken = [
            part.container
            for part in ir.parts([op] if not isinstance(op, ir.If) else [op.condition])
            if isinstance(part, ir.Take)
        ]
        if taken and (
            isinstance(op, ir.If) or sum(isinstance(p, Slot) and p == taken[0] for p in ir.parts([op])) > 1
        ):
            raise Unsupported  # The list shrinks only at the operation's end.
        match op:
            case ir.If():
                return self._if(op, after)
            case ir.Jump(target):
                return self._jump(target), False
            case ir.JumpTo(target):
                keep, fetch = expressions.kept(expressions.integer(target))
                cases = [
                    f"{fetch} i64.const {known} i64.eq if {expressions.pending} {self._jump(known)} end"
                    for known in self._computed.get(self._position, ())
                ]
                return f"{keep} {' '.join(cases)} br $exit", False
            case ir.Assign(variable, value):
                text = self._assign(path_of(variable), expressions.value(value))
            case ir.Store(container, at, value):
                keep, fetch = self._item(container, value)
                text = f"{keep} {expressions.address(container, at)} {fetch}"
            case ir.Append(container, value):
                text = self._insert(container, None, value)
            case ir.Do(ir.Call(list.insert, [Slot() as container, at, value])):
                text = self._insert(container, at, value)
            case ir.Do(ir.Call(builders.truncate, [Slot() as container, count])):
                keep, fetch = expressions.kept(expressions.integer(count))
                if expressions.items_of(container) is Type.OTHER:
                    raise Unsupported
                self._layout.changed.add(Path(container.number))
                text = f"{keep} {fetch} {expressions.length(container)} i64.gt_u {EXIT_IF} "
                text += expressions.resize(container, "n", f"i64.const 0 {fetch} i64.sub")
            case ir.Do(call):
                text = f"{expressions.value(call).text} drop"
            case _:
                raise Unsupported
        return f"{text} {expressions.pending}", True

    def _if(self, op: ir.If, after: Sequence[Op]) -> tuple[str, bool]:
        expressions = self._expressions
        test, before = expressions.condition(op.condition), dict(expressions.known)
        if test in ("i32.const 0", "i32.const 1"):
            return self._operations(op.then if test.endswith("1") else op.otherwise, after)
        expressions.assume(op.condition)
        then, then_goes_on = self._operations(op.then, after)
        first, expressions.known = expressions.known, before
        otherwise, otherwise_goes_on = self._operations(op.otherwise, after)
        if then_goes_on:
            expressions.known = (
                dict(first.items() & expressions.known.items()) if otherwise_goes_on else first
            )
        return f"{test} if {then} else {otherwise} end", then_goes_on or otherwise_goes_on

    def _insert(self, container: Slot, at: Expr | None, value: Expr) -> str:
        """With no index, appends. A list that has used up its room takes an exit, and gets more on entry."""
        expressions = self._expressions
        keep, store = self._item(container, value)
        start, length = (f"local.get {expressions.list_local(container, part)}" for part in "pn")
        cell = self._layout.cell(Path(container.number))
        longer = expressions.resize(container, "n", "i64.const 1")
        if isinstance(at, ir.Const) and at.value == 0:
            is_full = f"{start} i32.const {cell + 24} i64.load i64.le_u"
            earlier = expressions.resize(container, "p", "i64.const -8")
            return f"{keep} {is_full} {EXIT_IF} {earlier} {start} i32.wrap_i64 {store} {longer}"
        end = f"{length} i64.const 3 i64.shl {start} i64.add"
        text = f"{keep} {end} i32.const {cell + 16} i64.load i64.ge_u {EXIT_IF}"
        if at is None:
            return f"{text} {end} i32.wrap_i64 {store} {longer}"
        keep_index, index = expressions.kept(expressions.integer(at))
        gap = f"{index} i64.const 3 i64.shl {start} i64.add i32.wrap_i64"
        shift = f"{gap} i32.const 8 i32.add {gap} {end} i32.wrap_i64 {gap} i32.sub memory.copy {slow(length)}"
        return f"{text} {keep_index} {index} {length} i64.gt_u {EXIT_IF} {shift} {gap} {store} {longer}"

    def _item(self, container: Slot, value: Expr) -> tuple[str, str]:
        """Instructions that work out a new item, and those that store it at an address."""
        code = self._expressions.value(value)
        if self._expressions.items_of(container, code.type) is not code.type:
            raise Unsupported
        self._layout.changed.add(Path(container.number))
        keep, fetch = self._expressions.kept(code)
        return keep, f"{fetch} {code.wasm}.store"

    def _assign(self, path: Path | None, code: Code) -> str:
        assert path is not None
        expressions, layout = self._expressions, self._layout
        cell, tag = layout.cell(path), ""
        if path.slot == TEMPORARIES or path in layout.varying or expressions.type_now(path) is not code.type:
            if path.slot != TEMPORARIES:
                present = type_of(path.read(layout.slots))
                if present is Type.LIST:
                    raise Unsupported
                likely = (
                    present if present in NUMBERS else Type.FLOAT if code.type is Type.FLOAT else Type.INT
                )
                if path not in layout.varying or likely is Type.FLOAT:
                    layout.varying[path] = likely
            expressions.known[path] = code.type
            tag = f"i32.const {cell} i32.const {code.type:d} i32.store"
        layout.changed.add(path)
        name = expressions.variable(path, code.type)
        return f"{code.text} local.set {name} i32.const {cell + 8} local.get {name} {code.wasm}.store {tag}"
