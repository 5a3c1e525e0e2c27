import pytest

from pentaglot_analyzers.api.registry import all_rules
from pentaglot_analyzers.features.fixing import apply_safe_fixes
from support.fixtures import analyse, check_diagnostics, check_fix
from support.running import CASES


def check(text, **options):
    return check_diagnostics("snowflake", text, **options)


def codes(text):
    return [diagnostic.code for diagnostic in analyse("snowflake", text).diagnostics]


@pytest.mark.parametrize(
    "rule",
    [rule for rule in all_rules().values() if rule.languages == ("snowflake",) and rule.wrong],
    ids=lambda rule: rule.code,
)
def test_a_rules_wrong_example_has_just_that_mistake(rule):
    assert codes(rule.wrong) == [rule.code]
    assert codes(rule.right) == []


def test_only_an_empty_program_is_rejected():
    assert [found.code for found in analyse("snowflake", ";; soon\nprose").compile_errors] == [
        "empty-program"
    ]
    analysis = analyse("snowflake", "prose\n12 01 1\n20 09\n37 01 5")
    assert analysis.compile_errors == []
    assert [notice.span.line for notice in analysis.load_warnings] == [0]


def test_dropped_lines():
    check("""
        00
        16 01
        ^^ warning unknown-opcode: no instruction 16
        some prose
        ^^^^ unknown-opcode
        ; a comment
        ^ unknown-opcode: starts with `;;`
        30 01
        ^^^^^ warning missing-parameter: B is missing
        14 01 ;; nothing
        ^^^^^ missing-parameter: empty string
        12 -1 7
           ^^ warning invalid-parameter
        30 01 2.5
              ^^^ invalid-parameter: store it in a bank first
        1x 5
         ^ invalid-parameter
    """)


@pytest.mark.parametrize(
    "text",
    [
        "INT 01 5\n03 00 01",
        "12 one 5\n05 02 01\n03 00 02",
        "16 01 5\n03 00 01",
        "12\u00a001\u00a05\n03 00 01",
        "\u00a012 01 5\n03 00 01",
        "12101 5\n03 00 01",
        "11 01 true\n03 00 01",
        "14 01 5\nTO INT 01\n37 01\n03 00 01",
        "04 01 01\n06 01 12\n37 01\n03 00 01",
        "20 05\n### 05",
        "12 01 0\n01 01\n37 01\n25 01\n20 01\n03 00 01",
        "12 01 0\n22 01 01\n20 end\n01 01 done",
        "01 01\n20 11",
        "12 01 1\n12 02 0\nINT 02 4\n33 01 02\n03 00 01",
        "05 01 5\n37 01\n03 00 01\n03 00 05",
        "04 01 01\n37 01\n38 01\n36 01\n03 00 01",
        "12 02 1\n51 01 02\n52 01 03\n03 00 03",
    ],
)
def test_one_mistake_gives_one_message(text):
    assert len(codes(text)) == 1


def test_prose_hides_no_other_mistake():
    assert codes("Adds two numbers\n03 00 01\n20 05") == [
        "unknown-opcode",
        "undefined-name",
        "undefined-label",
    ]


def test_pasted_characters_are_named_and_stay_warnings():
    check("""
        12 01\u00a05
             ^ warning invalid-parameter: no-break space
        12 02 \u22125
              ^ warning invalid-literal: typographic dash
        don\u2019t
        ^^^^^ unknown-opcode: not an instruction
        14 03 \u201cna\u00efve\u201d\u00a0text
    """)


def test_mistakes_within_an_instruction():
    check("""
        120 5
        ^^^ run-on-opcode: `INT @00 5`
        37 00 5
              ^ extra-parameter: step other than 1
        12 01 9.99
              ^^^^ invalid-literal: 9 is stored
        13 01 many
              ^^^^ invalid-literal: ignored
        10 01 2147483648
              ^^^^^^^^^^ warning overflow: -2147483648 is stored
        13 01 1e39
              ^^^^ overflow: `inf`
        13 01 -inf
        03 07 00
           ^^ unknown-device: bank comes second
        03 01 01
           ^^ wrong-device-direction: sent to IN
        06 10 01
           ^^ invalid-type: no type 10
    """)


def test_undefined_labels():
    check("""
        20 07
           ^^ warning undefined-label: this jump is ignored
        12 01 8
        21 01
           ^^ undefined-label: holds 8
        12 01 9
        21 01
        01 09
        04 02 01
        21 01
    """)


