import pytest

from pentaglot_analyzers.api.registry import all_rules
from support.fixtures import analyse, check_diagnostics, check_fix


def check(text, **options):
    return check_diagnostics("knl", text, **options)


def codes(text):
    return [found.code for found in analyse("knl", text).diagnostics if found.severity.label != "hint"]


@pytest.mark.parametrize(
    "rule",
    [rule for rule in all_rules().values() if rule.languages == ("knl",) and rule.wrong],
    ids=lambda rule: rule.code,
)
def test_each_rules_mistake_gives_one_message(rule):
    found = analyse("knl", rule.wrong).diagnostics
    assert [diagnostic.code for diagnostic in found if diagnostic.code != "unused-variable"] == [rule.code]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("1.5 print;", "syntax-error", "whole numbers"),
        ("08 print;", "syntax-error", "octal"),
        ("0x print;", "syntax-error", "digits are missing"),
        ("9223372036854775808 print;", "overflow", "does not fit"),
        ("0x10000000000000000 print;", "overflow", "does not fit"),
        ('print "a\\q";', "syntax-error", "not an escape"),
        ('if 1 then print "open; end', "syntax-error", "no closing"),
        ("'a' print;", "syntax-error", "double quotes"),
        ("print \u201chi\u201d;", "syntax-error", "curly quote"),
        ("var\u00a0x; print x;", "syntax-error", "no-break space"),
        ("var;", "syntax-error", "needs a name"),
        ("var end;", "reserved-name", "is a keyword"),
        ("goto end;", "reserved-name", "is a keyword"),
        ("array a;", "syntax-error", "`char`, `string` or `var`"),
        ('goto "a";', "syntax-error", "a name or a number"),
        ("array var a[2; print a;", "syntax-error", "not closed"),
        ("1 ] print;", "syntax-error", "closes nothing"),
        ('{1 "a"}', "syntax-error", "list holds"),
        ("{}", "syntax-error", "list holds"),
        ("if 1 then /* open\nend", "syntax-error", "never closed"),
        ("#cosnt A 1\nprint A;", "syntax-error", "Did you mean `#const`"),
        ("#const A -5\nprint A;", "syntax-error", "no sign"),
        ("#const A 5\nvar A;", "syntax-error", "is a constant"),
        ("#const A #safe", "syntax-error", "means nothing"),
        ("#allocate 5000", "overflow", "limit"),
        ("#include", "syntax-error", "Write this directive"),
        ("if 1 then end else print 1;", "syntax-error", "`else` needs"),
        ("if 1 then end else then", "missing-end", "`else` has no"),
        ("then end else then end", "else-without-if", "straight after"),
        ("while 1 then end", "reserved-name", "reserved"),
        ("then " * 101 + "end " * 101, "syntax-error", "nested"),
    ],
)
def test_what_keeps_a_program_from_starting(text, code, words):
    analysis = analyse("knl", text)
    assert codes(text) == [code]
    assert words in analysis.compile_errors[0].message


def test_the_rest_of_a_broken_file_is_understood():
    check("""
        var total 1.5;
        //        ^^^ syntax-error
        print total; print totl;
        //                 ^^^^ undefined-name: Did you mean `total`
        """)


def test_missing_read():
    check("""
        var n; array var a[4]; var m;
        2 n * m $; 5 n + n $;
        //^ missing-read
        //           ^ missing-read
        if n then a[n] m $; end
           ^ missing-read
        //          ^ missing-read
        label here; here m $;
        //          ^^^^ missing-read
        """)


def test_pointer_arithmetic_is_not_a_missing_read():
    check("var a; var b; var p; a p $; a 1 + p $; if b p @ < a b = | then 7 p @ $; end")


def test_stores():
    check("""
        var n; var m; char c; array var a[2]; label top;
        m 50 $; 5 n @ $;
        ^^^^ swapped-store
        //        ^^^ swapped-store
        1 top $; 300 c $; 7 a[1] $; 1 2 $;
        //^^^ error assign-to-const
        //       ^^^ overflow: keeps 44
        //                  ^^^^ store-to-subscript
        //                            ^ error index-out-of-range
        """)


def test_a_text_or_label_of_the_wrong_kind():
    check("""
        char c; string s; var n; label top;
        "a" c $; 2 "b" * n $; 2 top @ * n $;
        ^^^ invalid-type
        //         ^^^ invalid-type
        //                      ^^^^^ invalid-type
        sleep s; free top;
        //    ^ invalid-type
        //            ^^^ invalid-type
        """)


def test_division_by_a_constant_zero():
    check("""
        #const NONE 0
        NONE 8 /; 2 2 - 8 %; 8 0 /;
        ^^^^ error division-by-zero
        //        ^^^^^ error division-by-zero
        """)


def test_underflow():
    check("""
        1 2 then +; end
        //       ^ error stack-underflow: this frame has none
        """)
    check("""
        if 1; 5; end
        print;
        ^^^^^ warning stack-underflow
        """)


def test_looking_at_a_variables_cell_does_not_pop_it():
    check("var x; print; : x $;")
    check("""
        var x; if then end
        //     ^^ pops-variable
        """)


