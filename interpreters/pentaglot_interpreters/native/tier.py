"""Decides when a run goes native, and when that has stopped paying.

Costs are counted in steps of generated Python, and there are two accounts.

*Credit* is the time that the run has taken, and pays for compiling. A first region of 30 statements costs
30,000 of the 50,000 steps that came before it. The price then rises with each module, so that a program whose
modules do not last is compiled ever more seldom.

*Savings* are the steps run natively, less the copying in and out. A loop that reads input on each turn saves
10 steps a time and spends 600, so it is left in Python for a `wait` that doubles at each try.
"""

from __future__ import annotations

import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from pentaglot_interpreters.codegen.cache import RegionCache
from pentaglot_interpreters.codegen.nodes import Node
from pentaglot_interpreters.codegen.region import Region
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.ir.nodes import Assign, Call, Const, Temp
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.native.compiler.module import Module, Source, generate
from pentaglot_interpreters.native.compiler.operations import Exit
from pentaglot_interpreters.native.layout import Layout, Speculation, TooLarge
from pentaglot_interpreters.program import Program

if TYPE_CHECKING:
    from pentaglot_interpreters.counting import Counts
    from pentaglot_interpreters.native.engine import Compiled
    from pentaglot_interpreters.native.instance import Instance

NEVER = 2**63
_MOST_STATEMENTS = 2000
_FIRST_PRICE, _PRICE_RISE, _HIGHEST_PRICE = 1000, 1.4, 40_000  # for a statement
_NATIVE_STEPS_A_STEP = 20
_STEPS_TO_EXPLORE = 5000
_STEPS_AN_ENTRY = 600
_MOST_SAVINGS = 500_000
_WAIT_FOR_A_COST, _LONGEST_DOUBLED_WAIT = 16, 4_000_000
_STEPS_FOR_A_COPIED_VALUE = 100
# Native code cannot be interrupted, so it comes back this often: every 10 ms or so.
_STEPS_A_CALL = 1 << 23


class Unit:
    """A compiled region. It `is_stale` once the run has left it for code that it lacks."""

    def __init__(self, source: Source, module: Module, code: Compiled) -> None:
        self.module, self.code = module, code
        self.nodes, self.computed = source.nodes, source.computed
        self.weight = sum(node.steps for node in self.nodes.values())
        self.is_stale = False
        # Generated Python for single statements by position, and for the rest of one by its exit's identity.
        self.statements: dict[int, Region] = {}
        self.continuations: dict[int, Region] = {}


