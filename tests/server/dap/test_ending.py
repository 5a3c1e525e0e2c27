import os
import signal
import subprocess

import pytest

from pentaglot_interpreters.debugger.debugger import Debugger
from pentaglot_server.dap.adapter import HANDLERS
from pentaglot_server.processes import own_command
from support.dap_client import DEADLINE, Client, debug, framed, write_program

ECHO = ":>0,i\n:@a:?x\n:^i:0 @count\n:!x\n:<a\n"
ARGUMENT_NAMES = """
    breakpoints clock code column context count down endLine expression filterOptions filters format frameId
    granularity instructionCount levels line lines memoryReference name offset row source start startFrame
    targetId text value variablesReference
"""
STATES = {
    "running": (":>1,n:!n:@a:<a", "output"),
    "printing": (":>1,n:@a:!n:<a", "output"),
    "waiting for input": (":?x", "output"),
    "stopped": (":!unset", "stopped"),
    "ended": (":~", "exited"),
}


def test_the_last_output_comes_first_then_exited_then_terminated(tmp_path):
    with debug(tmp_path, "a.granite", ":>bye,s:!s") as client:
        client.event("terminated")
        assert [message["event"] for message in client.messages[-3:]] == ["output", "exited", "terminated"]
        assert (client.output(), client.events("exited")) == ("bye\n", [{"exitCode": 0}])
        assert "has ended" in client.error("next", threadId=1)
        client.ask("disconnect")
        assert len(client.events("terminated")) == 1


def test_restart_takes_the_newest_arguments_and_text_and_forgets_the_old_run(tmp_path):
    second = {"line": "count", "hitCondition": "2"}
    with debug(tmp_path, "a.granite", ECHO, breakpoints=[second], stdin="a\nb\nc\n") as client:
        assert client.stopped("breakpoint").variables == {"i": "1", "x": "b"}
        write_program(tmp_path, "a.granite", ":>50,i\n:@a:?x\n\n:^i\n:<a\n")
        client.ask("restart", arguments={"program": client.path, "stdin": "d\ne\n"})
        assert client.event("breakpoint")["body"]["breakpoint"]["line"] == 4
        assert client.stopped("breakpoint").variables == {"i": "51", "x": "e"}
        assert client.step("reverseContinue", "entry").text == ":>50,i"
        client.ask("restart")
        assert client.stopped("breakpoint").variables == {"i": "51", "x": "e"}


def test_a_restart_that_fails_leaves_the_run_as_it_was(tmp_path):
    with debug(tmp_path, "a.granite", ECHO, breakpoints=["count"], stdin="a\n") as client:
        client.stopped("breakpoint")
        write_program(tmp_path, "a.granite", ":<nowhere")
        assert "undefined-label" in client.error("restart")
        assert client.step().variables == {"i": "1", "x": "a"}


def test_a_data_breakpoint_outlasts_a_restart_only_with_the_same_text(tmp_path):
    with debug(tmp_path, "a.granite", ECHO, breakpoints=["count"], stdin="a\n") as client:
        client.stopped("breakpoint")
        client.watch("x")
        client.ask("restart")
        client.stopped("data breakpoint")
        write_program(tmp_path, "a.granite", f":>1,other{ECHO}")
        client.ask("restart")
        assert not client.event("breakpoint")["body"]["breakpoint"]["verified"]
        client.stopped("breakpoint")


@pytest.mark.parametrize("state", STATES)
def test_disconnect_ends_the_adapter_in_any_state(tmp_path, state):
    text, sign = STATES[state]
    with debug(tmp_path, "a.granite", text) as client:
        client.event(sign)
        client.ask("disconnect")
        client.await_end()
        assert len(client.events("terminated")) == 1


@pytest.mark.parametrize("state", STATES)
def test_the_process_ends_with_its_input_and_leaves_stderr_empty(tmp_path, state):
    text, sign = STATES[state]
    with debug(tmp_path, "a.granite", text, as_process=True) as client:
        client.event(sign)
        client.input.close()
        assert (client.process.wait(DEADLINE), client.process.stderr.read()) == (0, b"")


