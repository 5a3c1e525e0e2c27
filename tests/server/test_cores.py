"""Both cores with the least that a host can offer: no threads, and no messages in the middle of work."""

import json
import subprocess
import sys
import threading
import time

import pytest

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_server.dap.adapter import Adapter
from pentaglot_server.lsp.dispatch.scheduler import Cancelled, Priority, Scheduler, Task
from pentaglot_server.lsp.server import Server
from support.lsp_wire import PUBLISH, about, changing, codes, notification, opening


class Host:
    def __init__(self, core):
        self.sent = []
        self.core = core(lambda text: self.sent.append(json.loads(text)))

    def post(self, *messages):
        for message in messages:
            self.core.receive(json.dumps(message))

    def request(self, command, **arguments):
        self.post({"type": "request", "seq": 1, "command": command, "arguments": arguments})

    def until(self, **fields):
        while True:
            while self.sent:
                if fields.items() <= (message := self.sent.pop(0)).items():
                    return message
            seconds = self.core.work()
            if not self.sent:
                assert seconds is not None, f"The core went idle before {fields}."
                time.sleep(seconds)


@pytest.fixture(autouse=True)
def _no_threads(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("A core started a thread."))


@pytest.fixture
def editor(monkeypatch):
    # The real one would change how this process collects its garbage.
    monkeypatch.setattr("pentaglot_server.lsp.dispatch.garbage.gc.set_threshold", lambda *_: None)
    monkeypatch.setattr("pentaglot_server.lsp.dispatch.garbage.GarbageCollector._freeze", lambda _: None)
    monkeypatch.setattr("pentaglot_server.lsp.dispatch.garbage.GarbageCollector.collect", lambda *_: None)
    host = Host(Server)
    host.post(notification("initialize", {"capabilities": {}}) | {"id": 0}, notification("initialized", {}))
    host.capabilities = host.until(id=0)["result"]["capabilities"]
    return host


def launched(name, text, **more):
    host = Host(Adapter)
    host.request("initialize", adapterID="pentaglot")
    host.request("launch", program=f"untitled:{name}", text=text, **more)
    host.request("configurationDone")
    host.until(command="launch", success=True)
    return host


def test_the_server_checks_tries_and_ends(editor):
    editor.post(opening("untitled:a", ":>0,n\n:<nowhere\n", "granite"))
    assert "undefined-label" in codes(editor.until(method=PUBLISH)["params"])
    editor.post(changing("untitled:a", 2, ":>3,n\n:@top\n:d6,n,q\n:sn,1,n\n:<top\n"))
    while "division-by-zero" not in codes(editor.until(method=PUBLISH)["params"]):
        pass
    editor.post(notification("shutdown") | {"id": 1}, notification("exit"))
    editor.until(id=1)
    while editor.core.work() is not None:
        pass
    assert editor.core.is_over


def test_the_server_offers_no_run_without_a_runner(editor):
    commands = editor.capabilities["executeCommandProvider"]["commands"]
    assert "pentaglot.applyEdit" in commands
    assert "pentaglot.run" not in commands


def test_a_delayed_message_needs_no_thread(editor, monkeypatch):
    monkeypatch.setattr("pentaglot_server.lsp.format_messages._SAVE_FOLLOWS_SECONDS", 0.01)
    formatting = about("untitled:a", options={"tabSize": 4, "insertSpaces": True})
    editor.post(opening("untitled:a", "println (;", "pongo"))
    for number in (1, 2):
        editor.post(notification("textDocument/formatting", formatting) | {"id": number})
        assert editor.until(method="window/showMessage")["params"]["message"]


def test_a_slow_check_that_cannot_listen_runs_no_longer_than_the_editor_was_quiet(monkeypatch):
    now, tries = [0.0], []
    monkeypatch.setattr("pentaglot_server.lsp.dispatch.scheduler.time.monotonic", lambda: now[0])

    def check():
        began = now[0]
        try:
            while now[0] < began + 1:
                now[0] += 0.002
                yield_point()
            scheduler.stop()
        except Cancelled:
            tries.append((began, now[0] - began))

    scheduler = Scheduler()
    scheduler.add(Task(Priority.EDIT, lambda: scheduler.check_slowly("a", check), "a"))
    while (seconds := scheduler.work()) is not None:
        now[0] += seconds
    assert 3 <= len(tries) <= 6
    assert all(spent < quiet for quiet, spent in tries)


def test_the_adapter_is_idle_while_it_waits_for_input():
    host = launched("a.granite", ":?n:!n")
    host.until(event="pentaglot/awaitingInput")
    assert host.core.work() is None
    host.request("evaluate", expression="7", context="repl")
    assert host.until(event="output")["body"]["output"] == "7\n"
    assert host.until(event="exited")["body"] == {"exitCode": 0}


def test_a_sleep_is_left_to_the_host():
    began = time.monotonic()
    host = launched("a.k", 'print "a"; sleep 20000; print "b";')
    assert host.until(event="output")["body"]["output"] == "a\n"
    assert host.core.work() > 0
    assert host.until(event="output")["body"]["output"] == "b\n"
    assert time.monotonic() - began >= 0.2


@pytest.mark.parametrize(("step_seconds", "most_steps"), [(1e-6, 20_000), (1e-3, 25), (1, 5)])
def test_slices_are_sized_by_time(monkeypatch, step_seconds, most_steps):
    # Native steps are quick whatever the program does, so their slices are not timed.
    monkeypatch.setattr("pentaglot_interpreters.debugger.timeline.NATIVE_SLICE_STEPS", 0)
    host = launched("a.granite", ":>0,n:@a:^n:<a")
    machine = host.core._session.run.debugger.machine
    start = time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: start + machine.steps * step_seconds)
    for _ in range(10):
        before = machine.steps
        assert host.core.work() == 0
        assert 0 < machine.steps - before <= most_steps
    host.request("pause", threadId=1)
    assert host.until(event="stopped")["body"]["reason"] == "pause"


def test_the_adapter_starts_without_the_language_server():
    script = (
        "import sys; from pentaglot_server.hosts.worker import start; start('dap', print, None);"
        "print([name for name in sys.modules if 'lsp' in name or 'pygls' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
