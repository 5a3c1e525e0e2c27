import pytest

from support.dap_client import Client, debug, write_program

OVERFLOWS = """\
short n = 16000; short pass = 0;
lbl again;
n = n * 3; # @grow
pass = pass + 1;
pass < 2 thengoto again;
println n; # @show
"""
BUFFER = "buff cells = 32000;\ncells @ 1500 = 7; # @store\nprintln cells @ 1500; # @show\n"


def test_a_warning_is_printed_and_the_run_goes_on(tmp_path):
    with debug(tmp_path, "a.pgo", OVERFLOWS) as client:
        assert client.ended() == 0
        assert "a.pgo:3:1: warning" in client.output("stderr")


def test_the_warning_filter_stops_before_each_overflow_in_both_directions(tmp_path):
    with debug(tmp_path, "a.pgo", OVERFLOWS, filters=["warnings"], breakpoints=["show"]) as client:
        stop = client.stopped("exception")
        assert (stop.line, stop.variables) == (client.line("grow"), {"n": "16000", "pass": "0"})
        info = client.ask("exceptionInfo", threadId=1)
        assert (info["exceptionId"], info["breakMode"]) == ("overflow", "always")
        assert client.step("continue", "exception").variables["pass"] == "1"
        client.step("continue", "breakpoint")
        warned = client.output("stderr")
        assert [client.step("reverseContinue", "exception").variables["pass"] for _ in range(2)] == ["1", "0"]
        assert client.step().variables["n"] == "-17536"
        client.ask("setExceptionBreakpoints", filters=[])
        client.step("continue", "breakpoint")
        assert client.output("stderr") == warned


def test_a_breakpoint_inside_a_statement_of_several_lines_goes_to_its_start(tmp_path):
    with debug(
        tmp_path, "a.pgo", "short n = 1;\nn = n\n  + 2;\n# rest\nprintln n;\n", stopOnEntry=True
    ) as client:
        client.stopped("entry")
        assert [one["line"] for one in client.set_breakpoints(3, 4)] == [2, 5]
        assert client.step("continue", "breakpoint").text.startswith("n = n\n  + 2")


def test_a_statement_that_reads_twice_waits_twice_and_loses_nothing(tmp_path):
    with debug(tmp_path, "a.pgo", "println input - input;\n", dialect="b1") as client:
        for line in ("50", "8"):
            client.await_output("waiting for input", "console")
            client.type(line)
        assert (client.ended(), client.output()) == (0, "42\n")


def test_a_client_that_pages_gets_the_items_it_asks_for(tmp_path):
    options = {"supportsVariablePaging": True}
    with debug(tmp_path, "a.pgo", BUFFER, breakpoints=["show"], client=options) as client:
        cells = client.stopped("breakpoint").details()["cells"]
        assert cells["indexedVariables"] == 32000
        page = client.children(cells, filter="indexed", start=1499, count=2)
        assert [(item["name"], item["value"]) for item in page] == [("[1499]", "0"), ("[1500]", "7")]
        assert len(client.children(cells, start=31990, count=100)) == 10
        assert client.children(cells, start=40000, count=5) == client.children(cells, filter="named") == []


def test_a_client_that_does_not_page_gets_nested_ranges(tmp_path):
    with debug(tmp_path, "a.pgo", BUFFER, breakpoints=["show"]) as client:
        ranges = client.children(client.stopped("breakpoint").details()["cells"])
        assert [one["name"] for one in ranges[:2]] == ["[0..999]", "[1000..1999]"]
        assert sum(one["indexedVariables"] for one in ranges) == 32000
        item = client.children(ranges[1])[500]
        assert (item["name"], item["value"]) == ("[1500]", "7")


def test_a_reference_from_evaluate_outlasts_the_stop(tmp_path):
    with debug(tmp_path, "a.pgo", BUFFER, breakpoints=["store"]) as client:
        client.stopped("breakpoint")
        cells = client.ask("evaluate", expression="cells", context="repl")
        client.step()
        assert client.children(cells, start=1500, count=1)[0]["value"] == "7"


def test_a_data_breakpoint_on_an_item_ignores_its_neighbours(tmp_path):
    text = "buff b = 4; short i = 0;\nlbl top; # @top\nb @ i = 9;\ni = i + 1;\nif i < 4 goto top;\n"
    with debug(tmp_path, "a.pgo", text, breakpoints=["top"]) as client:
        client.stopped("breakpoint")
        client.set_breakpoints()
        client.watch("b[2]")
        assert client.step("continue", "data breakpoint").variables["b"] == "9 9 9 0"
        assert client.run_to_end() == 0


@pytest.mark.parametrize(
    ("settings", "arguments", "accepts"),
    [
        ("", {"defaultDialect": "classic"}, False),
        ('[dialects]\npongo = "b1"', {"defaultDialect": "classic"}, True),
        ('[dialects]\npongo = "b1"', {"dialect": "classic"}, False),
    ],
)
def test_the_dialect_comes_from_the_launch_then_the_settings_then_the_default(
    tmp_path, settings, arguments, accepts
):
    (tmp_path / "pentaglot.toml").write_text(settings)
    with Client() as client:
        client.ask("configurationDone")
        response = client.request(
            "launch", program=str(write_program(tmp_path, "a.pgo", BUFFER)), **arguments
        )
        assert response["success"] == accepts
