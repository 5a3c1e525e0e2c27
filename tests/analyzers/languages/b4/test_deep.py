import random

import pytest

from support.fixtures import analyse, check_diagnostics, check_fix
from support.running import finish, start


def deep(text):
    analysis = analyse("b4", text)
    assert analysis.compile_errors == []
    added = [found for found in analysis.deep_diagnostics if found not in analysis.diagnostics]
    return [found for found in added if found.code != "not-portable"]


DOWN = "def down(u16 n) -> u16\n"
MISTAKES = [
    ("let u16 i = 0\nwhile i < 5\n  sys.print_u16(i)\n", 2, "endless-loop", "`i` is the same"),
    ("var u16 x\nwhile x < 9\n  sys.vram.set_pixel(x, 0)\n", 2, "endless-loop", "`x` is the same"),
    ("for let u32 k = 9; k >= 0; k--\n  sys.print_u32(k)\n", 1, "endless-loop", "always true of a `u32`"),
    ("let u16 n = 0\nwhile true\n  n++\n", 2, "endless-loop", "no way out"),
    ("let array a = [1,2]\nwhile a.len() > 0\n  sys.print_u16(a[0])\n", 2, "endless-loop", "`a.len()`"),
    (
        "struct p\n  u16 x\n  u16 y\nlet p at = <0,0>\nwhile at.x < 4\n  at.y = at.y + 1\n",
        5,
        "endless-loop",
        "`at.x`",
    ),
    (
        "let array a = [1,2,3]\nfor let u16 i = 0; i <= a.len(); i++\n  a[i] = 0\n",
        3,
        "index-out-of-range",
        "`i` is 3 here, but `a` has room for 3 items",
    ),
    (
        "global array a = [1,2]\ndef at(u16 i) -> u16\n  return a[i - 1]\nsys.print_u16(at(1) + at(0))\n",
        3,
        "index-out-of-range",
        "The index is 65535",
    ),
    ("let array a = (u16,2)[]\nrepeat 3\n  a.append(1)\n", 3, "array-full", "3rd turn"),
    ("let array a = [1]\nsys.print_u16(a.pop() + a.pop())\n", 2, "array-empty", "`a` is empty"),
    ("var array a (u16,4)[1]\nvar u16 i 2\na.insert(i, 5)\n", 3, "insert-index", "but `a.len()` is 1"),
    ("for let u16 i = 0; i < 3; i++\n  sys.print_u16(6 / i)\n", 2, "division-by-zero", "`i` is 0"),
    (DOWN + "  return down(n - 1)\nsys.print_u16(down(3))\n", 2, "endless-recursion", "no way through"),
    (DOWN + "  if n < 0\n    return 0\n  return down(n - 1)\ndown(3)\n", 4, "endless-recursion", "nearer"),
    (
        DOWN + "  if n == 0\n    return 0\n  return down(n + 1)\ndown(3)\n",
        4,
        "endless-recursion",
        "no nearer",
    ),
    (
        DOWN + "  if n == 0\n    return 0\n  return down(n)\nsys.print_u16(down(3))\n",
        4,
        "endless-recursion",
        "the same arguments",
    ),
]


@pytest.mark.parametrize(("text", "line", "code", "words"), MISTAKES)
def test_a_mistake_is_found_with_its_values(text, line, code, words):
    (found,) = deep(text)
    assert (found.span.line + 1, found.code) == (line, code)
    assert words in found.message


