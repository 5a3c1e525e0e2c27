import base64

import pytest

from support.dap_client import debug

CALLS = """\
struct point
  s16 x
  s16 y

def factorial(u16 n) -> u16
  if n == 0
    // @base
    return 1
  // @recurse
  let u16 less = factorial(n - 1)
  // @multiply
  return n * less

global point p = <3,-4>
global array squares = (u16, 4)[]
// @call
let u16 total = factorial(3) + factorial(2)
// @loop
for let u16 i = 0; i < 4; i++
  // @fill
  squares[i] = i * i
// @member
p.y = 9
// @assembly
{write 5 alu.1}
{write $total alu.2}
// @show
sys.print_u16(total)
"""
KEYS = """\
let u16 key = 0
while key != 113
  key = sys.kbd.get_charcode()
  if key != 0
    // @draw
    sys.vram.draw_square_filled(key, 0, 1, true)
    // @show
    sys.print_u16(key, 0, 8)
"""


def b4(tmp_path, text, **arguments):
    return debug(tmp_path, "a.b4", text, dialect="1.5", **arguments)


def is_lit(screen, x):
    return bool(base64.b64decode(screen["pixels"])[x // 8] & 0x80 >> x % 8)


def tap(client, code):
    for down in (True, False):
        client.ask("pentaglot/key", code=code, down=down)


def test_each_frame_has_its_own_arguments(tmp_path):
    with b4(tmp_path, CALLS, breakpoints=["base"]) as client:
        stop = client.stopped("breakpoint")
        assert stop.names == ["factorial"] * 4 + ["main"]
        assert [frame["line"] for frame in stop.frames[-2:]] == [client.line("recurse"), client.line("call")]
        assert [stop.details(level)["n"]["value"] for level in range(4)] == ["0", "1", "2", "3"]
        assert client.evaluate("n * 10", frameId=stop.frames[2]["id"]) == "20"


def test_stepping_into_over_and_out_of_calls(tmp_path):
    with b4(tmp_path, CALLS, breakpoints=["call"]) as client:
        client.stopped("breakpoint")
        client.set_breakpoints()
        assert client.step("stepIn").names == ["factorial", "main"]
        assert client.step().line == client.line("recurse")
        stop = client.step()
        assert (stop.line, len(stop.frames), stop.variables["less"]) == (client.line("multiply"), 2, "2")
        assert client.step("stepBack").names == ["factorial", "factorial", "main"]
        assert len(client.step("stepOut").frames) == 2
        assert client.step("stepOut").line == client.line("call")
        stop = client.step()
        assert (stop.names, stop.line, stop.variables["total"]) == (["main"], client.line("loop"), "8")


@pytest.mark.parametrize("move", ["stepOut", "next"])
def test_returning_stops_in_a_caller_that_is_in_mid_statement(tmp_path, move):
    text = (
        "def sum(u16 n) -> u16\n  if n == 0\n    return 0\n  return sum(n - 1) + n\nsys.print_u16(sum(2))\n"
    )
    with b4(tmp_path, text, breakpoints=[3]) as client:
        assert len(client.stopped("breakpoint").frames) == 4
        stops = [client.step(move) for _ in range(3)]
        assert [(len(stop.frames), stop.line) for stop in stops] == [(3, 4), (2, 4), (1, 5)]


def test_a_function_breakpoint_with_a_condition_on_an_argument(tmp_path):
    with b4(tmp_path, CALLS, stopOnEntry=True) as client:
        client.stopped("entry")
        client.ask("setFunctionBreakpoints", breakpoints=[{"name": "factorial", "condition": "n == 1"}])
        assert [len(client.step("continue", "function breakpoint").frames) for _ in range(2)] == [4, 3]


def test_structs_expand_complete_and_can_be_watched(tmp_path):
    with b4(tmp_path, CALLS, breakpoints=["show"]) as client:
        point = client.stopped("breakpoint").details()["p"]
        members = [(one["evaluateName"], one["value"], one["type"]) for one in client.children(point)]
        assert members == [("p.x", "3", "s16"), ("p.y", "9", "s16")]
        assert client.evaluate("p.x + squares[3]") == "12"
        assert [one["label"] for one in client.ask("completions", text="1+p.", column=5)["targets"]] == [
            "x",
            "y",
        ]
        client.watch("p.y")
        assert client.step("reverseContinue", "data breakpoint").line == client.line("member")
        assert client.evaluate("p.y", format={"hex": True}) == "0xFFFC"


def test_a_condition_on_an_item_and_a_member(tmp_path):
    wanted = {"line": "fill", "condition": "i > 0 && squares[i - 1] == 0 - p.y"}
    with b4(tmp_path, CALLS, breakpoints=[wanted]) as client:
        assert client.stopped("breakpoint").variables["i"] == "3"
        assert client.run_to_end() == 0


def test_stepping_through_assembly(tmp_path):
    with b4(tmp_path, CALLS, breakpoints=["assembly"]) as client:
        client.stopped("breakpoint")
        assert client.step().variables["alu.1"] == "5"
        assert client.step().variables["alu.2"] == "8"


def test_a_jump_into_another_function_is_refused(tmp_path):
    with b4(tmp_path, CALLS, breakpoints=["show"]) as client:
        client.stopped("breakpoint")
        assert "another frame" in client.error(
            "gotoTargets", source={"path": client.path}, line=client.line("base")
        )


def test_reading_memory_up_to_its_edges(tmp_path):
    with b4(tmp_path, CALLS, breakpoints=["member"]) as client:
        reference = client.stopped("breakpoint").details()["p"]["memoryReference"]
        found = client.ask("readMemory", memoryReference=reference, offset=1, count=3)
        assert (int(found["address"], 16), base64.b64decode(found["data"])) == (
            int(reference, 16) + 1,
            b"\0\xfc\xff",
        )
        found = client.ask("readMemory", memoryReference="0x1FFFE", count=10)
        assert (len(base64.b64decode(found["data"])), found["unreadableBytes"]) == (2, 8)
        assert client.ask("readMemory", memoryReference="0", offset=-4, count=10)["unreadableBytes"] == 4
        assert "not an address" in client.error("readMemory", memoryReference="p", count=1)


@pytest.mark.parametrize("no_debug", [False, True])
def test_keys_go_in_and_pictures_come_out(tmp_path, no_debug):
    with b4(tmp_path, KEYS, noDebug=no_debug, clock="default") as client:
        tap(client, "KeyA")
        screen = client.event("pentaglot/screen", where=lambda body: is_lit(body, 97))["body"]
        assert (screen["width"], screen["height"], screen["clock"]) == (128, 128, screen["defaultClock"])
        client.ask("pentaglot/clock", clock=0)
        client.type("b\\")
        client.type("c")
        tap(client, "KeyQ")
        assert (client.ended(), client.output().split()) == (0, ["97", "98", "99", "10", "113"])
        assert client.events("pentaglot/screen")[-1] == client.ask("pentaglot/screen")
        assert is_lit(client.ask("pentaglot/screen"), 113)


def test_the_screen_rewinds_and_keys_are_replayed(tmp_path):
    with b4(tmp_path, KEYS, breakpoints=["show"]) as client:
        for code in ("KeyA", "KeyB"):
            tap(client, code)
            client.stopped("breakpoint")
            if code == "KeyA":
                client.ask("continue", threadId=1)
        assert is_lit(client.events("pentaglot/screen")[-1], 98)
        client.step("stepBack")
        assert not is_lit(client.events("pentaglot/screen")[-1], 98)
        client.step("reverseContinue", "breakpoint")
        client.step("reverseContinue", "entry")
        tap(client, "AudioVolumeUp")
        client.ask("pentaglot/key", code="KeyB", down=False)
        assert [client.step("continue", "breakpoint").variables["key"] for _ in range(2)] == ["97", "98"]
        assert client.output("console") == ""


def test_a_key_pressed_in_the_past_discards_later_history(tmp_path):
    with b4(tmp_path, KEYS, breakpoints=["show"], stopOnEntry=True) as client:
        client.stopped("entry")
        client.step()
        tap(client, "KeyA")
        client.step("continue", "breakpoint")
        client.set_breakpoints()
        client.step("reverseContinue", "entry")
        tap(client, "KeyQ")
        client.await_output("changes the past", "console")
        assert (client.run_to_end(), client.output()) == (0, "113\n")


def test_switches_are_set_and_leds_shown(tmp_path):
    text = "let u16 on = 0\nwhile on == 0\n  {write [io.inp1] &on}\n{write $on io.out1}\n"
    with b4(tmp_path, text) as client:
        client.ask("pentaglot/switches", row=0, value=5)
        assert client.ended() == 0
        screen = client.events("pentaglot/screen")[-1]
        assert (screen["switches"][0], screen["leds"][0]) == (5, 5)
