import re

import pytest

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.ir.nodes import Const, If, Item, Slot, parts
from pentaglot_interpreters.languages.pongo import lower as pongo_lower
from pentaglot_interpreters.registry import inspector_of, lower
from support.fixtures import analyse
from support.running import finish, run, start


def printed(text, stdin=b"", dialect=None):
    outcome = run("pongo", text, stdin, dialect=dialect)
    assert outcome.ending == "finished", outcome.message
    return outcome.stdout


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("println 1;", "classic"),
        ("println -3 + 4; println !-3; println - -3;", "classic"),
        ('short n = input # why not\n "x"; println (n);', "classic"),
        ("true thengoto L; if true goto L; lbl L;", "classic"),
        ('print "if (a) @"; # buff', "classic"),
        ("short iffy; short buffer;", "classic"),
        ("lbl n; short n; println n;", "classic"),
        ("println (1);", "b1"),
        ("println sizeof 1;", "b1"),
        ("lbl X = 3;", "b1"),
        ("println 1 + 2 + 3;", "b1"),
        ("short a; println -a + 1;", "b1"),
        ("println +1;", "b1"),
        ("println input + 1;", "b1"),
        ("lbl X; println X;", "b1"),
        ("println 1 + 2 + 3;\nshort half_typed = ;", "b1"),
    ],
)
def test_dialect_is_told_from_the_text(text, dialect):
    assert analyse("pongo", text).model.dialect == dialect


def test_the_other_dialects_keywords_are_names():
    assert (
        printed("short if = 2; short sizeof = if; if == 2 thengoto buff; lbl buff; print sizeof - 1;") == "1"
    )
    assert printed("short thengoto = 4; print thengoto;", dialect="b1") == "4"


def test_a_short_starts_at_zero_and_can_be_declared_again_after_a_smash():
    assert printed("short a; print a; a = 4; print a; smash a; short a = 9; print a;") == "049"
    assert printed("short a = 1; short b = 2; smashall; short b; short a; print a + b;") == "0"


def test_jumps_and_exit():
    assert (
        printed("goto B; lbl A; print 2; exit; lbl B; print 1; 0 thengoto B; 0xffff thengoto A; print 3;")
        == "12"
    )


def test_the_first_of_two_classic_labels_counts():
    assert printed("goto L; lbl L; print 1; lbl L; print 2;") == "12"


def test_print_forms():
    assert printed('print 1 + 1; print "a\\n;#"; println; println ""; println -4;') == "2a\\n;#\n\n-4\n"
    assert printed("buff b = 3; b @ 1 = 7; println b; print (b);") == "0 7 0 \n0 7 0 "
    assert printed('print "größe → ∞";') == "größe → ∞"


def test_a_programs_text_is_never_code():
    assert printed('print "\'); import os; {x} \\";') == "'); import os; {x} \\"


def test_empty_statements_and_a_last_one_without_a_semicolon_are_classic():
    assert printed(";; print 1;; print\n2") == "12"


def test_clock():
    executor, host = start(analyse("pongo", "clock;"))
    assert re.fullmatch(r"\d+\.\d{6}\n", finish(executor, host).stdout)


def test_rand_is_fresh_signed_and_follows_the_seed():
    analysis = analyse("pongo", "println rand;" * 40)
    first, again, other = (finish(*start(analysis, seed=seed)).stdout for seed in (1, 1, 2))
    values = list(map(int, first.split()))
    assert first == again != other
    assert -32768 <= min(values) < 0 < max(values) <= 32767 and len(set(values)) > 35


@pytest.mark.parametrize("dialect", ["classic", "b1"])
@pytest.mark.parametrize(
    ("left", "sign", "right", "result", "overflows"),
    [
        (-7, "/", 2, -3, False),
        (-7, "%", 2, -1, False),
        (7, "%", -2, 1, False),
        (-32768, "/", -1, -32768, True),
        (-32768, "%", -1, 0, False),
        (32767, "+", 1, -32768, True),
        (-32768, "-", 1, 32767, True),
        (300, "*", 300, 24464, True),
        (-300, "*", 300, -24464, True),
        (-1, "<", 1, -1, False),
        (2, "<=", 1, 0, False),
        (12, "&", 10, 8, False),
        (12, "|", -16, -4, False),
    ],
)
def test_arithmetic_on_constants_and_on_variables(dialect, left, sign, right, result, overflows):
    text = f"short a = {left}; short b = {right};\nprintln {left} {sign} {right};\na = a {sign} b; println a;"
    outcome = run("pongo", text, dialect=dialect)
    assert outcome.stdout == f"{result}\n{result}\n"
    assert outcome.warnings == [(2, "overflow"), (3, "overflow")] * (overflows and dialect == "classic")


