"""`not-portable` in 1.5. What each case says of the reference was seen by running it at commit 88b15a3."""

import pytest

from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.text.source import apply_edits
from support.fixtures import analyse
from support.running import finish, start

PRELUDE = """\
struct pair
  u16 x
  u16 y
global pair home = <3, 4>
def twice(u16 v) -> u16
  return v + v
def gap(u16 v, u16 w) -> u16
  v -= w
  return v
let u16 n = 9
let u16 k = 1
let s16 s = -4
let u32 big = 70000
let bool done = false
let pair p = <5, 6>
let array a = (u16,8)[7, 8, 9]
"""
SHOW = (
    "\nsys.print_u16(n)\nsys.print_u16(a[2])\nsys.print_u32(big)\nsys.print_u16(home.x)\nsys.print_u16(p.y)\n"
)

# The code, what is marked, what the reference does, and a piece of the rewrite.
REWRITTEN = [
    ("n+=2", "n+=", "rejects this spacing", "n += 2"),
    ("let u16 m   = 2", "let u16 m   = ", "rejects this spacing", "let u16 m = 2"),
    ("n = twice (k)", "twice (", "rejects this spacing", "twice(k)"),
    ("let array e = (u16,2)[ ]", "[ ]", "rejects this spacing", "(u16,2)[]"),
    ("n = n>>1", "n>>1", "no space before it", "n = n >> 1"),
    ("n = a[k + 1] - 1", "a[k + 1] - 1", "first space", "n = part1 - 1"),
    ("s = s*-2", "s*-2", "cuts this at the sign", "s = s * -2"),
    ("if a[k] == 8\n  n++", "a[k] == 8", "for an assignment", "if part1 == 8"),
    ("if done\n  pass\nelse if a[k] == 8\n  n++", "a[k] == 8", "for an assignment", "else if 8 == a[k]"),
    ("n = a[0] * a[1]", "a[0] * a[1]", "for one index", "n = part1 * part2"),
    ("n = twice(n) - twice(k)", "twice(n) - twice(k)", "for one call", "n = part1 - part2"),
    ("n = 1 + twice(k)", "twice(k)", "loses the arguments", "n = 1 + part1"),
    ('sys.print_string("well, then")', '"well, then"', "every comma", 'let str part1 = "well, then"'),
    ('sys.print_string("C++")', 'sys.print_string("C++")', "`++`", "sys.print_string(part1)"),
    ("n = twice(gap(n, k))", "gap(n, k)", "every comma", "n = twice(part1)"),
    ("if n%2 == 1\n  n++", "n%2", "finds none", "let u16 part1 = n%2"),
    ("if k < n/2+k\n  n++", "n/2", "finds none", "if k < part1"),
    ("n -= k * 3", "k * 3", "finds none", "n -= part1"),
    ("while !done\n  n++\n  done = n > 11", "!done", "finds none", "while true"),
    ("for k = 1; k*k < 20; k++\n  n++", "k*k", "finds none", "for k = 1; true; k++"),
    ("n = gap(n, k * 2)", "k * 2", "overwrites the value of `n`", "gap(n, part1)"),
    ("a[k+1] = n + 5", "n + 5", "overwrites the value of `k+1`", "a[part1] = part2"),
    ("a[k*2] = n * 3", "n * 3", "overwrites the value of `k*2`", "a[part1] = part2"),
    ("big += 1 + big", "1 + big", "overwrites the value of `big`", "big += part1"),
    ("if s+1 < 0\n  n++", "s+1", "compares `s16` values wrongly", "if part1 < 0"),
    ("p = <p.y, p.x>", "p.x", "one by one", "p = part1"),
    ("home.x = n", "home.x", "global struct", "home = part1"),
    ("n = n << 0", "n << 0", "gives 0", "n = n\n"),
    ("const s16 LOW = 2 - 5", "2 - 5", "only a number", "LOW = -3"),
    ("const bool ON = true", "const", "only a number", "global bool ON"),
    ("let array on = [true]", "[true]", "infers", "(bool)[true]"),
    (
        "def add(u16 v) -> u16\n  let u16 sum\n  sum += v\n  return sum\nn = add(1)\nn = add(2)",
        "sum",
        "old memory",
        "let u16 sum = 0",
    ),
    ("n = SYS_VRAM_ADDR", "SYS_VRAM_ADDR", "included", "include sys.consts"),
    ("// ### scores", "###", "data block", "// === scores"),
    ("if done\n  n++\n// not yet\nelse\n  n--", "// not yet", "not indented", "  // not yet"),
]
EXPLAINED = [
    ("repeat 2\n  n = twice(n)", "twice(n)", "after the first round"),
    ("struct dot\n  // across\n  u16 x", "// across", "among a struct's members"),
    ('let array words = ["up", "down"]\nsys.print_string(words[1])', "words", "rubbish"),
    ("let array b = (u16,2 * 2)[]", "2 * 2", "only a number"),
    ("done = n >= 3\nif done == true\n  n++", "done == true", "all 16 bits"),
    ("def f(bool b)\n  if b == true\n    sys.print_u16(1)\nf(!done)", "b == true", "all 16 bits"),
    ("for let u16 e = 0; e < 3; e++\n  n = 2 ** e\n  sys.print_u16(n)", "2 ** e", "power of 0"),
    ("sys.vram.draw_circle_filled(20, 50, 5)", "sys.vram.draw_circle_filled", "swaps x and y"),
    ("def place()\n  pass\nn = n / 2", "place", "library code"),
    ("def twice_1()\n  pass", "twice_1", "entry of `twice`"),
    ("###\ndata:\n1\n###", "data", "of its own"),
    ("repeat 6000\n  k++", "k++", "needs at least"),
]
PORTABLE = [
    "n = a[k+1] - 1",
    "if 8 == a[k]\n  n++",
    "if a[k] != 8\n  n++",
    "n = n*2 + k",
    "n = gap(n * 2, k + 1)",
    "n = gap(n, n % 4)",
    "a[k+1] = n",
    "a[k] = n * 5",
    "if !done & n>k\n  n++",
    "if n+1 < k\n  n++",
    "s = 126\nif s+2 > 127\n  n++",
    "a[k*2] = twice(n)",
    "n = a.len() - 1",
    "p = <p.x, p.x>",
    'let str text = "a, b -- c"',
    'const array words = ["up", "down"]',
    "let u16 sum\nsum = n\nn += sum",
    "if done == false\n  n++\ndone = !done",
    "n = n / 2\ndef place()\n  pass",
    "sys.vram.set_pixel(1, 1)\nn = SYS_VRAM_ADDR",
    "if done\n  n++\n  // not yet\nelse\n  // now\n  n--\n// over",
    "repeat 600\n  k++",
]


