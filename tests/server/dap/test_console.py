from support.dap_client import debug

ASK = ":>name? ,who:?who\n:!who:0 @show\n:>again? ,who:?who\n:!who:0 @last\n"


def await_question(client):
    client.await_output("waiting for input", "console")


def test_a_typed_line_is_input_while_running_and_an_expression_while_stopped(tmp_path):
    with debug(tmp_path, "a.granite", ASK, breakpoints=["show"]) as client:
        await_question(client)
        assert client.output() == "name? "
        assert "running" in client.error("evaluate", expression="who", context="watch")
        client.type("Zoë")
        client.stopped("breakpoint")
        assert client.evaluate("who", context="repl") == "Zoë"
        client.ask("continue", threadId=1)
        await_question(client)
        client.type("")
        assert (client.ended(), client.output()) == (0, "name? Zoë\nagain? \n")


def test_eof_ends_the_input(tmp_path):
    with debug(tmp_path, "a.granite", ASK) as client:
        await_question(client)
        client.type("/eof")
        assert "input ended" in client.stopped("exception").event["text"]


def test_input_ends_where_stdin_does(tmp_path):
    with debug(tmp_path, "a.granite", ASK, stdin="Ada") as client:
        assert client.stopped("exception").line == 3
        assert (client.output(), client.output("console")) == ("name? Ada\nagain? ", "")


def test_a_line_typed_after_the_end_of_input_is_refused(tmp_path):
    with debug(tmp_path, "a.granite", ":@a:<a", stdin="") as client:
        assert "input has ended" in client.error("evaluate", expression="more", context="repl")


def test_pause_during_a_wait_for_input_prints_no_prompt_twice(tmp_path):
    with debug(tmp_path, "a.granite", ASK) as client:
        await_question(client)
        stop = client.step("pause", "pause")
        assert (stop.line, stop.variables) == (1, {"who": "name? "})
        client.ask("next", threadId=1)
        await_question(client)
        client.type("Ada")
        assert (client.stopped("step").variables, client.output()) == ({"who": "Ada"}, "name? ")


def test_stop_during_a_wait_for_input(tmp_path):
    with debug(tmp_path, "a.granite", ASK) as client:
        await_question(client)
        client.ask("terminate")
        client.event("terminated")


def test_going_back_and_forward_asks_for_no_input_twice(tmp_path):
    with debug(tmp_path, "a.granite", ASK, breakpoints=["last"]) as client:
        client.type("one")
        client.type("two")
        client.stopped("breakpoint")
        questions = client.output("console")
        client.step("reverseContinue", "entry")
        assert client.step("continue", "breakpoint").variables == {"who": "two"}
        assert (client.output(), client.output("console")) == ("name? one\nagain? ", questions)


def test_an_endless_loop_of_prints_is_batched_and_can_be_paused(tmp_path):
    with debug(tmp_path, "a.granite", ":>0,n:@a:^n:!n:<a") as client:
        client.await_output("\n")
        client.await_output("\n")
        count = int(client.step("pause", "pause").variables["n"])
        lines = client.output().split()
        assert lines == [str(n) for n in range(1, len(lines) + 1)]
        assert count - len(lines) in (0, 1)
        assert len(client.events("output")) * 10 < len(lines)
        assert max(len(body["output"]) for body in client.events("output")) < 70_000


def test_the_adapter_asks_nothing_of_the_client(tmp_path):
    offers = {"supportsRunInTerminalRequest": True}
    with debug(tmp_path, "a.granite", ASK, client=offers, stdin="a\nb\n") as client:
        assert client.ended() == 0
        assert {message["type"] for message in client.messages} == {"response", "event"}
