"""The requests about a whole run."""

import pytest

from pentaglot_server.dap import tasks
from support.dap_client import debug, write_program

# Each counts `n` up to 3 on the marked line, and prints it each time.
COUNTERS = {
    "a.granite": ":>0,n\n:@a\n:^n :0 @add\n:!n\n:-a,n,3\n",
    "a.b4": "let u16 n = 0\nwhile n < 3\n  // @add\n  n += 1\n  sys.print_u16(n)\n",
    "a.k": "var n;\nlabel a;\n// @add\nn @ 1 + n $;\nprint n;\nif 3 n @ <; goto a; end\n",
}
LONG = ":>0,i\n:@loop\n:^i\n:-loop,i,{}\n:!i\n"
LOCALS = """\
def other()
  let u16 y = 77
  y += 1
def mine()
  let u16 x = 5
  x += 1
  // @show
  sys.print_u16(x)
other()
mine()
"""


def seek(client, step, reason="goto"):
    client.ask("pentaglot/seek", step=step)
    return client.stopped(reason)


def values(client, expression, **arguments):
    history = client.ask("pentaglot/history", expression=expression, **arguments)
    return [write["value"] for write in history["writes"]]


@pytest.mark.parametrize("name", COUNTERS)
def test_a_finished_run_can_be_explored(tmp_path, name):
    with debug(tmp_path, name, COUNTERS[name], stopOnExit=True) as client:
        assert client.stopped("exit").variables["n"] == "3"
        end, printed, line = client.ask("pentaglot/timeline"), client.output(), client.line("add")
        writes = client.ask("pentaglot/history", expression="n")["writes"][-3:]
        assert [(w["path"], w["line"], w["number"]) for w in writes] == [
            (client.path, line, n) for n in (1, 2, 3)
        ]
        (file,) = client.ask("pentaglot/counts")["files"]
        assert dict(file["lines"])[line] == 3
        lines = client.ask("pentaglot/output")["lines"]
        assert [one["text"] for one in lines] == printed.splitlines()
        assert client.ask("pentaglot/timeline") == end == {"step": end["step"], "frontier": end["step"]}
        assert seek(client, lines[0]["step"]).line == line + 1
        assert dict(client.ask("pentaglot/counts")["files"][0]["lines"])[line] == 1
        graph = client.ask("pentaglot/flowGraph")
        (current,) = (block for block in graph["blocks"] if block["id"] == graph["current"])
        assert (current["path"], current["count"]) == (client.path, 1)
        assert current["line"] <= line <= current["endLine"]
        seek(client, 0)
        assert values(client, "n")[-1] == "3"
        client.step("continue", "exit")
        client.step("stepBack", granularity="line")
        seek(client, end["step"])
        client.ask("next", threadId=1, granularity="line")
        assert (client.ended(), client.output()) == (0, printed)


def test_a_local_has_only_its_own_writes(tmp_path):
    with debug(tmp_path, "a.b4", LOCALS, breakpoints=["show"]) as client:
        frame = client.stopped("breakpoint").frames[0]["id"]
        assert values(client, "x", frameId=frame) == ["5", "6"]
        assert "has a history" in client.error("pentaglot/history", expression="x + 1")
        assert "No variable" in client.error("pentaglot/history", expression="nothing")


def test_an_index_is_worked_out_once(tmp_path):
    text = "global array a = (u16,3)[0]\nlet u16 i = 0\na[1] = 7\na[0] = 8\na[1] = 9\ni = 1\n"
    with debug(tmp_path, "a.b4", text, stopOnExit=True) as client:
        client.stopped("exit")
        assert values(client, "a[i]")[-2:] == ["7", "9"]
        assert values(client, "a")[-2:] == ["[8, 7, 0]", "[8, 9, 0]"]


def test_counts_and_writes_name_included_files(tmp_path):
    included = write_program(tmp_path, "b.kh", "print n;\n4 n $;\n")
    with debug(tmp_path, "a.k", '#include "b.kh"\nvar n; 5 n $;\n', dialect="0.2", stopOnExit=True) as client:
        client.stopped("exit")
        writes = client.ask("pentaglot/history", expression="n")["writes"][-2:]
        assert [(w["path"], w["line"]) for w in writes] == [(client.path, 2), (str(included), 2)]
        files = {file["path"]: file["lines"] for file in client.ask("pentaglot/counts")["files"]}
        assert files[str(included)] == [[1, 1], [2, 1]]


