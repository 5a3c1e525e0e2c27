"""Files that change, or have several names, while they are debugged."""

import os
import random

import pytest

from pentaglot_analyzers.text.source import Position, Source
from pentaglot_server.dap.revisions import LineMap
from support.dap_client import Client, debug, write_program

# The statement to stop at is on line 3, and the last item is a line to add.
PROGRAMS = {
    "a.granite": (":>1,n\n:^n\n:!n\n:^n\n", ":>5,m\n"),
    "a.pgo": ("short n = 1;\nn = 2;\nn = n + 3;\nn = 4;\n", "short m = 5;\n"),
    "a.k": ("var n;\n1 n $;\nprint n;\n2 n $;\n", "var m;\n"),
    "a.b4": ("var u16 n 1\nn = 2\nn = n + 3\nn = 4\n", "var u16 m 5\n"),
    "a.sn": ("12 01 1\n12 02 2\n03 00 01\n03 00 02\n", "12 03 3\n"),
}
LOOP = ":>0,i\n:@a\n:^i\n:<a\n"


def set_lines(client, *lines, **arguments):
    wanted = [line if isinstance(line, dict) else {"line": line} for line in lines]
    found = client.ask("setBreakpoints", source={"path": client.path}, breakpoints=wanted, **arguments)
    return found["breakpoints"]


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_breakpoint_keeps_its_statement_when_lines_are_added_above(tmp_path, name):
    text, added = PROGRAMS[name]
    with debug(tmp_path, name, text, stopOnEntry=True, language="pongo" * (name == "a.pgo")) as client:
        client.stopped("entry")
        [before] = set_lines(client, 3)
        write_program(tmp_path, name, f"{added}\n{text}")
        new, kept = set_lines(client, 1, 5, sourceModified=True)
        assert (kept["id"], kept["verified"], kept["line"]) == (before["id"], True, 5)
        assert (new["verified"], "Restart" in new["message"]) == (False, True)
        stop = client.step("continue", "breakpoint")
        assert (stop.line, stop.text.rstrip(";")) == (5, text.split("\n")[2].rstrip(";"))
        assert client.events("pentaglot/sourceChanged") == [{"path": client.path}]
        assert client.output("console").count("has changed") == 1
        client.ask("restart", arguments={"program": client.path, "language": "pongo" * (name == "a.pgo")})
        assert client.stopped("breakpoint").line == 1
        assert client.step("continue", "breakpoint").line == 5


@pytest.mark.parametrize(
    ("text", "line", "highlight"),
    [
        (":>0,i\n:@a\n:>1,other\n    :^i\n:<a\n", 4, ":^i"),
        (":>0,i\n:@a\n:>1,other\n:^i:0\n:<a\n", 4, ":^i"),
        (":@a\n:^i\n:<a\n", 2, ":^i"),
        ("\r\n:>0,i\r\n:@a\r\n:^i\r\n:<a\r\n:!i", 4, ":^i"),
    ],
    ids=["indented", "edited", "removed above", "both ends"],
)
def test_a_moved_breakpoint_keeps_its_hits(tmp_path, text, line, highlight):
    with debug(tmp_path, "a.granite", LOOP, breakpoints=[{"line": 3, "hitCondition": ">= 3"}]) as client:
        assert client.stopped("breakpoint").variables == {"i": "2"}
        write_program(tmp_path, "a.granite", text)
        assert set_lines(client, {"line": line, "hitCondition": ">= 3"})[0]["line"] == line
        stop = client.step("continue", "breakpoint")
        assert (stop.line, stop.text, stop.variables) == (line, highlight, {"i": "3"})


def test_a_client_that_sends_nothing_on_a_save_gets_the_new_lines_too(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, breakpoints=[3]) as client:
        client.stopped("breakpoint")
        write_program(tmp_path, "a.granite", f":>1,x\n:>2,y\n{LOOP}")
        assert client.step("continue", "breakpoint").line == 5
        source = {"path": client.path}
        places = [client.ask("breakpointLocations", source=source, line=n)["breakpoints"] for n in (2, 5)]
        assert [[place["line"] for place in found] for found in places] == [[], [5]]
        assert client.ask("gotoTargets", source=source, line=3)["targets"][0]["label"] == ":>0,i"
        client.ask("restart")
        assert client.stopped("breakpoint").text == ":^i"


def test_a_stop_on_a_deleted_line_stays_inside_the_file(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, breakpoints=[4]) as client:
        client.stopped("breakpoint")
        write_program(tmp_path, "a.granite", "")
        assert client.step("continue", "breakpoint").line == 1


def test_unsaved_text_is_no_change_until_it_differs_from_what_runs(tmp_path):
    with debug(tmp_path, "a.granite", LOOP, text=f"\n{LOOP}", breakpoints=[4]) as client:
        assert client.stopped("breakpoint").line == 4
        write_program(tmp_path, "a.granite", f"\n{LOOP}")
        set_lines(client, 4, sourceModified=True)
        assert client.events("pentaglot/sourceChanged") == []
        assert set_lines(client, 6, text=f"\n\n\n{LOOP}")[0]["line"] == 6
        stop = client.step("continue", "breakpoint")
        assert (stop.line, stop.variables) == (6, {"i": "1"})


def other_names(folder, real):
    (folder / "deep" / "er").mkdir(parents=True)
    (folder / "link.kh").symlink_to(real)
    (folder / "door").symlink_to(folder / "deep" / "er")
    os.link(real, folder / "hard.kh")
    uri = real.as_uri()
    return [
        *(str(folder / name) for name in ("link.kh", "hard.kh", f"door/../../{real.name}")),
        *(uri, uri.replace("file://", "FILE://localhost"), uri.replace("file://", "file:")),
        uri.replace("%C3%A9", "%c3%a9").replace("%2B", "+"),
    ]


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_a_breakpoint_is_set_through_any_name_of_its_file(tmp_path):
    real = write_program(tmp_path, "c+ é.kh", "print 1;\n")
    names = other_names(tmp_path, real)
    main = write_program(tmp_path, "a.k", 'print 0;\n#include "link.kh"\n')
    for name in names:
        with Client() as client:
            client.initialize()
            client.set_breakpoints(1, path=name)
            client.launch(main.as_uri(), cwd=tmp_path.as_uri())
            client.finish_configuration()
            assert client.stopped("breakpoint").frames[0]["source"]["path"] == name
            client.set_breakpoints(path=real)
            assert client.step("reverseContinue", "entry").frames[0]["source"]["path"] == main.as_uri()
            assert client.run_to_end() == 0


def test_every_line_that_an_edit_leaves_alone_is_found_again():
    chance = random.Random(1)
    for _ in range(200):
        old = [f"line {number}" for number in range(chance.randrange(1, 12))]
        new = [line for line in old if chance.random() < 0.7]
        for _ in range(chance.randrange(4)):
            new.insert(chance.randrange(len(new) + 1), chance.choice(["", "other", "line"]))
        origin, target = Source("\n".join(old)), Source("\n".join(new))
        lines = LineMap(origin, target)
        for number, text in enumerate(old):
            found = lines.span(origin.line_span(number))
            assert found.text == text if text in new else found.text in target.text


def test_a_long_file_of_repeated_lines_is_mapped_too():
    chance = random.Random(1)
    old = [f"line {chance.randrange(20)}" for _ in range(5000)]
    new = [line for at in range(0, 5000, 50) for line in ("added", *old[at : at + 50])]
    lines = LineMap(Source("\n".join(old)), Source("\n".join(new)))
    assert [lines.position(Position(at, 0)).line for at in range(5000)] == [
        at + at // 50 + 1 for at in range(5000)
    ]
