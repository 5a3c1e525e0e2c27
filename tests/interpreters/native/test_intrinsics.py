"""Each intrinsic gives what its function gives, and strings and lists of any values survive the heap."""

import copy
import math
import random
from itertools import product

import pytest

from pentaglot_analyzers.base.integers import bounds, float32
from pentaglot_analyzers.languages.b4.semantics.folding import apply
from pentaglot_analyzers.languages.b4.spec.types import S16, U16
from pentaglot_analyzers.languages.granite.spec.values import value_of
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import values
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import UNLIMITED, Executor
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.ir.builders import truncate
from pentaglot_interpreters.ir.nodes import Const, Operator, Slot, Temp
from pentaglot_interpreters.languages.b4.library import arithmetic, drawing
from pentaglot_interpreters.languages.b4.library.intrinsics import INTRINSICS as B4
from pentaglot_interpreters.languages.granite import runtime as granite
from pentaglot_interpreters.languages.granite.intrinsics import INTRINSICS as GRANITE
from pentaglot_interpreters.languages.knl import runtime as knl
from pentaglot_interpreters.languages.knl.intrinsics import INTRINSICS as KNL
from pentaglot_interpreters.languages.knl.slots import KINDS, packed
from pentaglot_interpreters.languages.pongo import runtime as pongo
from pentaglot_interpreters.languages.pongo.intrinsics import INTRINSICS as PONGO
from pentaglot_interpreters.languages.snowflake import runtime as snowflake
from pentaglot_interpreters.languages.snowflake.intrinsics import INTRINSICS as SNOWFLAKE
from pentaglot_interpreters.machine import Fault, Machine
from pentaglot_interpreters.program import Program
from support.running import MemoryHost

pytest.importorskip("pentaglot_interpreters.native.engine", exc_type=ImportError)

INTRINSICS = {**B4, **GRANITE, **KNL, **PONGO, **SNOWFLAKE}
DEVICES, MEMORY = ir.DevicesRef(), Slot(0)

SHORTS = [0, 1, -1, 2, 7, -9, 31, 32, 46341, 2**24 + 1, 2**31 - 1, -(2**31)]
LONGS = [*SHORTS, 10**18, 0x78 << 56, (0x78 << 56) - 1, 2**63 - 1, -(2**63)]
FLOATS = [float32(x) for x in (0.0, -0.0, 0.5, -2.5, 1e-7, -4e-7, 2**-7, 0.1, 999999.94, 3e9, -3e12, 1e30)]
FLOATS += [math.inf, -math.inf, math.nan]
TEXTS = [
    "",
    "0",
    "7",
    "-0",
    "+5",
    "007",
    "-12",
    "-",
    "1x",
    " 3",
    "2.5",
    "é雪",
    "\udcc3",
    "4294967297",
    "a" * 40,
]
TEXTS += [str(number) for number in (2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 10**25)] + ["0" * 70 + "1"]
LISTS = [[], [1, -2], [0.5, "a", True], [[1], [[], "é"], 2]]
NUMBERS = [*SHORTS, *FLOATS]
VALUES = [*NUMBERS, *TEXTS, True, False, *LISTS]
WORDS = [0, 1, 15, 16, 127, 128, 1023, 1024, 8191, 0x8000, 0xFFFF]
CELLS = [0, 0, 65, 321, -7, 200, 0, *[66] * 600, 0, 2, 7, 1, 10**6, 614, 67]
BINDINGS = [packed(at, kind, 1) for at in (1, 2, 3, 4, *range(608, 613)) for kind in KINDS]
ANY_64, ANY_32, ANY_WORD = bounds(64), bounds(32), (0, 0xFFFF)