def test_a_history_is_paged_and_sampled(tmp_path):
    with debug(tmp_path, "a.granite", LONG.format(100_000), stopOnExit=True) as client:
        client.stopped("exit")
        first = client.ask("pentaglot/history", expression="i")
        assert (first["total"], len(first["writes"])) == (100_001, 1000)
        assert values(client, "i", start=99_999, count=5) == ["99999", "100000"]
        assert values(client, "i", sample=3) == ["0", "50000", "100000"]


def test_a_change_to_the_past_changes_the_answers(tmp_path):
    with debug(tmp_path, "a.granite", COUNTERS["a.granite"], stopOnExit=True) as client:
        client.stopped("exit")
        assert client.ask("pentaglot/output")["total"] == 3
        seek(client, 1).assign("n", "2")
        client.step("continue", "exit")
        assert values(client, "n")[1:] == ["3"]
        assert [line["text"] for line in client.ask("pentaglot/output")["lines"]] == ["3"]


def test_marks_show_output_stops_and_the_failure(tmp_path):
    with debug(tmp_path, "a.granite", ":>0,z\n:!z\n:^z\n:sz,z,z\n:dz,z,q\n", breakpoints=[3]) as client:
        client.stopped("breakpoint")
        client.step("continue", "exception")
        marks = client.ask("pentaglot/marks")["marks"]
        assert [mark["kind"] for mark in marks] == ["output", "stop", "failure"]
        assert [seek(client, mark["step"]).line for mark in marks[:2]] == [2, 3]
        assert seek(client, marks[2]["step"], "exception").line == 5
        assert "from 0 to" in client.error("pentaglot/seek", step=marks[2]["step"] + 1)


def test_seeks_in_a_drag_coalesce(tmp_path):
    with debug(tmp_path, "a.granite", LONG.format(300_000), stopOnExit=True) as client:
        client.stopped("exit")
        sent = [client.send("pentaglot/seek", step=step) for step in range(500_000, 0, -5000)]
        assert client.ask("pentaglot/timeline")["step"] == 5000
        assert all(client.response(seq)["success"] for seq in sent)
        assert len(client.events("stopped")) < len(sent) // 2


def test_a_long_query_shows_progress_and_can_be_cancelled(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "QUIET_SECONDS", 0)
    options = {"supportsProgressReporting": True}
    with debug(tmp_path, "a.granite", LONG.format(1_500_000), stopOnExit=True, client=options) as client:
        client.stopped("exit")
        seq = client.send("pentaglot/history", expression="i")
        progress = client.event("progressStart")["body"]["progressId"]
        assert client.evaluate("i") == "1500000"
        client.ask("cancel", progressId=progress)
        assert client.response(seq)["message"] == "cancelled"
        assert client.events("progressEnd") == [{"progressId": progress}]
        assert client.ask("pentaglot/history", expression="i", count=0) == {"total": 1_500_001, "writes": []}


def test_a_query_replays_key_presses(tmp_path):
    text = "let u16 key = 0\nwhile key != 113\n  key = sys.kbd.get_charcode()\nsys.print_u16(key)\n"
    with debug(tmp_path, "a.b4", text, dialect="1.5", stopOnEntry=True, stopOnExit=True) as client:
        client.stopped("entry")
        for _ in range(5):
            client.step()
        assert set(values(client, "key")) == {"0"}
        client.ask("pentaglot/input", text="q")
        client.step("continue", "exit")
        assert values(client, "key")[-2:] == ["0", "113"]
        assert [line["text"] for line in client.ask("pentaglot/output")["lines"]] == ["113"]


def test_later_pages_of_a_history_keep_to_its_cell(tmp_path):
    text = "buff b = 2;\nshort i = 0;\nb @ 0 = 5;\ni = 1;\nb @ 1 = 6;\n"
    with debug(tmp_path, "a.pgo", text, stopOnExit=True) as client:
        client.stopped("exit")
        assert values(client, "b[i]")[-1] == "6"
        seek(client, 3)
        assert (values(client, "b[i]", again=True)[-1], values(client, "b[i]")[-1]) == ("6", "5")
