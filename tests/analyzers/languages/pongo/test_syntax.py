import pytest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.text.source import Source
from support.fixtures import analyse, check_diagnostics, check_fix


def only(text, **options):
    """The one diagnostic of a program, hints included."""
    (found,) = analyse("pongo", text, **options).diagnostics
    return found


@pytest.mark.parametrize(
    ("text", "marked", "words"),
    [
        ("short x = ;\nprintln x;", "=", "Add a value after `=`"),
        ("short x =\nx = 2;\nprintln x;", "=", "Add a value"),
        ("short x = 1 +\nprintln x;", "+", "Add a value"),
        ("shrot x = 1;\nprintln x;", "shrot", "Did you mean `short`?"),
        ("label L;\ngoto L;", "L", "cannot come here"),
        ("int x = 1;\nprintln x;", "x", "cannot come here"),
        ("lbl L;\ninput thengot L;", "thengot", "Did you mean `thengoto`?"),
        ("goto;", "goto", "Add a name"),
        ('println "open;\nprintln 2;', '"open;', "no closing"),
        ('println "a" 1;', "1", "one statement for each part"),
        ('short s = "a";\nprintln s;', '"a"', "A string stands alone"),
        ("println 12ab;", "12ab", "not a number"),
        ("println 1.5;", "1.5", "not a number"),
        ("println 0x;", "0x", "not a number"),
        ("println 1 ^ 2;", "^", "no meaning"),
        ("short né = 1;", "é", "letters A to Z"),
        ("short n; n += 1;", "=", "n = n + 1"),
        ("println (1 && 2);", "&", "Write `&`"),
        ("// a note\nprintln 1;", "/", "starts with `#`"),
        ("println (1 + 2;", "2", "`)`"),
        ("short n; n + 1 = 2;", "n + 1", "Only a variable"),
        ("short\u00a0n = 1; println n;", "\u00a0", "no-break space"),
        ("println \u201cprint it\u201d;", "\u201c", "curly quote"),
        ('println "a\u201d;', "\u201d", "curly quote"),
        ("println (1);;", ";", "no statement before"),
        ("println (1)", ")", "needs a `;` too"),
        ("println (08);", "08", "octal"),
        ("println " + "(" * 200_000 + "1;", "(", "nested"),
    ],
    ids=lambda value: value[:20],
)
def test_one_mistake_gives_one_message(text, marked, words):
    found = only(text)
    assert (found.code, found.span.text) == ("syntax-error", marked)
    assert words in found.message


@pytest.mark.parametrize(
    ("text", "fixed", "safe"),
    [
        ("short x = 1\nprintln x;", "short x = 1;\nprintln x;", True),
        ("short x # first\nx = 2; println x;", "short x; # first\nx = 2; println x;", True),
        ("short x = 1 println x;", "short x = 1; println x;", False),
        ("println\nrand > 1 thengoto L; lbl L;", "println;\nrand > 1 thengoto L; lbl L;", True),
        ("buff b = 2\nb @ 0 = 1; print b;", "buff b = 2;\nb @ 0 = 1; print b;", True),
        ("println 1\ngoto L; lbl L;", "println 1;\ngoto L; lbl L;", True),
    ],
)
def test_statements_that_run_together_are_both_understood(text, fixed, safe):
    assert only(text).code == "syntax-error"
    assert check_fix("pongo", text, "Add the `;`", fixed).safe == safe
    assert analyse("pongo", fixed).diagnostics == []


def test_a_statement_may_span_lines():
    text = "buff\nb\n=\n2;\nshort i; b @\ni = 3; if\ni\n==\n# why\n\n1\ngoto\nL; lbl\nL; print\nb;"
    check_diagnostics("pongo", text, hints=True)


def test_classics_last_statement_may_lack_its_semicolon():
    analysis = analyse("pongo", "println 1 # done\n")
    assert (analysis.compile_errors, [d.code for d in analysis.diagnostics]) == ([], ["missing-semicolon"])
    check_fix("pongo", "println 1 # done\n", "Add", "println 1; # done\n")


