"""Decides when a run goes native, and when that has stopped paying.

Costs are counted in steps of generated Python. A region is compiled only out of steps that Python has had to
run, and entered again only while its steps make up for the copying in and out. So a loop that prints on each
turn stays in Python, and is tried ever more seldom.
"""

from __future__ import annotations

import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from pentaglot_interpreters.codegen.cache import RegionCache
from pentaglot_interpreters.codegen.nodes import Node
from pentaglot_interpreters.codegen.region import Region
from pentaglot_interpreters.counting import Counts
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.nodes import Assign, Call, Const, Temp, parts
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.native.compiler.module import Source, generate
from pentaglot_interpreters.native.compiler.operations import Exit
from pentaglot_interpreters.native.layout import Layout, Speculation
from pentaglot_interpreters.program import Program

if TYPE_CHECKING:
    from pentaglot_interpreters.native.instance import Instance

NEVER = 2**63
_MOST_STATEMENTS = 600
_STEPS_A_COMPILED_STATEMENT = 1000
_NATIVE_STEPS_A_STEP = 20
_STEPS_TO_EXPLORE = 5000
_STEPS_AN_ENTRY = 600
_MOST_SAVINGS = 500_000
_LONGEST_WAIT = 4_000_000
# Native code cannot be interrupted, so it comes back this often: every 10 ms or so.
_STEPS_A_CALL = 1 << 23


class Unit:
    """A compiled region. It `is_stale` once the run has left it for code that it lacks."""

    def __init__(self, instance: Instance, nodes: dict[int, Node], computed: dict[int, list[int]]) -> None:
        self.instance = instance
        self.nodes = nodes
        self.computed = computed
        self.weight = sum(node.steps for node in nodes.values())
        self.is_stale = False
        self.continuations: dict[int, Region] = {}


class NativeTier:
    """The native code of one executor. Once `run` returns, it wants its next turn at the step count `due`.

    When it `is_eager`, as in tests, it takes every chance, whatever that costs.
    """

    def __init__(
        self, program: Program, machine: Machine, devices: Devices, cache: RegionCache, is_eager: bool
    ) -> None:
        self.due = 0
        self.steps_run = 0
        self._program, self._machine, self._cache = program, machine, cache
        self._devices, self._is_eager = devices, is_eager
        self._speculation = Speculation()
        self._has_engine = sys.platform == "emscripten" or find_spec("wasmtime") is not None
        self._units: dict[int, Unit] = {}
        self._temporaries: dict[int, Any] = {}
        self._credit = machine.steps
        self._savings = 0
        self._wait = 0

    def forget(self) -> None:
        """For when the traps or the counters have changed."""
        self._units.clear()

    def is_on_the_way(self) -> bool:
        """Whether the machine is between two entries of a unit, so that single steps will bring it to one."""
        unit = self._units.get(self._machine.position)
        return unit is not None and self._machine.position not in unit.instance.module.entries

    def run(self, limit: int, slice_end: int, signals: list[object], counts: Counts | None) -> Region | None:
        """Runs what it can. The result is the rest of a statement that it stopped in, still to be run."""
        machine = self._machine
        if not self._has_engine:
            self.due = NEVER
            return None
        self._credit += self._wait
        unit = self._loaded_unit(counts)
        if unit is None or machine.steps >= (bound := min(limit - unit.weight, slice_end)):
            self._back_off(_STEPS_AN_ENTRY)
            return None
        instance, started = unit.instance, machine.steps
        try:
            while True:
                taken, penalty = instance.run(min(bound - machine.steps, _STEPS_A_CALL))
                bound -= penalty
                if not taken.is_for_fuel or signals or machine.steps >= bound:
                    break
        finally:
            wanted_a_page = instance.save(self._temporaries)
            if counts:
                for path, count in instance.take_counts():
                    counts.hits[counts.counter(path)] += count
        if counts and taken.trail.statements:
            counts.hits[counts.counter((*taken.trail.statements, taken.position))] += 1
        unit.is_stale |= machine.position not in unit.nodes or (
            taken.position in unit.nodes and unit.nodes[taken.position].is_computed
        )
        self.steps_run += machine.steps - started
        self._credit += (machine.steps - started) // _NATIVE_STEPS_A_STEP
        cost = 0 if wanted_a_page else _STEPS_AN_ENTRY + instance.cost
        self._savings = min(self._savings + machine.steps - started - cost, _MOST_SAVINGS)
        if self._savings < 0 and not self._is_eager:
            self._speculation.pages.clear()  # Later code may not need them.
            self._back_off(cost)
        else:
            # Code that is new has time to show its branches, which saves compiling it again for each.
            self._wait = _STEPS_TO_EXPLORE if unit.is_stale and not self._is_eager else not taken.is_for_fuel
            self.due = machine.steps + self._wait
        return self._continuation(unit, taken) if taken.rest else None

    def _back_off(self, cost: int) -> None:
        if self.due != NEVER:
            self._savings, self._wait = (
                0,
                1 if self._is_eager else min(max(2 * self._wait, 8 * cost), _LONGEST_WAIT),
            )
            self.due = self._machine.steps + self._wait

    def _loaded_unit(self, counts: Counts | None) -> Unit | None:
        unit = self._units.get(self._machine.position)
        if unit is None or unit.is_stale:
            unit = self._compiled(unit, counts) or unit
        if unit is not None and not unit.instance.load():
            unit = self._compiled(None, counts)
            return unit if unit and unit.instance.load() else None
        return unit

    def _compiled(self, older: Unit | None, counts: Counts | None) -> Unit | None:
        machine, program = self._machine, self._program
        if self._is_eager and machine.position not in self._cache.entries:
            self._cache.add(machine.position)  # Else only code that has run before would be compiled.
        nodes, computed = self._cache.gather(machine.position, _MOST_STATEMENTS)
        price = 0 if self._is_eager else _STEPS_A_COMPILED_STATEMENT * len(nodes)
        if older is not None and older.nodes.keys() >= nodes.keys() and older.computed == computed:
            older.is_stale = False
            return None
        if not nodes or price > self._credit:
            return None
        self._credit -= price
        source = Source(machine.position, nodes, computed, self._cache.traps, counts is not None)
        module = generate(source, lambda: Layout(program, machine.slots, self._speculation))
        if not (module.loops or self._is_eager):
            return None
        try:
            from pentaglot_interpreters.native.instance import Instance

            unit = Unit(Instance(module, machine, self._devices), nodes, computed)
        except (ImportError, OSError, AttributeError, MemoryError) as error:
            if self._is_eager and isinstance(error, OSError):
                raise  # It may be an invalid module, which a test should see.
            # This system's wasmtime does not work.
            self.due = NEVER
            return None
        self._units.update(dict.fromkeys(nodes, unit))
        return unit

    def _continuation(self, unit: Unit, taken: Exit) -> Region:
        if id(taken) not in unit.continuations:
            rest, node = taken.rest or (), unit.nodes[taken.position]
            numbers = {part.number for part in parts(rest) if isinstance(part, Temp)}
            restore = [Assign(Temp(n), Call(self._temporaries.get, [Const(n)])) for n in numbers]
            unit.continuations[id(taken)] = self._cache.alone(
                taken.position, Node([*restore, *rest], node.steps, node.following)
            )
        return unit.continuations[id(taken)]
