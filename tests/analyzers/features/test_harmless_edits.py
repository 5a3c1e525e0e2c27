"""Safe fixes and formatting never damage a program, even when a fix or a layout is itself wrong."""

from types import SimpleNamespace

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.diagnostics.diagnostic import warning
from pentaglot_analyzers.features.fixing import apply_safe_fixes
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.text.source import Edit
from pentaglot_server.lsp.handlers.actions import _fix_all
from support.fixtures import analyse, check_fix

NBSP, ZWSP, ESC = "\u00a0", "\u200b", "\x1b"
EN, EM, MINUS = "\u2013", "\u2014", "\u2212"
OPEN, CLOSE, APOSTROPHE = "\u201c", "\u201d", "\u2019"


def fixed(language, text, **options):
    return apply_safe_fixes(analyse(language, text, **options))[0].source.text


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("knl", f'2 5 {MINUS} print; print "pages 3{EN}5";', f'2 5 - print; print "pages 3{EN}5";'),
        ("knl", f"/* {EN}\n{EN} */ 2 5 {EN} print; // {EN}", f"/* {EN}\n{EN} */ 2 5 - print; // {EN}"),
        ("knl", f"print {OPEN}a//b {EN} c{CLOSE}; // {OPEN}d", f'print "a//b {EN} c"; // {OPEN}d'),
        ("knl", f'print{NBSP}"a\\" {EN} {OPEN}b{CLOSE}";', f'print "a\\" {EN} {OPEN}b{CLOSE}";'),
        ("pongo", f"print {OPEN}a; # {EN} {OPEN};", f'print "a; # {EN} ";'),
        ("pongo", f'print "it{APOSTROPHE}s{CLOSE};', f'print "it{APOSTROPHE}s";'),
        ("pongo", f"println 5 {EN} 3\uff1b # 5{EN}3", f"println 5 - 3; # 5{EN}3"),
        ("pongo", "short a = 1;\nif a = 1 goto e;\nlbl e;", "short a = 1;\nif a == 1 goto e;\nlbl e;"),
        ("b4", f'sys.print_string({NBSP}"a{NBSP}b")', f'sys.print_string( "a{NBSP}b")'),
        ("b4", f"def f()\n{NBSP}{NBSP}return\nf()", "def f()\n  return\nf()"),
        ("pongo", f"println 5 {EM} 3;", "println 5 - 3;"),
        ("b4", f"let u16 n = 5 {EM} 3\nn{EM}", "let u16 n = 5 - 3\nn--"),
        ("b4", "sys.print_u16(1) // one", "// one\nsys.print_u16(1)"),
        ("b4", f"###\n1{ZWSP}2 // {ZWSP}\n###", f"###\n12 // {ZWSP}\n###"),
        ("granite", f"{NBSP}:>a{NBSP}b,c:!c", f" :>a{NBSP}b,c:!c"),
        ("granite", f"\uff1a>It{APOSTROPHE}s,c:!c", f":>It{APOSTROPHE}s,c:!c"),
        ("granite", f":>1,a-b:!a{EN}b", ":>1,a-b:!a-b"),
        ("snowflake", f"14{NBSP}01{NBSP}a{NBSP}b c\n03 00 01", f"14 01 a{NBSP}b c\n03 00 01"),
        ("snowflake", f"14{NBSP} 01 a b\n03 00 01", "14  01 a b\n03 00 01"),
        ("snowflake", f"12 01 {MINUS}5 ;; {MINUS}5\n03 00 01", f"12 01 -5 ;; {MINUS}5\n03 00 01"),
        ("snowflake", "12 01 5\n37 01 ; up ;; by one", "12 01 5\n37 01 ;; up ;; by one"),
    ],
)
def test_a_safe_fix_mends_the_code_and_nothing_else(language, text, expected):
    assert fixed(language, text) == expected


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("knl", f"print {OPEN}say {OPEN}hi{CLOSE}{CLOSE};"),
        ("knl", f"print 'a {EN} b';"),
        ("knl", f"1 2 3 {EM} print;"),
        ("knl", f'{ESC}[1mprint{ESC}[0m "{ESC}[31mred";'),
        ("pongo", f'print "a {EN} b;'),
        ("pongo", f"println 5 {EM}3;"),
        ("pongo", f"print \u2018a {EN} b{APOSTROPHE};"),
        ("pongo", "short n = 1;\nlbl top;\nn = n < 3 thengoto top;"),
        ("b4", f'sys.print_string("3{EN}5")'),
        ("b4", f'sys.print_string("3{EN}5)'),
        ("b4", "let u16 half = 9 // 2"),
        ("b4", "if true\n\u3000sys.print_u16(1)"),
        ("b4", "if true\n    if true\n\t\treturn"),
        ("b4", "var u16 a 6\nlet u16 b = 3\nb = a ^ b"),
        ("granite", f"{NBSP}:>hello\uff0cworld"),
        ("granite", ":>hello\uff0cworld"),
        ("granite", "\uff1a>1,a\uff1a!a"),
        ("snowflake", "11 01 true\n03 00 01"),
        ("snowflake", "12 01 5 ; 03 00 01"),
        ("snowflake", "12 01 5\n37 01 ; up; 37 01"),
        ("snowflake", f"{ESC}[1m14{ESC}[0m 01 {ESC}[31mred\n03 00 01"),
    ],
)
def test_a_guess_is_not_applied(language, text):
    assert report(analyse(language, text))
    assert fixed(language, text) == text


