import pytest

from pentaglot_analyzers.languages.b4.ide.reference import reference_tables
from support.fixtures import analyse, at_cursor, check_hints, check_hover


def test_a_variables_type_and_storage():
    check_hover("b4", "def f(u32 a)\n  let s16 $0b", "let s16 b", "Local variable of f, word 4 of its frame")
    check_hover("b4", "def f(u32 a)\n  $0a = 1", "u32 a", "Parameter of f, words 2 to 3")
    check_hover(
        "b4", "// Per level.\nglobal array $0a (u32,4)[]", "global array a (u32, 4)[...]", "Per level."
    )
    check_hover("b4", "const s16 LOW = 0 - 5\nlet s16 x = $0LOW", "const s16 LOW = -5", "Constant")


def test_a_functions_signature_and_comment():
    text = "// Twice\n// as much.\ndef twice(u16 n = 1) -> u16\n  return n + n\nlet u16 x = twi$0ce()"
    check_hover("b4", text, "def twice(u16 n = 1) -> u16", "Twice as much.")
    check_hover("b4", "def f()\n  // Its first line tells.\n$0f()", "def f()", "Its first line tells.")


def test_structs_and_members():
    text = "struct pair\n  u16 a\n  u32 b\nlet {}pair p = <1,2>\np.{}b = 3"
    check_hover("b4", text.format("$0", ""), "struct pair\n  u16 a\n  u32 b", "3 words")
    check_hover("b4", text.format("", "$0"), "u32 b", "Member of pair, words 1 to 2")


def test_the_library_by_dialect():
    header = "def sys.vram.draw_square(u16 x, u16 y, u16 length, bool data = true)"
    check_hover("b4", "sys.vram.dr$0aw_square(1, 1, 1)", header, "length + 1 pixels", dialect="classic")
    check_hover("b4", "sys.vram.dr$0aw_square(1, 1, 1)", header, "length pixels", dialect="1.5")
    check_hover("b4", "include sys.con$0sts", "sys.consts", "constants")


def test_keywords_operators_and_literals():
    check_hover("b4", "if true\n  pass\nelse $0if false\n  pass", "else if CONDITION")
    check_hover("b4", "var u16 a 2 $0^ 3", "a ^ b", "power")
    check_hover("b4", "let u16 a = 2 $0^ 3", "a ^ b", "Exclusive or")
    check_hover("b4", "let u16 p\nlet u16 a = $0*p", "*p", "memory")
    check_hover("b4", "let s16 a = -$02", "-2 = 0xFFFE = 0b1111111111111110")
    check_hover("b4", 'let str s = "a$0b"', 'str "ab"', "3 words")
    check_hover("b4", "let array a = [1]\nlet u16 n = a.l$0en()", "a.len()")


def test_an_operator_shows_the_grouping():
    check_hover("b4", "let u16 a = 1+2$0*3 - 4-5", "((1+2)*3) - (4-5)", "Multiplies")
    check_hover("b4", "var u16 a 1 $0+ 2 * 3 - 4", "(1 + 2) * (3 - 4)")


@pytest.mark.parametrize(
    ("line", "code", "phrase"),
    [
        ("#write &$0v vram.0#", "&v = stack.2\nvar u32 v", "The address of v."),
        ("#write $$0v[1] vram.0#", "$v[1] = [stack.3]\nvar u32 v", "The value of word 1 of v."),
        ("#copy &$0g alu.1#", "&g = ram.0\nglobal u16 g", "The line means: alu.1 = g"),
        ("#write [al$0u.+] &g#", "alu.+ = 10", "g = alu.1 + alu.2"),
        ("#write 1 vr$0am.9#", "vram.9 = 6153", "Pixels 16 to 31 of row 1"),
        ("#wr$0ite $v[1] &g#", "write [stack.3] ram.0", "g = word 1 of v"),
    ],
)
def test_the_substitutions_of_assembly(line, code, phrase):
    check_hover("b4", f"var u32 v\nglobal u16 g\n{line}", code, phrase)


def test_assembly_in_the_later_dialect():
    check_hover("b4", "let u16 v\n{write $$0v alu.1}", "$v = [sp+2]\nlet u16 v")
    check_hover("b4", "const u16 K = 7\n{write $$0K alu.1}", "$K = 7\nconst u16 K = 7")
    check_hover("b4", "let u16 p = #~$0t+1#\n### t:\n1\n2\n###", "~t+1 = ram.1", "defined on line 2")


def test_a_word_of_data_shows_its_pixels():
    check_hover("b4", "###\n0x8$0001\n###", "32769 = 0x8001 = 0b1000000000000001\n█··············█")


def test_nothing_to_say():
    for text in ("// a $0comment", "unkn$0own = 1", "$0"):
        analysis, cursor = at_cursor("b4", text)
        assert analysis.hover(cursor) is None


def test_hints_name_the_parameters_that_arguments_do_not():
    text = "let u16 x\nlet u16 ball_y\nsys.print_u16({}sys.u16_xor({}1, {}2), x, ball_y)"
    check_hints("b4", text.format("", "", ""), text.format("«num:»", "«a:»", "«b:»"))


def test_listing():
    text = "let u16 p = 1+2*3\n{top:}\n{copy $p &p}\n{goto ~top [alu.>]}\n### t:\n" + "0\n" * 9 + "~t\n###\n"
    assert analyse("b4", text).listing().splitlines() == [
        "let u16 p = (1+2)*3",
        "{top:}",
        "{p = memory[p]}",
        "{goto ~top unless alu.1 > alu.2}",
        *("### t:", "0", "0", "0", "0", "... 5 more words", "~t", "###"),
    ]


def test_descriptions_are_plain_text():
    assert not [cell for _, _, rows in reference_tables() for row in rows for cell in row if "`" in cell]
