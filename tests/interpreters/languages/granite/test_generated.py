"""Generated programs, with calls, drops and both types."""

from hypothesis import given, settings
from hypothesis import strategies as st

from pentaglot_analyzers.diagnostics.diagnostic import Severity
from support.fixtures import analyse
from support.running import finish, run_all_ways, start

LABELS = ("p", "q", "r")
FORMS = (
    ":>{value},{out}",
    ":>{value},{out}",
    ":^{name}",
    ":!{name}",
    ":a{operand},{name},{out}",
    ":m{name},{operand},{out}",
    ":d{operand},{name},{out}",
    ":*{name},{operand},{out}",
    ":%{name},{out}",
    ":&{name},{out}",
    ":?{out}",
    ":${name}",
    ":<{label}",
    ":-{label},{name},{operand}",
    ":={label},{name},{operand}",
    ":#\n:<{label}",
    ":#",
    ":|",
    ":~",
)
NAMES = st.sampled_from("xyz")
OPERATIONS = st.builds(
    str.format,
    st.sampled_from(FORMS),
    value=st.sampled_from(["0", "1", "-7", "007", "4611686018427387904", "text"]),
    operand=NAMES | st.sampled_from(["0", "3", "-1"]),
    name=NAMES,
    out=NAMES,
    label=st.sampled_from(LABELS),
)
PROGRAMS = (
    st.lists(OPERATIONS, min_size=3, max_size=16)
    .flatmap(lambda operations: st.permutations([*operations, *(f":@{label}" for label in LABELS)]))
    .map(lambda lines: analyse("granite", "\n".join([":>2,x", ":>0,y", *lines])))
)
INPUT = "5\nword\n0\n"


@settings(max_examples=150)
@given(PROGRAMS)
def test_every_way_of_running_agrees(analysis):
    assert run_all_ways(analysis, INPUT, max_steps=40).steps >= 2


@settings(max_examples=300)
@given(PROGRAMS)
def test_no_run_gets_past_an_error(analysis):
    failing = {found.span.line for found in analysis.diagnostics if found.severity is Severity.ERROR}
    executor, host = start(analysis, INPUT)
    for steps in range(1, 40):
        line = executor.program.span(executor.machine.position).line
        ending = finish(executor, host, steps).ending
        assert line not in failing or ending not in ("limit", "finished")
        if ending != "limit":
            break