@pytest.mark.parametrize("text", ["short print = 1;", "lbl exit;", "goto true;", "rand = 1;", "clock = 1;"])
def test_reserved_name(text):
    assert only(text).code == "reserved-name"


@pytest.mark.parametrize(
    ("jump", "code", "title", "fixed", "dialect"),
    [
        ("n = 1 thengoto L;", "assignment-in-condition", "==", "n == 1 thengoto L;", "classic"),
        ("if (n = 1) goto L;", "assignment-in-condition", "==", "if (n == 1) goto L;", "b1"),
        ("if n < 1 goto L;", "wrong-dialect", "thengoto", "n < 1 thengoto L;", "classic"),
        ("if (n < 1) goto L;", "wrong-dialect", "thengoto", "n < 1 thengoto L;", "classic"),
        ("n < 1 thengoto L;", "wrong-dialect", "if", "if n < 1 goto L;", "b1"),
        ("n < 1 goto L;", "syntax-error", "classic", "n < 1 thengoto L;", "classic"),
        ("n < 1 goto L;", "syntax-error", "b1", "if n < 1 goto L;", "b1"),
        ("if n < 1 thengoto L;", "syntax-error", "classic", "n < 1 thengoto L;", "classic"),
        ('n = input "? ";', "wrong-dialect", "prompt", 'print "? "; n = input;', "b1"),
    ],
)
def test_a_jump_is_rewritten_for_the_dialect(jump, code, title, fixed, dialect):
    around = "short n = input; lbl L; {}".format
    assert only(around(jump), dialect=dialect).code == code
    check_fix("pongo", around(jump), title, around(fixed), dialect=dialect)


def test_what_classic_lacks():
    found = check_diagnostics(
        "pongo",
        """
        short n = input "? ";
        buff b = 2;
        ^^^^ wrong-dialect
        lbl SIZE = 2;
        #          ^ wrong-dialect: labels with a value
        n @ 1 = true;
        # ^ wrong-dialect
        n = sizeof n;
        #   ^^^^^^ wrong-dialect
        n = +n;
        #   ^ wrong-dialect: absolute
        n = n + 1 + 2;
        #   ^^^^^^^^^ expression-too-complex: one operator
        n = -n + 1;
        #   ^^^^^^ expression-too-complex: one operator
        n = (n);
        #   ^^^ expression-too-complex: brackets
        n = input + 1;
        #   ^^^^^^^^^ expression-too-complex: `input`
        """,
    )
    assert {diagnostic.notes[0].span.line for diagnostic in found} == {0}


def test_b1_refuses_numbers_that_do_not_fit():
    check_diagnostics(
        "pongo",
        """
        println (-32768 | 0xffff);
        println 32768;
        #       ^^^^^ error overflow: wrap to -32768
        println 0x12345;
        #       ^^^^^^^ error overflow
        lbl L = 0xffff;
        #       ^^^^^^ error overflow: from 0 to 32767
        """,
    )


@pytest.mark.parametrize(
    ("text", "unfinished"),
    [
        ("", False),
        ("short x =", True),
        ("short x = # soon\n\n", True),
        ("short x = ;", False),
        ("println 1", False),
        ("println (1)", True),
        ('println "open', False),
    ],
)
def test_is_unfinished(text, unfinished):
    assert analyse("pongo", text).model.is_unfinished() == unfinished


def test_an_edit_reads_only_the_statement_that_it_touches():
    caches = Caches()
    before, after = (
        Analysis(LANGUAGES["pongo"], Source(text), caches=caches).model.units
        for text in ("short a;\nprint\n  a;\nexit;", "short a;\nprint\n  a + 1;\nexit;")
    )
    assert [old is new for old, new in zip(before, after, strict=True)] == [True, False, True, True]
