import pytest

from support.fixtures import check_format


@pytest.mark.parametrize(
    ("line", "formatted"),
    [
        ("let  u16   b=a+1  ", "let u16 b = a + 1"),
        ("a = a+a *a-1", "a = a+a * a-1"),
        ("a=a+a*a", "a = a+a*a"),
        ("a = a -1", "a = a - 1"),
        ("a+=* ( u16 ) a", "a += *(u16)a"),
        ("* a=! a", "*a = !a"),
        ("for let u16 i ;i<3 ;i ++\n  pass", "for let u16 i; i < 3; i++\n  pass"),
        (
            "def f ( u16 x=1,s16 y = -1 )-># u16\n  return x",
            "def f(u16 x = 1, s16 y = -1) -> #u16\n  return x",
        ),
        ("let array t=( u16,4 ) [ 1,2 ]\nt [ 0 ]=t.len ( )", "let array t = (u16, 4)[1, 2]\nt[0] = t.len()"),
        ("struct p\n  u16   x\n  u16 y\nlet p q=< 1,a >", "struct p\n  u16 x\n  u16 y\nlet p q = <1, a>"),
        ("{ write  $a   alu.1 }", "{write $a alu.1}"),
        ('let str s="a  "b" ,c"', 'let str s = "a  "b" ,c"'),
        ("   //  kept  \n  \n###  t:\n  7 \n###", "   //  kept\n\n###  t:\n  7\n###"),
    ],
)
def test_layout(line, formatted):
    check_format("b4", f"let u16 a\n{line}", f"let u16 a\n{formatted}\n")


@pytest.mark.parametrize(
    ("line", "formatted"),
    [
        ("a=a+1*a-2", "a = a + 1 * a - 2"),
        ("var u32 w a .. a\na = w : 1", "var u32 w a..a\na = w:1"),
        ("a = a>>", "a = a >>"),
        (
            "var array t(u16,2)[1]\nvar array u[1]\nvar u16 b*a",
            "var array t (u16, 2)[1]\nvar array u [1]\nvar u16 b *a",
        ),
    ],
)
def test_classic_layout(line, formatted):
    check_format("b4", f"var u16 a\n{line}", f"var u16 a\n{formatted}\n")


@pytest.mark.parametrize(
    ("line", "formatted"),
    [
        ("a=t[a+1] + 1", "a = t[a+1] + 1"),
        ("a=t[a+1]+1", "a = t[a+1] + 1"),
        ("a=1 +t[t[a-1]]", "a = 1 + t[t[a-1]]"),
        ("a=f(a,1)+a", "a = f(a,1) + a"),
        ("a=f(t[a+1]*2,t[a+1])", "a = f(t[a+1] * 2, t[a + 1])"),
        ("a=!t[a+1]", "a = !t[a+1]"),
        ("a=t[a +1]+f(a, a+1)", "a = t[a + 1] + f(a, a + 1)"),
    ],
)
def test_an_operand_with_no_space_gets_none(line, formatted):
    head = "let u16 a\nlet array t = [1]\ndef f(u16 x, u16 y) -> u16\n  return x\n"
    check_format("b4", head + line, f"{head}{formatted}\n")


@pytest.mark.parametrize(
    ("dialect", "lines"),
    [
        ("1.5", "a=! a&1"),
        ("1.5", "a=! t[a+1]"),
        ("1.5", "a=! *a"),
        ("1.5", "a=a **a"),
        ("1.5", "if true\n  a++\nelse if! true\n  a++"),
        ("classic", "if true\n  a++\nelse\tif ! true\n  a++"),
        ("classic", "a={1}+{2}"),
    ],
)
def test_a_line_that_the_reference_reads_by_its_spaces_is_kept(dialect, lines):
    head = "var u16 a\n" if dialect == "classic" else "let u16 a\nlet array t = [1]\n"
    check_format("b4", f"{head}{lines}  \na=1", f"{head}{lines}\na = 1\n")
