"""Properties of generated programs."""

from hypothesis import given, settings
from hypothesis import strategies as st

from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.instructions import OPERATIONS, Use
from pentaglot_analyzers.languages.snowflake.spec.types import NONE, TYPE_OF, possible
from pentaglot_analyzers.text.source import Position, apply_edits
from pentaglot_interpreters.machine import Fault
from support.fixtures import analyse
from support.running import run_all_ways, start

LITERALS = [
    "0",
    "0",
    "1",
    "2",
    "-1",
    "-7",
    "2147483647",
    "-2147483648",
    "0.5",
    "-2.5",
    "3.0e38",
    "nan",
    "a b",
]
CHOICES = {
    **dict.fromkeys(op.BANKS + op.LABELS + (Use.DEVICE,), ("0", "1", "2")),
    **dict.fromkeys(op.LITERAL_USES, LITERALS),
    Use.TYPE: ("11", "12", "13", "14", "15"),
}
COMMON = [op.LABEL, op.SEND, op.DIVIDE, op.PUSH_LAST, op.NEW_ARRAY, 10, 12, 12]


def instruction(random, opcode):
    words = [random.choice(CHOICES[parameter.use]) for parameter in OPERATIONS[opcode].parameters]
    return " ".join([f"{opcode:02}", *words])


def program(random):
    opcodes = random.choices(range(10, 16), k=3) + random.choices(
        [*OPERATIONS, *COMMON * 3], k=random.randint(3, 25)
    )
    return "\n".join(instruction(random, opcode) for opcode in opcodes)


def broken(random):
    text = program(random)
    for _ in range(4):
        at = random.randrange(len(text))
        junk = random.choice(["", " ", "\n", ";", ";;", "x", "7", "+", "\u00a0", "\n<< ", "\n-> ", " @1"])
        text = text[:at] + junk + text[at + random.randint(0, 3) :]
    return text


RANDOM = st.randoms(use_true_random=True)
INPUT = st.sampled_from(["", "0\n", "2\n1.5 x\n0\n"])


@settings(max_examples=100)
@given(RANDOM.map(program), INPUT)
def test_optimised_unoptimised_and_stepped_runs_agree(text, stdin):
    outcome = run_all_ways(analyse("snowflake", text), stdin, max_steps=1500)
    assert outcome.ending in ("finished", "limit", "division-by-zero", "limit-exceeded")


@settings(max_examples=300)
@given(RANDOM.map(program), INPUT)
def test_no_run_contradicts_the_analysis(text, stdin):
    analysis = analyse("snowflake", text)
    model, operands = analysis.model, analysis.model.flow.operands(analysis.model.slots)
    failing = {found.span.line for found in analysis.diagnostics if found.severity.label == "error"}
    empty = {(d.span.line, int(d.span.text)) for d in analysis.diagnostics if d.code == "undefined-name"}
    executor, _ = start(analysis, stdin, optimise=False)
    machine = executor.machine
    while not executor.is_finished and machine.steps < 40:
        line = machine.position
        for bank, kinds in zip(
            (model.instructions[line].a, model.instructions[line].b), operands[line], strict=True
        ):
            value = machine.slots[model.slots[bank]] if bank in model.slots else None
            assert possible(kinds) & (NONE if value is None else TYPE_OF[type(value)].kind)
            assert value is None or (line, bank) not in empty
        try:
            executor.step()
        except Fault:
            return
        assert line not in failing


@given(RANDOM.map(broken))
def test_every_feature_answers_on_broken_text(text):
    analysis = analyse("snowflake", text)
    spans = [found.span for found in (*analysis.diagnostics, *analysis.occurrences, *analysis.regions)]
    spans += [found.span for found in (*analysis.semantic_tokens(), *analysis.hints())]
    for number, line in enumerate(analysis.source.lines):
        for column in range(len(line) + 1):
            cursor = Position(number, column)
            answers = [analysis.hover(cursor), *analysis.completions(cursor)[:1]]
            assert all(answer.span.touches(cursor) for answer in answers if answer)
            analysis.signature(cursor)
    assert all(span.end_column <= len(analysis.source.lines[span.end_line]) for span in spans)


@settings(max_examples=100)
@given(RANDOM.map(broken))
def test_formatting_keeps_the_listing_and_settles(text):
    analysis = analyse("snowflake", text)
    formatted = analysis.revised(apply_edits(analysis.source, format_edits(analysis)))
    assert formatted.listing() == analysis.listing()
    assert format_edits(formatted) == []