def analysed(code):
    analysis = analyse("b4", PRELUDE + code + SHOW)
    assert analysis.compile_errors == []
    return analysis


def warnings(analysis, **options):
    return [found for found in report(analysis, **options) if found.code == "not-portable"]


@pytest.mark.parametrize(("code", "marked", "behaviour", "rewrite"), REWRITTEN)
def test_the_rewrite_is_portable_and_does_the_same(code, marked, behaviour, rewrite):
    analysis = analysed(code)
    [found] = warnings(analysis)
    assert found.span.text == marked and behaviour in found.message
    [fix] = found.fixes
    fixed = analysis.revised(apply_edits(analysis.source, fix.edits))
    assert rewrite in fixed.source.text and not fix.safe
    assert warnings(fixed) == []
    assert finish(*start(fixed))[:2] == finish(*start(analysis))[:2]


@pytest.mark.parametrize(("code", "marked", "behaviour"), EXPLAINED)
def test_a_flaw_with_no_rewrite_is_explained(code, marked, behaviour):
    [found] = warnings(analysed(code))
    assert (found.span.text, found.fixes) == (marked, ()) and behaviour in found.message


@pytest.mark.parametrize("code", PORTABLE)
def test_what_the_reference_compiles_rightly_is_left_alone(code):
    assert warnings(analysed(code)) == []


def test_the_message_leads_to_the_setting():
    analysis = analysed("n+=1")
    assert '`not-portable = "off"` under `[severities]`' in warnings(analysis)[0].message
    assert warnings(analysis, severities={"not-portable": None}) == []


def test_a_rewrite_takes_new_names_and_reads_a_global_before_the_call_that_changes_it():
    bump = "global u16 part1 = 1\ndef bump(u16 by) -> u16\n  part1 += by\n  return by\n"
    analysis = analysed(bump + "n = part1 + bump(5)")
    fixed = analysis.revised(apply_edits(analysis.source, warnings(analysis)[0].fixes[0].edits))
    assert finish(*start(fixed)).stdout.split()[0] == "6"


def test_the_longest_expression_is_rewritten():
    [found] = warnings(analysed("n = n" + "*k+1" * 49))
    assert found.fixes
