from hypothesis import given, settings
from hypothesis import strategies as st

from pentaglot_analyzers.base.integers import bounds, quotient, remainder, wrap
from pentaglot_analyzers.text.source import Source
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import Executor
from support.fixtures import analyse
from support.running import MemoryHost, finish, start

TYPES = {"u16": (16, False), "s16": (16, True), "u32": (32, False), "s32": (32, True)}
ARITHMETIC = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: quotient(a, b) if b else 0,
    "%": lambda a, b: remainder(a, b) if b else a,
    "**": lambda a, b: pow(a, b, 2**32) if b > 0 else 1,
    "&": lambda a, b: a & b,
    "|": lambda a, b: a | b,
    "^": lambda a, b: a ^ b,
}


EMPTY = analyse("b4", "")


def analysed(text):
    """As a revision, so that the lines that the programs share are parsed once."""
    return EMPTY.revised(Source(text, EMPTY.source.path))


def run_both_ways(analysis, max_steps=100_000):
    """Compiled and stepped. Blizzard 4 has one lowering, so an unoptimised run would repeat the first."""
    compiled, host = start(analysis)
    outcome = finish(compiled, host, max_steps)
    host = MemoryHost()
    stepped = Executor(compiled.program, Devices(host, seed=1, working_directory="."))
    assert finish(stepped, host, max_steps, stepped=True) == outcome
    is_same_state = compiled.machine.slots == stepped.machine.slots
    assert is_same_state
    return outcome


def numbers(kind):
    lowest, highest = bounds(*TYPES[kind])
    return st.sampled_from([0, 1, 2, lowest, highest]) | st.integers(lowest, highest)


@settings(max_examples=40)
@given(
    st.sampled_from(list(TYPES)).flatmap(lambda kind: st.tuples(st.just(kind), numbers(kind), numbers(kind)))
)
def test_operators_agree_with_plain_arithmetic_on_variables_and_constants(case):
    kind, a, b = case
    lines, expected = [f"let {kind} a = {a}", f"let {kind} b = {b}", "let bool holds"], []
    for sign, operate in ARITHMETIC.items():
        lines += [
            f"sys.print_{kind}({left} {sign} {right})" for left, right in (("a", "b"), ("a", b), (a, b))
        ]
        expected += [wrap(operate(a, b), *TYPES[kind])] * 3
    for sign, holds in {"<": a < b, ">=": a >= b, "==": a == b}.items():
        lines += [f"holds = a {sign} b", "sys.print_u16(#$holds#)"]
        expected.append(int(holds))
    lines.append(f"sys.print_{kind}(a >> {b % 40})")
    expected.append(a >> b % 40 if b % 40 < TYPES[kind][0] else 0)
    assert run_both_ways(analysed("\n".join(lines))).stdout.split() == list(map(str, expected))


PRELUDE = """\
const u16 ZERO = 0
global u16 g = 3
global array items = (u16,4)[1,2]
def f(u16 n, u16 step = g) -> u16
  g += step
  if n&3 == 0
    return n
  return f(n - 1) + 1
let u16 a = 5
let u16 p = #&a#
"""
ATOMS = st.sampled_from(
    ["a", "g", "0", "7", "65535", "*p", "items.len()", "items.pop()", "#[alu.ov]#", "ZERO"]
)
OPERANDS = st.recursive(
    ATOMS, lambda inner: inner.map("f({})".format) | inner.map("items[{}]".format), max_leaves=3
)
VALUES = OPERANDS | st.builds("{} {} {}".format, OPERANDS, st.sampled_from(list(ARITHMETIC)), OPERANDS)
SIMPLE = st.builds(
    str.format,
    st.sampled_from(
        [
            *("a = {}", "g += {}", "p = {}", "*p = {}", "items[a] = {}", "items.append({})"),
            *("items.insert(1, {})", "sys.print_u16({})", "{{copy $p alu.1}}"),
        ]
    ),
    VALUES,
)


def blocks(inner):
    headers = st.builds("{} {} < {}".format, st.sampled_from(["if", "while"]), OPERANDS, OPERANDS)
    return st.builds(
        lambda header, body: header + "".join("\n  " + line for part in body for line in part.split("\n")),
        headers | st.just("repeat 3"),
        st.lists(inner, min_size=1, max_size=3),
    )


PROGRAMS = st.lists(st.recursive(SIMPLE, blocks, max_leaves=5), max_size=6).map(
    lambda statements: PRELUDE + "\n".join(statements)
)


@settings(max_examples=60)
@given(PROGRAMS)
def test_every_way_of_running_agrees(text):
    run_both_ways(analysed(text), max_steps=3000)


@settings(max_examples=30)
@given(OPERANDS, st.sampled_from(["ZERO", "0", "2-2", "ZERO*7", "1", "a", "ZERO+1"]))
def test_a_division_that_is_said_to_be_by_zero_gives_zero(dividend, divisor):
    analysis = analysed(f"{PRELUDE}sys.print_u16({dividend}|9 / {divisor})")
    is_reported = any(found.code == "division-by-zero" for found in analysis.diagnostics)
    assert (run_both_ways(analysis).stdout == "0\n") == is_reported