@pytest.mark.parametrize(
    ("value", "result", "warnings"),
    [
        ("0x8000", -32768, 0),
        ("-32768", -32768, 0),
        ("-0xffff", 1, 0),
        ("-0x8000", -32768, 1),
        ("40000", -25536, 1),
        ("-40000", 25536, 1),
        ("0x12345", 0x2345, 1),
        ("010", 10, 0),
        ("!1", -2, 0),
        ("1" + "0" * 100_000, 0, 1),
    ],
    ids=lambda value: str(value)[:8],
)
def test_classic_literals(value, result, warnings):
    outcome = run("pongo", f"print {value};")
    assert (outcome.stdout, len(outcome.warnings)) == (str(result), warnings)


def test_classic_warns_of_each_overflow_and_goes_on():
    outcome = run("pongo", "short n; short x;\nlbl L;\nx = 32767 + 9;\nn = n + 1; n < 3 thengoto L; print n;")
    assert (outcome.stdout, outcome.ending, outcome.warnings) == ("3", "finished", [(3, "overflow")] * 3)


@pytest.mark.parametrize(
    ("typed", "classic", "b1"),
    [
        ("-32768", -32768, -32768),
        ("  +12 \r", 12, 12),
        ("0xffFF", -1, -1),
        ("0x1f", None, 31),
        ("010", 10, 8),
        ("08", 8, None),
        ("true", -1, -1),
        ("false", 0, 0),
        ("1 2", None, 1),
        ("\n5", None, 5),
        *(
            (bad, None, None)
            for bad in ("True", "32768", "12abc", "1_0", "-0x0010", "0x12345", "٣", "", "9" * 5000)
        ),
    ],
    ids=lambda value: repr(value)[:10],
)
def test_input(typed, classic, b1):
    for dialect, value in (("classic", classic), ("b1", b1)):
        outcome = run("pongo", "print input;", f"{typed}\n", dialect=dialect)
        expected = ("", "invalid-input") if value is None else (str(value), "finished")
        assert (outcome.stdout, outcome.ending) == expected


def test_a_prompt_gets_its_own_line():
    assert printed('print "a"; short n = input "n? "; print n;', "4\n") == "a\nn? \n4"


@pytest.mark.parametrize(
    ("dialect", "text", "code"),
    [
        ("classic", "print x;", "undefined-name"),
        ("classic", "x = 1;", "undefined-name"),
        ("classic", "lbl L; print L;", "undefined-name"),
        ("classic", "short x; smashall; print x;", "undefined-name"),
        ("classic", "short x; short x;", "redeclared"),
        ("classic", "short x = x;", "undefined-name"),
        ("classic", "short x; short x = 1 / 0;", "division-by-zero"),
        ("classic", "short z; print 1 % z;", "division-by-zero"),
        ("classic", "goto L;", "undefined-label"),
        ("classic", "1 thengoto L; lbl L;", "invalid-type"),
        ("classic", "print input;", "invalid-input"),
        ("b1", "smash x;", "undefined-name"),
        ("b1", "lbl L; smash L;", "assign-to-const"),
        ("b1", "lbl L; L = 1;", "assign-to-const"),
        ("b1", "lbl L; L @ 0 = true;", "assign-to-const"),
        ("b1", "lbl L; short L;", "name-clash"),
        ("b1", "short s; goto s;", "undefined-label"),
        ("b1", "buff b = 0;", "index-out-of-range"),
        ("b1", "buff b = 2; print b @ 2;", "index-out-of-range"),
        ("b1", "buff b = 2; b @ -1 = 1 / 0;", "index-out-of-range"),
        ("b1", "print 1 @ 16;", "index-out-of-range"),
        ("b1", "short s; s @ 16 = true;", "index-out-of-range"),
        ("b1", "short s; s @ 0 = 1;", "invalid-type"),
        ("b1", "buff b = 2; b = 1;", "invalid-type"),
        ("b1", "buff b = 2; print -b;", "invalid-type"),
        ("b1", "print false & 1 / 0 == 0;", "division-by-zero"),
        ("b1", "print sizeof (1 / 0);", "division-by-zero"),
    ],
)
def test_run_time_errors_keep_earlier_output(dialect, text, code):
    outcome = run("pongo", f"print 7;\n{text}", dialect=dialect)
    assert (outcome.stdout, outcome.ending, outcome.line) == ("7", code, 2)