CORRECT = {
    "a global set through its neighbour": (
        "global u16 a = 0\nglobal u16 b = 0\nlet u16 p = #&a#\np++\n*p = 5\nsys.print_u16(10 / b)\n"
    ),
    "counting up": "def f(u16 n)\n  if n != 9\n    f(n + 1)\nf(0)\n",
    "up and round": "def f(u16 n)\n  if n != 0\n    f(n + 1)\nf(65530)\n",
    "sleeping": "let bool on = true\nwhile on\n  for let u16 t = 0; t < 900; t++\n    pass\n",
    "halt": "let u16 n = 1\nsys.print_u16(n)\nwhile true\n  pass\n",
    "halt in assembly": "{end:}\n{goto ~end}\n",
    "display": "let u16 n = 0\nwhile true\n  sys.print_u16(n)\n  n++\n",
    "game": "def draw()\n  sys.vram.clear()\nlet bool on = true\nwhile on\n  draw()\n",
    "polling": "let u16 lives = 3\nwhile lives > 0\n  sys.print_u16(sys.kbd.get_charcode())\n",
    "wrapping": "let u16 n = 1\nwhile n != 0\n  n++\n",
    "past zero": "let array a = [1,2]\nfor let u16 i = 1; i < 2; i--\n  a[i] = 0\n",
    "break": "for let u16 i = 3; i >= 0; i--\n  if i == 0\n    break\n",
    "pointer": "let u16 n = 0\nlet u16 p = #&n#\nwhile n < 3\n  *p = n + 1\n",
    "frame": "def f()\n  let u16 n = 0\n  while n == 0\n    {write 1 sp+2}\nf()\n",
    "both sides": "let array a = [true]\nlet u16 i = 1\nlet bool b = i < 1\nif b & a[i]\n  pass\n",
    "division": "let u16 b = 2\nwhile true\n  b = b % sys.random()\n  if b == 0\n    break\n",
    "namesakes": "def f()\n  let u16 i = 0\n  i++\nfor let u16 i = 0; i < 3; i++\n  f()\n",
    "recursion": "def f(u16 n)\n  if n > 0\n    f(n - 1)\n    sys.print_u16(6 / n)\nf(1)\n",
    "counted by a global": "global u16 n = 3\ndef f()\n  if n > 0\n    n--\n    f()\nf()\n",
    "order": "global u16 n = 1\ndef f() -> u16\n  n = 0\n  return 0\nn = n + f()\nn = 6 / n\n",
}


@pytest.mark.parametrize("name", CORRECT)
def test_a_correct_program_is_left_alone(name):
    assert deep(CORRECT[name]) == []


def test_a_main_that_nothing_calls():
    text = 'def greet()\n  sys.print_string("hi")\ndef main()\n  greet()\n'
    check_diagnostics("b4", text.replace("main()\n", "main()\n    ^^^^ main-never-called: does nothing\n"))
    check_fix("b4", text, "Call", text + "main()\n")
    check_diagnostics("b4", text + "main()\n")


def test_a_variable_that_1_5_leaves_unset_is_reported_once():
    analysis = analyse("b4", "def add()\n  let u16 t\n  t += 2\n  sys.print_u16(t)\nadd()\n")
    (found,) = analysis.deep_diagnostics
    assert "`t`" in found.message
    assert "read before it is set" in found.message


def _program(chance):
    pick = chance.choice

    def number():
        return pick(["i", "j", "g", "a.len()", "0", "1", "2", "3"])

    def value():
        simple = [number(), f"{number()} {pick('+-*/%&')} {pick('ijg')}"]
        return pick([*simple, *simple, "a.pop()", f"f({number()})"])

    def block(depth):
        for _ in range(chance.randint(1, 3)):
            if depth < 2 and chance.random() < 0.4:
                yield f"{pick(['if', 'while'])} {pick('ijg')} {pick(['<', '>', '!=', '>='])} {number()}"
                yield from ("  " + line for line in block(depth + 1))
            else:
                name = pick("ijg")
                forms = ["{0} = {1}", "{0}++", "{0}--", "a.append({1})", "a.insert({0}, {1})"]
                yield pick(forms).format(name, value())

    head = [
        "global array a = (u16,3)[1]",
        "global u16 g = 2",
        "def f(u16 i) -> u16",
        f"  if i > {pick('g1')}",
    ]
    head += [
        f"    return f(i {pick('-/*+')} {pick('12')})",
        f"  g = {pick(['g', 'i', 'g + 1'])}",
        "  return i",
    ]
    return "\n".join([*head, "let u16 i = 0", "let u16 j = 3", *block(0), ""])


def test_what_is_certain_really_happens():
    """No run finishes that is said to fail or to hang, and each kind of failure is seen to happen."""
    chance, confirmed = random.Random(4), set()
    endless = {"limit": "endless-loop", "stack-overflow": "endless-recursion"}
    for _ in range(120):
        analysis = analyse("b4", text := _program(chance))
        said = {found.code for found in analysis.deep_diagnostics} & {
            "array-full",
            "array-empty",
            "insert-index",
            "endless-loop",
            "endless-recursion",
        }
        ending = finish(*start(analysis), max_steps=60_000).ending if said else None
        assert ending != "finished", text
        confirmed |= said & {endless.get(ending, ending)}
    assert len(confirmed) == 5
