"""The native tier gives exactly what generated Python gives. It runs here with a threshold of zero."""

import random
import sys
from itertools import pairwise

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.base.integers import wrap
from pentaglot_interpreters.debugger.timeline import Timeline
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import UNLIMITED, Executor, ExitReason
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.ir.builders import truncate
from pentaglot_interpreters.ir.nodes import Const, Operator, Slot, Temp
from pentaglot_interpreters.machine import Fault, Machine
from pentaglot_interpreters.program import Program
from pentaglot_interpreters.registry import lower
from support.fixtures import analyse
from support.maze import Maze, state_of
from support.running import CASES, EXAMPLES, ROOT, Case, MemoryHost, finish, start

pytest.importorskip("pentaglot_interpreters.native.engine", exc_type=ImportError)

EDGES = [
    sign * 2**bits + near
    for bits in (0, 15, 16, 31, 32, 53, 62, 63)
    for sign in (1, -1)
    for near in (-1, 0, 1)
]
EDGES = [number for number in EDGES if number >= -(2**63)] + [3, 7, 63, 64]
MEMORY, LIST = Slot(0), Slot(1)
VARIABLES = [Slot(2), Slot(3), Slot(4)]
LONG_PROGRAMS = [
    Case(path)
    for path in sorted((ROOT / "benchmarks").rglob("*"))
    if path.with_suffix(".out").exists() and Case(path).language
]


def outcome(case, native_after, steps):
    executor, host = start(case.analysis(), case.stdin, native_after=native_after)
    counts = executor.start_counting()
    ending, memory = finish(executor, host, steps), executor.program.memory_slot
    slots = [value if slot == memory else repr(value) for slot, value in enumerate(executor.machine.slots)]
    return (ending, slots, +counts.edges()), executor.native.steps_run if executor.native else 0


@pytest.mark.parametrize("language", LANGUAGES)
def test_whole_programs_agree(language):
    cases = [case for case in (*CASES, *EXAMPLES, *LONG_PROGRAMS) if case.language.id == language]
    cases = [
        case
        for case in cases
        if not (case.analysis().compile_errors or "clock" in case.analysis().source.text)
    ]
    ran_natively = 0
    for case in random.Random(1).sample(cases, 16):
        (expected, _), (found, steps) = outcome(case, UNLIMITED, 2000), outcome(case, 0, 2000)
        is_same = found == expected
        assert is_same, case
        ran_natively += steps
    assert ran_natively > 500


@pytest.mark.parametrize("seed", range(12))
def test_any_jumps_stop_at_any_step(seed):
    maze, chance = Maze(seed), random.Random(seed)
    states = maze.states(1500)
    executor = Executor(maze, Devices(MemoryHost()), native_after=0)
    for steps in sorted(chance.sample(range(len(states)), min(5, len(states)))):
        assert executor.run(steps) is ExitReason.LIMIT
        assert state_of(executor) == states[steps]
    assert executor.native.steps_run or len(states) < 100


class Arithmetic(Program):
    """A loop of random operations, on values from the edges of 16, 32 and 64 bits."""

    memory_slot, word_bits, size = 0, 64, 2

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.inputs = [wrap(self.chance.choice(EDGES), 64) for _ in range(1500)]
        reads = [
            ir.Assign(slot, ir.Item(MEMORY, self.index(1500, 37 * n))) for n, slot in enumerate(VARIABLES[:2])
        ]
        self.ops = [*reads, ir.Assign(Temp(0), self.expression(1)), *(self.operation() for _ in range(2))]

    def index(self, size, offset):
        return ir.Binary(
            Operator.REMAINDER,
            ir.Binary(Operator.ADD, ir.Binary(Operator.MULTIPLY, ir.StepCount(), Const(131)), Const(offset)),
            Const(size),
        )

    def expression(self, depth, leaves=VARIABLES[:2]):
        pick = self.chance.choice
        if not depth:
            return pick([*leaves, *leaves, Const(pick(EDGES))])
        left, right = self.expression(depth - 1, leaves), self.expression(pick([0, depth - 1]), leaves)
        count = ir.Binary(Operator.AND, right, Const(67))
        operator = pick([operator for operator in Operator if operator is not Operator.DIVIDE])
        binary = ir.Binary(operator, left, count if operator.name.startswith("SHIFT") else right)
        if "QUOTIENT" in operator.name or "REMAINDER" in operator.name:
            binary = ir.Choose(right, binary, left)
        if operator.value >= Operator.EQUAL.value:
            binary = ir.Choose(binary, Const(-1), Const(0))
        wrapped = ir.Wrap(binary, pick([16, 32, 64]), pick([True, False]))
        return pick(
            [binary, binary, wrapped, wrapped, ir.Choose(ir.Fits(binary, pick([16, 32, 64])), left, right)]
        )

    def operation(self):
        value = self.expression(2, [*VARIABLES[:2], Temp(0)])
        word, real = ir.Wrap(value, 64), ir.Binary(Operator.DIVIDE, ir.Float32(VARIABLES[0]), Const(3.0))
        is_long = ir.Binary(Operator.GREATER, ir.Length(LIST), Const(3))
        return self.chance.choice([
            ir.Assign(VARIABLES[2], value),
            ir.Assign(VARIABLES[2], ir.Choose(ir.Binary(Operator.LESS, real, value), real, Const(None))),
            ir.Store(MEMORY, self.index(1500, 5), word),
            ir.Append(LIST, word),
            ir.Do(ir.Call(list.insert, [LIST, self.chance.choice([Const(0), self.index(5, 1)]), word])),
            ir.If(LIST, [ir.Assign(VARIABLES[2], ir.Take(LIST, self.chance.choice([Const(0), Const(-1)])))]),
            ir.If(is_long, [ir.Do(ir.Take(LIST, self.index(3, 0)))]),
            ir.If(is_long, [ir.Do(ir.Call(truncate, [LIST, Const(2)]))]),
        ])  # fmt: skip

    def start(self):
        return Machine([list(self.inputs), [1, 2, 3, 4, 5], 0, 0, 0])

    def statement(self, index):
        return ir.Statement([ir.Jump(0)] if index else self.ops)

    def span(self, index):
        raise NotImplementedError


