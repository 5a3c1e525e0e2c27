import pytest

from support.dap_client import debug, write_program

LOOP = """\
:>0,i:>0,sum
:@again

:^i:0 @count
:asum,i,sum:0 @add
:-again,i,10
:!sum:0 @show

"""


def values_at_stops(client, name, reason="breakpoint"):
    seen = []
    while (event := client.event("stopped", "terminated"))["event"] == "stopped":
        assert event["body"]["reason"] == reason
        seen.append(int(client.evaluate(name)))
        client.ask("continue", threadId=1)
    return seen


def test_a_breakpoint_on_a_blank_line_moves_and_each_gets_its_answer_in_order(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, stopOnEntry=True) as client:
        client.stopped("entry")
        past_the_end, blank, plain = client.set_breakpoints(8, 3, "show")
        assert (past_the_end["verified"], past_the_end["message"]) == (
            False,
            "No statement is on or after this line.",
        )
        assert [(one["verified"], one["line"]) for one in (blank, plain)] == [(True, 4), (True, 7)]
        stop = client.step("continue", "breakpoint")
        assert (stop.line, stop.event["hitBreakpointIds"]) == (4, [blank["id"]])


def test_setting_breakpoints_replaces_the_file_s_and_an_empty_list_clears_them(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, breakpoints=["count"]) as client:
        client.stopped("breakpoint")
        client.set_breakpoints("add")
        assert [client.step("continue", "breakpoint").line for _ in range(2)] == [client.line("add")] * 2
        assert client.set_breakpoints() == []
        assert client.run_to_end() == 0


def test_a_breakpoint_in_another_file_is_not_verified(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, stopOnEntry=True) as client:
        [answer] = client.set_breakpoints(1, path=write_program(tmp_path, "b.granite", LOOP))
        assert not answer["verified"]
        assert "not a part of the program" in answer["message"]


def test_a_breakpoint_added_while_a_loop_runs_is_the_next_stop(tmp_path):
    with debug(tmp_path, "a.granite", ":>0,n:!n\n:@a\n:^n:0 @in\n:<a\n") as client:
        client.await_output("0")
        [added] = client.set_breakpoints("in")
        assert client.stopped("breakpoint").event["hitBreakpointIds"] == [added["id"]]
        assert len(client.events("stopped")) == 1


def test_a_line_stops_once_a_pass_and_a_column_picks_a_statement(tmp_path):
    with debug(tmp_path, "a.granite", ":>1,a:>2,b:>3,c\n:>4,d:>5,e\n", breakpoints=[1]) as client:
        assert client.stopped("breakpoint").text == ":>1,a"
        places = client.ask("breakpointLocations", source={"path": client.path}, line=1)["breakpoints"]
        assert [place["column"] for place in places] == [1, 6, 11]
        assert client.set_breakpoints(1, {"line": 2, "column": 8})[1]["column"] == 6
        assert client.step("continue", "breakpoint").text == ":>5,e"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"condition": "i == 4"}, [4]),
        ({"condition": "i % 3 == 0 && sum > 3"}, [6, 9]),
        ({"hitCondition": "3"}, [3]),
        ({"hitCondition": ">= 9"}, [9, 10]),
        ({"hitCondition": "%4"}, [4, 8]),
        ({"condition": "i % 2 == 0", "hitCondition": "2"}, [4]),
    ],
)
def test_conditions_and_hit_counts(tmp_path, options, expected):
    with debug(tmp_path, "a.granite", LOOP, breakpoints=[{"line": "add", **options}]) as client:
        assert values_at_stops(client, "i") == expected


def test_a_hit_count_outlasts_a_change_to_another_breakpoint(tmp_path):
    third = {"line": "add", "hitCondition": "3"}
    with debug(
        tmp_path, "a.granite", LOOP, breakpoints=[third, {"line": 6, "condition": "i == 2"}]
    ) as client:
        client.stopped("breakpoint")
        client.set_breakpoints(third)
        assert client.step("continue", "breakpoint").variables["i"] == "3"


def test_a_logpoint_never_stops(tmp_path):
    logpoint = {"line": "add", "condition": "i > 8", "logMessage": "{{i}} is {i}, then {i + 1}; {nope}"}
    with debug(tmp_path, "a.granite", LOOP, breakpoints=[logpoint]) as client:
        assert client.ended() == 0
        failed = "<No variable `nope` has a value here.>"
        assert client.output("console") == f"{{i}} is 9, then 10; {failed}\n{{i}} is 10, then 11; {failed}\n"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"condition": "i = 4"}, "write `==`"),
        ({"hitCondition": "often"}, "A hit count is"),
        ({"condition": 4}, "string"),
    ],
)
def test_terms_that_cannot_be_read_leave_the_breakpoint_unverified(tmp_path, options, words):
    with debug(tmp_path, "a.granite", LOOP, stopOnEntry=True) as client:
        client.stopped("entry")
        [answer] = client.set_breakpoints({"line": "add", **options})
        assert not answer["verified"]
        assert words in answer["message"]
        assert client.run_to_end() == 0


@pytest.mark.parametrize(("condition", "words"), [("summ > 3", "Did you mean `sum`?"), ("i / 0", "zero")])
def test_a_condition_that_fails_says_so_once(tmp_path, condition, words):
    with debug(tmp_path, "a.granite", LOOP, breakpoints=[{"line": "add", "condition": condition}]) as client:
        assert client.ended() == 0
        assert client.output("console").count(words) == 1


def test_breakpoints_on_labels_by_name(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, stopOnEntry=True) as client:
        client.stopped("entry")
        wanted = [{"name": "again", "condition": "i >= 8"}, {"name": "agian"}]
        found, misspelt = client.ask("setFunctionBreakpoints", breakpoints=wanted)["breakpoints"]
        assert (found["verified"], misspelt["verified"]) == (True, False)
        assert "Did you mean `again`?" in misspelt["message"]
        client.ask("continue", threadId=1)
        assert values_at_stops(client, "i", "function breakpoint") == [8, 9]


def test_a_data_breakpoint_stops_after_each_write_that_meets_its_condition(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, breakpoints=[2]) as client:
        parent = client.stopped("breakpoint").details()["sum"]["parent"]
        client.set_breakpoints()
        info = client.ask("dataBreakpointInfo", variablesReference=parent, name="sum")
        client.ask("setDataBreakpoints", breakpoints=[{"dataId": info["dataId"], "condition": "sum > 30"}])
        client.ask("continue", threadId=1)
        assert values_at_stops(client, "sum", "data breakpoint") == [36, 45, 55]


def test_only_writes_to_places_can_be_watched(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, breakpoints=["show"]) as client:
        client.stopped("breakpoint")
        assert client.ask("dataBreakpointInfo", name="i + 1")["dataId"] is None
        assert not client.watch("i", accessType="read")[0]["verified"]
        assert not client.ask("setDataBreakpoints", breakpoints=[{"dataId": "x"}])["breakpoints"][0][
            "verified"
        ]
