import pytest

from support.dap_client import Client, debug, write_program

ASK = ":>name? ,who:?who\n:!who:0 @show\n:>again? ,who:?who\n:!who\n"
BROKEN = "short a = 1;\n  short b = $;\n"


def test_a_terminal_gets_an_event_and_no_notice(tmp_path):
    with debug(tmp_path, "a.granite", ASK, terminal=True) as client:
        assert client.event("pentaglot/awaitingInput")["body"] == {"singleKey": False}
        assert client.output() == "name? "
        client.ask("pentaglot/input", text="/e")
        client.event("pentaglot/awaitingInput")
        client.ask("pentaglot/input", text="of\n")
        client.event("pentaglot/awaitingInput")
        client.ask("pentaglot/input", text="last", end=True)
        assert (client.ended(), client.output()) == (0, "name? /eof\nagain? last\n")
        assert client.output("console") == ""
        client.ask("pentaglot/input", text="too late")


def test_a_single_key_needs_no_line_ending(tmp_path):
    with debug(tmp_path, "a.sn", "04 02 01\n03 01\n", terminal=True) as client:
        assert client.event("pentaglot/awaitingInput")["body"] == {"singleKey": True}
        client.ask("pentaglot/input", text="A")
        assert client.ended() == 0


def test_input_can_be_given_while_stopped_but_not_after_its_end(tmp_path):
    with debug(tmp_path, "a.granite", ASK, terminal=True, stopOnEntry=True) as client:
        client.stopped("entry")
        client.ask("pentaglot/input", text="a\nb\n")
        client.ask("pentaglot/input", end=True)
        assert "has ended" in client.error("pentaglot/input", text="c\n")
        assert (client.run_to_end(), client.output()) == (0, "name? a\nagain? b\n")
        assert client.events("pentaglot/awaitingInput") == []


def test_without_a_terminal_the_notice_has_a_line_of_its_own(tmp_path):
    with debug(tmp_path, "a.granite", ASK) as client:
        client.event("pentaglot/awaitingInput")
        shown = "".join(body["output"] for body in client.events("output"))
        assert shown.startswith("name? \nThe program is waiting")


@pytest.mark.parametrize("terminal", [False, True])
@pytest.mark.parametrize("command", ["launch", "restart"])
def test_a_rejected_program_leads_to_its_line(tmp_path, command, terminal):
    path = write_program(tmp_path, "a.pgo", "short a = 1;\n")
    arguments = {"program": str(path), "language": "pongo", "terminal": terminal}
    with Client() as client:
        client.initialize(linesStartAt1=False, columnsStartAt1=False)
        if command == "restart":
            client.send("launch", **arguments)
            client.ask("threads")
        path.write_text(BROKEN)
        response = client.request(command, **arguments)
        assert response["body"]["error"]["showUser"] is False
        [rejected], [output] = client.events("pentaglot/rejected"), client.events("output")
        assert (rejected["path"], rejected["line"], rejected["column"]) == (str(path), 1, 12)
        assert "$" in rejected["message"]
        assert (output["source"]["path"], output["line"], output["category"]) == (str(path), 1, "stderr")


def test_no_notice_shares_a_line_with_a_prompt(tmp_path):
    with debug(tmp_path, "a.granite", ASK, terminal=True) as client:
        client.event("pentaglot/awaitingInput")
        client.send_bytes(b"Content-Length: 2\r\n\r\n[]")
        client.ask("pentaglot/input", text="a\n")
        client.event("pentaglot/awaitingInput")
        client.ask("restart")
        client.event("pentaglot/awaitingInput")
        lines = "".join(body["output"] for body in client.events("output")).split("\n")
        assert [line for line in lines if "?" in line] == ["name? ", "again? ", "name? "]