def test_a_chosen_dialect_is_no_guess():
    assert fixed("b4", "let u16 b = 3", dialect="classic") == "var u16 b 3"


@pytest.mark.parametrize(
    ("language", "text", "words"),
    [
        ("granite", f":>It{APOSTROPHE}s five", "takes 2 arguments"),
        ("granite", ":>1,Bob's\n:$Bob's\n:!Bob's".replace("'", APOSTROPHE), "has no value here"),
        ("granite", f":>1,a:-Bob{APOSTROPHE}s,a,2", "label"),
        ("snowflake", f"00\n37 Bob{APOSTROPHE}s", "is not a whole number"),
        ("pongo", f"print \u2018a{APOSTROPHE};", "double quotes"),
        ("b4", f"###\n1{EN}2\n###", "cannot stand in a data block"),
    ],
)
def test_a_character_is_blamed_only_if_replacing_it_removes_the_error(language, text, words):
    (found,) = analyse(language, text).diagnostics
    assert words in found.message
    assert fixed(language, text) == text


@pytest.mark.parametrize("sign", "!<>")
@pytest.mark.parametrize("form", ["if a {} b goto e;", "a {} b thengoto e;"])
def test_a_reversed_comparison_is_offered_the_right_way_round(sign, form):
    program = f"short a = 1; short b = 2;\n{form}\nlbl e;"
    text = program.format(f"={sign}")
    assert not check_fix("pongo", text, f"`{sign}=`", program.format(f"{sign}=")).safe
    assert fixed("pongo", text) == text
    assert not check_fix("b4", f"if 1 ={sign} 2\n  // a", f"`{sign}=`", f"if 1 {sign}= 2\n  // a").safe


@pytest.mark.parametrize("line", ["37 01 ; 37 01", "37 01; 37 01", "37 01;37 01", "12 01 5 ; 37 01"])
def test_two_snowflake_instructions_on_a_line_are_offered_a_split(line):
    text = f"12 01 1\n{line}\n03 00 01"
    expected = f"12 01 1\n{line.partition(';')[0].strip()}\n37 01\n03 00 01"
    assert not check_fix("snowflake", text, "Split the line", expected).safe
    assert fixed("snowflake", text) == text


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ('input "Press 0";', '`short x = input "Press 0";`'),
        ("input;", "`short x = input;`"),
        ("short n; input n;", "`n = input;`"),
    ],
)
def test_pongo_input_alone_is_told_to_store_its_value(text, advice):
    (found,) = analyse("pongo", text).compile_errors
    assert advice in found.message


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("pongo", "short n;\nn=0   thengoto done;\nlbl done;"),
        ("pongo", "short   if;\nprintln (1);"),
        ("knl", "if   1 then print;"),
        ("b4", "var   u16 a 1\n###\n1 2\n###"),
        ("granite", "  :>a"),
    ],
)
def test_a_file_that_does_not_parse_is_not_formatted(language, text):
    with pytest.raises(RequestError, match="syntax error on line"):
        format_edits(analyse(language, text))


