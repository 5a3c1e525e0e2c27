import pytest

from support.fixtures import analyse, check_diagnostics, check_fix


def test_a_name_that_nothing_declares_is_reported_once():
    check_diagnostics(
        "pongo",
        """
        short count = 1;
        println cuont;
        #       ^^^^^ error undefined-name: Did you mean `count`?
        println cuont;
        println True;
        #       ^^^^ error undefined-name: Did you mean `true`?
        """,
        hints=True,
    )


def test_declaring_a_missing_name():
    check_fix("pongo", "n = 1;\nprintln n;", "Declare", "short n = 1;\nprintln n;")
    check_fix("pongo", "# sum\nn = n + 1;", "Declare", "# sum\nshort n;\nn = n + 1;")


def test_use_before_the_declaration():
    (found,) = check_diagnostics(
        "pongo",
        """
        lbl again;
        println n;
        #       ^ error undefined-name: does not exist yet
        short n = input;
        n > 0 thengoto again;
        """,
    )
    assert found.notes[0].span.line == 2


def test_position_in_the_text_does_not_matter():
    check_diagnostics("pongo", "goto B; lbl A; println n; exit; lbl B; short n; goto A;", hints=True)


def test_a_declaration_that_one_path_skips():
    check_diagnostics(
        "pongo",
        """
        input thengoto show;
        short n = 1;
        lbl show;
        println n;
        #       ^ warning maybe-undefined: not declared on some ways
        println n;
        """,
    )


@pytest.mark.parametrize("smash", ["smash n;", "smashall;"])
def test_use_after_smash_points_at_the_smash(smash):
    certain, possible = (
        analyse("pongo", f"short n;\n{jump}\n{smash}\nlbl L;\nn = n + 1;").diagnostics[-1]
        for jump in ("", "input thengoto L;")
    )
    assert (certain.code, certain.severity.label) == ("undefined-name", "error")
    assert (possible.code, possible.severity.label) == ("maybe-undefined", "warning")
    assert [note.span.text for note in (*certain.notes, *possible.notes)] == [smash, smash]


def test_redeclared():
    check_diagnostics(
        "pongo",
        """
        short n; short n = 2;
        #              ^ error redeclared
        """,
    )
    check_diagnostics(
        "pongo",
        """
        short n;
        lbl again;
        short twice = n * 2;
        #     ^^^^^ warning redeclared
        short tidy; smash tidy;
        input thengoto again;
        """,
    )


def test_redeclared_fixes():
    check_fix("pongo", "short n; short n;", "Assign", "short n; n = 0;")
    loop = "lbl L; short n = input; n thengoto L;"
    check_fix("pongo", loop, "once", "short n;\nlbl L; n = input; n thengoto L;")
    check_fix("pongo", loop, "Smash", "lbl L; smash n; short n = input; n thengoto L;")


def test_no_warning_for_a_path_that_a_fixed_flag_rules_out():
    check_diagnostics("pongo", "lbl L; short done = true; done thengoto END; goto L; lbl END;")


@pytest.mark.parametrize(("dialect", "severity"), [("classic", "warning"), ("b1", "error")])
def test_what_only_b1_refuses(dialect, severity):
    text = f"""
        short n; smash n; smash n;
        #                       ^ {severity} smash-undeclared
        smash never;
        #     ^^^^^ {severity} smash-undeclared
        lbl L; lbl L;
        #          ^ {severity} duplicate-label
    """
    check_diagnostics("pongo", text, dialect=dialect)


def test_smashing_what_may_be_missing_matters_only_in_b1():
    check_diagnostics("pongo", "input thengoto L; short n; lbl L; smash n;")
    check_diagnostics(
        "pongo",
        """
        if input goto L; short n; lbl L; smash n;
        #                                      ^ warning maybe-undefined
        """,
    )


def test_undefined_label():
    check_diagnostics(
        "pongo",
        """
        short n = input;
        lbl again;
        n > 0 thengoto agian;
        #              ^^^^^ error undefined-label: Did you mean `again`?
        goto n;
        #    ^ error undefined-label: is a variable
        """,
        hints=True,
    )
    check_fix("pongo", "goto end", "Create", "goto end;\nlbl end;\n")
    check_fix("pongo", "goto end;\n", "Create", "goto end;\nlbl end;\n")


