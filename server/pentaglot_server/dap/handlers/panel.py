"""Our own requests, for a program's terminal and for a machine's screen, keys and switches."""

from __future__ import annotations

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.inspection import Panel
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.dap.launch import read_clock
from pentaglot_server.dap.session import Session
from pentaglot_server.framing import Json


def screen(session: Session, arguments: Arguments) -> Json:
    _panel(session)
    return session.launched.screen()


def key(session: Session, arguments: Arguments) -> None:
    panel, run = _panel(session), session.launched
    code, is_down = arguments.required("code", str), arguments.required("down", bool)
    # The key that ends a program comes up after the end.
    if not run.has_ended:
        deliver = run.debugger.press if is_down else run.debugger.release
        deliver(lambda machine: panel.key(machine, code, is_down))
        run.console.flush()


def give_input(session: Session, arguments: Arguments) -> None:
    run, text, is_last = session.launched, arguments.text("text"), arguments.flag("end")
    # What is typed as the program ends arrives after the end.
    if text and not run.has_ended:
        if run.panel is None:
            run.console.give(text)
        else:
            type_keys(session, text)
    if is_last:
        run.console.end_input()


def type_keys(session: Session, text: str) -> None:
    panel, run = _panel(session), session.launched
    run.debugger.press(lambda machine: panel.type_text(machine, text))
    run.console.flush()


def switches(session: Session, arguments: Arguments) -> None:
    panel, run = _panel(session), session.live
    row, value = arguments.required("row", int), arguments.required("value", int)
    run.debugger.press(lambda machine: panel.set_switches(machine, row, value))
    run.console.flush()
    if not run.is_running:
        run.show_screen(only_if_changed=True)


def clock(session: Session, arguments: Arguments) -> None:
    run = session.launched
    run.set_clock(read_clock(arguments))
    run.show_screen()


def _panel(session: Session) -> Panel:
    run = session.launched
    if run.panel is None:
        raise RequestError(f"{run.launch.analysis.language.title} has no screen and no keys.")
    return run.panel


HANDLERS = {
    "pentaglot/input": give_input,
    "pentaglot/screen": screen,
    "pentaglot/key": key,
    "pentaglot/switches": switches,
    "pentaglot/clock": clock,
}
