"""A debug adapter client for tests. Every message that it receives is checked against the protocol's schema.

with debug(tmp_path, "count.granite", ":>1,n\\n:^n\\n:!n :0 @show\\n", breakpoints=["show"]) as client:
    assert client.stopped("breakpoint").variables == {"n": "2"}
    assert client.step("stepBack").variables == {"n": "1"}
"""

import json
import os
import queue
import re
import subprocess
import threading
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import distribution
from itertools import count
from typing import NamedTuple

from jsonschema import Draft4Validator

from pentaglot_server.hosts.stdio_dap import Host
from pentaglot_server.processes import own_command

DEADLINE = 60
_SCHEMA_FILE = "debugpy/_vendored/pydevd/_pydevd_bundle/_debug_adapter/debugProtocol.json"
_INTERNAL_ERROR = 3


@cache
def _validator(definition):
    schema = json.loads(distribution("debugpy").locate_file(_SCHEMA_FILE).read_text("utf-8"))
    assert definition in schema["definitions"], definition
    return Draft4Validator({**schema, "$ref": f"#/definitions/{definition}"})


def validate(message):
    kind = message["type"].capitalize()
    name = message.get("event") or message["command"]
    if message.get("success") is False:
        definition = "ErrorResponse"
    else:
        definition = kind if name.startswith("pentaglot/") else name[0].upper() + name[1:] + kind
    _validator(definition).validate(message)


def framed(seq, command, arguments):
    data = json.dumps({"seq": seq, "type": "request", "command": command, "arguments": arguments}).encode()
    return b"Content-Length: %d\r\n\r\n%b" % (len(data), data)


class Stop(NamedTuple):
    """A `stopped` event and the stack at it."""

    client: "Client"
    event: dict
    frames: list

    @property
    def line(self):
        return self.frames[0]["line"]

    @property
    def names(self):
        return [frame["name"] for frame in self.frames]

    @property
    def text(self):
        """What the editor would highlight, in a file with no characters beyond the basic plane."""
        frame = self.frames[0]
        with open(frame["source"]["path"], encoding="utf-8") as file:
            lines = file.read().split("\n")[frame["line"] - 1 : frame["endLine"]]
        lines[-1] = lines[-1][: frame["endColumn"] - 1]
        return "\n".join(lines)[frame["column"] - 1 :]

    @property
    def variables(self):
        return {name: variable["value"] for name, variable in self.details().items()}

    def scopes(self, level=0):
        return self.client.ask("scopes", frameId=self.frames[level]["id"])["scopes"]

    def details(self, level=0):
        """The variables of all scopes by name, each with its scope's reference as `parent`."""
        found = {}
        for scope in self.scopes(level):
            for variable in self.client.children(scope):
                found.setdefault(variable["name"], {**variable, "parent": scope["variablesReference"]})
        return found

    def assign(self, name, value):
        parent = self.details()[name]["parent"]
        return self.client.request("setVariable", variablesReference=parent, name=name, value=value)