# The function, the range of integers, and for each argument a node or the values to try.
CALLS = [
    (value_of, ANY_64, [TEXTS]),
    (granite.integer, ANY_64, [Const("x"), TEXTS]),
    (granite.concatenate, ANY_64, [[*LONGS, *TEXTS]] * 2),
    (Devices.write, ANY_64, [DEVICES, [*LONGS, *TEXTS], Const("\n")]),
    (Devices.random_bits, ANY_64, [DEVICES, Const(31)]),
    (pongo.random_short, ANY_32, [DEVICES]),
    (pongo.write_value, ANY_32, [DEVICES, [*SHORTS, "é", [1, 2]], Const("")]),
    (pongo.new_buff, ANY_32, [[1, 2, 500]]),
    *((function, ANY_32, [[*VALUES, None]]) for function in (*values.READ_AS.values(), snowflake.length)),
    (snowflake.type_code, ANY_32, [[*VALUES, None]]),
    (snowflake.copy_array, ANY_32, [LISTS]),
    (snowflake.square_root, ANY_32, [[*NUMBERS, 46340**2, 46340**2 - 1]]),
    (snowflake.invert, ANY_32, [[*SHORTS, True, False]]),
    (snowflake.join, ANY_32, [["", "a", "é", "\udcc3"], VALUES]),
    (snowflake.equal, ANY_32, [[*VALUES, None]] * 2),
    *((function, ANY_32, [NUMBERS, VALUES]) for function in (snowflake.greater, snowflake.less)),
    (snowflake.calculate, ANY_32, [Const(op.ADD), [*NUMBERS, "", "a"], VALUES]),
    *(
        (snowflake.calculate, ANY_32, [Const(opcode), NUMBERS, VALUES])
        for opcode in (op.SUBTRACT, op.MULTIPLY, op.DIVIDE, op.REMAINDER, op.POWER)
    ),
    *((snowflake.calculate, ANY_32, [Const(o), [*SHORTS, True, False], VALUES]) for o in (op.AND, op.XOR)),
    (drawing.set_pixel, ANY_WORD, [DEVICES, MEMORY, WORDS, WORDS, [0, 1, 2]]),
    (drawing.get_pixel, ANY_WORD, [DEVICES, MEMORY, WORDS, WORDS]),
    *((each, ANY_WORD, [DEVICES, MEMORY, WORDS, WORDS]) for each in (drawing.or_word, drawing.nand_word)),
    *((apply, ANY_WORD, [Const("**"), Const(kind), WORDS, [*WORDS, 2, 3]]) for kind in (U16, S16)),
    (arithmetic.random, ANY_WORD, [DEVICES, MEMORY, [0, 1, 2, 700]]),
    (knl.print_variable, ANY_64, [DEVICES, MEMORY, BINDINGS, Const("")]),
]  # fmt: skip


class Repeating(Program):
    """A loop of one statement."""

    memory_slot, size = 0, 2

    def __init__(self, ops, integer_range):
        self.ops, self.integer_range = ops, integer_range

    def start(self):
        raise NotImplementedError

    def intrinsics(self):
        return INTRINSICS

    def statement(self, index):
        return ir.Statement([ir.Jump(0)] if index else self.ops)

    def span(self, index):
        raise NotImplementedError


class Twins:
    """One program in generated Python, and natively."""

    def __init__(self, program, memory):
        self.hosts = MemoryHost(), MemoryHost()
        self.executors = [
            Executor(program, Devices(host, seed=3), Machine([list(memory)]), native_after)
            for host, native_after in zip(self.hosts, (UNLIMITED, 0), strict=True)
        ]

    def agree(self, slots, steps):
        outcomes = []
        for executor, host in zip(self.executors, self.hosts, strict=True):
            machine, fault = executor.machine, None
            machine.slots[1:], machine.position = copy.deepcopy(slots), 0
            host.output.clear()
            try:
                executor.run(machine.steps + steps)
            except Fault as error:
                fault = error.message
            outcomes.append((repr(machine.slots[1:]), machine.steps, bytes(host.output), fault))
        is_same_memory = self.executors[0].machine.slots[0] == self.executors[1].machine.slots[0]
        assert outcomes[0] == outcomes[1] and is_same_memory, slots

    @property
    def steps_run(self):
        return self.executors[1].native.steps_run


def test_every_intrinsic_is_tried():
    assert set(INTRINSICS) <= {function for function, _, _ in CALLS}


@pytest.mark.parametrize(
    ("function", "integer_range", "arguments"), CALLS, ids=lambda f: getattr(f, "__name__", "")
)
def test_an_intrinsic_gives_what_its_function_does(function, integer_range, arguments, most=250):
    pools = [pool for pool in arguments if type(pool) is list]
    slots = map(Slot, range(2, 9))
    call = ir.Call(function, [next(slots) if type(each) is list else each for each in arguments])
    gives_nothing = function.__annotations__["return"] == "None"
    program = Repeating([ir.Do(call) if gives_nothing else ir.Assign(Slot(1), call)], integer_range)
    memory = [n * 40503 & 0xFFFF for n in range(8192)] if integer_range == ANY_WORD else CELLS
    twins, cases = Twins(program, memory), list(product(*pools))
    # In order, so that the first modules are made for one type of each argument.
    for index in sorted(random.Random(0).sample(range(len(cases)), min(most, len(cases)))):
        twins.agree([0, *cases[index]], 12)
    assert twins.steps_run > 0


