"""`not-portable` in the classic dialect. Each verdict was observed on the reference at commit bfed028."""

import pytest

from pentaglot_analyzers.languages.b4.checks.portability.lints import not_portable
from pentaglot_analyzers.text.source import apply_edits
from support.fixtures import analyse
from support.running import run

SETUP = """\
struct pair
  u16 x
  u16 y
def next(u16 n) -> u16
  return n + 1
def sum(u16 n, u16 m) -> u16
  return n + m
var u16 a 12
var u16 b 5
var u16 i 1
var u16 v 100
var s16 s 7
var u32 w 70001
var u16 at 30000
var array row [31, 42, 53, 64]
var pair p <8, 9>
"""
SHOW = "\nsys.print_u16(v, 0, 9)\n"
REJECTED, WRONG = "rejected", "wrong"

# What the reference does, the program, the text that is marked, and whether there is a fix.
FAULTS = [
    (REJECTED, "s = s * -1", "s * -1", True),
    (REJECTED, "v = row[i + 1] + 2", "row[i + 1] + 2", True),
    (REJECTED, "v = row[0] + row[1]", "row[0] + row[1]", True),
    (REJECTED, "v = row.len() - row.max_len()", "row.len() - row.max_len()", True),
    (REJECTED, "if row[0] == 31\n  v = 1", "row[0] == 31", True),
    (REJECTED, "while row[0] == 1\n  v = 1", "row[0] == 1", False),
    (REJECTED, "v = next(sum(a, b))", "sum(a, b)", True),
    (REJECTED, 'sys.print_string("one, two")', '"one, two"', True),
    (REJECTED, 'sys.print_string("-- top --")', '"-- top --"', True),
    (REJECTED, "v = next (a)", "next (a)", True),
    (REJECTED, "v = next(a) + 1", "next(a)", True),
    (REJECTED, "v += a * b", "a * b", True),
    (REJECTED, "*at = a * b\nv = *at", "a * b", True),
    (REJECTED, "*at = w", "w", False),
    (REJECTED, "w = w & 255\nv = w:1", "w & 255", False),
    (REJECTED, "v+=1", "v+=1", True),
    (REJECTED, "var  u16 c 1", "var  u16 c", True),
    (REJECTED, "{write 5 &v}", "{write 5 &v}", True),
    (REJECTED, "w = {0,$a}", "{0,$a}", False),
    (REJECTED, "w = {1, 2}", "{1, 2}", True),
    (REJECTED, "var u16 variety 1\nv = variety", "variety", True),
    (REJECTED, "var u16 elsewhere\nif a > b\n  v = 1\nelsewhere = 2", "else", False),
    (REJECTED, "const u16 N 2 + 2\nv = N", "2 + 2", True),
    (REJECTED, "var array c (u16,4)[]\nc.append(3)\nv = c.len()", "(u16,4)[]", True),
    (REJECTED, "var array c [-4, 1]\nsys.print_s16(c[0])", "[-4, 1]", True),
    (REJECTED, 'var array c ["a", "b!"]\nsys.print_string(c[1])', '["a", "b!"]', True),
    (REJECTED, "var array c [true]", "[true]", True),
    (REJECTED, "const u16 N 4\nvar array c (u16,N)[1]", "(u16,N)[1]", True),
    (REJECTED, "const u16 N 4\nvar array c [N]\nv = c[0]", "[N]", True),
    (REJECTED, "repeat 2\n  if a > b\n    v++", "2", False),
    (REJECTED, "global pair g <1, 2>\ng.x = 3", "g.x", False),
    (REJECTED, "global u16 g 1\nfree g\nglobal u16 g 2", "g", False),
    (REJECTED, 'def say(str t = "a, b")\n  return', '"a, b"', False),
    (REJECTED, "def place()\n  return\nv = a / b", "place", False),
    (REJECTED, "def next_1()\n  return", "next_1", False),
    (REJECTED, "def next.up()\n  return\nnext.up()", "next.up", False),
    (REJECTED, "###\nTABLE:\n5\n###\nv = {TABLE}", "TABLE", False),
    (REJECTED, "var array c (u16,2100)[1]", "c", False),
    (REJECTED, "repeat 4000\n  v++", "v++", False),
    (WRONG, "v = a + b + a + b", "a + b + a + b", True),
    (WRONG, "v += a - b", "a - b", True),
    (WRONG, "v += row[i]", "row[i]", True),
    (WRONG, "if a > b & b < a\n  v = 1\nif b > a & b < a\n  v = 2", "b < a", True),
    (WRONG, "v = row[i + 1]", "i + 1", True),
    (WRONG, "row[i + 1] = 7\nv = row[2]", "i + 1", True),
    (WRONG, "v = sum(a, b * 2)", "b * 2", True),
    (WRONG, "v = sum(next(a), next(b))", "next(b)", True),
    (WRONG, "p.x = a - b\nv = p.x", "a - b", True),
    (WRONG, "p = <a + 1, b>\nv = p.x", "a + 1", True),
    (WRONG, "p = <p.y, p.x>\nv = p.y", "p.x", False),
    (WRONG, "if row[0] sys.odd\n  v = 1", "row[0]", True),
    (WRONG, "w = 0..a\nv = w:1", "0..a", True),
    (WRONG, "w = 9999999 / 3\nv = w:0", "9999999 / 3", False),
    (WRONG, "const u16 N 3\nrepeat N\n  v++", "N", True),
    (WRONG, "const u16 n 3\nconst u16 N 4\nv = N", "N", False),
    (WRONG, "def Next(u16 n) -> u16\n  return n\nv = Next(a)", "Next", False),
    (WRONG, "for var s16 k 0; k < 3; k++\n  v++", "k < 3", True),
    (WRONG, "while s <= 9\n  s++\n  v++", "s <= 9", True),
    (WRONG, "var s16 far 30000\nvar s16 low -30000\nif far > low\n  v = 1", "far > low", False),
    (WRONG, "var bool differ a != b\nif differ == true\n  v = 1", "differ == true", True),
    (WRONG, "repeat 7\n  s--\nif s < 0\n  v = 1", "s < 0", True),
    (WRONG, "def sign(s16 n = 0) -> u16\n  if n < 0\n    return 1\n  return 2\nv = sign()", "n < 0", True),
    (WRONG, "#copy io.inp1 &s#\nwhile s < 3\n  s++\n  v++", "s < 3", True),
    (WRONG, "w += 9\nsys.print_u32(w)", "w", False),
    (WRONG, "var array c (u16,9)[1, 2, 3]\nc.insert(0, c[2])\nv = c[0]", "c[2]", True),
    (WRONG, "row[i * 2] = sum(a, b)\nv = row[2]", "i * 2", True),
    (WRONG, "sys.print_s16(0)", "0", False),
    (WRONG, "sys.print_u32(100)", "100", False),
    (WRONG, "sys.vram.draw_line(3, 3, 4, 3)", "sys.vram.draw_line(3, 3, 4, 3)", False),
]
# The reference runs these as we do.
PORTABLE = [
    "s = -2 * -3",
    "v = row[i] + a",
    "v = row[i * 2]",
    "v = a + 1 * b - 2",
    "v *= a + b",
    "v = next(a) & 7",
    "v = sum(next(a), b + 1)",
    "v = sum(a, next(a))",
    "v = sum(a, row[i])",
    "v = row.len() - 1",
    "if row[0] != 31\n  v = 1",
    "if s < 0\n  v = 1",
    "s = 0\nif s < 0\n  s = 0 - s\nv = s:0",
    "row[i * 2] = next(a)\nv = row[2]",
    "for var s16 k 0; 3 > k; k++\n  v++",
    "var bool same a == b\nif same == false\n  v = 1",
    "def five() -> u16\n  return 5\nv = a + five()",
    "v = a / b\ndef place()\n  return",
    'var str t "one, two -- three"\nsys.print_string(t)',
    "p.x = row.len()\nv = p.x",
    "p = <row[0], next(a)>\nv = p.y",
    "w = a..b\nv = w:1",
    "repeat 1\n  if a > b\n    v++",
    "var u16 variety 1",
    "s = 0\ns += 5\nsys.print_s16(s)",
    "global array c (u16,2100)[1]",
    "repeat 1000\n  v++",
]


