import pytest

from pentaglot_analyzers.languages.b4.syntax.grammar import parse, tokenize
from support.fixtures import analyse, check_diagnostics, check_fix


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("sys.print_u16(1)", "classic"),
        ("var u16 a", "classic"),
        ("for var u16 i; i < 2; i++", "classic"),
        ("global u16 a 1\nlet u16 b", "classic"),
        ("#write 1 vram.0#\nlet u16 b", "classic"),
        ("a = a >>\nlet u16 b", "classic"),
        ("if a sys.odd\nlet u16 b", "classic"),
        ("let u16 a\nvar u16 b", "1.5"),
        ("const u16 a = 1", "1.5"),
        ("if true\n  pass", "1.5"),
        ("a = a ** 2", "1.5"),
        ("a = a>>1", "1.5"),
        ("f(#vram.0#)", "1.5"),
        ("### table:\n###", "1.5"),
        ("{goto ~top}", "1.5"),
        ("sys.random_seed(1)", "1.5"),
        ("a = <1,<2,3>>\nlet u16 b", "1.5"),
        ('// let u16 a\nsys.print_string("2 ** 3 #1#")', "classic"),
        ("###\npass\n###", "classic"),
        ("def f(u16 a) -> #s16\n  return g#(a)", "classic"),
        ("{write 1 vram.0}", "classic"),
        ("{goto top}", "1.5"),
        ("{write #table alu.1}", "1.5"),
        ("{write 1 ram.16383}", "classic"),
        ("{write 1 ram.16384}", "1.5"),
        ("f(MY_SYS_VRAM_ADDR, SYS_KEYBOARD_ADDR)", "classic"),
    ],
)
def test_the_first_signal_decides_the_dialect(text, dialect):
    assert analyse("b4", text).model.dialect == dialect


def test_a_chosen_dialect_wins():
    check_fix("b4", "var u16 a 1\n", "let", "let u16 a = 1\n", dialect="1.5")


@pytest.mark.parametrize(
    "line",
    ["  let p a = <<1,-2>,<3,4>> // c", 'x = "a"b"  ', "if a<b & #[alu.ov]#", "def f(u16 a,", "é ( ] {"],
)
def test_the_tree_loses_nothing(line):
    assert "".join(token.prefix + token.text for token in parse(tokenize(line)).tree.tokens()) == line


@pytest.mark.parametrize(
    ("line", "phrase", "mended"),
    [
        ("a = 1 // one", "line of its own", "// one\na = 1"),
        ("a = 1;", "does not end in `;`", "a = 1"),
        ("a = -a", "Only a number", "a = 0 - a"),
        ("a = 'A'", "no character literals", "a = 65"),
        ("sys.print_string('hi')", "double quotes", 'sys.print_string("hi")'),
        ("sys.print_string(“hi”)", "curly quote", 'sys.print_string("hi")'),
        ("a\u00a0= 1", "no-break space", "a = 1"),
        ("a == 1", "compares", "a = 1"),
        ("u16 b = 1", "starts with `let`", "let u16 b = 1"),
        ("u16 b", "starts with `let`", "let u16 b"),
        ("items[0] += 2", "plain variable", "items[0] = items[0] + 2"),
        ("if a > 1:\n  a++", "does not end in `:`", "if a > 1\n  a++"),
        ("if a = 1\n  a++", "To compare", "if a == 1\n  a++"),
        ("if a>1 && a<3\n  a++", "no `&&`", "if a>1 & a<3\n  a++"),
        ("if a > 1\n  a++\nelif a > 0\n  a--", "no `elif`", "if a > 1\n  a++\nelse if a > 0\n  a--"),
        ("a = (a + 1) * 2", "no parentheses", None),
        ("a = 1.5", "not a number", None),
        ("a = a +", "ends too early", None),
        ('sys.print_string("hi)', "not closed", None),
        ("sys.print_u16(a", "`,` or `)`", None),
        ("let b = 1\nb++", "type is missing", None),
        ("a = items[0].x", "Only a variable has members", None),
        ("items.pop()", "no statement", None),
        ("sys.vram.clear", "no statement", None),
        ("else\n  a++", "no `if`", None),
        ("whlie true\n  a++", "not a keyword", None),
        ("def f(u16 x, y)\n  return x + y\nf(1, 2, 3)", "def name(", None),
        ("for let u16 i = 0; i < 2\n  a += i", "for setup;", None),
        ("if a >\n  a++\nelse\n  a--", "value is missing", None),
        ("struct p\n  u16 x = 1\nlet p v\na = v.x", "", None),
        ("###\n1", "never closed", "###\n1\n###"),
    ],
)
def test_one_broken_line_gives_one_error(line, phrase, mended):
    head = "let u16 a\nlet array items = [1]\n"
    found = [d for d in analyse("b4", f"{head}{line}\n").diagnostics if d.code != "unused-variable"]
    assert [diagnostic.code for diagnostic in found] == ["syntax-error"]
    assert phrase in found[0].message
    if mended is not None:
        check_fix("b4", f"{head}{line}\n", "", f"{head}{mended}\n")