def test_leaks():
    check("""
        var i;
        label outer; label inner;
          var t; i @ 1 + i $;
          if 9 i @ <; goto inner; end
        //            ^^^^^^^^^^ stack-leak
          if 9 i @ <; goto outer; end
        """)
    check("""
        var i; then label top; end
        i @; if 9 i @ < then goto top; end
        //                   ^^^^^^^^ stack-leak
        """)


@pytest.mark.parametrize(
    "text",
    [
        "var i; then label top; end i @ 1 + i $; if 9 i @ < then 5; goto top; end",
        "var i; label top; then var t; i @ : t $; print; end if i @; goto top; end",
        # Digits are pushed by one loop and popped by another.
        "var n; var d; 0; label up; n @ 1 +; 10 n @ / n $; if n @; goto up; end "
        "label down; d $; print d; if d @; goto down; end",
        # One subroutine is called at two depths.
        "var back; a @ back $; goto f; label a; then var x; 5; b @ back $; goto f; label b; x $; end "
        "goto out; label f; goto back; label out;",
        # A jump leaves a frame open, and an `end` elsewhere closes it.
        "if 1 then goto out; end goto done; label out; end label done;",
        # Where a calculated jump goes cannot be known.
        "var to; 9 to $; goto to; + + +",
        "1 2 3 && 4 5 -6 + print;",
    ],
)
def test_correct_programs_are_left_in_peace(text):
    assert codes(text) == []


def test_scopes():
    (ended, *_) = check("""
        then var x; end print x;
        //                    ^ error undefined-name: its block has ended
        print y; var y;
        //    ^ error undefined-name: has not run
        if y @; var z; end print z;
        //                       ^ maybe-undefined
        """)
    assert [note.span.text for note in ended.notes] == ["x", "end"]


def test_names_declared_twice():
    (shadowing, *_) = check("""
        var x; label l;
        then var x; end
        //       ^ shadowing
        var x; var l;
        //  ^ redeclared
        //         ^ redeclared
        label m; label m;
        //             ^ duplicate-label
        """)
    assert shadowing.notes[0].span.start == (0, 4)
    check("then var t; end then var t; end")


def test_jumps():
    check("""
        label again; goto agian;
        //                ^^^^^ undefined-label: Did you mean `again`
        """)
    check("""
        goto 0; print 1;
        //   ^ undefined-label
        """)
    check("""
        goto inside; then label inside; end
        //                              ^^^ error unmatched-end: skips
        """)


def test_hints():
    check(
        """
        var idle; label spare;
        //  ^^^^ unused-variable
        //              ^^^^^ unused-label
        goto out; print 1; label out;
        //        ^^^^^^^ unreachable-code
        char h; char i; string s; 105 i $; h s $; print s;
        """,
        hints=True,
    )


def test_constants_are_checked_where_they_are_defined():
    check("""
        #const MODE 017
        //          ^^^ octal-literal
        MODE MODE + print; print 017;
        """)


@pytest.mark.parametrize(
    ("text", "title", "expected"),
    [
        ("var n; 5 n + n $;", "Add `@`", "var n; 5 n @ + n $;"),
        ("var n; n 2 3 + $;", "Swap", "var n; 2 3 + n $;"),
        ("var n; 5 n @ $;", "Remove `@`", "var n; 5 n $;"),
        ("var n; n @ 1 - n $;", "n - 1", "var n; 1 n @ - n $;"),
        ("array var a[4]; 7 a[1 2 +] $;", "item", "array var a[4]; 7 a @ 1 2 + + $;"),
        ("var n; print n @ 1 +;", "Move", "var n; n @ 1 +; print;"),
        ("var n; 1 print\nn @ n $;", "Add `;`", "var n; 1 print;\nn @ n $;"),
        ("1 2 <= print;", "Change", "1 2 > ! print;"),
        ("1 2 != print;", "Change", "1 2 = ! print;"),
        ("-5 print;", "Change", "5 0 - print;"),
        ("var a; if a @ 1 a @ < & then end", "!!", "var a; if a @ !! 1 a @ < & then end"),
        ("label l; if 1 then goto l; end", "`;`", "label l; if 1; goto l; end"),
        ("goto out;\n", "Create", "goto out;\nlabel out;\n"),
        ("// Title\n1 n $;", "Declare", "// Title\nvar n;\n1 n $;"),
    ],
)
def test_fixes(text, title, expected):
    check_fix("knl", text, title, expected)


@pytest.mark.parametrize(
    ("declaration", "marked"), [("vr n;", "vr"), ("int n;", "int"), ("array va n;", "va"), ("", "n")]
)
def test_a_mistyped_or_missing_declaration_gets_one_message(declaration, marked):
    found = analyse("knl", f"{declaration}\n1 n $;\nn @ print;\nprint n;\n").diagnostics
    assert [each.span.text for each in found] == [marked]


def test_colour_codes_copied_from_a_terminal():
    text = "\x1b[1;32mvar\x1b[0m a;\x1b[0m\nprint a;\n"
    assert [found.code for found in analyse("knl", text).diagnostics] == ["syntax-error"]
    assert check_fix("knl", text, "colour codes", "var a;\nprint a;\n").safe


def test_a_misspelt_keyword_in_a_loop_is_not_also_a_leak():
    text = "var n;\nlabel top;\nprnt 1;\nif n @; goto top; end\n"
    assert [found.code for found in analyse("knl", text).diagnostics] == ["undefined-name"]
