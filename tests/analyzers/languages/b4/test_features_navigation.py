import pytest

from pentaglot_analyzers.features.navigation import definitions
from support.fixtures import analyse, check_references, check_rename, check_rename_refused, highlighted


def test_references_tell_roles_apart():
    text = "let u16 $0n = 1\nn++\nsys.print_u16(n)\n{write $n alu.1}"
    check_references("b4", text, [(1, "definition"), (2, "write"), (3, "read"), (4, "read")])


def test_a_function_is_defined_by_its_def_rather_than_its_sig():
    check_references("b4", "sig f()\n$0f()\ndef f()\n  pass", [(1, "read"), (2, "call"), (3, "definition")])


def test_references_to_the_library():
    check_references("b4", "sys.vram.cl$0ear()\nsys.vram.clear()", [(1, "call"), (2, "call")])


def test_rename_under_shadowing_and_in_assembly():
    text = """
        global u16 {0} = 1
        def f(u16 n)
          {{write $n alu.1}}
        {{copy &{1} alu.1}}
        let u32 wide = #0,${1}#
    """
    check_rename("b4", text.format("$0n", "n"), "count", text.format("count", "count"))


def test_rename_keeps_a_freed_variable_apart():
    check_rename("b4", "var u16 $0i\nfree i\nvar u16 i\ni++", "j", "var u16 j\nfree j\nvar u16 i\ni++")


def test_rename_a_member_and_a_struct():
    text = "struct {0}\n  u16 {1}\nlet {3} p = <1>\np.{2} = 2\nglobal array a = ({3},2)[]"
    check_rename("b4", text.format("s", "x", "$0x", "s"), "y", text.format("s", "y", "y", "s"))
    check_rename("b4", text.format("$0s", "x", "x", "s"), "t", text.format("t", "x", "x", "t"))


def test_rename_a_label_in_code_and_data():
    text = "let u16 p = #~{1}+1#\n### {0}:\n~{1}\n#{1}\n###"
    check_rename("b4", text.format("$0a", "a"), "ship.left", text.format("ship.left", "ship.left"))


def test_rename_a_function_changes_its_entry_label():
    check_rename(
        "b4", "def $0f()\n  pass\nlet u16 p = #~func_f#", "g", "def g()\n  pass\nlet u16 p = #~func_g#"
    )


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("while", "reserved"),
        ("u32", "reserved"),
        ("pass", "reserved"),
        ("a.b", "only letters"),
        ("9", "only letters"),
        ("total", "already in use"),
    ],
)
def test_rename_refusals(name, reason):
    check_rename_refused("b4", "global u16 total = 0\ndef f(u16 $0n)\n  total += n", name, reason)


def test_the_languages_own_names_cannot_be_renamed():
    check_rename_refused("b4", "sys.vram.$0clear()", "wipe", "belongs to the language")
    check_rename_refused("b4", "def f() -> u16\n  $0__return = 1\n  return", "r", "belongs to the language")


PROGRAM = """
    struct point
      u16 x
    const u16 N = 2
    def f(point p) -> u16
      if p.x > N
        __return = 1
      return 0
    ### one:
    1

    two:
    2
    ###
"""


def test_symbols_know_their_owners():
    found = [
        (s.kind.name, s.name, s.detail, s.owner and s.owner.name) for s in definitions(analyse("b4", PROGRAM))
    ]
    assert found == [
        ("STRUCT", "point", "", None),
        ("MEMBER", "x", "u16", "point"),
        ("CONSTANT", "N", "u16", None),
        ("FUNCTION", "f", "(point p) -> u16", None),
        ("PARAMETER", "p", "point", "f"),
        ("LABEL", "one", "", None),
        ("LABEL", "two", "", None),
    ]


def test_regions():
    regions = analyse("b4", PROGRAM).regions
    found = {(r.span.line + 1, r.span.end_line + 1, r.symbol and r.symbol.name) for r in regions}
    assert found == {
        (1, 2, "point"),
        (4, 7, "f"),
        (5, 6, None),
        (8, 13, None),
        (8, 9, "one"),
        (11, 12, "two"),
    }


def test_highlights():
    text = "// hi\nlet array a = (bool,2)[true]\na.append(!false)\n{copy $a[0] alu.+}\n### t:\n7\n~t\n###"
    assert [f"{text}={kind}" for text, kind in highlighted("b4", text)] == [
        "// hi=comment",
        *("let=keyword", "array=type", "a=variable", "bool=type", "2=number", "true=keyword"),
        *("a=variable", "append=builtin", "!=operator", "false=keyword"),
        *("copy=keyword", "$=operator", "a=variable", "0=number", "alu.+=builtin"),
        *("###=directive", "t=label", "7=number", "t=label", "###=directive"),
    ]
