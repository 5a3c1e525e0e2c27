import pytest

from pentaglot_analyzers.languages.snowflake.ide.reference import reference_tables
from pentaglot_analyzers.languages.snowflake.spec.instructions import OPERATIONS
from support.fixtures import (
    analyse,
    at_cursor,
    check_completion,
    check_format,
    check_hints,
    check_hover,
    check_references,
    check_rename,
    check_rename_refused,
    check_signature,
    completion_labels,
    highlighted,
)

NAMED = "02 01 count\n01 05 top\n12 01 3\n"


def test_hover_shows_the_mnemonic_form():
    check_hover("snowflake", NAMED + "0$03 00 01", "<< OUT count", "Sends the value", "Prints a value")
    check_hover("snowflake", NAMED + "$004 01 07", ">> IN @07")
    check_hover("snowflake", "$002 01 count", "@01 count")
    check_hover("snowflake", "3$00 01", "30 A B", "Adds B to A")


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("03 00 0$01", "Bank 01 (count): an integer (INT) here."),
        ("03 0$00 01", "Device 00, OUT."),
        ("06 1$03 01", "Type 13, FLT (float)."),
        ("06 13 0$01", "a float (FLT) after this."),
        ("20 0$05", "Label 05 (top), defined on line 2."),
        ("20 0$06", "Label 06, not defined."),
        ("10 02 1.$05", "The float 1.500000."),
        ("37 0$02", "Bank 02: no value here."),
        ("04 01 02\n05 03 02\n03 00 0$03", "a string (STR) here."),
        ("22 01 01\n14 01 x\n03 00 0$01", "an integer or a string (INT, STR) here."),
        ("22 01 01\n15 02\n09 01 0$02", "an array ([]) here, if it has a value."),
        ("15 02\n51 02 01\n07 03 0$01", "no value here."),
        ("15 02\n51 02 01\n52 02 0$01", "a value of any type after this."),
        ("01 06\n05 02 01\n05 01 02\n22 01 0$02\n20 06", "an integer (INT) here."),
        ("00\n" * 3000 + "03 00 0$01", "an integer (INT) here."),
    ],
    ids=lambda text: text[-20:],
)
def test_hover_on_a_parameter(text, phrase):
    analysis, cursor = at_cursor("snowflake", NAMED + text)
    assert phrase in analysis.hover(cursor).paragraphs[0]


def test_no_hover_in_a_comment():
    analysis, cursor = at_cursor("snowflake", "37 01 ;; m$0ore")
    assert analysis.hover(cursor) is None


def test_inlay_hints():
    check_hints(
        "snowflake",
        "02 01 n\n;; none\n37 01 ;; up\nprose\n20 05",
        "02 01 n«@01 n»\n;; none\n37 01«+1 n» ;; up\nprose\n20 05«-> :05»",
    )


def test_highlights_tell_the_numbers_apart():
    assert highlighted("snowflake", "03 00 01 ;; hi\n06 12 01\n20 01\n10 01 5\n10 01 a b\n00 note") == [
        *[("03", "keyword"), ("00", "builtin"), ("01", "variable"), (";; hi", "comment")],
        *[("06", "keyword"), ("12", "type"), ("01", "variable")],
        *[("20", "keyword"), ("01", "label")],
        *[("10", "keyword"), ("01", "variable"), ("5", "number")],
        *[("10", "keyword"), ("01", "variable"), ("a b", "string")],
        *[("00", "keyword"), ("note", "comment")],
    ]


def test_references_keep_banks_and_labels_apart():
    text = "02 01 co$0unt\n01 01\n12 1 0\n03 00 001\n20 01"
    check_references("snowflake", text, [(1, "definition"), (3, "write"), (4, "read")])
    check_references("snowflake", "12 01 0\n01 01\n20 0$01", [(2, "definition"), (3, "jump")])


def test_symbols_are_spelt_as_in_the_listing():
    symbols = {use.symbol for use in analyse("snowflake", NAMED + "37 7\n20 6").occurrences}
    assert {(symbol.name, symbol.key) for symbol in symbols} == {
        ("count", 1),
        ("top", 5),
        ("@07", 7),
        (":06", 6),
    }


