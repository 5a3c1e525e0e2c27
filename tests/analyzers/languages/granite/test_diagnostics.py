import pytest

from support.fixtures import analyse, check_diagnostics, check_fix


def check(text, **options):
    return check_diagnostics("granite", text, **options)


def test_misspelt_label():
    check("""
        :@again
        :<agian
          ^^^^^ error undefined-label: Did you mean `again`?
    """)
    check_fix("granite", ":@again\n:<agian", "Change to", ":@again\n:<again")
    check_fix("granite", ":<end", "Create", ":<end\n:@end\n")


def test_second_label_points_at_the_first():
    (found,) = check("""
        :@top
        :@top
          ^^^ error duplicate-label
    """)
    assert found.notes[0].span.line == 0


def test_one_broken_line_gives_one_error_and_the_rest_is_understood():
    check("""
        :>12:30,time
        ^^^^ syntax-error: even inside a value
        :!time
        :0 note: this
               ^^^^^^ syntax-error: even inside a comment
        :<nowhere
          ^^^^^^^ undefined-label
    """)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("hello", "starts with `:`"),
        (":q", "not an operation"),
        (":", "no operation"),
        (":a1,2", "takes 3 arguments, but has 2"),
        (":~now", "takes no arguments"),
        (":a1,,x", "The right is missing"),
        ("\u00a0", "no-break space"),
    ],
)
def test_syntax_errors(line, words):
    check(f"{line}\n{'^' * len(line)} error syntax-error: {words}")


def test_read_before_any_write_is_reported_once():
    check("""
        :>1,total
        :!totl:!totl
          ^^^^ error undefined-name: Did you mean `total`?
    """)


def test_read_after_drop_points_at_the_drop():
    (found,) = check("""
        :>1,x
        :$x
        :!x
          ^ error undefined-name
    """)
    assert found.notes[0].span.text == ":$x"


def test_set_on_only_some_paths():
    check("""
        :?n:=skip,n,0
        :>1,x
        :@skip:!x
                ^ warning maybe-undefined
    """)


def test_callers_of_one_subroutine_do_not_mix():
    check("""
        :#:<greet
        :>1,x
        :#:<greet
        :!x:!word:!never
                   ^^^^^ undefined-name
        :~
        :@greet:>hi,word:|
    """)


def test_a_subroutine_may_change_a_type():
    check(":>text,x:#:<mend:^x:~:@mend:>1,x:|")


def test_arithmetic_on_text():
    check("""
        :>ten,x:%x,y
        :ay,1,z
          ^ error invalid-type
        :?y:^y
    """)


def test_padded_number():
    check("""
        :> 10,x
          ^^^ warning padded-number
    """)
    check_fix("granite", ":> 10,x:!x", "Change", ":>10,x:!x")


def test_number_beyond_64_bits():
    check("""
        :>9223372036854775807,x
        :>9223372036854775808,x
          ^^^^^^^^^^^^^^^^^^^ warning overflow
    """)


def test_running_into_a_subroutine():
    check("""
        :@sub
        :|
        ^^ error return-without-push
    """)


def test_division_by_zero():
    check("""
        :>0,zero:>0,n:^n
        :d1,n,q
        :d1,zero,q
            ^^^^ error division-by-zero
        :d1,0,q
            ^ error division-by-zero
    """)


@pytest.mark.parametrize(
    "text",
    [
        ":&count,has:=skip,has,1:>0,count:@skip:^count:!count",
        ":>0,d:=end,d,0:d4,d,q:!q:@end",
        ":>abc,v:&v,t:=text,t,0:^v:@text:!v",
    ],
)
def test_a_line_behind_its_own_guard_is_no_mistake(text):
    check(text)


def test_hints():
    check(
        """
        :@start
          ^^^^^ unused-label
        :>1,x:>2,y:!y
            ^ unused-variable
        :~
        :!y
        ^^^ unreachable-code
        """,
        hints=True,
    )


def test_only_the_first_of_many_misspellings_get_a_suggestion():
    for mistake in (":@place{0}\n:<plaec{0}\n", ":>1,value{0}\n:!vaule{0}\n"):
        found = analyse("granite", "".join(map(mistake.format, range(100)))).diagnostics
        suggested = ["Did you mean" in each.message for each in found if each.code.startswith("undefined")]
        assert suggested == [True] * 20 + [False] * 80
