"""The workspace's folders: which there are, their settings, and what is searched in them."""

from support.lsp_folders import change_folders, write
from support.lsp_wire import codes


def labels(server):
    return sorted(symbol["name"] for symbol in server.ask("workspace/symbol", {"query": ""}))


def test_the_root_stays_until_it_is_removed(new_server, tmp_path):
    write(tmp_path, {"one/a.granite": ":@one", "two/a.granite": ":@two"})
    one, two = (tmp_path / "one").as_uri(), (tmp_path / "two").as_uri()
    server = new_server().start(rootUri=one)
    change_folders(server, [two])
    assert labels(server) == ["one", "two"]
    change_folders(server, [one], [one])
    assert labels(server) == ["one", "two"]
    change_folders(server, [], [one.replace("///", "//localhost/") + "/"])
    assert labels(server) == ["two"]


def test_each_folder_has_its_own_settings_and_exclusions(new_server, tmp_path):
    names = ("kept", "by_git", "by_file", "by_editor", "venv")
    write(tmp_path, {f"one/{name}/a.granite": f":@{name}" for name in names})
    write(tmp_path, {"one/.gitignore": "by_git/", "one/pentaglot.toml": 'exclude = ["by_file/"]'})
    write(tmp_path, {"two/by_editor/a.granite": ":@two"})
    one, two = (tmp_path / "one").as_uri(), (tmp_path / "two").as_uri()
    server = new_server().start({"workspace": {"configuration": True}}, rootUri=one)
    server.reply(server.sent("workspace/configuration"), [None, None])
    change_folders(server, [two])
    asked = server.sent("workspace/configuration")
    assert [item.get("scopeUri") for item in asked["params"]["items"]] == [None, one, two]
    general, first, second = ({"severities": {"unused-variable": s}} for s in ("error", "warning", "info"))
    server.reply(asked, [general, first | {"exclude": ["by_editor/"]}, second])
    assert labels(server) == ["kept", "two"]
    for severity, folder in enumerate((f"{one}x", one, two), 1):
        assert server.open(f"{folder}/b.granite", ":>1,a")["diagnostics"][0]["severity"] == severity


def test_a_new_includer_is_noticed_with_no_watcher(server, tmp_path):
    write(tmp_path, {"lib.kh": "label go;\n"})
    server.open((tmp_path / "lib.kh").as_uri(), "label go;\n")
    write(tmp_path, {"draft": '#include "lib.kh"\ngoto go; goto nowhere;\n'})
    (tmp_path / "draft").rename(tmp_path / "new.k")
    assert "undefined-label" in codes(server.published((tmp_path / "new.k").as_uri()))
    server.close((tmp_path / "lib.kh").as_uri())
    assert codes(server.published((tmp_path / "new.k").as_uri())) == []