def test_duplicates_point_at_the_first():
    found = check("""
        01 01 top
        01 01
           ^^ warning duplicate-label: line 1
        01 02 top
              ^^^ duplicate-label
        02 01 top
        02 01 other
           ^^ duplicate-bank-name
        02 02 top
              ^^^ duplicate-bank-name
    """)
    assert [diagnostic.notes[0].span.line for diagnostic in found] == [0, 0, 3, 3]


def test_banks_with_no_value():
    found = check("""
        12 01 1
        30 01 5
              ^ warning undefined-name: To use the value 5
        07 02 06
        09 02 06
        06 12 06
        08 06
        03 00 06
              ^^ undefined-name
        15 03
        51 03 01
        03 00 01
              ^^ undefined-name: moved its value out
    """)
    assert [[note.span.text for note in diagnostic.notes] for diagnostic in found] == [
        [],
        ["08 06"],
        ["51 03 01"],
    ]


def test_a_push_that_is_ignored_moves_nothing():
    assert codes("12 01 1\n12 02 2\n51 01 02\n03 00 02") == ["invalid-type"]


def test_wrong_types():
    check("""
        14 01 ten
        12 02 1
        15 03
        31 01 02
           ^^ warning invalid-type: holds a string here, but `-` needs an integer or a float
        30 01 02
        40 01
           ^^ invalid-type
        24 01 02
           ^^ invalid-type: always fails
        23 03 02
           ^^ invalid-type: always holds
        52 02 04
           ^^ invalid-type: The array comes first
        03 00 03
              ^^ prints-array
        03 03 03
    """)


def test_a_lint_must_hold_on_every_path():
    check("""
        04 02 01
        14 02 text
        12 03 0
        22 01 03
        12 02 4
        22 01 03
        12 04 4
        22 01 03
        12 03 4
        32 02 04
        33 01 03
    """)


def test_a_computed_jump_reaches_any_label_that_it_may_name():
    program = "{}\n12 02 1\n21 01\n14 02 text\n01 05\n37 02\n01 06"
    assert "invalid-type" not in codes(program.format("04 02 01"))
    assert "invalid-type" not in codes(program.format("12 01 5"))
    assert "invalid-type" in codes(program.format("12 01 6"))


def test_unconverted_input():
    check("""
        04 01 01
        04 01 02
        30 01 02
           ^^ warning unconverted-input: joins text
        12 03 18
        24 02 03
           ^^ unconverted-input: always fails
        30 03 02
              ^^ info implicit-conversion
    """)


def test_input_that_is_used_as_text_is_no_mistake():
    check("04 01 01\n14 02 scored\n12 03 7\n30 01 02\n30 01 03\n03 00 01")
    check("04 01 01\n06 14 01\n04 01 02\n30 01 02\n03 00 01")


def test_floats_that_lose_their_fraction():
    check("""
        12 01 10
        13 02 1.5
        32 01 02
              ^^ float-truncated
        35 01 02
        25 01 02
              ^^ float-truncated
        32 02 01
    """)


@pytest.mark.parametrize(
    "zero", ["12 02 0", "13 02 0.5", "10 03 0\n05 02 03", "06 12 02", "14 02 none", "15 02"]
)
def test_division_by_what_reads_as_zero(zero):
    found = analyse("snowflake", f"12 01 7\n{zero}\n34 01 02").diagnostics
    assert [(d.code, d.severity.label, d.span.text) for d in found] == [("division-by-zero", "error", "02")]


def test_divisions_that_need_not_fail():
    assert codes("13 01 7\n12 02 0\n33 01 02") == []
    assert codes("12 01 7\n12 02 0\n37 02\n33 01 02\n33 01 02") == []
    assert "division-by-zero" not in codes("12 01 7\n12 02 0\n04 01 02\n33 01 02")


def test_tests_that_guard_nothing():
    check("""
        12 01 1
        22 01 01
        ^^^^^^^^ skip-hits-no-op: only a label
        01 01
        22 01 01
        ;; a comment does not count
        37 01
        22 01 01
        ^^^^^^^^ skip-hits-no-op: No instruction follows
    """)


def test_dead_ends_and_unused_names():
    check(
        """
        02 05 spare
           ^^ hint unused-variable: `spare`
        12 01 0
           ^^ hint unused-variable: `@01`
        20 02
        01 02
        01 03
           ^^ hint unused-label
        20 02
        ^^^^^ warning endless-loop
        00 the end
        12 01 1
        ^^^^^^^ hint unreachable-code
        """,
        hints=True,
    )


