import pytest

from pentaglot_analyzers.languages.b4.spec.memory_map import BOTH
from pentaglot_interpreters.registry import inspector_of, panel_of
from support.fixtures import analyse
from support.running import ROOT, finish, start

ECHO = """
    let u16 code = sys.kbd.get_charcode()
    while code > 0
      sys.print_u16(code)
      code = sys.kbd.get_charcode()
"""


def started(text, dialect="1.5"):
    executor, host = start(analyse("b4", text, dialect=dialect))
    return executor, host, panel_of(executor.program)


def test_keys_arrive_as_ps2_bytes():
    executor, _, panel = started("pass")
    for code in ("KeyA", "ArrowUp", "MediaPlay"):
        panel.key(executor.machine, code, True)
        panel.key(executor.machine, code, False)
    assert bytes(executor.machine.slots[1]).hex(" ") == "aa 1c f0 1c e0 75 e0 f0 75"


def test_typed_text_is_read_back():
    text = "".join(map(chr, range(32, 127))) + "\n\t"
    executor, host, panel = started(ECHO)
    panel.type_text(executor.machine, f"é{text}£")
    assert finish(executor, host).stdout.split() == [*map(str, text.encode()), "128"]


def test_the_dialects_number_special_keys_differently():
    text = (
        "sys.print_u16(sys.kbd.scancode_to_charcode(0x6b))\nsys.print_u16(sys.kbd.scancode_to_charcode(999))"
    )
    assert [finish(*started(text, dialect)[:2]).stdout for dialect in BOTH] == ["28\n0\n", "29\n0\n"]


def test_unread_keys_do_not_pile_up_for_ever():
    executor, _, panel = started("pass")
    panel.type_text(executor.machine, "a" * 5000)
    assert len(executor.machine.slots[1]) < 4100


@pytest.mark.parametrize(("dialect", "rows"), [("classic", (0, 0xBEEF, 0)), ("1.5", (0, 0xBEEF))])
def test_switches_and_leds(dialect, rows):
    executor, host, panel = started("{copy io.inp2 io.out2}\n{write 0x8001 vram.9}", dialect)
    panel.set_switches(executor.machine, 1, 0xBEEF)
    panel.set_switches(executor.machine, 3, 1)
    finish(executor, host)
    picture = panel.picture(executor.machine)
    assert picture.leds == picture.switches == rows
    assert picture.pixels == bytes(18) + b"\x80\x01" + bytes(2028)


def test_a_program_that_fills_much_of_memory_gets_a_faster_clock():
    small, large = (started(f"global array a = (u16,{size})[]")[2] for size in (1000, 30000))
    assert large.default_clock == 50 * small.default_clock


def test_the_example_game_can_be_won_by_its_keys():
    executor, host, panel = started((ROOT / "examples" / "b4" / "bricks.b4").read_text())
    machine = executor.machine
    scopes = inspector_of(executor.program).scopes(machine, 0)
    places = {variable.name: variable.place for scope in scopes for variable in scope.variables}

    def first_word(name):
        slot, addresses = places[name]
        return machine.slots[slot][addresses[0]]

    while b"WELL DONE" not in host.output:
        assert b"GAME OVER" not in host.output and machine.steps < 5_000_000
        executor.run(machine.steps + 300)
        code = "ArrowLeft" if first_word("ball") < first_word("bat") + 11 else "ArrowRight"
        panel.key(machine, code if first_word("in_play") else "Space", True)
    assert host.output.split()[-3:] == [b"32", b"WELL", b"DONE!"]
