"""What goes first. The order is tested on the scheduler alone, then once through the server."""

import pytest

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_server.lsp.dispatch.scheduler import Cancelled, Priority, Scheduler, Task
from support.lsp_wire import PUBLISH, about, changing, notification, opening, span

HOVER = "textDocument/hover"


def order(*first, meanwhile=()):
    """Tasks are written `priority file`. Those of `meanwhile` arrive during the first task to run."""
    scheduler, log, late = Scheduler(), [], list(meanwhile)

    def add(name):
        def run():
            try:
                scheduler.raise_if_cancelled()
                while late:
                    add(late.pop(0))
                if priority not in (Priority.EDIT, Priority.NOTIFICATION):
                    yield_point()
                log.append(name)
            except Cancelled:
                log.append(f"dropped {name}")

        priority, file = Priority[name.split()[0].upper()], name.partition(" ")[2] or None
        if priority is Priority.CHECK:
            scheduler.check(file, run)
        else:
            scheduler.add(Task(priority, run, file))

    for name in first:
        add(name)
    scheduler.tick = scheduler.stop
    while scheduler.work() is not None:
        pass
    return log


@pytest.fixture
def _impatient(monkeypatch):
    monkeypatch.setattr("pentaglot_server.lsp.dispatch.scheduler._TIME_SLICE_SECONDS", -1)
    monkeypatch.setattr("pentaglot_server.lsp.dispatch.scheduler._TICK_SECONDS", 0)


@pytest.mark.usefixtures("_impatient")
@pytest.mark.parametrize(
    ("first", "meanwhile", "expected"),
    [
        (["check a", "background a", "interactive a"], [], ["interactive a", "background a", "check a"]),
        (["interactive a", "edit a"], [], ["interactive a", "edit a"]),
        (["after_check a", "edit a", "interactive a"], [], ["after_check a", "edit a", "interactive a"]),
        (["background a", "edit a"], [], ["background a", "edit a"]),
        (["background a"], ["edit a", "interactive a"], ["background a", "edit a", "interactive a"]),
        (["check a"], ["interactive a"], ["interactive a", "check a"]),
        (["check a"], ["after_check a"], ["check a", "after_check a"]),
        (["check a"], ["edit a"], ["dropped check a", "edit a"]),
        (["check a"], ["edit b", "check b"], ["edit b", "check b", "check a"]),
        (["check b", "check a"], [], ["check a", "check b"]),
        (["check a"], ["last"], ["dropped check a", "last"]),
        (["interactive a"], ["check b"], ["interactive a", "check b"]),
        (["interactive a"], ["last"], ["interactive a", "last"]),
        (
            ["interactive a"],
            ["after_check a", "edit a", "edit b", "interactive b"],
            ["edit b", "interactive b", "interactive a", "after_check a", "edit a"],
        ),
    ],
)
def test_order(first, meanwhile, expected):
    assert order(*first, meanwhile=meanwhile) == expected


def long_program(lines, name):
    return "".join(f":>{number},{name}{number}:!{name}{number}\n" for number in range(lines))


def test_a_burst_of_typing_publishes_only_the_newest_text_and_after_the_hover(server):
    uri = "untitled:burst"
    hover = server.request(HOVER, about(uri, 0, 0))
    typing = [changing(uri, version, (span(0, 0, 0, 0), ":!x")) for version in range(2, 30)]
    server.send(opening(uri, long_program(3000, "burst"), "granite"), *typing, hover)
    assert server.published(uri)["version"] == 29
    assert [message.get("id", PUBLISH) for message in server.seen] == [hover["id"], PUBLISH]
    server.close(uri)
    server.published(uri)


def test_a_long_request_blocks_no_other_file_and_can_be_cancelled(server):
    server.open("untitled:small", ":>1,a:!a", "granite")
    slow = server.request(HOVER, about("untitled:large", 0, 0))
    server.send(opening("untitled:large", long_program(100_000, "large"), "granite"), slow)
    assert server.ask(HOVER, about("untitled:small", 0, 0))
    server.send(
        notification("$/cancelRequest", {"id": slow["id"]}),
        notification("textDocument/didClose", about("untitled:large")),
    )
    assert server.response(slow)["error"]["code"] == -32800
    assert server.published("untitled:large")["diagnostics"] == []
    assert sum(message.get("id") == slow["id"] for message in server.seen) == 1


def test_requests_that_an_edit_is_queued_behind_are_answered_for_their_own_text(server):
    uri = "untitled:stale"
    features = ("documentSymbol", "foldingRange", "codeLens", "semanticTokens/full", "inlayHint")
    asked = about(uri, 0, 3, range=span(0, 0, 9, 0))
    requests = [server.request(f"textDocument/{name}", asked) for name in (*features, "documentHighlight")]
    links = server.request("textDocument/documentLink", asked)
    text = ":@top\n" + long_program(500, "stale")
    server.send(opening(uri, text, "granite"), *requests, links, changing(uri, 2, ""))
    assert all(server.response(request)["result"] for request in requests)
    assert server.response(links)["result"] == []
    assert server.published(uri)["version"] == 2
