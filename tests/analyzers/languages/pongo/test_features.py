import pytest

from pentaglot_analyzers.languages.pongo.ide.reference import reference_tables
from pentaglot_analyzers.languages.pongo.spec.vocabulary import KEYWORDS
from support.fixtures import (
    analyse,
    at_cursor,
    check_completion,
    check_format,
    check_hover,
    check_references,
    check_rename,
    check_rename_refused,
    check_signature,
    completion_labels,
    highlighted,
)


def test_hover_on_a_variable():
    check_hover("pongo", "short n=\n  1+2;\nprintln n$0;", "short n = 1 + 2;", "A short", "on line 1.")
    check_hover(
        "pongo", "short b;\nsmash b;\nbuff b = 4; print $0b;", "buff b = 4;", "or a buff", "lines 1 and 3"
    )
    check_hover("pongo", "println $0x;", "x", "nothing declares")


def test_hover_on_a_label():
    check_hover("pongo", "short L;\nlbl L;\ngoto $0L;", "lbl L;", "declared on line 2")
    check_hover("pongo", "print $0L;\nlbl L;\nexit;", "lbl L;", "value is 1", "statement 2, on line 3")


def test_hover_on_a_number():
    check_hover("pongo", "print 0x$0ffff;", "-1 = 0xffff", "boolean: true", "1111 1111 1111 1111")
    check_hover("pongo", "print -$05;", "-5 = 0xfffb", "neither")
    check_hover("pongo", "print 1 - $00;", "0 = 0x0000", "boolean: false")
    check_hover("pongo", "print (0$010);", "8 = 0x0008", "octal")
    check_hover("pongo", "print 4$00000;", "-25536 = 0x9c40", "does not fit")


@pytest.mark.parametrize(
    ("text", "form", "words"),
    [
        ("sm$0ash n;", "smash name;", "Destroys"),
        ("true then$0goto L;", "condition thengoto LABEL;", "Only in the classic"),
        ("print $0+n;", "+a", "absolute"),
        ("print rand $0+ n;", "a + b", "Adds"),
        ("print n <$0= 1;", "a <= b", "at most"),
        ("n $0= 1;", "name = value;", "Gives"),
        ("b $0@ 0 = 1;", "name @ index = value;", "Stores"),
        ("print b $0@ 0;", "a @ b", "Element"),
    ],
)
def test_hover_on_keywords_and_operators(text, form, words):
    check_hover("pongo", text, form, words)


def test_no_hover_in_comments_and_strings():
    for text in ("exit; # ex$0it", 'print "ex$0it";'):
        analysis, cursor = at_cursor("pongo", text)
        assert analysis.hover(cursor) is None


def test_listing():
    assert (
        analyse("pongo", "lbl L; print # why\n -1+2;; goto L").listing()
        == "lbl L;\n  print -1 + 2;\n  goto L;\n"
    )
    listing = analyse("pongo", "lbl L; if(input)goto L; goto E; lbl E = 9;").listing()
    assert listing.splitlines() == [
        "0  lbl L;",
        "1    if (input) goto L;  # to 1",
        "2    goto E;  # to the end",
        "3  lbl E = 9;",
    ]


def test_references():
    text = "short $0n;\nn = 1;\nprint n;\nsmash n;\nlbl n;\ngoto n;"
    check_references("pongo", text, [(1, "definition"), (2, "write"), (3, "read"), (4, "write")])
    check_references("pongo", "lbl $0L;\nprint L;\ngoto L;", [(1, "definition"), (2, "read"), (3, "jump")])


def test_rename():
    check_rename("pongo", "short n; lbl $0n; n thengoto n;", "top", "short n; lbl top; n thengoto top;")
    check_rename("pongo", "lbl $0N = 2; print N; # N", "SIZE", "lbl SIZE = 2; print SIZE; # N")
    check_rename("pongo", "short $0n = ; print n +;", "m", "short m = ; print m +;")


