"""Includes follow the files and folders that move."""

import pytest

from pentaglot_server.uris import path_of
from support.lsp_editor import Document
from support.lsp_wire import Wire


@pytest.fixture(scope="module")
def server():
    with Wire() as server:
        yield server.start({"workspace": {"fileOperations": {"willRename": True}}})


@pytest.fixture
def move(server, tmp_path):
    """Gives the new text of each file that is edited. A file is given as the name that it includes."""
    folder = {"uri": tmp_path.as_uri(), "name": "a"}
    server.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": [folder], "removed": []}})

    def move(files, moves, unsaved=None):
        texts = {name: f'#include "{to}"' if to and "#" not in to else to for name, to in files.items()}
        for name, text in texts.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        for name, text in (unsaved or {}).items():
            server.open((tmp_path / name).as_uri(), text)
            texts[name] = text
        pairs = [
            {"oldUri": (tmp_path / a).as_uri(), "newUri": (tmp_path / b).as_uri()} for a, b in moves.items()
        ]
        edit = server.ask("workspace/willRenameFiles", {"files": pairs}) or {"changes": {}}
        names = {uri: path_of(uri)[len(str(tmp_path)) + 1 :].replace("\\", "/") for uri in edit["changes"]}
        return {
            name: Document(uri, texts[name], "utf-16").after(edit).removeprefix("#include ")
            for uri, name in names.items()
        }

    yield move
    server.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": [], "removed": [folder]}})


NESTED = {"a.k": "lib/b.kh", "lib/b.kh": "c.kh", "lib/c.kh": ""}
FROM_MAIN = NESTED | {"lib/b.kh": "lib/c.kh"}
CASES = {
    "header": (NESTED, {"lib/c.kh": "lib/d.kh"}, {"lib/b.kh": '"d.kh"'}),
    "header that includes": (NESTED, {"lib/b.kh": "b.kh"}, {"a.k": '"b.kh"', "lib/b.kh": '"lib/c.kh"'}),
    "folder": (NESTED, {"lib": "x/y"}, {"a.k": '"x/y/b.kh"'}),
    "folder, from the main file": (FROM_MAIN, {"lib": "x"}, {"a.k": '"x/b.kh"', "lib/b.kh": '"x/c.kh"'}),
    "program": (NESTED, {"a.k": "src/a.k"}, {"a.k": '"../lib/b.kh"'}),
    "program in place": (NESTED, {"a.k": "z.k"}, {}),
    "together": (NESTED, {"a.k": "src/a.k", "lib": "src/lib"}, {}),
    "one of two programs": (
        FROM_MAIN | {"other.k": "lib/b.kh"},
        {"a.k": "src/a.k"},
        {"a.k": '"../lib/b.kh"', "lib/b.kh": '"c.kh"'},
    ),
    "leading dot": ({"a.k": "./b.kh", "b.kh": ""}, {"b.kh": "x/é 1.kh"}, {"a.k": '"./x/é 1.kh"'}),
    "quote": ({"a.k": "b.kh", "b.kh": ""}, {"b.kh": 'c".kh'}, {"a.k": r'"c\".kh"'}),
    "other extension": ({"a.k": "b.txt", "b.txt": ""}, {"b.txt": "b.kh"}, {"a.k": '"b.kh"'}),
    "namesake": ({"a.k": "b.kh", "b.kh": "", "x/b.kh": ""}, {"x/b.kh": "x/c.kh"}, {}),
    "shadowed": (NESTED | {"d.kh": ""}, {"d.kh": "c.kh"}, {"lib/b.kh": '"lib/c.kh"'}),
    "program as a header": (
        {"a.k": "x/b.k", "x/b.k": "c.kh", "c.kh": ""},
        {"c.kh": "d.kh"},
        {"x/b.k": '"d.kh"'},
    ),
    "folder of other files": ({"a.k": "x/b.txt", "x/b.txt": ""}, {"x": "y"}, {"a.k": '"y/b.txt"'}),
    "broken already": ({"a.k": "x/b.kh", "b.kh": ""}, {"b.kh": "c.kh"}, {}),
}


@pytest.mark.parametrize("case", CASES)
def test_includes_follow_a_move(move, case):
    files, moves, expected = CASES[case]
    assert move(files, moves) == expected


def test_unsaved_text_counts(server, move):
    assert "willRename" in server.capabilities["workspace"]["fileOperations"]
    edited = move({"a.k": "", "b.kh": ""}, {"b.kh": "c.kh"}, {"a.k": '// 😀\n#include "b.kh"'})
    assert edited == {"a.k": '// 😀\n#include "c.kh"'}


def test_a_name_in_a_constant_is_left_to_the_user(server, move):
    assert move({"a.k": '#const B "b.kh"\n#include B', "b.kh": ""}, {"b.kh": "c.kh"}) == {}
    assert "a.k:2 must be changed by hand" in server.sent("window/showMessage")["params"]["message"]