# Each has the string `a b`, the comment `c d` and the number 7.
PROGRAMS = {
    "snowflake": "14 01 a b\n03 00 01\n;; c d\n12 02 7\n03 00 02\n",
    "granite": ":>a b,s:!s\n:0 c d\n:>7,n:!n\n",
    "pongo": 'println "a b";\n# c d\nprintln 7;\n',
    "b4": 'sys.print_string("a b")\n// c d\nsys.print_u16(7)\n',
    "knl": 'print "a b";\n// c d\n7 print;\n',
}
each_harm = pytest.mark.parametrize(
    ("old", "new"), [("a b", "a  b"), ("a b", "a"), ("c d", "c  d"), ("c d", "c"), ("7", "8")]
)


def with_fixes(monkeypatch, language, *replacements):
    """Makes the language offer, as safe, each replacement that applies."""

    def lints(model, errors):
        for old, new in replacements:
            if (at := model.source.text.find(old)) >= 0:
                line, column = model.source.position(at)
                span = model.source.span(line, column, column + len(old))
                yield (
                    warning("harmful", "", "", has_safe_fix=True)
                    .at(span, "")
                    .fixed_by("", Edit(span, new), safe=True)
                )

    monkeypatch.setattr(LANGUAGES[language].lints, "lints", lints)


@each_harm
@pytest.mark.parametrize("language", PROGRAMS)
def test_a_harmful_fix_is_refused(monkeypatch, language, old, new):
    with_fixes(monkeypatch, language, (old, new))
    with pytest.raises(RequestError, match="a fix would change"):
        fixed(language, PROGRAMS[language])


@pytest.mark.parametrize(("old", "new"), [("a b", "a  b"), ("a b", "a"), ("c d", "c"), ("// c d", "")])
def test_strings_and_comments_are_guarded_in_a_broken_program_too(monkeypatch, old, new):
    with_fixes(monkeypatch, "knl", (old, new))
    with pytest.raises(RequestError, match=r"the text of a (string on line 1|comment on line 2)"):
        fixed("knl", PROGRAMS["knl"] + "?")


@each_harm
@pytest.mark.parametrize("language", PROGRAMS)
def test_a_harmful_layout_is_refused(monkeypatch, language, old, new):
    def layout(model):
        return [line.replace(old, new) for line in model.source.lines]

    monkeypatch.setattr(LANGUAGES[language].formatter, "formatted_lines", layout)
    with pytest.raises(RequestError, match="formatting would change"):
        format_edits(analyse(language, PROGRAMS[language]))


def test_of_two_fixes_that_overlap_only_the_first_is_applied(monkeypatch):
    with_fixes(monkeypatch, "knl", ("1 2", "4"), ("2 3", "5"))
    mended, count = apply_safe_fixes(analyse("knl", "1 2 3\n?"))
    assert (mended.source.text, count) == ("4 3\n?", 1)


@pytest.mark.parametrize("language", PROGRAMS)
def test_a_misspelt_code_after_pentaglot_ignore_is_reported(language):
    comment = f"{LANGUAGES[language].comment} pentaglot-ignore shadowing, "
    (found,) = report(analyse(language, f"{comment}Unused_label\n{PROGRAMS[language]}"))
    assert (found.code, found.span.text) == ("unknown-code", "Unused_label")
    assert "Did you mean `unused-label`?" in found.message
    assert report(analyse(language, f"{comment}stack-leak\n{PROGRAMS[language]}")) == []


def test_the_server_logs_a_refusal_and_offers_no_fix_all(monkeypatch):
    with_fixes(monkeypatch, "knl", ("a b", "a"))
    logged = []
    program = SimpleNamespace(
        analysis=analyse("knl", PROGRAMS["knl"]),
        settings=SimpleNamespace(severities={}),
        text=SimpleNamespace(path="main.k"),
    )
    assert list(_fix_all(SimpleNamespace(log=logged.append), program)) == []
    assert logged == ["main.k was not fixed: a fix would change the text of a string on line 1."]
