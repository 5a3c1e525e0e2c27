"""Clients that are newer than us, far from us, or spell things in another legal way."""

import json
import subprocess
import sys
import time

import pytest

from support.lsp_wire import about, span

FORMAT = "textDocument/formatting"
SHOW = "window/showMessage"


def test_unknown_values_and_an_unseen_editor(new_server):
    with subprocess.Popen([sys.executable, "-c", ""]) as gone:
        pass
    kinds = {"valueSet": [1, 27, 99]}
    text_document = {
        "publishDiagnostics": {"tagSupport": {"valueSet": [3, 1]}},
        "documentSymbol": {"symbolKind": kinds, "tagSupport": kinds},
        "hover": {"contentFormat": ["html", "markdown"]},
        "completion": {"completionItemKind": kinds, "insertTextMode": 9},
        "rename": {"prepareSupportDefaultBehavior": 2},
    }
    workspace = {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"}}
    capabilities = {"textDocument": text_document, "workspace": workspace}
    server = new_server().start(capabilities, processId=gone.pid, trace="compact")
    uri = "untitled:new"
    (found,) = server.open(uri, ":>1,a", "granite")["diagnostics"]
    assert found["tags"] == [1]
    time.sleep(1.2)  # The server looks for its editor once a second.
    assert server.ask("textDocument/hover", about(uri, 0, 4))["contents"]["kind"] == "markdown"
    assert server.ask("textDocument/completion", about(uri, 0, 1, context={"triggerKind": 9}))["items"]
    context = {"diagnostics": [found | {"severity": 9, "tags": [7]}], "triggerKind": 9}
    assert server.ask("textDocument/codeAction", about(uri, range=span(0, 4, 0, 4), context=context))


@pytest.mark.parametrize(
    "headers",
    [
        b"content-length: %d\r\n\r\n",
        b"CONTENT-LENGTH:%d\r\n\r\n",
        b"Content-Length: \t 00%d \r\nX-Content-Length: 1\r\n\r\n",
        b"Content-Type: application/vscode-jsonrpc; charset=utf8\r\nContent-Length: %d\r\n\r\n",
    ],
)
def test_each_spelling_of_a_header(server, headers):
    request = server.request("workspace/symbol", {"query": "nothing is called this"})
    body = json.dumps(request).encode()
    server.process.stdin.write(headers % len(body) + body)
    server.process.stdin.flush()
    assert server.response(request)["result"] == []


def test_formatting_says_why_it_did_nothing_but_not_at_every_save(server):
    uri = "untitled:unfinished"
    asked = about(uri, options={"tabSize": 4, "insertSpaces": True})
    server.open(uri, ":>1\n", "granite")
    assert server.ask(FORMAT, asked) is None
    assert "syntax error on line 1" in server.sent(SHOW)["params"]["message"]

    server.change(uri, 2, "\n:>1\n")
    server.ask(FORMAT, asked)
    server.notify("textDocument/didSave", about(uri))
    server.change(uri, 3, "\n\n:>1\n")
    time.sleep(1)
    server.ask(FORMAT, asked)
    assert "syntax error on line 3" in server.sent(SHOW)["params"]["message"]
    server.close(uri)
