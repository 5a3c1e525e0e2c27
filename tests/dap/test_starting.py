

from support.dap_client import debug

COUNT = ":>1,n :0 @first\n:^n\n:!n\n".replace(" :0", ":0")


def order(client):
    return [message.get("event") or message["command"] for message in client.messages]


def test_launch_is_answered_after_configuration_and_a_breakpoint_on_line_1_is_hit(tmp_path):
    with debug(tmp_path, "a.granite", COUNT, breakpoints=[1], as_process=True) as client:
        assert client.stopped("breakpoint").line == 1
        assert order(client)[:7] == [
            "initialize",
            "initialized",
            "setBreakpoints",
            "setExceptionBreakpoints",
            "configurationDone",
            "launch",
            "stopped",
        ]
        assert client.step().variables == {"n": "1"}
        assert client.step("stepBack").variables == {}
        assert (client.run_to_end(), client.output()) == (0, "2\n")
        client.ask("disconnect")
        assert client.process.wait(30) == 0
        assert client.process.stderr.read() == b""