class Client:
    """Talks to an adapter on a thread of this process or, with `as_process`, to `pentaglot dap`."""

    def __init__(self, as_process=False):
        self.messages = []
        self.process = None
        self.path = None
        self._unclaimed = []
        self._arrived = queue.SimpleQueue()
        self._numbers = count(1)
        self._launch = None
        if as_process:
            pipe = subprocess.PIPE
            self.process = subprocess.Popen([*own_command(), "dap"], stdin=pipe, stdout=pipe, stderr=pipe)
            self.input, output = self.process.stdin, self.process.stdout
        else:
            (their_input, self.input), (output, their_output) = _pipe(), _pipe()
            threading.Thread(target=_serve, args=(their_input, their_output), daemon=True).start()
        self._reader = threading.Thread(target=self._read, args=(output,), daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, error_type, *_):
        with suppress(OSError):
            self.input.close()
        try:
            if error_type is None:
                self.await_end()
        finally:
            if self.process:
                self.process.kill()
                self.process.wait()
                self.process.stderr.close()

    def send(self, command, **arguments):
        seq = next(self._numbers)
        self.send_bytes(framed(seq, command, arguments))
        return seq

    def send_bytes(self, data):
        self.input.write(data)
        self.input.flush()

    def response(self, seq):
        return self._claim(lambda message: message.get("request_seq") == seq)

    def request(self, command, **arguments):
        return self.response(self.send(command, **arguments))

    def ask(self, command, **arguments):
        """The body of a request that must succeed."""
        response = self.request(command, **arguments)
        assert response["success"], response["message"]
        return response.get("body")

    def error(self, command, **arguments):
        """The message of a request that must fail, and not by an internal error."""
        response = self.request(command, **arguments)
        assert not response["success"], response
        assert response["body"]["error"]["id"] != _INTERNAL_ERROR, response["message"]
        return response["message"]

    def event(self, *names, where=lambda body: True):
        """The first of these events that no earlier call has taken."""
        return self._claim(lambda message: message.get("event") in names and where(message.get("body")))

    def events(self, name):
        """The bodies of all such events so far."""
        return [message.get("body") for message in self.messages if message.get("event") == name]

    def output(self, category="stdout"):
        return "".join(body["output"] for body in self.events("output") if body["category"] == category)

    def await_output(self, text, category="stdout"):
        self.event("output", where=lambda body: body["category"] == category and text in body["output"])

    def await_end(self):
        """Reads on until the adapter closes its output."""
        while self._receive():
            pass

    def initialize(self, **options):
        capabilities = self.ask("initialize", adapterID="pentaglot", **options)
        self.event("initialized")
        return capabilities

    def launch(self, program, **arguments):
        self.path = str(program)
        self._launch = self.send("launch", program=self.path, **arguments)

    def finish_configuration(self):
        self.ask("configurationDone")
        response = self.response(self._launch)
        assert response["success"], response["message"]

    def line(self, mark, path=None):
        """The number of the line that holds `@mark` after a blank, or that is below a lone `// @mark`."""
        with open(path or self.path, encoding="utf-8") as file:
            number, line = next(pair for pair in enumerate(file, 1) if re.search(rf" @{mark}\b", pair[1]))
        return number + line.lstrip().startswith("// @")

    def set_breakpoints(self, *breakpoints, path=None):
        """Each is a mark, a line, or a dict whose `line` is either."""
        wanted = [one if isinstance(one, dict) else {"line": one} for one in breakpoints]
        wanted = [
            {**w, "line": self.line(w["line"], path)} if isinstance(w["line"], str) else w for w in wanted
        ]
        source = {"path": str(path or self.path)}
        return self.ask("setBreakpoints", source=source, breakpoints=wanted)["breakpoints"]

    def watch(self, expression, **options):
        info = self.ask("dataBreakpointInfo", name=expression)
        assert info["dataId"], info
        return self.ask("setDataBreakpoints", breakpoints=[{"dataId": info["dataId"], **options}])[
            "breakpoints"
        ]

    def stopped(self, reason):
        event = self.event("stopped", "terminated")
        assert event.get("body", {}).get("reason") == reason, (event, self.output("stderr"))
        return Stop(self, event["body"], self.ask("stackTrace", threadId=1)["stackFrames"])

    def step(self, command="next", reason="step", **arguments):
        self.ask(command, threadId=1, **arguments)
        return self.stopped(reason)

    def ended(self):
        """The exit code, when the program ends without another stop."""
        event = self.event("stopped", "exited")
        assert event["event"] == "exited", event
        self.event("terminated")
        return event["body"]["exitCode"]

    def run_to_end(self):
        self.ask("continue", threadId=1)
        return self.ended()

    def evaluate(self, expression, **arguments):
        return self.ask("evaluate", expression=expression, **{"context": "watch", **arguments})["result"]

    def type(self, line):
        self.ask("evaluate", expression=line, context="repl")

    def children(self, parent, **arguments):
        return self.ask("variables", variablesReference=parent["variablesReference"], **arguments)[
            "variables"
        ]

    def _claim(self, matches):
        searched = 0
        while True:
            for index in range(searched, len(self._unclaimed)):
                if matches(self._unclaimed[index]):
                    return self._unclaimed.pop(index)
            searched = len(self._unclaimed)
            assert self._receive(), f"the adapter ended; the last messages were {self.messages[-3:]}"

    def _receive(self):
        message = self._arrived.get(timeout=DEADLINE)
        if message is None:
            self._arrived.put(None)
            return False
        validate(message)
        assert message["seq"] == len(self.messages) + 1
        self.messages.append(message)
        self._unclaimed.append(message)
        return True

    def _read(self, stream):
        with stream:
            try:
                while header := stream.readline():
                    assert stream.readline() == b"\r\n"
                    self._arrived.put(json.loads(stream.read(int(header.removeprefix(b"Content-Length: ")))))
            finally:
                self._arrived.put(None)


def _pipe():
    reading, writing = os.pipe()
    return os.fdopen(reading, "rb"), os.fdopen(writing, "wb")


def _serve(reader, writer):
    with writer:
        Host(reader, writer, on_end_of_input=reader.close).serve()


def write_program(folder, name, text):
    path = folder / name
    path.write_text(text, encoding="utf-8", newline="")
    return path


@contextmanager
def debug(folder, name, text, /, *, breakpoints=(), filters=(), client=None, as_process=False, **arguments):
    """Saves a program and launches it in VS Code's order. `client` holds the arguments of `initialize`."""
    with Client(as_process) as started:
        started.initialize(**client or {})
        started.launch(write_program(folder, name, text), **arguments)
        if breakpoints:
            assert all(one["verified"] for one in started.set_breakpoints(*breakpoints))
        started.ask("setExceptionBreakpoints", filters=list(filters))
        started.finish_configuration()
        yield started
