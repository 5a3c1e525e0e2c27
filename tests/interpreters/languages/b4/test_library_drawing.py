import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import BOTH, VRAM
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.languages.b4.library import native, table
from pentaglot_interpreters.registry import panel_of
from support.fixtures import analyse, clean
from support.running import MemoryHost, finish, start


def lit(text, dialect="1.5"):
    executor, host = start(analyse("b4", text + "\n", dialect=dialect))
    assert finish(executor, host).ending == "finished"
    bits = int.from_bytes(panel_of(executor.program).picture(executor.machine).pixels)
    return {(n % 128, n // 128) for n, bit in enumerate(f"{bits:016384b}") if bit == "1"}


def check_picture(text, picture, dialect="1.5"):
    rows = clean(picture).splitlines()
    assert lit(text, dialect) == {(x, y) for y, row in enumerate(rows) for x, c in enumerate(row) if c == "#"}


def test_a_square_is_one_pixel_larger_in_the_classic_dialect():
    check_picture("sys.vram.draw_square(0, 0, 2)", "###\n#.#\n###", "classic")
    check_picture("sys.vram.draw_square(0, 0, 2)", "##\n##")


def test_the_dialects_break_a_lines_ties_differently():
    check_picture("sys.vram.draw_line(0, 0, 2, 1)", "#..\n.##", "classic")
    check_picture("sys.vram.draw_line(0, 0, 2, 1)", "##.\n..#")


@pytest.mark.parametrize("dialect", BOTH)
@pytest.mark.parametrize("end", [(6, 5), (6, 6), (4, 4), (5, 6), (5, 5)])
def test_a_line_of_one_step_stops(dialect, end):
    pixels = lit(f"sys.vram.draw_line(5, 5, {end[0]}, {end[1]})", dialect)
    assert {(5, 5), end} <= pixels <= {(5, 5), (5, end[1]), end}


def test_a_disc_is_around_its_centre():
    check_picture("sys.vram.draw_circle_filled(4, 2, 2)", "...###\n..#####\n..#####\n..#####\n...###")


def test_a_row_across_words_and_backwards():
    assert lit("sys.vram.draw_hline_fast(14, 49, 3)") == {(x, 3) for x in range(14, 50)}
    assert lit("sys.vram.draw_hline_fast(5, 2, 0)") == {(x, 0) for x in range(2, 6)}
    assert lit("sys.vram.draw_hline_fast(46, 1, 0)") == {(46, 0), (47, 0), (0, 0), (1, 0)}


def test_a_column_from_above_the_screen():
    assert lit("sys.vram.draw_vline_fast(65533, 1, 20)") == {(20, 0), (20, 1)}
    assert lit("sys.vram.draw_vline_fast(9, 3, 20)") == set()


def test_a_pixel_past_the_right_edge_is_on_the_next_row():
    assert lit("sys.vram.set_pixel(130, 0)\nsys.vram.set_pixel(0, 128)") == {(2, 1)}


def test_erasing():
    text = "sys.vram.draw_rect_filled(0, 0, 4, 3)\nsys.vram.draw_rect(0, 0, 3, 3, false)"
    check_picture(text, "...#\n.#.#\n...#")


def test_a_character_replaces_its_own_cell_only():
    text = "sys.vram.fast_fill(0xffff)\nsys.vram.render_char(32, 1, 0, false)\nsys.vram.render_char(32, 3, 0)"
    dark = {(x, y) for x in range(128) for y in range(128)} - lit(text)
    assert dark == {(x, y) for x in range(8, 16) for y in range(1, 7)}


@pytest.mark.parametrize(
    ("call", "drawn"),
    [
        ("print_u16(42, 0, 0, true)", "00042"),
        ("print_s16(0, 0, 0, true)", "+00000"),
        ("print_s16(-32768)", "-32768"),
        ("print_s32(-5, 0, 0, true)", "-0000000005"),
        ("print_u32(4000000000)", "4000000000"),
        ("print_u16_as_hex(171, 0, 0, true)", "00AB"),
        ("vram.draw_hex_digit(15, 0, 0)", "F"),
    ],
)
def test_numbers_are_drawn_as_their_text(call, drawn):
    assert lit(f"sys.{call}") == lit(f'sys.print_string("{drawn}")')


def test_text_wraps_to_the_first_column():
    assert lit('sys.print_string("ab", 15, 2)') == lit(
        'sys.print_string("a", 15, 2)\nsys.print_string("b", 0, 3)'
    )


def test_every_glyph_differs_from_the_others():
    words = table("sys.vram.glyphs", "1.5")
    assert len({tuple(words[n : n + 6]) for n in range(0, len(words), 6)}) == 99
    assert all(word >> 8 == word & 0xFF for word in words)


def test_a_string_cannot_steer_the_terminal_or_run_past_memory():
    host, memory = MemoryHost(), [0] * 65533 + [27, 0xD800, 65]
    native("sys.print_string", "1.5").function(Devices(host), memory, 65533, 0, 0)
    assert host.output.decode() == "\ufffd\ufffdA\n"


DRAWING = [(d, f) for d in BOTH for name, f in LIBRARIES[d].functions.items() if name.startswith("sys.vram.")]


@settings(max_examples=80)
@given(
    st.sampled_from(DRAWING),
    st.lists(st.integers(-200, 200) | st.integers(8100, 8300), min_size=5, max_size=5),
)
def test_drawing_touches_nothing_but_the_screen(chosen, numbers):
    dialect, function = chosen
    memory = [0] * 65536
    arguments = [
        1 if p.type == "bool" else n & 0xFFFF for p, n in zip(function.parameters, numbers, strict=False)
    ]
    native(function.name, dialect).function(None, memory, *arguments)
    assert all(0 <= word <= 0xFFFF for word in memory[VRAM : VRAM + 1024])
    del memory[VRAM : VRAM + 1024]
    assert (len(memory), any(memory)) == (65536 - 1024, False)