@pytest.mark.parametrize("opcode", [op.POWER, op.REMAINDER])
def test_powers_and_remainders_of_floats_are_exact(opcode, count=1500):
    chance = random.Random(opcode)
    call = ir.Call(snowflake.calculate, [Const(opcode), Slot(2), Slot(3)])
    twins = Twins(Repeating([ir.Assign(Slot(1), call)], ANY_32), [])
    for _ in range(count):
        a = chance.choice([chance.uniform(-9, 9), 2 ** chance.uniform(-40, 20), chance.randrange(-20, 20)])
        b = chance.choice([chance.uniform(-3, 3), chance.randrange(-8, 9), 0.5])
        twins.agree([0.0, float32(a), float32(b)], 6)
    assert twins.steps_run > 3 * count


def juggling(chance):
    """An operation that moves values among two lists and two variables, and leaves none in two places."""
    pick = chance.choice
    (one, other), (a, b) = chance.sample([Slot(1), Slot(2)], 2), chance.sample([Slot(3), Slot(4)], 2)
    is_long = ir.Binary(Operator.GREATER, ir.Length(one), Const(40))
    is_early = ir.Binary(Operator.LESS, ir.StepCount(), Const(12))
    anywhere = ir.Binary(Operator.REMAINDER, ir.StepCount(), ir.Length(one))
    index, cleared = pick([Const(0), anywhere]), ir.Assign(a, Const(pick([*SHORTS, *FLOATS, *TEXTS, True])))
    both = ir.Binary(
        Operator.BOTH, ir.IsType(a, str), ir.Binary(Operator.LESS, ir.Call(snowflake.length, [a]), Const(99))
    )
    return pick([
        [ir.Append(one, a), cleared],
        [ir.If(one, [ir.Do(ir.Call(list.insert, [one, index, a])), cleared])],
        [ir.If(one, [ir.Assign(a, ir.Take(one, pick([index, Const(-1)])))])],
        [ir.If(one, [ir.Assign(Temp(0), ir.Take(one, index)), ir.Append(other, Temp(0))])],
        [ir.If(one, [ir.Store(one, anywhere, a), cleared])],
        [ir.If(is_long, [ir.Do(ir.Call(truncate, [one, Const(9)]))])],
        [ir.If(ir.IsType(b, list), [ir.Assign(Temp(1), one), ir.Assign(one, b), ir.Assign(b, Temp(1))])],
        [ir.If(ir.IsType(b, list), [ir.Assign(a, ir.Call(list))], [ir.Assign(a, b)])],
        [ir.If(is_early, [ir.Assign(a, ir.Call(snowflake.copy_array, [one]))])],
        [ir.If(both, [ir.Assign(a, ir.Call(snowflake.join, [a, b]))])],
        [ir.Do(ir.Call(Devices.write, [DEVICES, ir.Call(values.as_string, [a])]))],
        [ir.If(a, [ir.Assign(b, ir.Call(snowflake.equal, [a, b]))])],
    ])  # fmt: skip


def test_values_of_any_type_move_among_lists(seeds=range(25)):
    ran_natively = 0
    for seed in seeds:
        chance = random.Random(seed)
        twins = Twins(Repeating([each for _ in range(6) for each in juggling(chance)], ANY_32), [])
        for _ in range(3):
            pool = chance.choice([SHORTS, VALUES])
            lists = [
                [copy.deepcopy(chance.choice(pool)) for _ in range(chance.choice([0, 3, 50]))] for _ in "ab"
            ]
            twins.agree([*lists, *map(copy.deepcopy, chance.choices(pool, k=2))], 200)
        ran_natively += twins.steps_run
    assert ran_natively > 200 * len(seeds)


def test_lists_nest_to_any_depth():
    wrap = [ir.Assign(Slot(2), ir.Call(list)), ir.Append(Slot(2), Slot(1)), ir.Assign(Slot(1), Slot(2))]
    program = Repeating([*wrap, ir.Assign(Slot(2), Const(None))], ANY_32)
    executor = Executor(program, Devices(MemoryHost()), Machine([[], [], None]), native_after=0)
    executor.run(20_000)
    executor.run(40_000)
    depth, inner = 0, executor.machine.slots[1]
    while inner:
        depth, inner = depth + 1, inner[0]
    assert depth == 20_000 and executor.native.steps_run > 39_000
