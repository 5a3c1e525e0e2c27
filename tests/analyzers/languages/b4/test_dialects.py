import pytest

from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from support.fixtures import analyse, check_diagnostics
from support.running import run


def names(dialect):
    return {name for table in LIBRARIES[dialect] for name in table}


def test_every_name_of_the_later_library_is_a_signal():
    later = names("1.5") - names("classic")
    assert {"SYS_VRAM_ADDR", "SYS_KBD_SHIFT", "sys.random", "sys.vram.line_end"} <= later
    for name in later:
        for text in (f"f({name})", f"{{write ${name} alu.1}}"):
            assert analyse("b4", text).model.dialect == "1.5", text


_NO_SIGNAL = """
    def mix(u16 a, u16 b)
      sys.print_u16(a ^ b)
    //                ^ warning ambiguous-dialect: exclusive or
      sys.print_u16(a*b*a*b)
    //              ^^^^^^^ ambiguous-dialect: `((a*b)*a)*b`
      sys.print_u16(a*b + a*b)
      sys.vram.draw_square(a, b, 3)
      ^^^^^^^^^^^^^^^^^^^^ ambiguous-dialect
      sys.vram.draw_circle(a, b, 3)
      ^^^^^^^^^^^^^^^^^^^^ hint ambiguous-dialect
      {copy timer.low &a}
    //      ^^^^^^^^^ ambiguous-dialect
    """


def test_with_no_signal_each_difference_is_named():
    check_diagnostics("b4", _NO_SIGNAL)


def test_a_run_names_the_difference_once():
    outcome = run("b4", "repeat 2\n  sys.print_u16(6 ^ 3)\n")
    assert (outcome.stdout, outcome.warnings) == ("216\n216\n", [(2, "ambiguous-dialect")])


@pytest.mark.parametrize(
    ("more", "dialect"),
    [("", "classic"), ("", "1.5"), ("var u16 a", None), ("sys.vram.or_word(1, 2)", None), ("pass", None)],
)
def test_no_warning_once_the_dialect_is_known(more, dialect):
    check_diagnostics("b4", f"sys.print_u16(6 ^ 3)\n{more}", dialect=dialect)


def test_a_signed_shift_keeps_its_sign_short_of_the_width():
    text = """
        let s16 a = -8
        let s32 b = -8
        sys.print_s16(a >> 15)
        sys.print_s16(a >> 16)
        sys.print_s32(b >> 31)
        sys.print_s32(b >> 32)
        sys.print_u16(a >> 1)
        """
    assert run("b4", text).stdout.split() == ["-1", "0", "-1", "0", "32764"]


def test_a_unary_operator_counts_among_the_classic_three():
    text = """
        var u16 a 3
        var bool t true
        if !t | a > 2
          sys.print_u16(2)
        if a > 5 | a sys.odd
          sys.print_u16(a)
        """
    assert run("b4", text).stdout.split() == ["2", "3"]