def test_rename_refusals():
    check_rename_refused("pongo", "short $0a;", "print", "keyword")
    check_rename_refused("pongo", "short $0a;", "buff", "keyword of the b1 dialect")
    check_rename_refused("pongo", "short $0a;", "2a", "letters")
    check_rename_refused("pongo", "short $0a; smash a; short b;", "b", "already in use")
    check_rename_refused("pongo", "lbl a; lbl $0b; goto b;", "a", "already in use")
    check_rename_refused("pongo", "lbl L = 1; short $0a;", "L", "already in use")


def test_completion_knows_the_place():
    classic = "short n; lbl L; n thengoto L;\n"
    assert completion_labels("pongo", classic + "goto $0") == ["L"]
    assert completion_labels("pongo", classic + "smash $0") == ["n"]
    assert completion_labels("pongo", classic + "n =\n$0;") == ["n", "true", "false", "rand", "input"]
    assert completion_labels("pongo", classic + "n > 1 th$0") == ["thengoto"]
    assert completion_labels("pongo", "goto END; lbl $0") == ["END"]
    assert completion_labels("pongo", "total = 1; short $0") == ["total"]
    assert completion_labels("pongo", "lbl N = 2; if 1 < $0")[0] == "N"
    for nothing in ("# a $0", 'print "a $0";', "print 0x$0"):
        assert completion_labels("pongo", classic + nothing) == []


def test_completion_offers_the_dialects_own_statements():
    def offered(text):
        return {"short", "if"}.intersection(completion_labels("pongo", text))

    assert offered("$0") == offered("print (1);\n$0") == {"short", "if"}
    assert offered("true thengoto L;\n$0") == offered("true thengoto L\n$0") == {"short"}
    check_completion("pongo", "exit; pri$0", "println", "exit; println")


def test_signature():
    check_signature("pongo", "short $0", "short name = value;", "name")
    check_signature("pongo", "buff b =\n $0", "buff name = size;", "size")
    check_signature("pongo", "if 1 < 2 goto $0", "if condition goto LABEL;", "LABEL")
    check_signature("pongo", "b @ $0", "name @ index = value;", "index")
    check_signature("pongo", "n = b @ $0", "name = value;", "value")


def test_highlights():
    assert highlighted("pongo", 'lbl N = 1; # one\nshort n = # two\n-N; print "#"; goto L;') == [
        *[("lbl", "keyword"), ("N", "constant"), ("=", "operator"), ("1", "number"), ("# one", "comment")],
        *[("short", "keyword"), ("n", "variable"), ("=", "operator"), ("# two", "comment")],
        *[("-", "operator"), ("N", "constant"), ("print", "keyword"), ('"#"', "string")],
        *[("goto", "keyword"), ("L", "label")],
    ]
    tokens = analyse("pongo", "short n =\n1 +\n2;").semantic_tokens(range(1, 2))
    assert [token.span.text for token in tokens] == ["1", "+"]


def test_a_label_reaches_to_the_next():
    regions = analyse("pongo", "lbl A;\nprint 1;\nlbl N = 1;\nlbl B;\nexit;").regions
    spans = {
        region.symbol.name: (region.span.line, region.span.end_line) for region in regions if region.symbol
    }
    assert spans == {"A": (0, 2), "B": (3, 4)}


def test_format():
    check_format(
        "pongo",
        """
          lbl N=2 ;
        short  a=- -1;short b=+( a*-N )-sizeof a;#  tight   
          # the loop
           lbl L;
        # a step
        a =a
        # more
        +1 ;print"a  b";
        \tif!(a<b)goto L;""",  # noqa: W291
        """
        lbl N = 2;
        short a = - -1; short b = +(a * -N) - sizeof a;  #  tight
        # the loop
        lbl L;
          # a step
          a = a
              # more
              + 1; print "a  b";
          if !(a < b) goto L;
        """,
    )


def test_the_reference_has_every_keyword():
    forms = " ".join(row[0] for _, _, rows in reference_tables() for row in rows).replace(";", "")
    assert set(forms.split()) >= KEYWORDS.keys()


def test_descriptions_are_plain_text():
    assert not [cell for _, _, rows in reference_tables() for row in rows for cell in row if "`" in cell]


def test_hover_on_a_variable_that_clashes_with_a_label():
    check_hover("pongo", "buff $0b = 2;\nlbl b;\n", "buff b = 2;", "a label has the same name")