def test_regions():
    regions = analyse("snowflake", "01 01 a\n22 01 01\n20 02\n\n01 02\n00").regions
    assert [(r.symbol and r.symbol.name, r.span.line, r.span.end_line) for r in regions] == [
        ("a", 0, 2),
        (":02", 4, 5),
        (None, 1, 2),
    ]


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("02 01 old ;; c\n37 0$01", "the sum", "02 01 the sum ;; c\n37 01"),
        (";; title\n22 01 01\n37 0$01", "n", ";; title\n02 01 n\n22 01 01\n37 01"),
        ("02 02 a\n02 03 b\n\n37 0$01", "n", "02 02 a\n02 03 b\n02 01 n\n\n37 01"),
        ("22 01 01\n02 02 a\n37 0$01", "n", "22 01 01\n02 02 a\n02 01 n\n37 01"),
        (";; pentaglot-ignore x\n37 0$01", "n", "02 01 n\n;; pentaglot-ignore x\n37 01"),
        ("01 01;; c\n20 0$01", "top", "01 01 top;; c\n20 01"),
        ("02 1 n\n01 1\n30 $01 1\n03 00 1", "7", "02 07 n\n01 1\n30 07 07\n03 00 07"),
        ("37 $01\n3+0 1\n371", "@123", "37 123\n3+0 123\n37 123"),
        ("01 0$01 top\n20 01\n12 02 4\n21 02", "9", "01 09 top\n20 09\n12 02 4\n21 02"),
    ],
)
def test_rename(text, name, expected):
    check_rename("snowflake", text, name, expected)


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("30 0$01 02", "2", "already in use"),
        ("01 0$01\n20 02", "2", "already in use"),
        ("02 02 n\n37 0$01", "n", "already the name of bank 02"),
        ("37 0$01", "a;;b", "comment"),
        ("37 0$01", "-3", "whole numbers"),
        ("20 0$01", "top", "Create the label first"),
        ("01 0$01\n12 02 1\n21 02", "5", "line 3"),
        ("01 0$01\n12 02 5\n21 02", "5", "line 3"),
        ("01 0$01\n04 02 02\n21 02", "5", "line 3"),
    ],
)
def test_rename_refusals(text, name, reason):
    check_rename_refused("snowflake", text, name, reason)


def typed(text, word):
    """Types a word at the end, and accepts the completion that has it among its keywords."""
    analysis, cursor = at_cursor("snowflake", f"{text}{word}$0")
    offers = [offer for offer in analysis.completions(cursor) if f"{offer.keywords} ".startswith(f"{word} ")]
    assert offers[0].span.text == word
    return text + offers[0].text


def test_a_program_can_be_written_by_completion_alone():
    text = typed(typed("", "name"), "new") + "count\n"
    text = typed(typed(text, "INT"), "count") + "1\n"
    text = typed(typed(text, "###"), "new") + "top\n"
    for words in (["add", "count", "count"], ["print", "count"], ["<<", "OUT", "count"], ["OUT", "count"]):
        for word in words:
            text = typed(text, word)
        text += "\n"
    text = typed(typed(typed(text, "TO"), "float"), "new") + "\n"
    text = typed(typed(text, "goto"), "top")
    assert text.split("\n") == [
        "02 01 count",
        "12 01 1",
        "01 01 top",
        "30 01 01",
        *["03 00 01"] * 3,
        "06 13 02",
        "20 01",
    ]


def test_completion_knows_the_place():
    assert completion_labels("snowflake", NAMED + "20 $0") == ["top", "new label"]
    assert completion_labels("snowflake", NAMED + "15 04\n37 $0") == ["count", "@04", "new bank"]
    assert completion_labels("snowflake", NAMED + "15 04\n02 $0") == ["new bank", "@04"]
    assert completion_labels("snowflake", "20 03\n01 $0") == [":03", "new label"]
    assert completion_labels("snowflake", "03 $0") == ["OUT", "RND"]
    assert completion_labels("snowflake", "04 $0") == ["IN", "BTN", "RND"]
    assert completion_labels("snowflake", "11 01 $0") == ["true", "false"]
    for text in ("14 01 $0", "14 01 a b$0", "37 01 $0", ";; $0", "37 ;; $0", "prose $0"):
        assert completion_labels("snowflake", text) == []


def test_completion_inside_a_line():
    check_completion("snowflake", NAMED + "30 co$0u 01", "count", NAMED + "30 01 01")
    check_completion("snowflake", "ad$0 ;; why", "add", "30  ;; why")
    check_completion("snowflake", "30 01 $0", "new bank", "30 01 02")
    check_completion("snowflake", "05 01 $0", "new bank", "05 01 02")


def test_signature():
    check_signature("snowflake", "03 00 $0", "03 DEVICE BANK   ;; <<", "BANK")
    check_signature("snowflake", "01 01 two wo$0rds", "01 LABEL [NAME]   ;; ###", "[NAME]")


def test_format():
    check_format(
        "snowflake",
        "  3\t0 +007 ;; show\n14 1   a  b;;text\n    ;; goes on\n\n  ;; alone \n",
        "03 00 07    ;; show\n14 01 a  b  ;;text\n            ;; goes on\n\n;; alone\n",
    )


def test_format_leaves_what_is_not_understood():
    check_format("snowflake", "37 1  5  6\n 120  5\n prose  ", "37 01 5  6\n 120  5\n prose\n")


def test_the_reference_has_every_instruction():
    tables = reference_tables()
    assert all(len(row) == len(headings) for _, headings, rows in tables for row in rows)
    assert [int(row[0][:2]) for row in tables[0][2]] == list(OPERATIONS)
