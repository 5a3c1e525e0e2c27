from support.dap_client import debug

SUM = """\
:>0,i:>0,sum
:@again
:^i
:asum,i,sum:0 @add
:!sum
:-again,i,5
:>done,word:0 @last
:!word
"""
OUTPUT = "1\n3\n6\n10\n15\ndone\n"


def test_stepping_back_at_the_start_stays_there(tmp_path):
    with debug(tmp_path, "a.granite", SUM, stopOnEntry=True) as client:
        client.stopped("entry")
        assert client.step("stepBack").text == ":>0,i"
        assert client.step("reverseContinue", "entry").text == ":>0,i"


def test_steps_back_retrace_steps_forward_and_nothing_prints_twice(tmp_path):
    with debug(tmp_path, "a.granite", SUM, stopOnEntry=True) as client:
        stop, trail = client.stopped("entry"), []
        for _ in range(12):
            trail.append((stop.text, stop.variables))
            stop = client.step("stepIn")
        for expected in reversed(trail):
            stop = client.step("stepBack")
            assert (stop.text, stop.variables) == expected
        assert (client.run_to_end(), client.output()) == (0, OUTPUT)


def test_reverse_continue_honours_breakpoints_set_afterwards(tmp_path):
    with debug(tmp_path, "a.granite", SUM, breakpoints=["last"]) as client:
        client.stopped("breakpoint")
        client.set_breakpoints({"line": "add", "condition": "i % 2 == 0"})
        assert [client.step("reverseContinue", "breakpoint").variables["i"] for _ in range(2)] == ["4", "2"]
        assert client.step("reverseContinue", "entry").variables == {}


def test_who_last_wrote_a_variable(tmp_path):
    with debug(tmp_path, "a.granite", SUM, breakpoints=[8]) as client:
        client.stopped("breakpoint")
        client.watch("sum")
        stop = client.step("reverseContinue", "data breakpoint")
        assert (stop.text, stop.variables["sum"]) == (":asum,i,sum", "10")
        assert stop.event["description"] == "Paused before a write to sum"
        assert client.step("continue", "data breakpoint").variables["sum"] == "15"
        client.watch("sum", condition="sum == 3")
        assert client.step("reverseContinue", "data breakpoint").variables == {"i": "2", "sum": "1"}


def test_hit_counts_and_logpoints_do_not_count_a_replay(tmp_path):
    breakpoints = [{"line": "add", "hitCondition": "3"}, {"line": 5, "logMessage": "{i}"}, "last"]
    with debug(tmp_path, "a.granite", SUM, breakpoints=breakpoints) as client:
        assert client.stopped("breakpoint").variables["i"] == "3"
        client.step("continue", "breakpoint")
        assert client.step("reverseContinue", "breakpoint").variables["i"] == "3"
        client.step("reverseContinue", "entry")
        assert client.step("continue", "breakpoint").variables["i"] == "3"
        client.step("continue", "breakpoint")
        assert client.output("console") == "1\n2\n3\n4\n5\n"


def test_a_logpoint_added_afterwards_reports_on_the_past(tmp_path):
    with debug(tmp_path, "a.granite", SUM, breakpoints=["last"]) as client:
        client.stopped("breakpoint")
        client.set_breakpoints({"line": "add", "logMessage": "{sum}"})
        client.step("reverseContinue", "entry")
        assert (client.run_to_end(), client.output()) == (0, OUTPUT)
        assert client.output("console") == "0\n1\n3\n6\n10\n"


def test_changing_a_variable_in_the_past_discards_later_history(tmp_path):
    with debug(tmp_path, "a.granite", SUM, breakpoints=["last"]) as client:
        client.stopped("breakpoint")
        client.set_breakpoints({"line": "add", "condition": "i == 4"}, "last")
        assert client.step("reverseContinue", "breakpoint").assign("sum", "100")["body"]["value"] == "100"
        assert client.step("continue", "breakpoint").variables["sum"] == "109"
        assert "changes the past" in client.output("console")
        client.step("reverseContinue", "breakpoint")
        client.step("reverseContinue", "entry")
        assert client.step("continue", "breakpoint").variables["sum"] == "100"
        client.set_breakpoints()
        assert (client.run_to_end(), client.output()) == (0, "1\n3\n6\n10\n15\n104\n109\ndone\n")


def test_a_jump_in_the_present_is_replayed_and_one_in_the_past_discards_later_history(tmp_path):
    with debug(tmp_path, "a.granite", SUM, breakpoints=["add"]) as client:
        client.stopped("breakpoint")
        client.set_breakpoints()
        [last] = client.ask("gotoTargets", source={"path": client.path}, line=client.line("last"))["targets"]
        assert client.step("goto", "goto", targetId=last["id"]).text == ":>done,word"
        assert client.step("stepBack").text == ":^i"
        assert client.step().text == ":>done,word"
        assert client.output("console") == ""
        client.step("stepBack")
        assert client.step("goto", "goto", targetId=last["id"]).variables == {"i": "0", "sum": "0"}
        assert "changes the past" in client.output("console")
        assert "no such place" in client.error("goto", threadId=1, targetId=999)
        assert (client.run_to_end(), client.output()) == (0, "done\n")


def test_a_jump_past_an_assignment_is_caught_though_the_analysis_had_proved_it_safe(tmp_path):
    with debug(tmp_path, "a.granite", ":>1,n\n:!n\n", stopOnEntry=True) as client:
        client.stopped("entry")
        [target] = client.ask("gotoTargets", source={"path": client.path}, line=2)["targets"]
        client.step("goto", "goto", targetId=target["id"])
        assert "`n` has no value" in client.step("continue", "exception").event["text"]


def test_a_long_search_backward_can_be_paused(tmp_path):
    text = ":>0,n:>x,s\n:@a:^n:0 @in\n:-a,n,200000\n:!n:0 @last\n"
    with debug(tmp_path, "a.granite", text, breakpoints=["last"]) as client:
        client.stopped("breakpoint")
        client.set_breakpoints({"line": "in", "condition": "undeclared"})
        client.ask("reverseContinue", threadId=1)
        assert int(client.step("pause", "pause").variables["n"]) > 0
        client.set_breakpoints()
        assert (client.run_to_end(), client.output()) == (0, "200000\n")


def test_a_change_to_the_past_forgets_the_hits_that_came_after_it(tmp_path):
    with debug(
        tmp_path, "a.granite", SUM, breakpoints=[{"line": 5, "logMessage": "<{i}>"}, "last"]
    ) as client:
        client.stopped("breakpoint")
        client.set_breakpoints({"line": 5, "logMessage": "<{i}>"}, {"line": "add", "condition": "i == 3"})
        client.step("reverseContinue", "breakpoint").assign("i", "40")
        client.run_to_end()
        assert "<40>" in client.output("console")
