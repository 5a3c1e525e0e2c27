"""A small client on pipes, for what a well-behaved client library will not send or hides."""

import json
import queue
import subprocess
import sys
import threading
from itertools import count

SERVER = [sys.executable, "-m", "pentaglot_server", "lsp"]
PUBLISH = "textDocument/publishDiagnostics"
DEADLINE = 60


def framed(message):
    body = message if isinstance(message, bytes) else json.dumps(message, ensure_ascii=False).encode()
    return b"Content-Length: %d\r\n\r\n%b" % (len(body), body)


def span(line, character, end_line, end_character):
    return {
        "start": {"line": line, "character": character},
        "end": {"line": end_line, "character": end_character},
    }


def about(uri, line=None, character=0, **more):
    position = {} if line is None else {"position": {"line": line, "character": character}}
    return {"textDocument": {"uri": uri}, **position, **more}


def notification(method, params=None):
    return {"jsonrpc": "2.0", "method": method} | ({} if params is None else {"params": params})


def opening(uri, text, language=""):
    item = {"uri": uri, "languageId": language, "version": 1, "text": text}
    return notification("textDocument/didOpen", {"textDocument": item})


def changing(uri, version, *changes):
    """A change is a whole text, or a range and its new text."""
    listed = [{"text": c} if isinstance(c, str) else {"range": c[0], "text": c[1]} for c in changes]
    params = {"textDocument": {"uri": uri, "version": version}, "contentChanges": listed}
    return notification("textDocument/didChange", params)


def codes(published):
    return [diagnostic["code"] for diagnostic in published["diagnostics"]]


class Wire:
    """`seen` holds each message from the server in order. A wait takes the first that no other wait took."""

    def __init__(self, command=SERVER, **options):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options)
        self.seen = []
        self._untaken = []
        self._incoming = queue.SimpleQueue()
        self._ids = count(1)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        """Anything on stdout that is not a message ends this with an error, which pytest reports."""
        output = self.process.stdout
        try:
            while header := output.readline():
                name, length = header.split(b": ")
                assert name == b"Content-Length"
                while output.readline() != b"\r\n":
                    pass
                self._incoming.put(json.loads(output.read(int(length))))
        finally:
            self._incoming.put(None)

    def start(self, capabilities=None, **params):
        params = {"processId": None, "rootUri": None, "capabilities": capabilities or {}, **params}
        self.capabilities = self.ask("initialize", params)["capabilities"]
        self.notify("initialized", {})
        return self

    def send(self, *messages):
        """In one write, so that the server finds them all waiting."""
        self.process.stdin.write(b"".join(map(framed, messages)))
        self.process.stdin.flush()

    def notify(self, method, params=None):
        self.send(notification(method, params))

    def request(self, method, params=None):
        """The message for `send`, with an id of its own."""
        return notification(method, params) | {"id": next(self._ids)}

    def wait_for(self, wanted):
        while not (message := next(filter(wanted, self._untaken), None)):
            arrived = self._incoming.get(timeout=DEADLINE)
            assert arrived is not None, "the server has ended"
            self.seen.append(arrived)
            self._untaken.append(arrived)
        self._untaken.remove(message)
        return message

    def forget(self):
        self.seen.clear()
        self._untaken.clear()

    def response(self, request):
        return self.wait_for(lambda message: "method" not in message and message["id"] == request["id"])

    def exchange(self, method, params=None):
        request = self.request(method, params)
        self.send(request)
        return self.response(request)

    def ask(self, method, params=None):
        response = self.exchange(method, params)
        assert "result" in response, response
        return response["result"]

    def error(self, method, params=None):
        return self.exchange(method, params)["error"]

    def sent(self, method):
        """The server's next request or notification of this method."""
        return self.wait_for(lambda message: message.get("method") == method)

    def reply(self, request, result):
        self.send({"jsonrpc": "2.0", "id": request["id"], "result": result})

    def published(self, uri):
        return self.wait_for(lambda m: m.get("method") == PUBLISH and m["params"]["uri"] == uri)["params"]

    def open(self, uri, text, language=""):
        self.send(opening(uri, text, language))
        return self.published(uri)

    def change(self, uri, version, *changes):
        self.send(changing(uri, version, *changes))
        while (published := self.published(uri)).get("version") != version:
            pass
        return published

    def close(self, uri):
        self.notify("textDocument/didClose", about(uri))

    def exit_code(self):
        """Waits for the end, and adds the last messages to `seen`."""
        code = self.process.wait(DEADLINE)
        self._reader.join()
        while not self._incoming.empty():
            self.seen += filter(None, [self._incoming.get()])
        return code

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.process.stdin.close()
            self.exit_code()
        finally:
            self.process.kill()
            self.process.stdout.close()
