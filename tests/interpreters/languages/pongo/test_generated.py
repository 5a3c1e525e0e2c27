"""Properties of generated programs."""

import operator

from hypothesis import given, settings
from hypothesis import strategies as st

from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_interpreters.machine import Fault
from support.fixtures import analyse
from support.running import run, run_all_ways, start

NAMES = ("a", "b", "c")
LABELS = ("P", "Q", "R")
NUMBERS = ("0", "1", "2", "3", "-1", "7", "15", "16", "255", "32767", "-32767", "0x7000", "true", "false")
COMPARISONS = ("==", "!=", "<", ">", "<=", ">=")
SIGNS = ("+", "-", "*", "/", "%", "&", "|", *COMPARISONS)
STDIN = "3\n-7\n0\n32767\n" * 3


def classic_expression(random, signs=SIGNS):
    def operand():
        return random.choice(random.choice((NAMES, NAMES, NUMBERS, (*NUMBERS, "rand", "40000"))))

    binary = f"{operand()} {random.choice(signs)} {operand()}"
    return random.choice((binary, binary, binary, operand(), f"-{operand()}", f"!{operand()}", "input"))


def b1_expression(random, depth=3):
    if depth == 0 or random.random() < 0.3:
        return random.choice(random.choice((NAMES, NAMES, NUMBERS, (*LABELS, "sizeof v", "v @ 1", "input"))))
    left, right = b1_expression(random, depth - 1), b1_expression(random, depth - 1)
    binary = f"{left} {random.choice(SIGNS)} {right}"
    indexed = f"{random.choice((*NAMES, 'v', f'({left})'))} @ ({right} & {random.choice((3, 15))})"
    return random.choice((binary, binary, f"({binary})", indexed, f"{random.choice('-+!')} {left}"))


def statement(random, dialect):
    name, label = random.choice(NAMES), random.choice(LABELS)
    value = classic_expression(random) if dialect == "classic" else b1_expression(random)
    common = [f"{name} = {value}", f"println {value}"]
    rare = [f"short {name} = {value}", f"smash {name}", f"smash {name}; short {name} = 5", f"goto {label}"]
    if dialect == "classic":
        common.append(f"{classic_expression(random, COMPARISONS * 3 + SIGNS)} thengoto {label}")
    else:
        index, small = b1_expression(random, 1), random.choice(NUMBERS[:8])
        common += [f"if {value} goto {label}", f"v @ {index} & 3 = {value}", f"{name} @ 3 = {value} > 0"]
        rare += [f"smash {name}; buff {name} = {small}", f"{name} @ {small} = {index}", "println v"]
    return random.choice(random.choice([common] * 12 + [rare] * 4 + [["smashall", "exit", "println"]]))


def program(random, dialect):
    lines = [statement(random, dialect) for _ in range(random.randint(1, 14))]
    for label in LABELS:
        value = f" = {random.randint(0, 18)}" if dialect == "b1" and random.random() < 0.2 else ""
        lines.insert(random.randint(0, len(lines)), f"lbl {label}{value}")
    declared = [f"short {name} = {random.choice(NUMBERS)}" for name in NAMES if random.random() < 0.95]
    return "".join(f"{line};\n" for line in (*declared, *["buff v = 4"] * (dialect == "b1"), *lines))


@st.composite
def analyses(draw):
    dialect = draw(st.sampled_from(("classic", "b1")))
    return analyse("pongo", program(draw(st.randoms(use_true_random=True)), dialect), dialect=dialect)


def completed_statements(analysis):
    """The statements that an unoptimised run gets through, and the fault that ends it, if any."""
    executor, _ = start(analysis, STDIN, optimise=False)
    completed = set()
    try:
        while not executor.is_finished and executor.machine.steps < 300:
            position = executor.machine.position
            executor.step()
            completed.add(position)
    except Fault as fault:
        return completed, fault
    return completed, None


@settings(max_examples=150)
@given(analyses())
def test_all_ways_of_running_agree(analysis):
    run_all_ways(analysis, STDIN, max_steps=3000)


@settings(max_examples=300)
@given(analyses())
def test_errors_are_never_contradicted_and_failed_lives_are_foreseen(analysis):
    completed, fault = completed_statements(analysis)
    for found in analysis.diagnostics:
        passed = [index for index in completed if analysis.model.span(index).covers(found.span)]
        if found.severity is Severity.ERROR or found.code == "unreachable-code":
            assert not passed, found.message
    if fault is not None and fault.rule.code in ("undefined-name", "redeclared"):
        foreseen = {"undefined-name", "maybe-undefined", "redeclared", "smash-undeclared"}
        assert foreseen & {found.code for found in analysis.diagnostics}


def wrapped(value):
    return (value + 32768) % 65536 - 32768


PLAIN_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "&": operator.and_,
    "|": operator.or_,
    "/": lambda a, b: int(a / b),
    "%": lambda a, b: a - int(a / b) * b,
    "<": lambda a, b: -(a < b),
    "==": lambda a, b: -(a == b),
    "!=": lambda a, b: -(a != b),
    "@": lambda a, b: -(a >> b & 1),
}


def evaluated(random, variables, depth):
    """A fully bracketed expression, and its value when every step wraps."""
    if depth == 0 or random.random() < 0.15:
        number = random.choice((0, 1, -1, 5, 15, 255, 32767, -32768))
        return random.choice([*variables.items(), (f"({number})", number)])
    left, a = evaluated(random, variables, depth - 1)
    if random.random() < 0.2:
        sign, apply = random.choice((("-", operator.neg), ("+", abs), ("!", operator.invert)))
        return f"({sign}{left})", wrapped(apply(a))
    right, b = evaluated(random, variables, depth - 1)
    sign = random.choice(list(PLAIN_ARITHMETIC))
    if sign == "@":
        right, b = f"({right} & 15)", b & 15
    elif sign in "/%" and b == 0:
        sign = "*"
    return f"({left} {sign} {right})", wrapped(PLAIN_ARITHMETIC[sign](a, b))


SHORTS = st.sampled_from((-32768, -1, 0, 1, 32767)) | st.integers(-32768, 32767)


@settings(max_examples=100)
@given(st.randoms(use_true_random=True), st.fixed_dictionaries(dict.fromkeys(NAMES, SHORTS)))
def test_wrapping_late_equals_wrapping_each_step(random, variables):
    cases = [evaluated(random, variables, random.randint(1, 5)) for _ in range(6)]
    text = "".join(f"short {name} = {value};" for name, value in variables.items())
    text += "".join(f"println {expression};" for expression, _ in cases)
    assert run("pongo", text, dialect="b1").stdout.split() == [str(value) for _, value in cases]
