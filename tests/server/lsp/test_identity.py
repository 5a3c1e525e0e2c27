"""A file is one file, whatever link, `..` or spelling of its URI reached it."""

import os

import pytest

from pentaglot_server.uris import path_of
from support.lsp_editor import Document
from support.lsp_wire import about, codes

MAIN = '#include "lib.kh"\ngoto go;\n'
HEADER = "label go;\n"
RENAME = "textDocument/rename"


@pytest.fixture
def folder(server, tmp_path):
    (tmp_path / "a.k").write_text(MAIN)
    (tmp_path / "lib.kh").write_text(HEADER)
    folders = [{"uri": tmp_path.as_uri(), "name": "project"}]
    server.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": folders, "removed": []}})
    yield tmp_path
    for message in list(server.seen):
        if message.get("params", {}).get("version"):
            server.close(message["params"]["uri"])
    server.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": [], "removed": folders}})
    server.ask("workspace/symbol", {"query": ""})


def rename_on_disk(server, uri, line, character):
    """Saves each edit as it comes, as Neovim does, and returns the URIs."""
    changes = server.ask(RENAME, about(uri, line, character, newName="go_on"))["changes"]
    for changed, edits in changes.items():
        with open(path_of(changed), "r+") as file:
            text = Document(changed, file.read(), "utf-16").edited(edits)
            file.seek(0)
            file.write(text)
    return set(changes)


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("opened", [[], ["a.k"], ["latest.k"], ["a.k", "latest.k"]])
def test_a_linked_program_is_edited_once(server, folder, link, opened):
    link(folder / "a.k", folder / "latest.k")
    for name in opened:
        assert codes(server.open((folder / name).as_uri(), MAIN)) == []
    header = (folder / "lib.kh").as_uri()
    uses = server.ask("textDocument/references", about(header, 0, 6, context={"includeDeclaration": False}))
    assert [use["uri"] for use in uses] == [(folder / (opened or ["a.k"])[0]).as_uri()]
    assert len(server.ask("workspace/symbol", {"query": "go"})) == 1
    assert rename_on_disk(server, header, 0, 6) == {header, uses[0]["uri"]}
    assert (folder / "a.k").read_text() == MAIN.replace("go;", "go_on;")


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("alias", ["alias.kh", "alias.txt"])
def test_an_includer_that_knows_the_header_by_another_name_is_renamed(server, folder, link, alias):
    link(folder / "lib.kh", folder / alias)
    (folder / "b.k").write_text(MAIN.replace("lib.kh", alias))
    assert len(rename_on_disk(server, (folder / "a.k").as_uri(), 1, 5)) == 3
    assert [(folder / name).read_text().count("go_on;") for name in ("a.k", "b.k", "lib.kh")] == [1, 1, 1]


def test_a_link_in_another_folder_is_another_program(server, folder):
    (folder / "other").mkdir()
    (folder / "other/a.k").symlink_to("../a.k")
    (folder / "other/lib.kh").write_text(HEADER)
    assert len(rename_on_disk(server, (folder / "lib.kh").as_uri(), 0, 6)) == 3
    assert (folder / "other/lib.kh").read_text() == "label go_on;\n"


def test_a_link_that_finds_no_header_in_its_folder_is_no_obstacle(server, folder):
    (folder / "bin").mkdir()
    (folder / "bin/latest.k").symlink_to("../a.k")
    assert codes(server.open((folder / "a.k").as_uri(), MAIN)) == []
    assert len(rename_on_disk(server, (folder / "lib.kh").as_uri(), 0, 6)) == 2


def test_a_file_that_is_open_twice_keeps_both_texts(server, folder):
    (folder / "latest.k").symlink_to("a.k")
    first, second = (folder / "a.k").as_uri(), (folder / "latest.k").as_uri()
    server.open(first, MAIN)
    server.open(second, MAIN)
    assert second in server.ask(RENAME, about(second, 1, 5, newName="on"))["changes"]
    assert codes(server.change(second, 2, f"{MAIN}goto nowhere;\n"))[0] == "undefined-label"
    assert codes(server.change(first, 2, f"\n{MAIN}")) == []
    assert "are one file" in server.error(RENAME, about(first, 2, 5, newName="on"))["message"]


def test_dot_dot_leaves_the_folder_that_a_link_leads_to(server, folder):
    (folder / "real/inner").mkdir(parents=True)
    (folder / "real/lib.kh").write_text(HEADER)
    (folder / "real/inner/b.k").write_text(text := MAIN.replace("lib", "../lib"))
    (folder / "link").symlink_to("real/inner")
    uri = (folder / "link/b.k").as_uri()
    server.open(uri, text)
    assert rename_on_disk(server, uri, 1, 5) == {uri, (folder / "real/lib.kh").as_uri()}


@pytest.mark.parametrize("start", ["file:", "file://localhost", "FILE://"])
def test_each_spelling_of_a_uri_finds_its_includes_and_is_answered_in_kind(server, folder, start):
    uri = f"{start}{folder.as_uri().removeprefix('file://')}/./no/../%61.k"
    assert codes(server.open(uri, MAIN)) == []
    assert rename_on_disk(server, (folder / "lib.kh").as_uri(), 0, 6) == {uri, (folder / "lib.kh").as_uri()}


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('#include "lib.kh"\nprint "x; goto go;\n', 2),
        ('#include "lib.kh\ngoto go;\n', 1),
        ("\n#inclde <lib.kh>\ngoto go;\n", 2),
    ],
)
def test_rename_names_the_line_of_an_includer_that_it_cannot_read(server, folder, text, line):
    (folder / "b.k").write_text(text)
    message = server.error(RENAME, about((folder / "a.k").as_uri(), 1, 5, newName="on"))["message"]
    assert "b.k" in message
    assert f"line {line}" in message


def test_rename_names_the_line_of_a_header_that_it_cannot_read(server, folder):
    (folder / "lib.kh").write_text('label go;\n// go\nprint "x; goto go;\n')
    message = server.error(RENAME, about((folder / "a.k").as_uri(), 1, 5, newName="on"))["message"]
    assert "line 3 of lib.kh" in message