def test_b1_jumps_only_on_true():
    assert printed("short n = input; if n goto L; print 1; lbl L; print 2;", "1") == "12"


def test_a_jump_past_the_end_ends_the_program():
    assert printed("lbl FAR = 900; goto FAR; print 1;") == ""


def test_at_reads_differently_as_a_target_and_as_a_value():
    assert printed("buff b = 3; short i = 1; b @ i + 1 = 5; print b; print b @ i + 1;") == "0 0 5 1"
    assert (
        printed("buff b = 3; b @ 1 = 2; b @ 2 = 9; print -b @ 1; print b @ +b @ 1; print b @ 1 @ 1;")
        == "-29-1"
    )


def test_a_name_can_come_back_as_the_other_kind():
    text = """
        short x = 0;
        lbl L;
        x @ 1 = true; print x; print sizeof x; print x @ 1; print "|";
        if sizeof x == 2 goto END;
        smash x; buff x = 2; goto L;
        lbl END;
    """
    assert printed(text) == "216-1|0 -1 2-1|"


def test_operands_are_evaluated_left_first():
    assert printed("buff b = 3; b @ input = input - input; print b;", "2 9 4") == "0 0 5 "


def test_long_expressions():
    assert printed("short a = 3; print a" + " * a + 1" * 1500 + ";") == str(3 * 3 + 1499 * 3 + 1)
    assert printed("short a = 3; print " + "- " * 91 + "a;") == "-3"


def test_the_limit_on_variables_counts_those_that_exist(monkeypatch):
    monkeypatch.setattr(pongo_lower, "MOST_VARIABLES", 2)
    assert printed("short a; short b; smash a; smash a; short c; smashall; short a; short b; print 1;") == "1"
    outcome = run("pongo", "short a; smash c; short b;\nshort c;")
    assert (outcome.ending, outcome.line) == ("limit-exceeded", 2)


def test_proved_checks_are_dropped():
    analysis = analyse("pongo", "buff b = 8; short i = input; i = b @ (i & 7) % 5;")

    def tests(optimise):
        return sum(
            isinstance(part, If) for part in parts(lower(analysis, optimise=optimise).statement(2).ops)
        )

    assert (tests(True), tests(False)) == (0, 4)


def test_the_debugger_sees_living_variables_and_labels():
    executor, _ = start(
        analyse("pongo", "short gone; short n = 5; buff b = 20; smash gone; lbl L; lbl N = 1;")
    )
    executor.run(4)
    machine, inspector = executor.machine, inspector_of(executor.program)
    variables, labels = (scope.variables for scope in inspector.scopes(machine, 0))
    assert [(v.name, v.type, v.value) for v in (*variables, *labels)] == [
        ("n", "short", 5),
        ("b", "buff", None),
        ("L", "label", 4),
        ("N", "label", 1),
    ]
    assert inspector.entries() == {"L": 5, "N": 2}
    assert (inspector.operand("N", 0), inspector.operand("b", 0)) == (Const(1), None)
    elements = [inspector.part_operand(name, [Const(3)], 0) for name in "bn"]
    assert elements == [Item(Slot(2), Const(3)), None]
    number, buff = variables
    number.assign(machine, True)
    buff.items.get(19).assign(machine, -8)
    assert machine.slots[1:] == [-1, [0] * 19 + [-8]]
    with pytest.raises(RequestError, match="32767"):
        number.assign(machine, 40000)