def test_loops_with_a_way_out_or_a_user_are_not_endless():
    assert codes("01 01\n04 01 01\n03 00 01\n20 01") == []
    assert codes("01 01\n04 03 01\n21 01\n20 01\n01 02") == []


@pytest.mark.parametrize(
    "case", [c for c in CASES if c.language.id == "snowflake" and c.path.name.startswith("prog-")], ids=str
)
def test_correct_programs_show_no_warning(case):
    assert [d.message for d in case.analysis().diagnostics if d.severity.label in ("error", "warning")] == []


@pytest.mark.parametrize(
    ("text", "title", "expected", "safe"),
    [
        ("02 01 count\n<< OUT count", "`03`", "02 01 count\n03 00 01", True),
        ("01 04 top\n-> top", "`20`", "01 04 top\n20 04", True),
        ("00\n-> @04", "`21`", "00\n21 04", True),
        ("00\n-> 04", "`21`", "00\n21 04", False),
        ("00\nprint 01", "`03 00`", "00\n03 00 01", False),
        ("00\n!!! title", "`00`", "00\n00 title", False),
        ("00\nsome prose", "comment", "00\n;; some prose", False),
        ("00\n// note", "`;;`", "00\n;; note", True),
        ("12 01 5 ; five", "comment", "12 01 5 ;; five", True),
        ("15 01 ; new", "comment", "15 01 ;; new", True),
        ("02 07 n\n06 int n", "`12`", "02 07 n\n06 12 07", True),
        ("02 07 the sum\n37 the sum", "`07`", "02 07 the sum\n37 07", False),
        ("02 07 total\n37 totla", "`07`", "02 07 total\n37 07", False),
        ("02 01 a\n12 sum 0", "Create bank", "02 01 a\n02 02 sum\n12 02 0", False),
        ("12 sum 0", "Create bank", "02 01 sum\n12 01 0", False),
        ("00\n20 done", "Create label", "00\n20 01\n01 01 done\n", False),
        ("00\n01 top", "Create label", "00\n01 01 top", False),
        ("20 07\n", "Create the label", "20 07\n01 07\n", False),
        ("04 01 03 ;; age\n37 03", "to an integer", "04 01 03 ;; age\n06 12 03\n37 03", False),
        ("11 01 True", "`1`", "11 01 1", False),
        ("12 01 2.5", "float", "13 01 2.5", False),
        ("06 01 12", "Swap", "06 12 01", False),
        ("04 00 05", "`03`", "03 00 05", False),
        ("00\n14 01", "empty string", "00\n08 01\n06 14 01", False),
        ("22 01 01\n00 why", "comment", "22 01 01\n;; why", False),
        ("0300 01", "blank", "03 00 01", False),
    ],
)
def test_fixes(text, title, expected, safe):
    assert check_fix("snowflake", text, title, expected).safe == safe


def test_safe_fixes_turn_a_listing_back_into_its_program():
    program = "02 01 n\n01 01 top\n12 01 3\n06 13 01\n25 01 01\n20 01\n03 00 01\n"
    code = analyse("snowflake", program).listing().split("\n")[2:]
    fixed, _ = apply_safe_fixes(
        analyse("snowflake", "\n".join(["02 01 n", "01 01 top", *map(str.strip, code)]))
    )
    assert fixed.source.text == program


@pytest.mark.parametrize("guarded", ["33 03 01", "34 03 01", "33 03 04"])
def test_a_test_of_a_value_may_keep_it_from_where_it_would_be_wrong(guarded):
    text = "12 01 0\n12 02 0\n12 03 4\n05 04 01\n{}" + guarded + "\n03 00 03\n03 00 04\n03 00 02\n"
    assert not analyse("snowflake", text.format("23 01 02\n")).diagnostics
    assert len(analyse("snowflake", text.format("")).diagnostics) == 1


@pytest.mark.parametrize(
    ("text", "is_unfinished"),
    [
        ("22 01 02\n", True),
        ("25 01 02\n;; then\n", True),
        ("22 01 02\n37 01\n", False),
        ("22 01\n", False),
        ("", False),
    ],
)
def test_a_test_waits_for_its_instruction(text, is_unfinished):
    assert analyse("snowflake", text).model.is_unfinished() == is_unfinished


def test_colour_codes_copied_from_a_terminal():
    text = "\x1b[1;32m12\x1b[0m 01 5\x1b[0m\n03 00 01\n"
    assert [found.code for found in analyse("snowflake", text).diagnostics] == ["unknown-opcode"]
    assert check_fix("snowflake", text, "colour codes", "12 01 5\n03 00 01\n").safe
