import pytest

from support.lsp_wire import PUBLISH, about, codes, span

# Only a run with this input divides by zero.
DIVIDES = ":?n\n:d6,n,q\n:!q\n"
COUNTS = ":>0,i\n:@top\n:^i\n:!i\n:-top,i,3\n:?n\n:!n\n"
WHOLE = span(0, 0, 99, 0)


@pytest.fixture
def uri(tmp_path):
    (tmp_path / "a.in").write_bytes(b"0\n")
    return (tmp_path / "a.granite").as_uri()


def lines(published):
    return [found["range"]["start"]["line"] for found in published["diagnostics"]]


def test_a_finding_follows_the_quick_ones_and_is_carried_over_edits(server, uri):
    assert codes(server.open(uri, DIVIDES)) == []
    [found] = server.published(uri)["diagnostics"]
    assert found["message"].endswith("In a trial run with the input in `a.in`, `n` is 0.")
    assert lines(server.change(uri, 2, (span(0, 0, 0, 0), "\n"))) == [2]
    assert lines(server.change(uri, 3, (span(2, 2, 2, 3), "7"))) == []
    assert lines(server.published(uri)) == [2]
    assert lines(server.change(uri, 4, (span(1, 0, 1, 3), ":>2,n"))) == [2]
    assert lines(server.published(uri)) == []
    server.close(uri)
    server.published(uri)


def test_a_change_to_the_input_is_noticed(server, uri, tmp_path):
    server.open(uri, DIVIDES)
    assert codes(server.published(uri)) == ["division-by-zero"]
    (tmp_path / "a.in").write_text("12\n")
    assert codes(server.published(uri)) == []
    server.close(uri)
    server.published(uri)


@pytest.mark.parametrize(("trusted", "setting"), [(False, "true"), (True, "false")])
def test_no_trial_in_an_untrusted_folder_or_when_it_is_off(new_server, uri, tmp_path, trusted, setting):
    (tmp_path / "pentaglot.toml").write_text(f"trialRun = {setting}\n")
    server = new_server().start(initializationOptions={"trusted": trusted})
    server.open(uri, DIVIDES + ":>1,x\n:+on,n,0\n:$x\n:@on\n:!x\n")
    assert codes(server.published(uri)) == ["maybe-undefined"]


def test_the_action_has_the_launch_arguments_of_the_moment(new_server, uri):
    server = new_server().start(initializationOptions={"clientCommands": ["pentaglot.debugTrial"]})
    server.open(uri, DIVIDES)
    server.published(uri)
    params = about(uri, range=span(1, 0, 1, 0), context={"diagnostics": []})
    debug, silence = server.ask("textDocument/codeAction", params)
    assert debug["arguments"] == [uri, {"seed": 1, "stdin": "0\n", "stopAtStep": 1}]
    assert "division-by-zero" in silence["title"]


def test_live_values(new_server, tmp_path):
    (tmp_path / "pentaglot.toml").write_text("liveValues = true\n")
    uri = (tmp_path / "b.granite").as_uri()
    server = new_server().start({"workspace": {"inlayHint": {"refreshSupport": True}}})
    server.open(uri, COUNTS)
    server.sent("workspace/inlayHint/refresh")
    hints = server.ask("textDocument/inlayHint", about(uri, range=WHOLE))
    shown = {
        h["position"]["line"]: h["label"].replace("\N{MULTIPLICATION SIGN}", "x")
        for h in hints
        if "«" in h["label"]
    }
    assert shown[0] == "« i → 0 »"
    assert (shown[2], shown[3]) == ("« 3x · i → 3 »", '« 3x · printed "3" »')
    assert (shown[5], 6 in shown) == ("« trial ends here: it waits for input »", False)
    # The slow stage found nothing, so it published nothing.
    assert sum(message.get("method") == PUBLISH for message in server.seen) == 1