@pytest.mark.parametrize(("dialect", "severity"), [("classic", "hint"), ("b1", "error")])
def test_name_clash(dialect, severity):
    text = f"""
        lbl n; short n; n = n + 1;
        #            ^ {severity} name-clash
    """
    check_diagnostics("pongo", text, dialect=dialect)


def test_classic_conditions():
    check_diagnostics(
        "pongo",
        """
        short n = input; short five = 5; lbl L;
        n % 2 thengoto L;
        ^^^^^ warning invalid-type: Store it in a variable
        n & 1 thengoto L;
        ^^^^^ warning invalid-type
        n & n thengoto L; !n thengoto L; n thengoto L;
        2 < 1 thengoto L;
        ^^^^^ hint constant-condition: never
        five thengoto L;
        ^^^^ error invalid-type: This is 5
        1 thengoto L;
        ^ error invalid-type
        true thengoto END; lbl END;
        ^^^^ hint constant-condition: always
        """,
    )


@pytest.mark.parametrize("jump", ["{} thengoto L;", "if {} goto L;"])
@pytest.mark.parametrize(
    "stores", ["short t = n % 2;", "short t; t = n & 1;", "n = n / 2; short t = 0; t = n % 10;"]
)
def test_a_variable_that_only_holds_a_remainder_is_no_condition(stores, jump):
    around = f"short n = input; {stores} {jump} println n; lbl L;".format
    (found,) = analyse("pongo", around("t")).diagnostics
    assert (found.code, found.severity.label, found.span.text) == ("invalid-type", "warning", "t")
    check_fix("pongo", around("t"), "Compare with 0", around("t != 0"))


@pytest.mark.parametrize(
    "stores",
    [
        "short t = n % 2; t = t == 1;",
        "short t = n % 2; t = 0 - t;",
        "short t = n - 1;",
        "n = -n; short t = n % 2;",
        "short m = 0 - n; short t = m % 2;",
        "short t = n & n;",
        "short t = n & 1; t = input;",
    ],
)
def test_arithmetic_that_may_make_a_boolean_is_a_good_condition(stores):
    assert not analyse("pongo", f"short n = input; {stores} t thengoto L; println n; lbl L;").diagnostics


@pytest.mark.parametrize("condition", ["-b", "0 - b", "b * -1", "b - 1", "n % 2 - 1", "-(n & 1)"])
def test_a_bit_that_is_made_a_boolean_is_a_good_condition(condition):
    text = f"short n = input; short b = n & 1; if {condition} goto L; println b; lbl L;"
    assert not analyse("pongo", text).diagnostics


@pytest.mark.parametrize(
    ("condition", "fixed"),
    [("n % 2", "n % 2 != 0"), ("n - 1", "n - 1 != 0"), ("n & 4", "(n & 4) != 0"), ("1", "1 != 0")],
)
def test_b1_conditions(condition, fixed):
    around = "short n = input; lbl L; println n; if {} goto L;".format
    (found,) = analyse("pongo", around(condition)).diagnostics
    assert (found.code, found.severity.label) == ("invalid-type", "warning")
    check_fix("pongo", around(condition), "Compare with 0", around(fixed))


def test_overflow():
    check_diagnostics(
        "pongo",
        """
        println 40000 + 30000;
        #       ^^^^^ warning overflow: wraps to -25536
        println 200 * 200;
        #       ^^^^^^^^^ warning overflow
        println 0xffff; println -32768;
        """,
    )


def test_division_by_zero():
    check_diagnostics(
        "pongo",
        """
        lbl NONE = 0; short zero; short later; later = input;
        println 1 / later;
        println later % (2 - 2);
        #               ^^^^^^^ error division-by-zero
        println 1 / NONE;
        #           ^^^^ error division-by-zero
        println 1 / zero;
        #           ^^^^ error division-by-zero
        """,
    )


def test_a_guarded_division_is_fine():
    check_diagnostics("pongo", "short d = 0; d == 0 thengoto skip; println 6 / d; lbl skip;")


def test_octal():
    check_diagnostics(
        "pongo",
        """
        println (010 + 07 + 0);
        #        ^^^ warning octal-literal: is 8
        """,
    )
    check_diagnostics("pongo", "println 010;")


