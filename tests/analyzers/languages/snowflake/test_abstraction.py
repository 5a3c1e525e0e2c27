import pytest

from support.certainty import check_reports_come_true
from support.fixtures import analyse, check_diagnostics
from support.running import run


def lines(text):
    return text.replace(", ", "\n")


@pytest.mark.parametrize(
    ("text", "line", "code", "words"),
    [
        ("12 01 3, 12 02 0, 01 07, 03 00 01, 24 01 02, 20 07", 6, "endless-loop", "never ends"),
        ("12 01 3, 12 02 0, 01 07, 37 01, 24 01 02, 20 07", 6, "endless-loop", "never ends"),
        ("13 01 0.5, 13 02 9, 01 07, 03 00 01, 25 01 02, 20 07", 6, "endless-loop", "`@01` and `@02`"),
        ("12 01 3, 01 07, 03 00 01, 20 07", 4, "endless-loop", "no way out"),
        (
            "12 01 2, 12 02 0, 01 07, 03 00 05, 05 05 01, 38 01, 24 01 02, 20 07",
            4,
            "undefined-name",
            "first turn",
        ),
        (
            "12 08 3, 20 09, 01 03, 12 08 4, 20 09, 01 09, 03 00 08, 21 08",
            8,
            "undefined-label",
            "holds 4 here",
        ),
        (
            "15 01, 12 02 7, 51 01 02, 12 03 2, 12 04 0, 01 07, 52 01 02, 38 03, 24 03 04, 20 07",
            7,
            "index-out-of-range",
            "2nd turn",
        ),
        ("15 01, 12 02 7, 51 01 02, 09 03 01, 56 01 03", 5, "index-out-of-range", "no item 1"),
        (
            "12 01 2, 12 02 0, 01 07, 38 01, 12 03 6, 33 03 01, 24 01 02, 20 07",
            6,
            "division-by-zero",
            "2nd turn",
        ),
    ],
)
def test_a_certain_failure(text, line, code, words):
    (found,) = [d for d in analyse("snowflake", lines(text)).deep_diagnostics if d.severity.label != "hint"]
    assert (found.span.line + 1, found.code) == (line, code)
    assert words in found.message
    outcome = run("snowflake", lines(text), max_steps=2000)
    happened = [*outcome.warnings, (outcome.line, outcome.ending)]
    assert outcome.ending == "limit" if code == "endless-loop" else (line, code) in happened


CORRECT = {
    "a loop that ends by wrapping": "12 01 2147483600, 12 02 0, 01 07, 37 01, 24 01 02, 20 07",
    "large steps that wrap": "12 01 1, 12 02 0, 12 03 9999999, 01 07, 30 01 03, 24 01 02, 20 07",
    "a float counter": "13 01 0, 13 02 0.5, 13 03 9, 01 07, 30 01 02, 25 01 03, 20 07",
    "a growing string": "14 01 a, 14 02 a a a, 14 03 a, 01 07, 30 01 03, 23 01 02, 20 07",
    "a boolean that flips": "11 01 0, 12 02 5, 01 07, 40 01, 22 01 02, 20 07",
    "a test for a first value": "12 01 1, 01 07, 22 02 01, 20 08, 05 02 01, 20 07, 01 08",
    "a drained array": "15 01, 12 02 7, 51 01 02, 12 04 0, 01 07, 52 01 02, 09 03 01, 24 03 04, 20 07",
    "a turned array": (
        "15 01, 12 02 1, 51 01 02, 12 02 2, 51 01 02, 12 03 2, 01 07, 52 01 02, 05 04 02, 51 01 02, "
        "23 04 03, 20 07"
    ),
    "a return address from a stack": (
        "15 01, 12 02 5, 51 01 02, 53 01 03, 01 04, 21 03, 01 05, 14 06 done, 03 00 06"
    ),
    "the length of a number": "12 01 5, 12 02 0, 01 07, 09 03 01, 24 03 02, 20 07",
    "a test of a type": "12 01 5, 12 02 14, 01 07, 07 03 01, 22 03 02, 20 07",
    "reading until the input ends": "12 03 0, 01 07, 08 01, 04 01 01, 07 02 01, 23 02 03, 20 07",
}


@pytest.mark.parametrize("text", CORRECT.values(), ids=CORRECT)
def test_a_correct_program_is_left_alone(text):
    assert run("snowflake", lines(text), "1\n")[1::3] == ("finished", [])
    check_diagnostics("snowflake", lines(text))


def _program(random):
    def instruction():
        a, b = random.choice("123"), random.choice("12345")
        return random.choice(
            [
                f"{random.choice([5, 7, 9, 30, 31, 32, 33, 34, 41, 43]):02} {a} {b}",
                f"{random.choice([30, 31, 33, 34])} {a} {b}",
                f"{random.choice([8, 37, 38, 40]):02} {a}",
                f"{random.randint(50, 57)} 4 {a}",
                f"{random.randint(11, 14)} {a} {random.randint(0, 2)}",
                f"06 {random.randint(11, 15)} {a}",
                f"{random.randint(22, 25)} {a} {b}, 37 {a}",
            ]
        )

    body = ", ".join(instruction() for _ in range(random.randint(1, 5)))
    step = random.choice(["37 5"] * 6 + ["38 5"])
    return lines(f"12 1 1, 12 2 2, 12 3 0, 15 4, 12 5 0, 12 6 4, 01 1, {body}, {step}, 25 5 6, 20 1")


def test_what_is_reported_happens():
    check_reports_come_true("snowflake", _program)