def test_arithmetic_is_exact_at_the_edges(seeds=range(30)):
    ran_natively = 0
    for seed in seeds:
        program = Arithmetic(seed)
        python, native = (Executor(program, Devices(MemoryHost()), native_after=n) for n in (UNLIMITED, 0))
        for steps in range(20, 200, 20):
            for executor in (python, native):
                executor.run(steps)
            is_same = repr(native.machine.slots[1:]) == repr(python.machine.slots[1:])
            assert is_same and native.machine.slots[0] == python.machine.slots[0], (seed, steps)
        ran_natively += native.native.steps_run
    assert ran_natively > 20 * len(seeds)


COUNTING = ":>0,i:@again:^i:-again,i,3000000:d1,0,i"


def test_a_hot_loop_goes_native_unasked_and_fails_at_its_own_step():
    executor, _ = start(analyse("granite", COUNTING))
    with pytest.raises(Fault, match="Division by zero"):
        executor.run()
    assert executor.native.steps_run > 5_000_000
    assert (executor.machine.position, executor.machine.slots[1]) == (4, 3_000_000)


def test_a_guarded_trap_stops_native_code():
    executor, _ = start(analyse("granite", COUNTING))
    executor.set_traps({3: ir.Binary(Operator.EQUAL, Slot(1), Const(2_000_000))})
    assert executor.run() is ExitReason.TRAPPED
    assert (executor.machine.position, executor.machine.slots[1]) == (3, 2_000_000)
    assert executor.native.steps_run > 3_000_000


def test_a_loop_that_reads_on_each_turn_loads_no_engine(monkeypatch):
    monkeypatch.delitem(sys.modules, "pentaglot_interpreters.native.instance", raising=False)
    executor, host = start(
        analyse("granite", ":>0,i:@again:^i:?x:-again,i,20000"), "1\n" * 20_000, native_after=20_000
    )
    assert finish(executor, host).ending == "finished"
    assert executor.native and "pentaglot_interpreters.native.instance" not in sys.modules


def test_without_wasmtime_the_run_is_the_same(monkeypatch):
    monkeypatch.delitem(sys.modules, "pentaglot_interpreters.native.instance", raising=False)
    monkeypatch.delitem(sys.modules, "pentaglot_interpreters.native.engine", raising=False)
    monkeypatch.setitem(sys.modules, "wasmtime", None)
    executor, host = start(analyse("granite", ":>0,i:@again:^i:-again,i,9000:!i"), native_after=0)
    assert (finish(executor, host).stdout, executor.native.steps_run) == ("9000\n", 0)


@pytest.mark.parametrize("index", [-2000, 1500, 2**40, 2**61])
def test_an_index_that_the_lowering_failed_to_check_reaches_nothing(index):
    program = Arithmetic(0)
    at = ir.Choose(ir.Binary(Operator.LESS, ir.StepCount(), Const(50)), Const(0), Const(index))
    program.ops = [ir.Store(MEMORY, at, Const(1))]
    executor = Executor(program, Devices(MemoryHost()), native_after=0)
    with pytest.raises(IndexError):
        executor.run(100)
    assert executor.native.steps_run > 30


def test_moving_long_lists_does_not_hold_up_a_slice():
    program = Arithmetic(0)
    program.ops = [ir.Assign(Temp(0), ir.Take(LIST, Const(1))), ir.Append(LIST, Temp(0))]
    machine = Machine([[], list(range(100_000))])
    executor = Executor(program, Devices(MemoryHost()), machine, native_after=0)
    executor.run(slice_steps=20, native_steps=6_000_000)
    assert 0 < executor.native.steps_run < 10_000


