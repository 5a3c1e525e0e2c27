"""The editor's settings and pentaglot.toml, applied live."""

from support.lsp_wire import about, codes, span

UNUSED = ":>1,a\n"
CHANGED = "workspace/didChangeConfiguration"
CAPABLE = {
    "workspace": {
        "configuration": True,
        "didChangeConfiguration": {"dynamicRegistration": True},
        "didChangeWatchedFiles": {"dynamicRegistration": True},
        "inlayHint": {"refreshSupport": True},
    }
}


def severities(published):
    return [diagnostic["severity"] for diagnostic in published["diagnostics"]]


def hints(server, uri):
    return server.ask("textDocument/inlayHint", about(uri, range=span(0, 0, 9, 0)))


def test_a_client_that_is_asked_for_its_settings(new_server):
    server = new_server().start(CAPABLE)
    registered = server.sent("client/registerCapability")["params"]["registrations"]
    assert {each["method"] for each in registered} == {"workspace/didChangeWatchedFiles", CHANGED}
    server.reply(server.sent("workspace/configuration"), [None])
    assert severities(server.open("untitled:1", UNUSED, "granite")) == [4]
    assert hints(server, "untitled:1")

    server.notify(CHANGED, {"settings": None})
    chosen = {"severities": {"unused-variable": "error"}, "inlayHints": {"operations": False}}
    server.reply(server.sent("workspace/configuration"), [chosen])
    assert severities(server.published("untitled:1")) == [1]
    assert server.sent("workspace/inlayHint/refresh")
    assert hints(server, "untitled:1") == []


def test_a_client_that_pushes_its_settings_and_watches_no_files(new_server, tmp_path):
    server, uri = new_server().start(), (tmp_path / "deep" / "a.granite").as_uri()
    server.notify(CHANGED, {"settings": {"pentaglot": {"severities": {"unused-variable": "error"}}}})
    assert severities(server.open(uri, UNUSED)) == [1]

    settings = tmp_path / "pentaglot.toml"
    (tmp_path / "draft").write_text('[severities]\nunused-variable = "warning"\n')
    (tmp_path / "draft").rename(settings)
    assert severities(server.published(uri)) == [2]

    settings.unlink()
    server.notify(CHANGED, {"settings": None})
    while severities(server.published(uri)) != [4]:
        pass


def test_a_bad_setting_gives_one_message(server, tmp_path):
    (tmp_path / "pentaglot.toml").write_text('[severities]\nunused-varible = "off"\n')
    uri = (tmp_path / "a.granite").as_uri()
    assert codes(server.open(uri, UNUSED)) == ["unused-variable"]
    server.change(uri, 2, UNUSED * 2)
    (message,) = (m["params"]["message"] for m in server.seen if m.get("method") == "window/showMessage")
    assert "Did you mean `unused-variable`?" in message
    server.close(uri)
    server.published(uri)