def test_index_out_of_range():
    check_diagnostics(
        "pongo",
        """
        lbl SIZE = 4; buff b = SIZE; buff any = input; short s;
        println b @ 3 + any @ 99 + s @ 15 + b @ (sizeof b - 1);
        println b @ SIZE;
        #           ^^^^ error index-out-of-range: has 4 elements
        b @ sizeof b = 1;
        #   ^^^^^^^^ error index-out-of-range
        println any @ -1;
        #             ^^ error index-out-of-range
        s @ 16 = true;
        #   ^^ error index-out-of-range: bits 0 to 15
        println b @ 0 @ 16;
        #               ^^ error index-out-of-range
        buff empty = 0;
        #            ^ error index-out-of-range: at least 1
        """,
    )


def test_the_size_is_that_of_the_declaration_in_force():
    check_diagnostics(
        "pongo",
        """
        buff b = 9; println b @ 5; smash b;
        buff b = 2; println b @ 5;
        #                       ^ error index-out-of-range: has 2 elements
        """,
    )


def test_the_wrong_kind_of_name():
    check_diagnostics(
        "pongo",
        """
        buff b = 2; short s; lbl L;
        b @ 0 = 1; println b; println sizeof b;
        s @ 0 = 1;
        #       ^ error invalid-type: only true
        s = b + 1;
        #   ^ error invalid-type: as a number
        b = 1;
        ^ error invalid-type: as a whole
        L = 1;
        ^ error assign-to-const
        smash L;
        #     ^ error assign-to-const
        """,
    )
    check_fix("pongo", "short s; s @ 0 = 1;", "true", "short s; s @ 0 = true;")


def test_a_name_that_may_be_a_buff():
    check_diagnostics(
        "pongo",
        """
        short x; if input goto L; smash x; buff x = 1; lbl L;
        println x + 1;
        #       ^ warning invalid-type: may be a buff
        """,
    )


def test_index_precedence():
    text = "buff b = 4; short i = input; println b @ i + 1;"
    check_fix("pongo", text, "index", text.replace("i + 1", "(i + 1)"))
    check_diagnostics("pongo", text.replace("b @ i + 1", "(b @ i) + 1 + b @ i + b @ 0"), hints=True)


def test_code_that_does_nothing():
    check_diagnostics(
        "pongo",
        """
        short written; written = 1;
        #     ^^^^^^^ hint unused-variable
        lbl idle;
        #   ^^^^ hint unused-label
        exit;
        println 1; println 2;
        ^^^^^^^^^^^^^^^^^^^^^ hint unreachable-code
        """,
    )
    check_diagnostics("pongo", "println SIZE; exit; lbl SIZE = 3;", hints=True)


def test_endless_loop():
    check_diagnostics(
        "pongo",
        """
        lbl L; println 1; goto L;
        #                 ^^^^^^^ warning endless-loop
        """,
    )
    check_diagnostics("pongo", "lbl L; println input; goto L;")


def test_colour_codes_copied_from_a_terminal():
    text = "\x1b[1;32mshort\x1b[0m a = 1;\x1b[0m\nprintln a;\n"
    assert [found.code for found in analyse("pongo", text).diagnostics] == ["syntax-error"]
    assert check_fix("pongo", text, "colour codes", "short a = 1;\nprintln a;\n").safe


def test_a_subroutine_that_returns_by_a_flag_keeps_its_callers_apart():
    program = """
        short back = 0;
        goto show;
        lbl first;
        short k = 4;
        {marker}
        back = {flag};
        goto show;
        lbl second;
        println k;
        exit;
        lbl show;
        back == 0 thengoto first;
        goto second;
    """
    check_diagnostics("pongo", program.format(marker="", flag=1))
    check_diagnostics("pongo", program.format(marker="#     ^ error redeclared", flag=0))


@pytest.mark.parametrize("callers", [20, 300])
def test_so_does_one_with_many_callers(callers):
    calls = "".join(
        f"back = {n}; goto show; lbl r{n}; short k{n} = 1; println k{n};\n" for n in range(callers)
    )
    returns = "".join(f"back == {n} thengoto r{n};\n" for n in range(callers))
    check_diagnostics("pongo", f"short back;\n{calls}exit;\nlbl show;\n{returns}")
