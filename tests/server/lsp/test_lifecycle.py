"""Starting, ending, and surviving bad messages."""

import subprocess
import sys
import time

import pytest

from pentaglot_server.processes import is_alive
from support.lsp_wire import DEADLINE, about, notification, opening
from support.processes import CAN_LIST_CHILDREN, children_of

HOVER = "textDocument/hover"
# The real server, but for a hover that prints and then fails.
FAULTY_SERVER = """
import sys
from pentaglot_analyzers.analysis import Analysis
from pentaglot_server.hosts.stdio_lsp import serve
Analysis.hover = lambda *_: print("stray", flush=True) or 1 / 0
sys.exit(serve())
"""


def test_the_order_of_a_session(new_server):
    server = new_server()
    server.send(opening("untitled:early", ":<x", "granite"))
    assert server.error(HOVER, about("untitled:early", 0))["code"] == -32002
    assert server.error("initialize", {"capabilities": 7, "processId": "me"})["code"] == -32602
    server.start()
    assert server.error("initialize", {"capabilities": {}})["code"] == -32600
    assert server.ask(HOVER, about("untitled:early", 0)) is None
    assert server.ask("shutdown") is None
    assert server.error(HOVER, about("untitled:early", 0))["code"] == -32600
    server.notify("exit")
    assert server.exit_code() == 0
    # A client with no capabilities is asked nothing, and nothing is registered with it.
    assert [message for message in server.seen if "method" in message] == []


def test_exit_without_shutdown(new_server):
    server = new_server(stderr=subprocess.PIPE).start()
    server.notify("exit")
    assert server.exit_code() == 1
    with server.process.stderr as log:
        assert log.read() == b""


def test_all_is_answered_before_the_end_of_input_ends_the_server(new_server):
    server = new_server()
    server.send(
        server.request("initialize", {"capabilities": {}}),
        notification("initialized", {}),
        opening("untitled:1", ":>1,a:!a", "granite"),
        server.request("textDocument/documentSymbol", about("untitled:1")),
        server.request(HOVER, about("untitled:1", 0)),
        server.request("shutdown", {}),
    )
    server.process.stdin.close()
    assert server.exit_code() == 0
    answers = {message["id"]: message["result"] for message in server.seen if "id" in message}
    assert [bool(answers[number]) for number in (1, 2, 3, 4)] == [True, True, True, False]


@pytest.mark.skipif(not CAN_LIST_CHILDREN, reason="needs a list of the server's children")
@pytest.mark.parametrize("ending", ["editor killed", "input closed", "terminated"])
def test_nothing_outlives_the_editor(new_server, ending):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as editor:
        server = new_server().start(processId=editor.pid)
        server.open("untitled:loop", ":@a:<a", "granite")
        run = {"command": "pentaglot.run", "arguments": ["untitled:loop"]}
        server.send(server.request("workspace/executeCommand", run))
        server.ask(HOVER, about("untitled:loop", 0))
        (program,) = children_of(server.process.pid)
        editor.kill()
        {"editor killed": editor.wait, "input closed": server.process.stdin.close}.get(
            ending, server.process.terminate
        )()
        assert server.process.wait(DEADLINE) == 1
    deadline = time.monotonic() + DEADLINE  # Windows ends the child a moment after its parent.
    while is_alive(program) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_alive(program)


def test_a_failure_costs_one_request_and_prints_stay_off_the_wire(new_server):
    server = new_server([sys.executable, "-c", FAULTY_SERVER], stderr=subprocess.PIPE).start()
    server.open("untitled:1", ":>1,a:!a", "granite")
    assert server.error(HOVER, about("untitled:1", 0))["code"] == -32603
    assert server.ask("pentaglot/listing", about("untitled:1")) == {"text": "  a = 1\n  print a\n"}
    server.notify("exit")
    server.exit_code()
    with server.process.stderr as stream:
        log = stream.read()
    assert b"stray" in log
    assert b"ZeroDivisionError" in log
    assert not any(message.get("method") == "window/showMessage" for message in server.seen)


@pytest.mark.parametrize(
    ("method", "params", "code"),
    [
        ("$/unknown", None, -32601),
        ("textDocument/unknown", {"class": 1}, -32601),
        (HOVER, about("untitled:1", 0, -1), -32602),
        (HOVER, None, -32602),
        ("pentaglot/evaluatable", about("untitled:1"), -32602),
        ("pentaglot/listing", [], -32602),
        ("workspace/executeCommand", {"command": "unknown"}, -32602),
        ("workspace/executeCommand", {"command": "pentaglot.run"}, -32602),
        (
            "workspace/executeCommand",
            {"command": "pentaglot.run", "arguments": ["a:b", {"stdin": 1}]},
            -32602,
        ),
    ],
)
def test_a_bad_request_gets_an_error(server, method, params, code):
    assert server.error(method, params)["code"] == code


@pytest.mark.parametrize(
    ("body", "code"), [(b"{", -32700), (b'"\xff"', -32700), (b"[]", -32600), (b'{"method": 1}', -32600)]
)
def test_what_is_no_message_gets_an_error(server, body, code):
    server.send(body)
    assert server.response({"id": None})["error"]["code"] == code


def test_bad_notifications_are_ignored(server):
    server.send(
        notification("$/unknown"),
        notification("$/cancelRequest", {"id": "nobody"}),
        notification("$/cancelRequest"),
        notification("textDocument/didOpen", {"textDocument": 1}),
        notification("textDocument/didClose", about("untitled:never-opened")),
        {"jsonrpc": "2.0", "id": "unasked", "result": None},
    )
    assert server.ask(HOVER, about("file://[/nowhere", 0)) is None
    assert len(server.seen) == 1
