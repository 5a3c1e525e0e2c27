"""On a pretend clock, so nothing here is timed."""

from types import SimpleNamespace

import pytest

from pentaglot_interpreters.registry import panel_of
from pentaglot_server import pacing
from support.fixtures import analyse
from support.running import start

POLL = "code = sys.kbd.get_charcode()"
POLL_BY_PORT = "{copy io.kbd &code}"
DRAW = "{copy &rounds vram.0}"
WAIT = "repeat 200\n    pass"


def rates(monkeypatch, body, clock):
    """Steps and rounds a second, once the loop is under way."""
    now = 0.0
    monkeypatch.setattr(pacing, "time", SimpleNamespace(monotonic=lambda: now))
    lines = ["rounds++", "{copy &rounds io.out1}", *body]
    text = "let u16 code\nlet u16 rounds\nwhile true\n" + "".join(f"  {line}\n" for line in lines)
    executor, _ = start(analyse("b4", text))
    machine, panel = executor.machine, panel_of(executor.program)
    pacer = pacing.Pacer(clock, panel)
    pacer.reset(machine)
    marks = []
    for until in (1, 11):
        while now < until:
            executor.run(slice_steps=pacer.slice_steps)
            now += pacer.delay(machine)
        marks.append((now, machine.steps, panel.picture(machine).leds[0]))
    seconds, steps, rounds = (later - earlier for earlier, later in zip(*marks, strict=True))
    return steps / seconds, rounds / seconds


@pytest.mark.parametrize("body", [[], [POLL], [DRAW], [POLL, DRAW, WAIT]])
def test_a_run_keeps_to_its_clock(monkeypatch, body):
    assert rates(monkeypatch, body, 8000)[0] == pytest.approx(8000, rel=0.01)


@pytest.mark.parametrize("poll", [POLL, POLL_BY_PORT])
@pytest.mark.parametrize("clock", [2000, 8000, 32000])
def test_a_round_that_polls_and_draws_takes_the_time_of_a_hundred_steps(monkeypatch, poll, clock):
    body = [poll, DRAW, *["pass"] * 15]
    assert rates(monkeypatch, body, clock)[1] == pytest.approx(clock / 100, rel=0.05)
