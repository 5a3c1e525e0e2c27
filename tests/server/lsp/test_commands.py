"""The commands behind the lenses, and our own requests."""

import pytest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.text.source import Source
from pentaglot_server.lsp import runner
from support.lsp_wire import DEADLINE, about, notification, span

EXECUTE = "workspace/executeCommand"
ENDLESS = ":@a:<a"


def command(name, *arguments):
    return {"command": f"pentaglot.{name}", "arguments": arguments}


def shown(server):
    return server.sent("window/showMessage")["params"]["message"]


def test_run_takes_the_unsaved_text_and_names_the_file(server, tmp_path):
    file = tmp_path / "-my 'file'.granite"
    file.write_text(":>saved,a:!a")
    server.open(file.as_uri(), ":>é\x1b,a:!a\n:d1,0,b")
    result = server.ask(EXECUTE, command("run", file.as_uri()))
    assert (result["stdout"], result["exitCode"]) == ("é\x1b\n", 1)
    assert result["stderr"].startswith("-my 'file'.granite:2:")
    assert shown(server).startswith("é\\x1b\n-my 'file'")


def test_run_takes_the_unsaved_text_of_a_header(server, tmp_path):
    main, header = tmp_path / "main.k", tmp_path / "part.kh"
    header.write_text("print 1;")
    server.open(header.as_uri(), "print 2;", "knl")
    server.open(main.as_uri(), '#include "part.kh"', "knl")
    assert server.ask(EXECUTE, command("run", main.as_uri()))["stdout"] == "2\n"


def test_a_run_can_be_cancelled_and_blocks_nothing(server):
    server.open("untitled:endless", ENDLESS, "granite")
    run = server.request(EXECUTE, command("run", "untitled:endless"))
    server.send(run)
    assert server.ask("textDocument/hover", about("untitled:endless", 0))
    server.send(notification("$/cancelRequest", {"id": run["id"]}))
    assert server.response(run)["error"]["code"] == -32800


@pytest.mark.parametrize(
    ("text", "seconds", "reason"),
    [
        (ENDLESS, 0.1, "ran for more than 0.1 seconds"),
        (f":>{'x' * 999},x:@a:!x:<a", DEADLINE, "printed more than 1 MiB"),
    ],
    ids=["time", "output"],
)
def test_a_run_has_limits(monkeypatch, text, seconds, reason):
    monkeypatch.setattr(runner, "TIME_LIMIT_SECONDS", seconds)
    outcome = runner.Runner().start(Analysis(LANGUAGES["granite"], Source(text, "a")), "").result(DEADLINE)
    assert (outcome.exit_code, reason in outcome.stderr) == (1, True)
    assert len(outcome.stdout) <= runner.OUTPUT_LIMIT_BYTES


def test_running_a_missing_file_says_why(server, tmp_path):
    assert (
        "no such file" in server.error(EXECUTE, command("run", (tmp_path / "a.granite").as_uri()))["message"]
    )


def test_debug_and_references_without_a_plugin(server):
    server.ask(EXECUTE, command("debug", "untitled:1"))
    assert "`pentaglot dap`" in shown(server)
    server.open("file:///my%20file.granite", ":@a\n:-a,1,2\n:<a")
    lens = server.ask("textDocument/codeLens", about("file:///my%20file.granite"))[-1]
    server.ask(EXECUTE, lens["command"])
    assert shown(server) == "2 uses: my file.granite:2, my file.granite:3"


def test_a_client_with_its_own_commands_and_no_trust(new_server):
    options = {"clientCommands": ["pentaglot.debug", "pentaglot.showReferences"], "trusted": False}
    server = new_server().start({"workspace": {"applyEdit": True}}, initializationOptions=options)
    assert server.capabilities["executeCommandProvider"]["commands"] == [
        "pentaglot.run",
        "pentaglot.applyEdit",
    ]
    server.open("untitled:1", ":@again:<agian", "granite")
    assert "not trusted" in server.error(EXECUTE, command("run", "untitled:1"))["message"]
    assert [
        lens["command"]["title"] for lens in server.ask("textDocument/codeLens", about("untitled:1"))
    ] == ["0 uses"]

    here = about("untitled:1", range=span(0, 10, 0, 10), context={"diagnostics": []})
    server.ask(EXECUTE, server.ask("textDocument/codeAction", here)[0])
    edit = server.sent("workspace/applyEdit")["params"]["edit"]
    assert edit == {"changes": {"untitled:1": [{"range": span(0, 9, 0, 14), "newText": "again"}]}}


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (4, {"range": span(0, 4, 0, 5), "expression": "n"}),
        (9, {"range": span(0, 9, 0, 12), "expression": "`a b`"}),
        (15, None),
    ],
)
def test_evaluatable(server, column, expected):
    server.open(f"untitled:watch-{column}", ":>1,n:>2,a b:@top", "granite")
    assert server.ask("pentaglot/evaluatable", about(f"untitled:watch-{column}", 0, column)) == expected
