import pytest

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.inspection import Place
from pentaglot_interpreters.ir.nodes import Const, Item, Slot
from pentaglot_interpreters.languages.snowflake import runtime
from pentaglot_interpreters.registry import inspector_of
from support.fixtures import analyse
from support.running import finish, run, start


def lines(text):
    return text.replace(", ", "\n")


def run_once(text):
    return finish(*start(analyse("snowflake", lines(text))))


@pytest.mark.parametrize(
    ("a", "opcode", "b", "printed"),
    [
        ("2147483647", 30, "1", "-2147483648"),
        ("-2147483648", 31, "1", "2147483647"),
        ("1073741823", 30, "1073741823", "2147483646"),
        ("-2147483648", 33, "-1", "-2147483648"),
        ("-7", 33, "2", "-3"),
        ("7", 34, "-2", "1"),
        ("-2", 35, "31", "-2147483648"),
        ("-1", 35, "16777215", "-1"),
        ("3", 35, "2000000000", "-2147483648"),
        ("0", 35, "-1", "-2147483648"),
        ("-8", 35, "0.5", "-2147483648"),
        ("-1.0", 33, "0", "-inf"),
        ("1.0", 33, "-0.0", "-inf"),
        ("0.0", 33, "0", "nan"),
        ("5.5", 34, "0", "nan"),
        ("-0.0", 35, "-1", "-inf"),
        ("-10.0", 35, "401", "-inf"),
        ("3.0e38", 32, "2", "inf"),
        ("0.0", 30, "16777217", "16777216.000000"),
        ("16777217.0000000001", 30, "0", "16777218.000000"),
    ],
)
def test_arithmetic_at_its_edges(a, opcode, b, printed):
    # The second form hides the types and the constant from the analysis.
    for hiding in ("", "15 03, 51 03 01, 51 03 02, 52 03 01, 52 03 02, "):
        program = lines(f"10 01 {a}, 10 02 {b}, {hiding}{opcode} 01 02, 03 00 01")
        assert run("snowflake", program).stdout == f"{printed}\n"


def test_an_ignored_instruction_warns_once_and_the_run_goes_on():
    outcome = run(
        "snowflake",
        """
        12 01 3
        14 02 text
        12 03 0
        15 04
        01 01
        37 02
        37 09
        20 07
        21 03
        52 04 05
        03 01 01
        38 01
        24 01 03
        20 01
        03 00 02
        """,
    )
    assert (outcome.stdout, outcome.ending) == ("text\n", "finished")
    assert outcome.warnings == [
        (6, "invalid-type"),
        (7, "undefined-name"),
        (8, "undefined-label"),
        (9, "undefined-label"),
        (10, "index-out-of-range"),
        (11, "wrong-device-direction"),
    ]


def test_division_by_zero_keeps_earlier_output():
    outcome = run("snowflake", lines("12 01 7, 03 00 01, 04 01 02, 33 01 02"), "0\n")
    assert (outcome.stdout, outcome.ending, outcome.line) == ("7\n", "division-by-zero", 4)


def test_a_bank_keeps_its_type_when_the_input_has_ended():
    program = lines(
        "15 01, 12 02 5, 04 01 01, 51 01 02, 07 03 02, 03 00 03, 13 04 1, 04 01 04, 30 04 04, 03 00 04"
    )
    assert run("snowflake", program).stdout == "0\n2.000000\n"


def test_length_counts_bytes_even_of_input_that_is_not_utf8():
    assert run("snowflake", lines("04 01 01, 09 02 01, 03 00 02"), b"\xc3\xa9\xff \n").stdout == "3\n"


def test_numbers_of_any_length():
    digits = "1" + "0" * 100_000
    outcome = run_once(f"12 {digits} {digits}7, 03 00 {digits}, 13 01 {digits}, 03 00 01, 20 {digits}")
    assert outcome.stdout == "7\ninf\n"


def test_a_deeply_nested_array_is_copied():
    nesting = "12 08 0, 12 09 20000, 15 01, 01 01, 15 02, 51 02 01, 15 03, 51 03 02, 52 03 01, 38 09"
    assert run_once(f"{nesting}, 24 09 08, 20 01, 05 04 01, 52 04 05, 09 06 01, 03 00 06").stdout == "1\n"


@pytest.mark.parametrize(
    "growth",
    ["14 01 a, 01 01, 30 01 01", "15 01, 01 01, 05 02 01, 51 01 02", "15 01, 01 01, 12 02 0, 51 01 02"],
)
def test_endless_growth_ends_in_an_error(growth, monkeypatch):
    monkeypatch.setattr(runtime, "ARRAY_ITEMS", 5000)
    outcome = run_once(f"{growth}, 20 01")
    assert outcome.ending == "limit-exceeded"


@pytest.fixture
def stopped():
    array = "15 02, 15 03, 14 04 hi, 51 03 04, 51 02 03, 11 04 1, 51 02 04"
    text = f"02 07 count, 12 07 3, 13 01 0.5, {array}, 01 05 end"
    executor, _ = start(analyse("snowflake", lines(text)))
    executor.run()
    inspector = inspector_of(executor.program)
    return executor.machine, inspector, lambda: inspector.scopes(executor.machine, 0)[0].variables


def test_banks_are_shown_under_their_names(stopped):
    _, inspector, banks = stopped
    assert [(bank.name, bank.type, bank.text, list(bank.aliases)) for bank in banks()] == [
        ("@01", "FLT", "0.500000", ["@01", "@1"]),
        ("@02", "[]", "[[...], 1]", ["@02", "@2"]),
        ("count", "INT", "3", ["@07", "@7"]),
    ]
    assert inspector.operand("count", 0) == inspector.operand("@7", 0) == Slot(0)
    assert inspector.operand("other", 0) is None
    assert inspector.part_operand("@2", [Const(0), Const(1)], 0) == Item(Item(Slot(2), Const(0)), Const(1))
    assert inspector.part_operand("@2", ["member"], 0) is None
    assert inspector.entries() == {"end": 11, ":05": 11, ":5": 11}


def test_assignment_keeps_the_type(stopped):
    machine, _, banks = stopped
    number, array, count = banks()
    inner = array.items.get(0).items.get(0)
    assert (inner.value, inner.place) == ("hi", Place(2, range(1)))
    inner.assign(machine, "ho")
    number.assign(machine, 2)
    assert repr(machine.slots[1:3]) == "[2.0, [['ho'], True]]"
    for variable, wrong in ((count, 2**31), (count, "3"), (number, "x"), (inner, 1)):
        with pytest.raises(RequestError):
            variable.assign(machine, wrong)
