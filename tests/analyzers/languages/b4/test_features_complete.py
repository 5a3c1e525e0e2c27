import pytest

from support.fixtures import at_cursor, check_completion, check_signature, completion_labels

HEAD = """\
struct point
  u16 x
  u16 y
const u16 MAX = 3
global array path = (point,MAX)[]
def area(point p, u16 scale = 1) -> u16
  return p.x * scale
def game.reset()
  {inner:}
let point here = <1,2>
{again:}
### sprite:
1
###
"""
TYPES = ["u16", "s16", "u32", "s32", "bool", "str"]


def offered(line):
    return completion_labels("b4", HEAD + line)


def test_a_statement_starts_with_what_can_be_stored_to_or_called():
    labels = set(offered("$0"))
    assert {"here", "path", "area", "game.reset", "let", "while", "sys.print_u16"} <= labels
    assert not {"MAX", "var", "free", "scale", "true", "point"} & labels


@pytest.mark.parametrize("line", ["let u16 a = $0", "if 1 < $0", "area(here, $0)", "for let u16 i; $0"])
def test_a_value(line):
    labels = set(offered(line))
    assert {"here", "MAX", "area", "true", "sys.random", "SYS_VRAM_ADDR"} <= labels
    assert not {"game.reset", "while", "sys.print_u16", "sys.ov"} & labels


def test_a_function_sees_its_own_locals_first_and_not_the_main_programs():
    labels = offered("def f(u16 n)\n  let u16 m\n  m = $0")
    assert labels[:2] == ["m", "n"]
    assert "here" not in labels


def test_after_a_dot():
    assert offered("here.$0") == ["x", "y"]
    assert offered("path.$0") == ["append", "insert"]
    assert sorted(offered("here.x = path.$0")) == ["len", "max_len", "pop"]
    assert offered("game.$0") == ["game.reset"]
    assert offered("let u16 k = sys.kbd.$0") == ["sys.kbd.get_charcode", "sys.kbd.scancode_to_charcode"]


def test_what_is_inserted():
    check_completion("b4", HEAD + "if path.l$0", "len", HEAD + "if path.len()")
    check_completion("b4", "sys.vram.cl$0", "sys.vram.clear", "sys.vram.clear")
    check_completion("b4", "sig f(u16 a) -> bool\ndef $0", "f", "sig f(u16 a) -> bool\ndef f(u16 a) -> bool")
    check_completion("b4", HEAD + "{goto a$0}", "again", HEAD + "{goto ~again}")
    check_completion("b4", "#top:#\n#goto $0#", "top", "#top:#\n#goto top#")


def test_the_library_comes_with_its_documentation():
    analysis, cursor = at_cursor("b4", "sys.vram.cl$0")
    [clear] = [each for each in analysis.completions(cursor) if each.label == "sys.vram.clear"]
    assert (clear.detail, clear.documentation) == ("()", "Erases the whole screen.")


@pytest.mark.parametrize(
    "line",
    ["def f($0", "def f(u16 a, $0", "sig f() -> $0", "struct s\n  $0", "let array a = ($0", "MAX = *($0"],
)
def test_types(line):
    assert [label for label in offered(line) if label != "s"] == [*TYPES, "point"]


def test_types_after_a_declaring_keyword():
    assert offered("for let $0") == offered("global u$0") == [*TYPES, "array", "point"]


@pytest.mark.parametrize(
    "line", ["let u16 $0", "def f(u16 $0", "struct $0", "// h$0", 'area("he$0', "here.x = 1$0", "if here $0"]
)
def test_nothing_fits(line):
    assert offered(line) == []


def test_assembly():
    assert {"write", "copy", "goto", "stop"} <= set(offered("{$0}"))
    assert offered("{goto $0}") == ["again"]
    assert offered("{write &$0}")[:3] == ["&here", "&path", "&MAX"]
    assert {"$here", "alu.1&2", "vram.0", "sprite"} <= set(offered("{copy [$0"))
    assert {"sprite", "func_area", "sys.vram.glyphs"} <= set(offered("let u16 p = #~$0#"))
    assert offered("###\n~$0")[0] == "sprite"


def test_include_and_free():
    assert {"sys.consts", "sys.vram.glyphs", "sys.random"} <= set(offered("include $0"))
    assert completion_labels("b4", "var u16 a\nconst u16 B 1\nfree $0") == ["a"]


@pytest.mark.parametrize(
    ("line", "label", "active"),
    [
        ("area($0", "area(point p, u16 scale = 1) -> u16", "point p"),
        ("area(<1, $0", "area(point p, u16 scale = 1) -> u16", "point p"),
        ("area#(<1, 2>, #0,$0", "area(point p, u16 scale = 1) -> u16", "u16 scale = 1"),
        ("area(here, sys.u16_xor(1, $0))", "sys.u16_xor(u16 a, u16 b) -> u16", "u16 b"),
        ('sys.print_string("a, b$0', "sys.print_string(str string, u16 x = 0, u16 y = 0)", "str string"),
        ("path.insert(0, $0", "path.insert(u16 index, point item)", "point item"),
        ("{write 1 $0}", "write value address", "address"),
    ],
)
def test_signature(line, label, active):
    check_signature("b4", HEAD + line, label, active)


@pytest.mark.parametrize("line", ["area(here)$0", "def area($0", "unknown($0"])
def test_no_signature(line):
    analysis, cursor = at_cursor("b4", HEAD + line)
    assert analysis.signature(cursor) is None