class NativeTier:
    """The native code of one executor. Once `run` returns, it wants its next turn after `wait` steps.

    `warm_up` is the steps that Python ran first. With 0, as in tests, it takes every chance, at any cost.
    """

    def __init__(
        self, program: Program, machine: Machine, devices: Devices, cache: RegionCache, warm_up: int
    ) -> None:
        self.wait = self.steps_run = 0
        self._program, self._machine, self._devices, self._cache = program, machine, devices, cache
        self._is_eager = not warm_up
        self._has_engine = sys.platform == "emscripten" or find_spec("wasmtime") is not None
        self._speculation = Speculation()
        self._units: dict[int, Unit] = {}
        self._loopless: set[int] = set()  # statements in which no loop could run natively
        self._temporaries: dict[int, Any] = {}
        self._credit, self._price = warm_up, _FIRST_PRICE
        self._savings = self._detour = self._last_back_off = 0
        self._instance: Instance | None = None  # One at a time, since its memory may be large.

    def forget(self) -> None:
        """For when the traps or the counters have changed."""
        self._units.clear()
        self._loopless.clear()
        self._price, self._instance = _FIRST_PRICE, None

    def step_to_entry(self) -> Region | None:
        """The next statement, if the machine is in a unit but not where that can be entered."""
        position = self._machine.position
        unit = self._units.get(position)
        if unit is None or position in unit.module.entries:
            return None
        self._detour += 1
        if self._detour > len(unit.nodes):
            unit.is_stale = True  # A new computed jump has closed a loop.
            return None
        if position not in unit.statements:
            unit.statements[position] = self._cache.alone(position, unit.nodes[position])
        return unit.statements[position]

    def run(
        self, limit: int, slice_end: int, is_elastic: bool, signals: list[object], counts: Counts | None
    ) -> Region | None:
        """Runs what it can. The result is the rest of a statement that it stopped in, still to be run.

        A slice that `is_elastic` is made long enough to be worth the copying.
        """
        machine, self._detour = self._machine, 0
        self._credit += self.wait
        if limit - machine.steps < _STEPS_TO_EXPLORE and not self._is_eager:
            self.wait = _STEPS_TO_EXPLORE  # So near the end, no entry would pay.
            return None
        unit = self._loaded_unit(counts is not None, limit) if self._has_engine else None
        instance, started = self._instance, machine.steps
        if unit is None or instance is None:
            self._back_off(_STEPS_AN_ENTRY + (instance.cost if instance else 0))
            return None
        worthwhile = started + is_elastic * _STEPS_FOR_A_COPIED_VALUE * instance.cost
        bound = min(limit - unit.weight, max(slice_end, worthwhile))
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
        node = unit.nodes.get(taken.position)
        is_lacking = not taken.is_for_fuel and (node is None or node.is_computed)
        unit.is_stale |= is_lacking and len(unit.nodes) < _MOST_STATEMENTS
        self._settle(machine.steps - started, 0 if wanted_a_page else _STEPS_AN_ENTRY + instance.cost)
        if not self.wait and not taken.is_for_fuel:
            # Code that is new has time to show its branches, which saves compiling it again for each.
            self.wait = _STEPS_TO_EXPLORE if node is None and unit.is_stale and not self._is_eager else 1
        return self._continuation(unit, taken) if taken.rest else None

    def _settle(self, steps: int, cost: int) -> None:
        self.steps_run += steps
        self._credit += steps // _NATIVE_STEPS_A_STEP
        self._savings = min(self._savings + steps - cost, _MOST_SAVINGS)
        if self._savings < 0 and not self._is_eager:
            self._back_off(cost)
            return
        self.wait = 0
        if self._savings >= min(self._last_back_off, _MOST_SAVINGS):
            self._last_back_off = 0

    def _back_off(self, cost: int) -> None:
        self._savings, self._instance = 0, None
        self._speculation.pages.clear()  # Later code may not need them.
        doubled = min(2 * self._last_back_off, _LONGEST_DOUBLED_WAIT)
        self._last_back_off = 1 if self._is_eager else max(doubled, _WAIT_FOR_A_COST * cost)
        self.wait = self._last_back_off if self._has_engine else NEVER

    def _loaded_unit(self, is_counting: bool, limit: int) -> Unit | None:
        try:
            unit = self._units.get(self._machine.position)
            if unit is None or unit.is_stale:
                unit = self._compiled(unit, is_counting) or unit
            if unit is None or not self._can_enter(unit, limit):
                return None
            if self._load(unit):
                return unit
            unit = self._compiled(None, is_counting)
            return unit if unit and self._can_enter(unit, limit) and self._load(unit) else None
        except TooLarge:
            return None
        except (ImportError, OSError, AttributeError, MemoryError) as error:
            if self._is_eager and not isinstance(error, ImportError):
                raise  # It may be an invalid module, which a test should see.
            self._has_engine = False  # This system's wasmtime does not work.
            return None

    def _can_enter(self, unit: Unit, limit: int) -> bool:
        return self._machine.position in unit.module.entries and self._machine.steps + unit.weight < limit

    def _load(self, unit: Unit) -> bool:
        from pentaglot_interpreters.native.instance import Instance

        if self._instance is None or self._instance.module is not unit.module:
            self._instance = None
            self._instance = Instance(unit.module, unit.code, self._machine, self._devices)
        return self._instance.load()

    def _compiled(self, older: Unit | None, is_counting: bool) -> Unit | None:
        machine, cache = self._machine, self._cache
        if self._is_eager and machine.position not in cache.entries:
            cache.add(machine.position)  # Else only code that has run before would be compiled.
        nodes, computed = cache.gather(machine.position, _MOST_STATEMENTS)
        if older is not None and older.nodes.keys() >= nodes.keys() and older.computed == computed:
            older.is_stale = False
            return None
        price = 0 if self._is_eager else self._price * len(nodes)
        if self._loopless.issuperset(nodes) or price > self._credit:
            return None
        self._credit, self._price = self._credit - price, min(int(self._price * _PRICE_RISE), _HIGHEST_PRICE)
        source = Source(machine.position, nodes, computed, cache.traps, cache.first_seen, is_counting)
        module = generate(source, lambda: Layout(self._program, machine.slots, self._speculation))
        if not (module.loops or self._is_eager):
            # A computed jump may yet close a loop.
            self._loopless.update(at for at, node in nodes.items() if not node.is_computed)
            return None
        from pentaglot_interpreters.native.instance import compiled

        unit = Unit(source, module, compiled(module))
        self._units.update(dict.fromkeys(nodes, unit))
        return unit

    def _continuation(self, unit: Unit, taken: Exit) -> Region:
        if id(taken) not in unit.continuations:
            node = unit.nodes[taken.position]
            restore = [Assign(Temp(n), Call(self._temporaries.get, [Const(n)])) for n in taken.temporaries]
            rest = Node([*restore, *(taken.rest or ())], node.steps, node.following)
            unit.continuations[id(taken)] = self._cache.alone(taken.position, rest)
        return unit.continuations[id(taken)]