def warnings(text, dialect="classic"):
    analysis = analyse("b4", text, dialect=dialect)
    assert analysis.compile_errors == []
    return list(not_portable(analysis.model))


@pytest.mark.parametrize(("_verdict", "code", "marked", "has_fix"), FAULTS, ids=[case[1] for case in FAULTS])
def test_a_fault_is_marked_and_its_fix_keeps_the_output(_verdict, code, marked, has_fix):
    text = mended = SETUP + code + SHOW
    found = warnings(text)
    assert (found[0].span.text, bool(found[0].fixes)) == (marked, has_fix)
    if has_fix:
        for _ in found:
            first = warnings(mended)[0]
            assert not first.fixes[0].safe
            mended = apply_edits(first.span.source, first.fixes[0].edits).text
        assert warnings(mended) == []
        assert run("b4", mended).stdout == run("b4", text).stdout


@pytest.mark.parametrize("code", PORTABLE)
def test_what_the_reference_compiles_rightly_is_left_alone(code):
    assert warnings(SETUP + code + SHOW) == []


@pytest.mark.parametrize("endless", ["while true\n  s = s + 2", "def deep()\n  deep()\ndeep()"])
def test_the_search_for_values_ends_where_the_program_does_not(endless):
    assert warnings(f"var s16 s 3\n{endless}\nsys.print_s16(s)\n") == []


def test_a_global_is_not_moved_past_a_call_that_may_change_it():
    (found,) = warnings("global u16 g 1\ndef bump(u16 n) -> u16\n  g += n\n  return n\ng += bump(2)\n")
    assert not found.fixes


def test_a_file_that_may_be_1_5_is_not_held_to_classic_limits():
    text = "{write 1 io.out1}\n"
    assert len(warnings(text)) == 1
    assert warnings(text, dialect=None) == []