def test_a_full_heap_is_collected():
    text = ":>0,i:@again:>row,s:*s,i,s:*s,s,s:^i:-again,i,200000:!s"
    executor, host = start(analyse("granite", text))
    assert finish(executor, host).stdout == "row199999row199999\n"
    assert executor.native.steps_run > 1_000_000


def test_endless_output_comes_in_slices_and_only_once_when_it_is_replayed():
    host = MemoryHost()
    timeline = Timeline(lower(analyse("granite", ":>0,i:@again:^i:!i:<again")), host, 0, ".")
    sizes = [0]
    while timeline.machine.steps < 700_000:
        timeline.advance()
        sizes.append(len(host.output))
    assert max(b - a for a, b in pairwise(sizes)) < 1_000_000
    frontier = timeline.frontier
    timeline.seek(1001)
    while timeline.machine.steps < frontier + 100_000:
        timeline.advance()
    lines = host.output.split()
    is_in_order = lines == [b"%d" % (number + 1) for number in range(len(lines))]
    assert is_in_order and len(lines) == timeline.machine.slots[1] - (timeline.machine.position == 3)


def test_a_string_that_doubles_meets_its_limit_at_the_same_step():
    text = ":>0,i:@wait:^i:-wait,i,40000:>é,s:@again:*s,s,s:<again"
    python, native = (finish(*start(analyse("granite", text), native_after=n)) for n in (UNLIMITED, 0))
    assert native == python and native.ending == "limit-exceeded"


def test_a_run_that_is_taken_back_stays_native():
    executor, _ = start(analyse("granite", COUNTING))
    executor.run(5_000_000)
    before = executor.native.steps_run
    executor.machine.slots[1], executor.machine.position, executor.machine.steps = 0, 1, 1
    executor.run(1_000_000)
    assert executor.native.steps_run - before > 900_000


def test_hundreds_of_branches_that_always_go_one_way_compile():
    chain = "".join(f":+l{n},i,-1:!i:@l{n}" for n in range(400))
    executor, host = start(analyse("granite", f":>0,i:@again{chain}:^i:-again,i,3000:!i"))
    assert finish(executor, host).stdout == "3000\n"
    assert executor.native.steps_run > 100_000


def test_a_loop_that_a_new_computed_jump_closes_goes_native():
    lines = "12 01 1|12 05 0|12 06 0|12 07 100000|12 08 1000000|12 09 2|01 01|37 05|24 05 07|05 01 09"
    executor, host = start(
        analyse("snowflake", f"{lines}|01 02|37 06|24 06 08|12 01 3|21 01|01 03".replace("|", "\n"))
    )
    assert finish(executor, host).steps - executor.native.steps_run < 500_000


def test_a_value_that_one_branch_takes_out_of_range_is_still_wrapped():
    program, (odd, value, _) = Arithmetic(0), VARIABLES
    program.integer_range, program.memory_slot = (-128, 127), None
    program.ops = [
        ir.Assign(odd, ir.Binary(Operator.XOR, odd, Const(1))),
        ir.If(odd, [ir.Assign(value, ir.Binary(Operator.ADD, value, Const(100)))]),
        ir.Assign(value, ir.Wrap(value, 8)),
    ]
    executor = Executor(program, Devices(MemoryHost()), native_after=0)
    executor.run(200)
    assert executor.machine.slots[value.number] == wrap(5000, 8) and executor.native.steps_run > 100


def test_a_state_that_is_slow_to_copy_stays_in_python():
    program = Arithmetic(0)
    program.ops = [ir.Append(LIST, ir.Take(Slot(2), Const(-1)))]
    machine = Machine([[], [], [0.5] * 400_000])
    executor = Executor(program, Devices(MemoryHost()), machine, native_after=2000)
    executor.run(20_000)
    assert (executor.native.steps_run, len(machine.slots[1])) == (0, 10_000)


def test_words_in_locals_follow_every_store(seeds=range(40)):
    """A loop stores to a few words by constants, by two bases and by computed addresses, which overlap."""
    for seed in seeds:
        program, chance = Arithmetic(0), random.Random(seed)

        def address(chance=chance, program=program):
            near = ir.Binary(Operator.ADD, chance.choice(VARIABLES[:2]), Const(chance.randrange(3)))
            return chance.choice(
                [Const(chance.randrange(6)), near, near, program.index(7, chance.randrange(7))]
            )

        sums = [
            ir.Binary(Operator.ADD, ir.Item(MEMORY, address()), ir.Item(MEMORY, address())) for _ in range(5)
        ]
        program.ops = [ir.Store(MEMORY, address(), ir.Wrap(each, 64)) for each in sums]
        program.ops[1] = ir.If(program.index(2, 0), [program.ops[1]])
        if seed % 2:
            program.ops.insert(3, ir.Assign(VARIABLES[0], program.index(3, 0)))
        python, native = (Executor(program, Devices(MemoryHost()), native_after=n) for n in (UNLIMITED, 0))
        for executor in (python, native):
            executor.run(60)
        assert native.machine.slots[0][:9] == python.machine.slots[0][:9] and native.native.steps_run, seed
