import pytest

from support.dap_client import debug

CALLS = """\
:>3,n
:#:<down
:!n:0 @after
:~
:@down
:=bottom,n,0
:vn
:#:<down:0 @recurse
:^n:0 @unwind
:@bottom
:|
"""


def index_of(client, **fields):
    return max(n for n, message in enumerate(client.messages) if fields.items() <= message.items())


def test_pause_is_answered_before_the_stop(tmp_path):
    with debug(tmp_path, "a.granite", ":@a:<a") as client:
        assert client.step("pause", "pause").line == 1
        assert index_of(client, command="pause") < index_of(client, event="stopped")
        client.ask("continue", threadId=1)
        client.step("pause", "pause")


@pytest.mark.parametrize("command", ["next", "stepIn", "stepBack", "reverseContinue", "goto"])
def test_a_move_is_answered_before_its_stop(tmp_path, command):
    with debug(tmp_path, "a.granite", CALLS, breakpoints=[2]) as client:
        client.stopped("breakpoint")
        [target] = client.ask("gotoTargets", source={"path": client.path}, line=1)["targets"]
        client.ask(command, threadId=1, targetId=target["id"])
        client.event("stopped")
        assert index_of(client, command=command) < index_of(client, event="stopped")


def test_step_over_passes_a_whole_recursive_call(tmp_path):
    with debug(tmp_path, "a.granite", CALLS, breakpoints=["recurse"]) as client:
        assert client.stopped("breakpoint").names == ["down", "main"]
        client.set_breakpoints()
        assert client.step().text == ":<down"
        stop = client.step()
        assert (stop.names, stop.variables) == (["down", "main"], {"n": "2"})
        assert stop.line == client.line("unwind")


def test_step_in_and_out(tmp_path):
    with debug(tmp_path, "a.granite", CALLS, breakpoints=[2]) as client:
        client.stopped("breakpoint")
        client.step("stepIn")
        stop = client.step("stepIn")
        assert (stop.names, stop.frames[1]["line"]) == (["down", "main"], 2)
        stop = client.step("stepOut")
        assert (stop.names, stop.line, stop.variables) == (["main"], client.line("after"), {"n": "3"})
        client.ask("stepOut", threadId=1)
        assert client.ended() == 0


def test_a_breakpoint_inside_a_call_ends_a_step_over_it(tmp_path):
    with debug(tmp_path, "a.granite", CALLS, breakpoints=[2, "unwind"]) as client:
        client.stopped("breakpoint")
        client.step()
        assert client.step("next", "breakpoint").names == ["down", "down", "down", "main"]
        page = client.ask("stackTrace", threadId=1, startFrame=2, levels=5)
        assert ([frame["name"] for frame in page["stackFrames"]], page["totalFrames"]) == (
            ["down", "main"],
            4,
        )


def test_step_over_a_conditional_call_that_is_not_made(tmp_path):
    text = ":>1,n\n:#:=never,n,0\n:!n\n:~\n:@never:|\n"
    with debug(tmp_path, "a.granite", text, breakpoints=[{"line": 2, "column": 3}]) as client:
        client.stopped("breakpoint")
        assert client.step().line == 3


def test_a_step_over_a_call_that_never_returns_can_be_paused(tmp_path):
    text = ":>1,n\n:#:<spin\n:~\n:@spin:!n:@a:<a\n"
    with debug(tmp_path, "a.granite", text, breakpoints=[{"line": 2, "column": 3}]) as client:
        client.stopped("breakpoint")
        client.ask("next", threadId=1)
        client.await_output("1")
        assert "running" in client.error("next", threadId=1)
        assert client.step("pause", "pause").names == ["spin", "main"]


def test_an_error_stops_with_its_message_and_then_exits_with_1(tmp_path):
    with debug(tmp_path, "a.granite", ":>1,n:!n\n:vn\n:d5,n,q\n") as client:
        stop = client.stopped("exception")
        assert (stop.line, stop.event["text"], stop.variables) == (3, "Division by zero.", {"n": "0"})
        info = client.ask("exceptionInfo", threadId=1)
        assert (info["exceptionId"], info["breakMode"]) == ("division-by-zero", "unhandled")
        assert client.step("stepBack").variables == {"n": "1"}
        assert "not stopped at an error" in client.error("exceptionInfo", threadId=1)
        client.step("continue", "exception")
        assert (client.run_to_end(), client.output()) == (1, "1\n")
        assert client.output("stderr").count("a.granite:3:1: error: Division by zero.") == 1


def test_an_error_can_be_mended_and_the_run_carried_on(tmp_path):
    with debug(tmp_path, "a.granite", ":>0,n\n:d6,n,q\n:!q\n") as client:
        assert client.stopped("exception").assign("n", "2")["success"]
        assert (client.run_to_end(), client.output()) == (0, "3\n")


def test_the_stack_of_an_endless_recursion_comes_in_pages(tmp_path):
    with debug(tmp_path, "a.granite", ":@f:#:<f:~") as client:
        assert "calls are waiting" in client.event("stopped")["body"]["text"]
        page = client.ask("stackTrace", threadId=1, levels=20)
        assert (len(page["stackFrames"]), page["totalFrames"]) == (20, 1_000_001)


def test_a_clock_changes_nothing_but_the_pace(tmp_path):
    with debug(tmp_path, "a.granite", CALLS, clock=2000) as client:
        assert (client.ended(), client.output()) == (0, "3\n")


def test_a_slow_clock_does_not_hold_up_a_pause(tmp_path):
    with debug(tmp_path, "a.granite", ":>1,n:!n:@a:^n:<a", clock=0.0001) as client:
        assert int(client.step("pause", "pause").variables.get("n", 0)) < 10
        assert "no screen" in client.error("pentaglot/screen")
