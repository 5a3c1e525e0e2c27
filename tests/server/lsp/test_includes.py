"""KNL's includes: diagnostics, navigation and rename across files."""

import pytest

from support.lsp_editor import Document
from support.lsp_wire import about, codes, span

FILES = {
    "main.k": '#include "lib/show.kh"\nvar n; 1 n $;\ngoto show;\n',
    "other.k": '#include "lib/show.kh"\nvar n; 2 n $;\ngoto show;\n',
    "unrelated.k": "// Not show.kh.\nvar n; print n;\nlabel show;\n",
    "lib/show.kh": "label show;\nprint n;\n",
}


class Project:
    def __init__(self, server, folder):
        self.server, self.folder = server, folder

    def uri(self, name):
        return (self.folder / name).as_uri()

    def open(self, name, text=None):
        return self.server.open(self.uri(name), FILES[name] if text is None else text)

    def wait_for(self, name, expected):
        while codes(published := self.server.published(self.uri(name))) != expected:
            pass
        return published

    def ask(self, feature, name, line=None, character=0, **more):
        return self.server.ask(f"textDocument/{feature}", about(self.uri(name), line, character, **more))

    def places(self, locations):
        names = {self.uri(name): name for name in FILES}
        return sorted((names[place["uri"]], place["range"]["start"]["line"]) for place in locations)


@pytest.fixture
def project(server, tmp_path):
    folder = tmp_path / "my c++ #1 é"
    (folder / "lib").mkdir(parents=True)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    folders = [{"uri": folder.as_uri(), "name": "project"}]
    server.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": folders, "removed": []}})
    project = Project(server, folder)
    yield project
    for name in FILES:
        server.close(project.uri(name))
    server.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": [], "removed": folders}})
    server.ask("workspace/symbol", {"query": ""})


def test_a_closed_headers_mistake_shows_in_the_header_until_the_includer_closes(project):
    (project.folder / "pentaglot.toml").write_text("workspaceDiagnostics = false")
    (project.folder / "lib/show.kh").write_text("label show;\nprint n; goto nowhere;\n")
    assert codes(project.open("main.k")) == []
    (found,) = project.wait_for("lib/show.kh", ["undefined-label"])["diagnostics"]
    assert found["range"] == span(1, 14, 1, 21)
    project.server.close(project.uri("main.k"))
    project.wait_for("lib/show.kh", [])


def test_an_open_header_is_checked_as_its_includers_read_it(project):
    assert codes(project.open("lib/show.kh")) == []
    assert [lens["command"]["title"] for lens in project.ask("codeLens", "lib/show.kh")] == ["2 uses"]


def test_unsaved_text_of_a_header_reaches_open_and_closed_includers(project):
    project.open("main.k")
    project.open("lib/show.kh")
    project.server.change(project.uri("lib/show.kh"), 2, (span(0, 6, 0, 10), "display"))
    assert project.wait_for("main.k", ["undefined-label"])["version"] == 1
    assert "version" not in project.wait_for("other.k", ["undefined-label"])
    project.server.close(project.uri("lib/show.kh"))
    project.wait_for("main.k", [])
    project.wait_for("other.k", [])


def test_a_header_shows_what_any_includer_finds_once(project):
    assert codes(project.open("lib/show.kh", "label show; print n; goto nowhere;")) == ["undefined-label"]
    project.server.change(project.uri("lib/show.kh"), 2, FILES["lib/show.kh"])
    project.open("other.k", FILES["other.k"].replace(" n", " m"))
    project.wait_for("lib/show.kh", ["undefined-name"])


def test_hover_in_a_header_says_where_its_includers_define_a_name(project):
    project.open("lib/show.kh")
    paragraphs = project.ask("hover", "lib/show.kh", 1, 6)["contents"]["value"].split("\n\n")
    assert paragraphs[-1] == "Defined on line 2 of main.k and on line 2 of other.k."


@pytest.mark.parametrize("reported", [True, False])
def test_renaming_a_headers_folder(project, reported):
    (project.folder / "lib/show.kh").write_text("label show;\nprint n; goto nowhere;\n")
    project.open("main.k")
    project.wait_for("lib/show.kh", ["undefined-label"])
    (project.folder / "lib").rename(project.folder / ".gone")
    if reported:
        renamed = {"oldUri": project.uri("lib"), "newUri": project.uri(".gone")}
        project.server.notify("workspace/didRenameFiles", {"files": [renamed]})
    assert project.server.published(project.uri("main.k"))["diagnostics"][0]["range"]["start"]["line"] == 0
    project.wait_for("lib/show.kh", [])
    symbols = project.server.ask("workspace/symbol", {"query": "show"})
    assert project.places(
        s["location"] for s in symbols if s["location"]["uri"].startswith(project.uri(""))
    ) == [("unrelated.k", 2)]


def test_deleting_an_includer_clears_it(project):
    project.open("lib/show.kh", "print n;\n")
    project.wait_for("other.k", ["undefined-label"])
    (project.folder / "other.k").unlink()
    project.server.notify(
        "workspace/didChangeWatchedFiles", {"changes": [{"uri": project.uri("other.k"), "type": 3}]}
    )
    project.wait_for("other.k", [])


def test_navigation_from_inside_a_header_sees_its_includers(project):
    project.open("lib/show.kh")
    assert project.places(project.ask("definition", "lib/show.kh", 1, 6)) == [("main.k", 1), ("other.k", 1)]
    found = project.ask("references", "lib/show.kh", 0, 6, context={"includeDeclaration": False})
    assert project.places(found) == [("main.k", 2), ("other.k", 2)]


@pytest.mark.parametrize("start", [("main.k", 1, 4), ("lib/show.kh", 1, 6)])
def test_rename_reaches_every_program_that_shares_the_name(project, start):
    project.open(start[0])
    edit = project.ask("rename", *start, newName="count")
    sharing = ("main.k", "other.k", "lib/show.kh")
    assert set(edit["changes"]) == set(map(project.uri, sharing))
    for name in sharing:
        renamed = Document(project.uri(name), FILES[name], "utf-16").after(edit)
        assert renamed == FILES[name].replace(" n", " count")


def test_rename_is_refused_if_it_would_break_another_includer(project):
    (project.folder / "other.k").write_text(
        '#include "lib/show.kh"\nvar n; var count; print count;\ngoto show;\n'
    )
    error = project.server.error("textDocument/rename", about(project.uri("main.k"), 1, 4, newName="count"))
    assert error["message"].startswith("In other.k: `count` is already in use")


def test_an_include_is_a_link(project):
    (link,) = project.ask("documentLink", "main.k")
    assert link["target"] == project.uri("lib/show.kh")


def test_files_that_include_each_other(project):
    project.open("main.k")
    header = project.open("lib/show.kh", '#include "../main.k"\n' + FILES["lib/show.kh"])
    assert "redeclared" not in codes(header)
    assert project.places(project.ask("definition", "main.k", 2, 6)) == [("lib/show.kh", 1)]


def test_a_header_opened_through_a_symbolic_link(project, tmp_path):
    (tmp_path / "link").symlink_to(project.folder / "lib")
    project.open("main.k")
    project.server.open((tmp_path / "link/show.kh").as_uri(), "print n;\n")
    project.wait_for("main.k", ["undefined-label"])
    project.server.close((tmp_path / "link/show.kh").as_uri())
    project.wait_for("main.k", [])