@pytest.mark.parametrize(
    ("classic", "modern"),
    [
        ("var u16 b 2", "let u16 b = 2"),
        ("global array b (u16,2)[1]", "global array b = (u16,2)[1]"),
        ("a = a >>", "a = a >> 1"),
        ("a = {$a}", "a = #$a#"),
        ("###\ntop:\ntop\n###", "###\ntop:\n#top\n###"),
    ],
)
def test_each_dialect_offers_its_own_form(classic, modern):
    check_fix("b4", f"let u16 a\n{classic}\n", "Change", f"let u16 a\n{modern}\n")
    check_fix("b4", f"var u16 a\n{modern}\n", "Change", f"var u16 a\n{classic}\n")
    assert analyse("b4", f"var u16 a\n{classic}\n").compile_errors == []


def test_the_other_dialects_statements():
    check_diagnostics(
        "b4",
        """
        let u16 a
        #write 1 &a#
        ^^^^^^^^^^^^ wrong-dialect: Write `{write 1 &a}`
        if a sys.odd
        // ^^^^^^^^^ wrong-dialect
          a = a..a
        //     ^^ wrong-dialect
        free a
        ^^^^^^ wrong-dialect: classic dialect, but this file is 1.5
        """,
    )


def test_words_that_only_the_other_dialect_reserves_are_names():
    check_diagnostics("b4", "var u16 let\nlet = 1\nvar u16 pass let\npass++\n")
    check_diagnostics("b4", "let u16 var\ndef free(u16 n)\n  pass\nfree(var)\nvar = 2\n")


def test_too_many_operators():
    check_diagnostics("b4", "var u16 a\na = a + a + a\n//  ^^^^^^^^^ expression-too-complex: has 2\n")
    check_diagnostics("b4", "let u16 a\na = a + a+a + a\n//  ^^^^^^^^^^^ expression-too-complex: 2 do\n")


def test_a_misindented_block_is_one_mistake():
    text = "let u16 a\nif a > 1\n    a++\n    a++\na--\n  a--\n  a--\n"
    assert [(d.span.line, d.code) for d in analyse("b4", text).diagnostics] == [
        (2, "bad-indent"),
        (5, "bad-indent"),
    ]
    check_fix("b4", text, "Indent by 2", text.replace("    a", "  a"))


def test_tabs_are_one_mistake_with_one_fix():
    text = "def f(bool b)\n\tif b\n\t\t// fine\n\t\treturn\nf(true)\n"
    (found,) = analyse("b4", text).diagnostics
    assert (found.code, found.span.line) == ("bad-indent", 1)
    assert "with a tab" in found.message
    assert check_fix("b4", text, "spaces", "def f(bool b)\n  if b\n\t\t// fine\n    return\nf(true)\n").safe


def test_a_header_needs_a_block_and_a_comment_is_one():
    check_diagnostics("b4", "def f()\n  // later\nif true\n// outside\nf()\n^^^ bad-indent: `if` on line 3\n")
    (found,) = analyse("b4", "def f() -> u16\ndef g()\n  pass\n").diagnostics
    assert (found.code, found.span.line) == ("bad-indent", 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("while true\n", True),
        ("def f()", True),
        ("def f()\n  if true\n", True),
        ("###\n1\n", True),
        ("###\n1\n###\n", False),
        ("def f()\n  pass\n", False),
        ("if true\nsys.vram.clear()\n", False),
        ("", False),
    ],
)
def test_is_unfinished(text, expected):
    assert analyse("b4", text).model.is_unfinished() == expected


def test_separate_slips_of_indentation_are_each_reported():
    assert [found.span.line for found in analyse("b4", "let u16 a\n a++\na++\n a++\n").diagnostics] == [1, 3]