def test_the_process_ends_with_its_input_even_if_nothing_reads_its_output(tmp_path):
    program = str(write_program(tmp_path, "a.granite", f":>{'x' * 500_000},s:@a:!s:<a"))
    requests = [("launch", {"program": program}), ("configurationDone", {})]
    with subprocess.Popen([*own_command(), "dap"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"".join(framed(seq, *request) for seq, request in enumerate(requests, 1)))
        process.stdin.flush()
        assert b"xxx" in process.stdout.read(2000)
        process.stdin.close()
        assert process.wait(DEADLINE) == 0


def test_the_process_ends_on_disconnect_with_its_input_still_open():
    with Client(as_process=True) as client:
        client.initialize()
        client.ask("disconnect")
        assert (client.process.wait(DEADLINE), client.process.stderr.read()) == (0, b"")


@pytest.mark.parametrize(
    "garbage",
    [
        b"Content-Length: 3\r\n\r\n{x}",
        b"Content-Length: 2\r\n\r\n[]",
        b"Content-Length: 2\r\n\r\n\xff\xfe",
        b"Content-Length: many\r\n\r\n{}",
        b"Content-Length: 200000\r\n\r\n" + b"[" * 200_000,
    ],
    ids=["not JSON", "no request", "not text", "no length", "nested"],
)
def test_a_garbled_message_costs_only_itself(garbage):
    with Client() as client:
        client.send_bytes(garbage)
        client.await_output("ignored a message", "console")
        assert client.initialize()["supportsStepBack"]
        assert "not supported" in client.error("attach")


@pytest.mark.parametrize("is_launched", [False, True])
@pytest.mark.parametrize("junk", [None, -1, 1, 10**30, "x", "", [None], {"path": 3}, 1.5])
def test_any_arguments_get_an_answer_and_no_internal_error(tmp_path, is_launched, junk):
    names = ARGUMENT_NAMES.split()
    staying = sorted(
        HANDLERS.keys() - {"disconnect", "terminate", "continue", "stepOut", "configurationDone"}
    )
    with Client() as client:
        if is_launched:
            client.launch(write_program(tmp_path, "a.granite", ECHO), stopOnEntry=True, stdin="a\n")
            client.finish_configuration()
        for command in staying:
            response = client.request(command, **dict.fromkeys(names, junk))
            assert "Internal error" not in response.get("message", ""), command


def test_a_failure_inside_a_request_costs_that_request_alone(tmp_path, monkeypatch):
    with debug(tmp_path, "a.granite", ECHO, stopOnEntry=True) as client:
        client.stopped("entry")
        with monkeypatch.context() as patch:
            patch.setattr(Debugger, "evaluator", None)
            assert "Internal error" in client.request("evaluate", expression="1")["message"]
        assert client.evaluate("1") == "1"


def test_a_failure_inside_a_run_ends_it_with_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr(Debugger, "work", None)
    with debug(tmp_path, "a.granite", ECHO) as client:
        assert client.ended() == 1
        assert "Internal error" in client.output("stderr")
        client.ask("disconnect")


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
@pytest.mark.parametrize(
    ("state", "closes", "code"),
    [("ended", True, 0), ("ended", False, 0), ("running", True, 0), ("running", False, 130)],
)
def test_sigint_is_no_failure_once_the_session_has_ended(tmp_path, state, closes, code):
    text, sign = STATES[state]
    with debug(tmp_path, "a.granite", text, as_process=True) as client:
        client.event(sign)
        if closes:
            client.input.close()
        client.process.send_signal(signal.SIGINT)
        assert (client.process.wait(DEADLINE), client.process.stderr.read()) == (code, b"")


@pytest.mark.parametrize(
    "header",
    [
        b"content-length: %d\r\n\r\n",
        b"CONTENT-LENGTH:0%d \r\n\r\n",
        b"\r\nContent-Length:\t%d\n\n",
        b"Content-Type: application/json\r\nContent-Length: %d\r\nOther: 1\r\n\r\n",
    ],
)
def test_a_header_may_be_spelt_in_any_way(header):
    body = b'{"seq": 7, "type": "request", "command": "threads", "arguments": [], "later": 1}'
    with Client() as client:
        client.send_bytes(header % len(body) + body)
        assert client.response(7)["success"]
        assert client.output("console") == ""
