"""One WebAssembly function for a region of statements, with the loops that codegen/structure.py finds.

A jump back is a `br` to a `loop`, and a jump forward one out of a `block`. The function can be entered at
any loop's header, and a loop may have several entries. So a jump to a loop sets `$next` to its target's
number, and a loop that has more than one way in starts with a dispatch on that.

`$fuel` counts the steps down, and is tested on each jump back.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from pentaglot_analyzers.flow.graph import components
from pentaglot_interpreters.codegen.nodes import Branch, Node, Path, Trail
from pentaglot_interpreters.codegen.structure import Loop, Structure
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.ir.nodes import Expr, Op
from pentaglot_interpreters.native.compiler import helpers
from pentaglot_interpreters.native.compiler.assembler import Function
from pentaglot_interpreters.native.compiler.code import FALSE, TRUE, Unsupported, local
from pentaglot_interpreters.native.compiler.facts import Facts
from pentaglot_interpreters.native.compiler.operations import Exit, Operations
from pentaglot_interpreters.native.layout import ENTRY, FLOAT, FUEL, SITE, Layout


class Source(NamedTuple):
    """What a module is made from.

    `computed` has the targets that each computed jump has had, and `first_seen` ranks the statements by when
    they first ran.
    """

    start: int
    nodes: Mapping[int, Node]
    computed: Mapping[int, Sequence[int]]
    traps: Mapping[int, Expr | None]
    first_seen: Mapping[int, int]
    is_counting: bool


class Module(NamedTuple):
    """A region as text. `entries` numbers the positions where it can start. It `loops` if it can natively."""

    functions: Sequence[Function]
    layout: Layout
    entries: Mapping[int, int]
    exits: Sequence[Exit]
    loops: bool


def generate(source: Source, new_layout: Callable[[], Layout]) -> Module:
    """Writes the region again whenever it turns out that the speculation was too narrow."""
    edges = {at: [*node.targets, *source.computed.get(at, ())] for at, node in source.nodes.items()}
    # From where the run first came to these loops, they nest as they were written.
    around = components([source.start], lambda at: filter(edges.__contains__, edges[at]))[0]
    structure = Structure(min(around, key=source.first_seen.__getitem__), edges, [source.start])
    while (module := _Writer(source, structure, new_layout()).module()).layout.is_outdated:
        pass
    return module


class _Writer:
    def __init__(self, source: Source, structure: Structure, layout: Layout) -> None:
        self._source, self._structure, self._layout = source, structure, layout
        self._operations = Operations(layout)
        self._body = self._operations.body
        self._entries: dict[int, int] = {}
        self._number(structure.body, {source.start})
        self._labels: dict[int, str] = {}
        self._arrivals: dict[int, Facts] = {}
        self._taken: dict[int, set[int]] = {at: set() for at in source.nodes}

    def module(self) -> Module:
        self._sequence(self._structure.body, {})
        loads = [
            f"(set {local(f'v{slot}', kinds)} ({'f64.' * (kinds == FLOAT)}load (at {cell})))"
            for slot, (cell, kinds) in self._layout.cells.items()
        ]
        text = f"""(set $next (load (at {ENTRY}))) (set $fuel (load (at {FUEL}))) {" ".join(loads)}
            block $exit {" ".join(self._body.lines)} end
            (store (at {FUEL}) $fuel) (store (at {SITE}) $site) 0"""
        cycles = components(self._source.nodes, self._taken.__getitem__)
        loops = any(len(cycle) > 1 or cycle[0] in self._taken[cycle[0]] for cycle in cycles)
        functions = [Function("$run", (), text), *helpers.needed(self._body.calls)]
        return Module(functions, self._layout, self._entries, self._operations.exits, loops)

    def _number(self, body: Sequence[int | Loop], entries: set[int]) -> None:
        """Numbers the entries in the order of the text, so that those of each loop are a range."""
        for item in body:
            if isinstance(item, Loop):
                self._number(item.body, entries | item.entries | item.headers)
            elif item in entries:
                self._entries[item] = len(self._entries)

    def _sequence(self, body: Sequence[int | Loop], headers: Mapping[int, str]) -> None:
        """`headers` has the label of the loop whose body this is, for each of its headers."""
        add, labels, dispatch = self._body.add, [], []
        for item in body:
            members = item.members if isinstance(item, Loop) else [item]
            labels.append(f"$to{min(members)}_{len(members)}")
            if numbers := [self._entries[at] for at in members if at in self._entries]:
                dispatch.append((min(numbers), labels[-1]))
        for label in reversed(labels):
            add(f"block {label}")
        if later := [(number, label) for number, label in dispatch if label != labels[0]]:
            cases = [f"(br_if {label} (ge_u $next {number}))" for number, label in reversed(later)]
            add(f"(ge_u $next {later[0][0]}) if {' '.join(cases)} end")
        for item, label in zip(body, labels, strict=True):
            self._labels.update(dict.fromkeys(item.entries if isinstance(item, Loop) else [item], label))
        self._labels.update(headers)
        for item, label in zip(body, labels, strict=True):
            add("end")
            if isinstance(item, Loop):
                add(f"loop $loop{label}")
                self._sequence(item.body, dict.fromkeys(item.headers, f"$loop{label}"))
                add("end")
            elif item in self._entries or item in self._arrivals:
                self._tree(item, Trail(), {} if item in self._entries else self._arrivals[item])
            add("unreachable")

    def _tree(self, position: int, trail: Trail, facts: Facts) -> None:
        """Writes a statement and those inlined after it."""
        operations = self._operations
        while True:
            operations.begin(position, trail, facts)
            if position in self._source.traps:
                guard = self._source.traps[position]
                if not operations.guarded(partial(self._trap, guard), list):
                    return
            if (target := self._path(position, self._source.nodes[position].path, trail)) is None:
                return
            trail = trail.through(position, self._source.nodes[position])
            position, facts = target, operations.between_statements()

    def _trap(self, guard: Expr | None) -> bool:
        self._body.exit_if(TRUE if guard is None else self._operations.expressions.condition(guard))
        return guard is not None

    def _path(self, position: int, path: Path, trail: Trail) -> int | None:
        """The result is a statement to be inlined, where the path ends by going straight on to one."""
        operations, end = self._operations, path.end
        if not operations.write(path.ops, lambda: [_as_operation(end)]):
            return None
        if isinstance(end, ir.Jump):
            return self._jump(position, end.target, trail)
        if isinstance(end, ir.JumpTo):
            known = sorted(self._source.computed.get(position, ()))
            effects = operations.guarded(lambda: self._target(end.target, known), lambda: [end])
            if effects is not None:
                self._search(position, trail, known, effects, operations.expressions.facts)
        elif not isinstance(end, Branch):
            operations.write([end], list)
        elif test := operations.test(end.condition, lambda: [_as_operation(end)]):
            text, if_true, if_false = test
            has_acted = operations.has_acted
            if text != FALSE:
                operations.begin(position, trail, if_true, has_acted)
                if text == TRUE:
                    return self._path(position, end.then, trail)
                self._body.add(f"{text} if")
                self._carry_on(position, self._path(position, end.then, trail), trail)
                self._body.add("end")
            operations.begin(position, trail, if_false, has_acted)
            return self._path(position, end.otherwise, trail)
        return None

    def _carry_on(self, position: int, target: int | None, trail: Trail) -> None:
        if target is not None:
            trail = trail.through(position, self._source.nodes[position])
            self._tree(target, trail, self._operations.between_statements())

    def _target(self, expr: Expr, known: Sequence[int]) -> list[str]:
        """Puts a computed jump's target in `$target`. The result is what is pending, until that is known."""
        if not known:
            raise Unsupported
        body = self._body
        body.add(f"(set $target {self._operations.expressions.whole(expr).text})")
        body.exits += 1
        effects, body.pending = body.pending, []
        return effects

    def _search(
        self, position: int, trail: Trail, known: list[int], effects: list[str], facts: Facts
    ) -> None:
        """A binary search for `$target`. One that is new is left to Python, which notes it."""
        body, half = self._body, len(known) // 2
        if half:
            body.add(f"(lt_s $target {known[half]}) if")
            self._search(position, trail, known[:half], effects, facts)
            body.add("end")
            self._search(position, trail, known[half:], effects, facts)
        else:
            body.exit_if(f"(ne $target {known[0]})")
            body.lines += effects
            self._operations.begin(position, trail, facts)
            self._carry_on(position, self._jump(position, known[0], trail), trail)

    def _jump(self, position: int, target: int, trail: Trail) -> int | None:
        add, operations = self._body.add, self._operations
        if target in self._source.nodes:
            self._taken[position].add(target)
        if target in self._structure.inlined:
            return target
        trail = trail.through(position, self._source.nodes[position])
        add(f"(set $fuel (sub $fuel {trail.steps}))")
        if self._source.is_counting:
            path = (*trail.statements, target)
            cell = self._layout.counters[path] = self._layout.reserve(path)
            add(f"(store (at {cell}) (add (load (at {cell})) 1))")
        if target not in self._source.nodes:
            add(f"{operations.site(Exit(target))} (br $exit)")
            return None
        if self._labels[target].startswith("$loop"):
            add(f"{operations.site(Exit(target, is_for_fuel=True))} (exit_if (le_s $fuel 0))")
        if target in self._entries:
            add(f"(set $next {self._entries[target]})")
        else:
            facts = operations.between_statements()
            self._arrivals[target] = operations.expressions.merged(self._arrivals.get(target, facts), facts)
        add(f"(br {self._labels[target]})")
        return None


def _as_operation(end: Op | Branch) -> Op:
    if not isinstance(end, Branch):
        return end
    then, otherwise = ([*path.ops, _as_operation(path.end)] for path in (end.then, end.otherwise))
    return ir.If(end.condition, then, otherwise)
