import pytest

from pentaglot_analyzers.api.types import Kind
from support.fixtures import (
    analyse,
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


@pytest.mark.parametrize(
    ("text", "infix"),
    [
        ("3 7 $0-", "7 - 3"),
        ("var n; 5 n @ + n $0$", "n = n + 5"),
        ("1 2 + 3 $0*", "3 * (2 + 1)"),
        ("1 2 - 3 $0-", "3 - (2 - 1)"),
        ("1 2 3 - $0-", "3 - 2 - 1"),
        ("1 2 < 3 4 = $0&", "(4 == 3) & (2 < 1)"),
        ("var p; 1 p @ @ + p @ $0$", "*p = *p + 1"),
        ("var n; n @ :$0*", "n * n"),
        ("1 2 + :$0*", "push 2 + 1; push top; push pop * pop"),
        ("var a; var b; a @ b @ a $ b $0$", "push a; a = b; b = pop"),
        ("array var a; $0if a[1] !! then end", "if !!a[1] then"),
        ("#const N 4\nN 2 $0%", "2 % N"),
        ("if 1\n2 $0<\nthen end", "if 2 < 1 then"),
    ],
)
def test_hover_shows_postfix_as_infix(text, infix):
    check_hover("knl", text, infix)


def test_hover_names_the_operator_and_its_stack_effect():
    check_hover("knl", "3 7 $0- 2 *", "2 * (7 - 3)", "Subtraction", "b a -> a - b", "Here it gives: 7 - 3")
    check_hover("knl", "$00x41 print", "push 0x41; print top", "65", "character A")


def test_hover_shows_a_names_declaration():
    check_hover("knl", "var n;\n5 $0n @ + n $", "var n", "line 1", "n = n + 5")
    check_hover("knl", "var n; then char n; print $0n; end", "char n")
    check_hover("knl", "var n; then char n; label l; print $0n; goto l; end", "char n")
    check_hover("knl", "var n; then char n; end print $0n;", "var n")
    check_hover("knl", "1; label l; goto $0l;", "label l", "position, 3")
    check_hover("knl", "#const L {1,2}\n$0L", "#const L {1, 2}")


def test_hover_follows_jumps_to_the_declaration():
    check_hover("knl", "var n; then char n; goto out; end label out; print $0n;", "char n")
    text = "var n; if n @ then goto in; end then char n; label in; print $0n; end"
    check_hover("knl", text, "var n\nchar n", "depends")


def test_listing():
    text = "#const N 3\nvar i; // counter\nlabel top; i @ 1 + i $;\nif N i @ < then 2 i @ *; print; end"
    assert analyse("knl", text).listing().split("\n") == [
        "#const N 3",
        "var i  // counter",
        "label top",
        "  i = 1 + i",
        "  if i < N then",
        "    push i * 2",
        "    print top",
        "  end",
        "",
    ]


def test_inlay_hints():
    check_hints(
        "knl",
        "var n;\n5 n $; 3 n @ -;\nif 1\nn @ < then end",
        "var n;\n5 n $; 3 n @ -;«n ← 5; n - 3»\nif 1\nn @ < then end«if n < 1»",
    )


def test_references():
    check_references(
        "knl",
        "var $0x;\n1 x $;\nthen var x; print x; end\nscan x;\nprint x;",
        [(1, "definition"), (2, "write"), (4, "write"), (5, "read")],
    )
    check_references("knl", "#const $0A 1\n#const B A\n{A 2}", [(1, "definition"), (2, "read"), (3, "read")])
    check_references(
        "knl",
        "var b; r @ b $; goto f; label r;\ngoto f;\nlabel $0f; goto b;",
        [(1, "call"), (2, "jump"), (3, "definition")],
    )


def test_rename_is_exact_under_shadowing():
    check_rename(
        "knl", "var x; then var $0x; 1 x $; end print x;", "y", "var x; then var y; 1 y $; end print x;"
    )
    check_rename(
        "knl", "then var $0a; print a; end then var t; end", "t", "then var t; print t; end then var t; end"
    )
    check_rename("knl", "#const N x\nvar $0x; print N;", "y", "#const N y\nvar y; print N;")


def test_rename_refusals():
    check_rename_refused("knl", "var $0a;", "goto", "keyword")
    check_rename_refused("knl", "var $0a;", "2a", "letters")
    check_rename_refused("knl", "var a; then var $0b; print a; end", "a", "already in use")
    check_rename_refused("knl", "#const N 1\nvar $0a; print a;", "N", "already in use")
    check_rename_refused("knl", "var $0a; if a @; var a; end print a;", "b", "depends on the way")
    check_rename_refused("knl", "var a; if a @; var $0b; end print a;", "a", "already in use")


def test_completion_knows_the_context():
    program = "#const N 1\nvar v; var back; label top; top @ back $; then var gone; end\n"
    assert completion_labels("knl", program + "goto $0") == ["top", "back"]
    assert completion_labels("knl", program + "scan $0") == ["v", "back"]
    assert completion_labels("knl", program + "sleep $0") == ["v", "back", "N"]
    assert completion_labels("knl", program + "array $0") == ["var", "char", "string"]
    assert completion_labels("knl", program + "goto out; label $0") == ["out"]
    assert completion_labels("knl", program + "then var near; scan $0 end")[-1] == "near"
    for context in ("var $0", "// $0", 'print "$0"', "/*\n$0\n*/"):
        assert completion_labels("knl", program + context) == []


def test_completion_inserts_operators_and_directives():
    check_completion("knl", "1 2 sub$0", "subtraction", "1 2 -")
    check_completion("knl", "#in$0", "#include", "#include")


def test_signature():
    check_signature("knl", "array var $0", "array TYPE NAME[SIZE]", "NAME")
    check_signature("knl", "array var a[2 $0", "array TYPE NAME[SIZE]", "SIZE")
    check_signature("knl", "if 1 2 $0", "if CONDITION then", "CONDITION")
    check_signature("knl", "#const N $0", "#const NAME VALUE", "VALUE")


def test_semantic_tokens():
    assert [kind for _, kind in highlighted("knl", '#const N "a"\nvar v; label l; N v $ l 1 // c')] == [
        *("directive", "constant", "string", "type", "variable", "keyword", "label"),
        *("constant", "variable", "operator", "label", "number", "comment"),
    ]


def test_regions():
    regions = analyse("knl", "label a;\nif 1 then\nlabel b;\nend\nprint 1;").regions
    assert [(r.span.line, r.span.end_line, r.symbol and r.symbol.kind) for r in regions[:3]] == [
        (1, 3, None),
        (0, 1, Kind.LABEL),
        (2, 2, Kind.LABEL),
    ]


def test_format():
    check_format(
        "knl",
        """
          var  n ;n @+  !! print;   // kept
        // the loop
           label top;
        if n @
        1 & then
        { 1,2 } (3);
        // last
              end
        /* a
             b */ print  "a  b";
        """,
        """
        var n; n @+ !! print;   // kept
        // the loop
        label top;
          if n @
            1 & then
            {1, 2} (3);
            // last
          end
        /* a
             b */ print  "a  b";
        """,
    )


@pytest.mark.parametrize(
    ("text", "is_unfinished"),
    [("then", True), ("if 1;", True), ("/* a", True), ("{1,", True), ("then end", False), ("1 print", False)],
)
def test_the_shell_asks_for_more(text, is_unfinished):
    assert analyse("knl", text + "\n").model.is_unfinished() == is_unfinished
