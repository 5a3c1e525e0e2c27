"""The diagnostics of closed files."""

import sys
import time
from contextlib import suppress

import pytest

from support.lsp_folders import change_folders, write
from support.lsp_wire import PUBLISH, Wire, codes

BAD, GOOD = ":<nowhere", ":>1,a:!a"
UNDEFINED = ["undefined-label"]
MAIN = '#include "lib/h.kh"\nvar n; 1 n $;\ngoto show;\n'
HEADER = "label show;\nprint n;\n"


def patiently(change, *arguments):
    """Windows neither replaces nor deletes a file while the server reads it, so editors try again."""
    for _ in range(100):
        with suppress(PermissionError):
            return change(*arguments)
        time.sleep(0.02)
    return change(*arguments)


class Folder:
    def __init__(self, server, path):
        self.server, self.path = server, path

    def uri(self, name):
        return (self.path / name).as_uri()

    def save(self, files):
        """As editors do: each file is replaced by a new one."""
        for name, text in files.items():
            write(self.path, {f"{name}.new": text})
            patiently((self.path / f"{name}.new").replace, self.path / name)
        self.server.notify("workspace/didChangeWatchedFiles", {"changes": []})

    def reports(self, name):
        sent = (message["params"] for message in self.server.seen if message.get("method") == PUBLISH)
        return [codes(params) for params in sent if params["uri"] == self.uri(name)]

    def next(self, name):
        return codes(self.server.published(self.uri(name)))

    def settle(self):
        """Returns after a whole pass, since a deleted file is cleared at the end of one."""
        self.save({"zz.granite": BAD})
        assert self.next("zz.granite") == UNDEFINED
        patiently((self.path / "zz.granite").unlink)
        self.save({})
        assert self.next("zz.granite") == []


@pytest.fixture(scope="module")
def own_server():
    with Wire() as server:
        yield server.start({"window": {"workDoneProgress": True}})


@pytest.fixture
def folder(own_server, tmp_path):
    own_server.forget()
    change_folders(own_server, [tmp_path.as_uri()])
    yield Folder(own_server, tmp_path)
    change_folders(own_server, [], [tmp_path.as_uri()])


def test_a_closed_file_follows_the_disk_without_flicker(folder):
    folder.save({"a.granite": BAD, "fine.granite": GOOD})
    assert folder.next("a.granite") == UNDEFINED
    folder.save({"a.granite": BAD + "\n:<elsewhere"})
    assert folder.next("a.granite").count("undefined-label") == 2
    folder.save({"a.granite": BAD})
    assert folder.next("a.granite") == UNDEFINED
    (folder.path / "a.granite").rename(folder.path / "b.granite")  # Nobody reports this.
    assert (folder.next("a.granite"), folder.next("b.granite")) == ([], UNDEFINED)
    change_folders(folder.server, [], [folder.path.as_uri()])
    assert folder.next("b.granite") == []
    assert folder.reports("fine.granite") == []


def test_closing_goes_back_to_the_saved_text(folder):
    folder.save({"a.granite": BAD})
    assert folder.next("a.granite") == UNDEFINED
    assert codes(folder.server.open(folder.uri("a.granite"), GOOD)) == []
    folder.settle()
    assert folder.reports("a.granite") == [UNDEFINED, []]
    folder.server.close(folder.uri("a.granite"))
    assert [folder.next("a.granite") for _ in range(2)] == [[], UNDEFINED]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (".gitignore", "a.*"),
        ("pentaglot.toml", 'exclude = ["a.*"]'),
        ("pentaglot.toml", "workspaceDiagnostics = false"),
    ],
)
def test_a_file_is_left_out_and_brought_back(folder, name, text):
    folder.save({"a.granite": BAD})
    assert folder.next("a.granite") == UNDEFINED
    folder.save({name: text})
    assert folder.next("a.granite") == []
    folder.save({name: ""})
    assert folder.next("a.granite") == UNDEFINED


def test_a_new_severity_reaches_closed_files(folder):
    folder.save({"a.granite": ":>1,a"})
    assert folder.next("a.granite") == ["unused-variable"]
    folder.save({"pentaglot.toml": '[severities]\nunused-variable = "off"'})
    assert folder.next("a.granite") == []


@pytest.mark.parametrize("header", ["lib/h.kh", "a.k"])
def test_an_included_file_is_judged_through_its_includers(folder, header):
    folder.save({header: HEADER, "main.k": MAIN.replace("lib/h.kh", header)})
    folder.settle()
    assert folder.reports(header) == []
    folder.save({header: HEADER.replace("show", "display")})
    assert folder.next("main.k") == UNDEFINED
    folder.save({header: HEADER})
    assert folder.next("main.k") == []
    patiently((folder.path / "main.k").unlink)
    folder.save({header: "goto nowhere; }"})
    while not folder.next(header):
        pass


