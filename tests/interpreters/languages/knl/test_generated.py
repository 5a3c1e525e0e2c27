"""Programs with one run of terms on each line, from sensible to reckless."""

from hypothesis import given
from hypothesis import strategies as st

from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_interpreters.machine import Fault
from support.fixtures import analyse
from support.running import run_all_ways, start

MOST_STEPS = 600
OPENING = ["var a;", "var b;", "char c;", "var back;", "array var t[4];"]
LABELS = ["one", "two", "three"]

names = st.sampled_from(["a", "a", "b", "b", "c", "d"])
labels = st.sampled_from(LABELS)
numbers = st.sampled_from(["0", "1", "2", "3", "7", "300", "0x7fffffffffffffff", "0x8000000000000000"])
operators = st.sampled_from("+-*/%&|^<>=")
expressions = st.recursive(
    numbers | st.builds("{} @".format, names),
    lambda inner: (
        st.builds("{} {} {}".format, inner, inner, operators)
        | st.builds("{} {}".format, inner, st.sampled_from(["!", "~", ": *", "3 & a + @"]))
        | st.builds("t[{} 3 &]".format, inner)
    ),
    max_leaves=4,
)
loose_terms = st.lists(names | numbers | operators | st.sampled_from("@$:!"), min_size=1, max_size=4)
lines = st.one_of(
    st.builds("{} {} $;".format, expressions, names),
    st.builds("{} {} $;".format, expressions, names),
    st.builds("{} {} 15 & {} + $;".format, expressions, expressions, st.sampled_from(["a", "t @"])),
    st.builds("{};".format, expressions | loose_terms.map(" ".join)),
    st.builds("{} {};".format, st.sampled_from(["print", "var", "char", "scan"]), names),
    st.builds("goto {};".format, labels | st.just("back")),
    st.builds("{} @ back $;".format, labels),
    st.sampled_from(["print;", "label {};", "label {};"]),
)


def _block(opening, body, otherwise):
    has_else = otherwise and opening.startswith("if")
    return [opening, *body, "end", *(["else", "then", *otherwise, "end"] if has_else else [])]


openings = st.just("then") | st.builds("if {}{}".format, expressions, st.sampled_from([";", " then"]))
bodies = st.recursive(
    st.lists(lines, min_size=1, max_size=4),
    lambda inner: (
        st.builds(_block, openings, inner, st.just([]) | inner) | st.builds(list.__add__, inner, inner)
    ),
    max_leaves=6,
)


@st.composite
def programs(draw):
    waiting = list(LABELS)
    written = [*OPENING, "label {};", *draw(bodies), *draw(bodies)]
    # The `sleep` keeps a `then` from joining an `if c;` before it.
    text = [line.format(waiting.pop()) if "{}" in line and waiting else line for line in written]
    return "\n".join(
        [*(line for line in text if "{}" not in line), *(f"label {name};" for name in waiting)]
    ).replace(";\nthen", "; sleep 0;\nthen")


@given(programs())
def test_every_way_of_running_agrees(text):
    assert run_all_ways(analyse("knl", text), "12 word", MOST_STEPS).steps >= len(OPENING)


@given(programs())
def test_no_run_gets_past_a_line_that_always_fails(text):
    analysis = analyse("knl", text)
    failing = {found.span.line for found in analysis.diagnostics if found.severity is Severity.ERROR}
    unreachable = [found.span for found in analysis.diagnostics if found.code == "unreachable-code"]
    executor, _ = start(analysis, "12 word")
    program, machine = executor.program, executor.machine
    while not executor.is_finished and machine.steps < MOST_STEPS:
        span = program.span(machine.position)
        is_last = machine.position + 1 == program.size or program.span(machine.position + 1).line != span.line
        assert not any(dead.covers(span) for dead in unreachable)
        try:
            executor.step()
        except Fault:
            return
        assert not (is_last and span.line in failing)
