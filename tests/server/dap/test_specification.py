"""What the protocol asks of every language: granularity, the global scope, and values that we do not know."""

import pytest

from support.dap_client import Client, debug

SHARED_LINES = {
    "a.pgo": "short a = 1; short b = 2;\nshort c = 3; short d = 4;\nshort e = 5;\n",
    "a.granite": ":>0,n:>40,m:@a:^n:-a,n,m\n:>1,c:>2,d\n:>3,e\n",
    "a.k": "var a; 1 2 + a $;\n2 a $; 3 a $;\nprint a;\n",
    "a.sn": "12 01 1\n12 02 2\n03 00 01\n",
    "a.b4": "for var u16 i 0; i < 1; i++\n  var u16 b 2\nvar u16 c 3\n",
}
DIVISIONS = {
    "a.k": ("var d; var q;\nd @ 10 / q $;\nprint q;\n", "d"),
    "a.pgo": ("short d = 0;\nshort q = 10 / d;\nprintln q;\n", "d"),
    "a.granite": (":>0,d:>10,t\n:dt,d,q\n:!q\n", "d"),
}
SHADOWS = {
    "a.k": "var n; 5 n $;\n1 then var n; var own; 6 n $;\n0; // @here\nend\n",
    "a.b4": "global u16 n 5\ndef f(u16 n)\n  var u16 own 0\n  // @here\n  own = n\nf(6)\n",
}


def language(name):
    return {"language": "pongo"} if name == "a.pgo" else {}


@pytest.mark.parametrize("command", ["next", "stepIn"])
@pytest.mark.parametrize("name", SHARED_LINES)
def test_a_step_by_line_leaves_the_line_in_both_directions(tmp_path, name, command):
    with debug(tmp_path, name, SHARED_LINES[name], stopOnEntry=True, **language(name)) as client:
        first = client.stopped("entry")
        second = client.step(command, granularity="line")
        third = client.step(command, granularity="line")
        assert [first.line, second.line, third.line] == [1, 2, 1 if name == "a.b4" else 3]
        for earlier in (second, first):
            stop = client.step("stepBack", granularity="line")
            assert (stop.line, stop.text) == (earlier.line, earlier.text)


def test_a_step_by_line_in_an_endless_line_can_be_paused(tmp_path):
    with debug(tmp_path, "a.granite", ":>1,n:@a:^n:<a", stopOnEntry=True) as client:
        client.stopped("entry")
        client.ask("next", threadId=1, granularity="line")
        assert client.step("pause", "pause").line == 1


@pytest.mark.parametrize("name", DIVISIONS)
def test_a_failed_statement_starts_afresh_once_it_is_mended(tmp_path, name):
    text, divisor = DIVISIONS[name]
    with debug(tmp_path, name, text, **language(name)) as client:
        stop = client.stopped("exception")
        assert stop.text.rstrip(";") == text.split("\n")[1].rstrip(";")
        assert stop.assign(divisor, "2")["success"]
        assert (client.run_to_end(), client.output(), client.output("console")) == (0, "5\n", "")


@pytest.mark.parametrize("name", SHADOWS)
def test_with_no_frame_a_name_means_the_global(tmp_path, name):
    with debug(tmp_path, name, SHADOWS[name], breakpoints=["here"]) as client:
        frame = client.stopped("breakpoint").frames[0]["id"]
        assert [client.evaluate("n"), client.evaluate("n", frameId=frame)] == ["5", "6"]
        client.ask("setExpression", expression="n", value="n + 2")
        assert [client.evaluate("n + own"), client.evaluate("n", frameId=frame)] == ["7", "6"]
        watched = [client.ask("dataBreakpointInfo", name="n", **one) for one in ({}, {"frameId": frame})]
        assert watched[0]["dataId"] != watched[1]["dataId"]


def test_values_from_a_later_protocol_are_ignored(tmp_path):
    options = {"pathFormat": "later", "supportsLater": True}
    with debug(tmp_path, "a.granite", ":>1,n:^n:!n", stopOnEntry=True, client=options, unsaved=[]) as client:
        client.stopped("entry")
        stop = client.step(granularity="later", later=1)
        assert (stop.text, client.evaluate("n", context="later")) == (":^n", "1")
        assert [one["name"] for one in client.children(stop.scopes()[0], filter="later")] == ["n"]
        assert client.set_breakpoints({"line": 1.0, "mode": "later"})[0]["verified"]
        found = client.ask("setExceptionBreakpoints", filters=["later", "warnings"])["breakpoints"]
        assert [one["verified"] for one in found] == [False, True]


def test_an_unverified_breakpoint_is_pending_only_before_the_launch(tmp_path):
    program = tmp_path / "a.granite"
    with Client() as client:
        client.initialize()
        assert client.set_breakpoints(9, path=program)[0]["reason"] == "pending"
        client.launch(program, text=":>1,n")
        assert client.event("breakpoint")["body"]["breakpoint"]["reason"] == "failed"


def test_a_spelt_granite_integer_is_an_integer(tmp_path):
    text = ":>007,a:>x,s\n:!a:0 @show\n:!s\n"
    with debug(tmp_path, "a.granite", text, breakpoints=[{"line": "show", "condition": "a == 7"}]) as client:
        stop = client.stopped("breakpoint")
        assert [stop.details()["a"][key] for key in ("value", "type")] == ["007", "integer"]
        assert client.evaluate("a + 1") == "8"
        assert not stop.assign("a", '"seven"')["success"]
        assert [stop.assign("a", new)["body"]["value"] for new in ("8", '"+08"')] == ["8", "+08"]
        assert stop.assign("s", '"00"')["body"]["type"] == "integer"
        assert (client.run_to_end(), client.output()) == (0, "+08\n00\n")
