import pytest

from support.dap_client import Client, debug, write_program

COUNT = ":>1,n\n:^n\n:!n\n"


def order(client):
    return [message.get("event") or message["command"] for message in client.messages]


def launch_refusal(**arguments):
    with Client() as client:
        client.initialize()
        return client.error("launch", **arguments)


def test_launch_is_answered_after_configuration_and_a_breakpoint_on_line_1_is_hit(tmp_path):
    with debug(tmp_path, "a.granite", COUNT, breakpoints=[1]) as client:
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


@pytest.mark.parametrize("is_configured_first", [False, True])
def test_breakpoints_may_come_before_the_launch(tmp_path, is_configured_first):
    path = write_program(tmp_path, "a.granite", ":@top\n:>1,n\n:@later\n:!n\n")
    with Client() as client:
        client.initialize()
        [by_line] = client.set_breakpoints(2, path=path)
        [by_name] = client.ask("setFunctionBreakpoints", breakpoints=[{"name": "later"}])["breakpoints"]
        assert (by_line["verified"], by_name["verified"]) == (True, False)
        if is_configured_first:
            client.ask("configurationDone")
            client.ask("launch", program=str(path))
        else:
            client.launch(path)
            client.finish_configuration()
        changed = client.event("breakpoint")["body"]["breakpoint"]
        assert (changed["id"], changed["verified"]) == (by_name["id"], True)
        assert client.stopped("breakpoint").event["hitBreakpointIds"] == [by_line["id"]]
        assert client.step("continue", "function breakpoint").event["hitBreakpointIds"] == [by_name["id"]]


def test_stop_on_entry(tmp_path):
    with debug(tmp_path, "a.granite", COUNT, stopOnEntry=True, breakpoints=[1]) as client:
        stop = client.stopped("entry")
        assert (stop.line, stop.names, stop.variables) == (1, ["main"], {})
        assert client.run_to_end() == 0


def test_an_empty_program_just_ends(tmp_path):
    with debug(tmp_path, "a.granite", "\n", stopOnEntry=True) as client:
        assert client.ended() == 0


@pytest.mark.parametrize(("first_line", "first_column"), [(0, 0), (0, 1), (1, 0), (1, 1)])
def test_lines_and_utf_16_columns_count_as_the_client_asks(tmp_path, first_line, first_column):
    options = {"linesStartAt1": bool(first_line), "columnsStartAt1": bool(first_column)}
    place = {"line": 1 + first_line, "column": 6 + first_column}
    whole = {**place, "endLine": 1 + first_line, "endColumn": 9 + first_column}
    with debug(tmp_path, "a.granite", ":>1,n\n:>😀,s:!s\n", client=options, stopOnEntry=True) as client:
        client.stopped("entry")
        source = {"path": client.path}
        assert whole.items() <= client.set_breakpoints(place)[0].items()
        assert client.ask("breakpointLocations", source=source, **place)["breakpoints"] == [whole]
        assert whole.items() <= client.step("continue", "breakpoint").frames[0].items()
        assert whole.items() <= client.ask("gotoTargets", source=source, **place)["targets"][0].items()
        [target] = client.ask("completions", text='"😀"+le', column=7 + first_column)["targets"]
        assert (target["label"], target["start"], target["length"]) == ("len", 5 + first_column, 2)


def test_there_is_one_thread_also_while_running(tmp_path):
    with debug(tmp_path, "a.granite", ":@a:<a") as client:
        assert client.ask("threads")["threads"] == [{"id": 1, "name": "main"}]
        assert "running" in client.error("stackTrace", threadId=1)


def test_a_compile_error_fails_the_launch_with_its_place(tmp_path):
    message = launch_refusal(program=str(write_program(tmp_path, "a.granite", ":>1,n\n:<nowhere\n")))
    assert "a.granite:2:3: error" in message
    assert ":<nowhere" in message


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"program": None}, "`program` is missing"),
        ({"program": "missing.granite"}, "no such file"),
        ({"program": "."}, "it is a folder"),
        ({"program": "a\0.granite"}, "not a valid path"),
        ({"program": "a.txt", "text": ""}, "set `language`"),
        ({"language": "cobol"}, "no language `cobol`"),
        ({"dialect": "2"}, "no dialect `2`"),
        ({"cwd": "no such folder"}, "`cwd` is not a folder"),
        ({"seed": "7"}, "`seed` must be a whole number"),
        ({"stdin": ["a"]}, "`stdin` must be a string"),
        ({"unsaved": {"a.kh": 1}}, "`a.kh` must be a string"),
        ({"clock": -1}, "`clock` must be"),
    ],
)
def test_faulty_launch_arguments_are_named(tmp_path, arguments, words):
    write_program(tmp_path, "a.granite", COUNT)
    assert words in launch_refusal(**{"program": "a.granite", "cwd": str(tmp_path), **arguments})


def test_no_debug_stops_nowhere_yet_has_output_input_and_the_stop_button(tmp_path):
    text = ":>name? ,who:?who\n:!who\n:@a:<a\n"
    with debug(tmp_path, "a.granite", text, breakpoints=[1, 2], noDebug=True, stopOnEntry=True) as client:
        client.await_output("waiting for input", "console")
        client.type("Ada")
        client.await_output("Ada\n")
        assert "without debugging" in client.error("pause", threadId=1)
        client.ask("terminate")
        client.event("terminated")
        assert client.events("stopped") == []


def test_no_debug_ends_at_an_error(tmp_path):
    with debug(tmp_path, "a.granite", ":>0,z\n:d1,z,q\n", noDebug=True) as client:
        assert client.ended() == 1
        assert "a.granite:2:1: error: Division by zero" in client.output("stderr")


def test_unsaved_text_keeps_the_spelling_of_its_uri():
    uri = "untitled:Untitled-1"
    with Client() as client:
        client.initialize()
        client.launch(uri, text=COUNT, language="granite")
        client.set_breakpoints(3)
        client.finish_configuration()
        stop = client.stopped("breakpoint")
        assert (stop.frames[0]["source"], stop.variables) == ({"name": "Untitled-1", "path": uri}, {"n": "2"})
        assert client.ask("source", source={"path": uri}, sourceReference=0)["content"] == COUNT


def test_a_file_is_the_same_under_any_spelling(tmp_path):
    folder = tmp_path / "my c++ #1 é"
    folder.mkdir()
    path = write_program(folder, "A.GRANITE", "")
    path.write_bytes(COUNT.replace("\n", "\r\n").encode("utf-16"))
    with Client() as client:
        client.initialize(pathFormat="uri")
        client.launch("./A.GRANITE", cwd=str(folder))
        client.set_breakpoints(2, path=path.as_uri())
        client.finish_configuration()
        stop = client.stopped("breakpoint")
        assert (stop.line, stop.frames[0]["source"]) == (2, {"name": "A.GRANITE", "path": path.as_uri()})


def test_stop_at_step_passes_breakpoints_and_takes_no_time_to_sleep(tmp_path):
    text = "sleep 100000000;\nprint 1;\nprint 2;\n"
    with debug(tmp_path, "a.k", text, breakpoints=[2], stopAtStep=2) as client:
        assert client.stopped("step").line == 3
    assert "stopAtStep" in str(launch_refusal(program=str(tmp_path / "a.k"), stopAtStep=-1))
