import pytest

from support.fixtures import analyse, check_fix


@pytest.mark.parametrize(
    ("given", "advised"),
    [
        ("x <= 0 | x >= 127", "x<=0 | x>=127"),
        ("x + 1 > y & y != 0", "x+1>y & y!=0"),
        ("x + y * 2", "x + y*2"),
        ("x - y - 1", "x-y - 1"),
        ("x+y * 2 + 1", "x+y*2 + 1"),
        ("x % 2 == 0", "x%2 == 0"),
        ("x & 1 == 0", "x&1 == 0"),
        ("x & y > 0", None),
        ("x > 0 & y > 0 & x < 9", None),
        ("x + y * 2 + 1", None),
        ("x < -1 | x > 1", None),
        ("x >> 1 == y", None),
    ],
)
def test_several_spaced_operators(given, advised):
    (found,) = analyse("b4", f"let s16 x\nlet s16 y\nif {given}\n  pass").compile_errors
    assert found.code == "expression-too-complex"
    assert (f"`{advised}`" if advised else "variable") in found.message
    assert [(fix.edits[0].text, fix.safe) for fix in found.fixes] == [(advised, False)] * bool(advised)


@pytest.mark.parametrize(
    ("text", "wrong", "right"),
    [
        ("var u16 n\n#write %s io.out2#", "n", "$n"),
        ("var u16 n\n#write 1 %s#", "n", "&n"),
        ("let u16 n\n{write %s io.out2}", "n", "$n"),
        ("let u16 n\n{write 1 %s}", "~n", "&n"),
        ("def f(u32 n)\n  sys.print_u16(#%s#)", "~n", "$n[0]"),
    ],
)
def test_a_variable_in_assembly_needs_its_sign(text, wrong, right):
    (found,) = analyse("b4", text % wrong).diagnostics
    assert f"Write `{right}`" in found.message
    check_fix("b4", text % wrong, "Change", text % right)


def test_a_label_may_share_the_name_of_a_variable():
    assert analyse("b4", "var u16 n\n#n:#\n#write n &n#").compile_errors == []