def test_a_header_keeps_what_a_closed_includer_finds_while_another_is_open(folder):
    folder.save({"lib/h.kh": HEADER, "main.k": MAIN, "other.k": MAIN.replace(" n", " m")})
    assert folder.next("lib/h.kh") == ["undefined-name"]
    folder.server.open(folder.uri("main.k"), MAIN)
    folder.settle()
    folder.server.close(folder.uri("main.k"))
    assert folder.reports("lib/h.kh") == [["undefined-name"]]


def test_in_a_large_workspace_an_open_file_still_finds_its_includer(folder):
    files = {f"{number}.granite": GOOD for number in range(40)}
    folder.save(files | {"a.k": HEADER, "main.k": MAIN.replace("lib/h.kh", "a.k")})
    found = codes(folder.server.open(folder.uri("a.k"), HEADER))
    assert found == [] or folder.next("a.k") == []
    folder.server.close(folder.uri("a.k"))


def test_progress_can_be_cancelled_and_the_scan_stays_stopped(folder):
    server, text = folder.server, BAD + "".join(f"\n:@l{n}:<l{n}" for n in range(200))
    write(folder.path, {f".hidden/{number:03}.granite": text for number in range(300)})
    (folder.path / ".hidden").rename(folder.path / "many")  # So that no scan finds only some of them.
    folder.save({})
    create = server.sent("window/workDoneProgress/create")
    server.reply(create, None)
    begin = server.sent("$/progress")["params"]
    assert (begin["token"], begin["value"]["cancellable"]) == (create["params"]["token"], True)
    assert server.sent("$/progress")["params"]["value"]["message"].endswith(" of 300")
    server.notify("window/workDoneProgress/cancel", create["params"])
    while server.sent("$/progress")["params"]["value"]["kind"] != "end":
        pass
    folder.settle()
    assert folder.reports("many/299.granite") == []
    folder.save({"many/299.granite": BAD})
    assert folder.next("many/299.granite") == UNDEFINED


def test_the_scan_waits_for_the_editors_settings(new_server, tmp_path):
    write(tmp_path, {"a.granite": BAD, "b.granite": BAD})
    server = new_server().start({"workspace": {"configuration": True}}, rootUri=tmp_path.as_uri())
    folder = Folder(server, tmp_path)
    asked = server.sent("workspace/configuration")
    time.sleep(0.4)  # Long enough for a scan that did not wait.
    server.reply(asked, [{"exclude": ["a.*"]}] * 2)
    assert folder.next("b.granite") == UNDEFINED
    assert folder.reports("a.granite") == []
    server.notify("workspace/didChangeConfiguration", {"settings": None})
    server.reply(server.sent("workspace/configuration"), [{"workspaceDiagnostics": False}] * 2)
    assert folder.next("b.granite") == []


def test_each_limit_is_told_once(new_server, tmp_path):
    code = (
        "from pentaglot_server.hosts import stdio_lsp; from pentaglot_server.lsp import scanner\n"
        "scanner.MOST_FILES, scanner.MOST_FILE_BYTES, scanner.MOST_DIAGNOSTICS = 5, 100, 2\n"
        "stdio_lsp.serve()"
    )
    write(tmp_path, {"a.k": MAIN.replace("lib/h.kh", "b.kh") + " " * 100, "b.kh": HEADER})
    write(tmp_path, {f"{name}.granite": BAD for name in "cdef"})
    folder = Folder(new_server([sys.executable, "-c", code]).start(rootUri=tmp_path.as_uri()), tmp_path)
    told = [folder.server.sent("window/showMessage")["params"]["message"] for _ in range(3)]
    assert [message.split(" was not checked")[0] for message in told] == [
        str(tmp_path / name) for name in ("f.granite", "a.k", "e.granite")
    ]
    folder.save({"c.granite": GOOD})
    assert folder.next("e.granite") == UNDEFINED
    assert folder.reports("b.kh") == folder.reports("f.granite") == []
    folder.server.ask("shutdown")
    assert sum(message.get("method") == "window/showMessage" for message in folder.server.seen) == 3


def test_requests_and_the_end_do_not_wait_for_the_scan(new_server, tmp_path):
    write(tmp_path, {"a.granite": BAD, "b.granite": BAD + "".join(f"\n:>1,v{n}" for n in range(40_000))})
    folder = Folder(new_server().start(rootUri=tmp_path.as_uri()), tmp_path)
    assert folder.next("a.granite") == UNDEFINED
    assert codes(folder.server.open("untitled:1", BAD, "granite")) == UNDEFINED
    folder.server.ask("shutdown")
    folder.server.notify("exit")
    assert folder.server.exit_code() == 0
    assert folder.reports("b.granite") == []
    assert not any(message.get("method") == "window/showMessage" for message in folder.server.seen)
