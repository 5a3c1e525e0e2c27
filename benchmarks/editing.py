"""The language server over real pipes."""

import re
import time
from statistics import median

from benchmarks.large_programs import Program, large_program
from benchmarks.running import PENTAGLOT
from benchmarks.table import megabytes
from benchmarks.wire import Wire
from pentaglot_analyzers.api.registry import LANGUAGES


class Editor(Wire):
    def open(self, program, scratch, is_workspace=False):
        """`opening_time` is from `initialized` to the first diagnostics."""
        self.program = program
        path = scratch / f"large.{program.extension}"
        path.write_text(program.text)
        self._document = {"uri": path.as_uri()}
        self._version = self.added_lines = 0
        self._line = program.line
        root = scratch.as_uri() if is_workspace else None
        folders = root and [{"uri": root, "name": scratch.name}]
        self._ask(
            "initialize",
            {"processId": None, "rootUri": root, "workspaceFolders": folders, "capabilities": {}},
        )
        started = time.perf_counter()
        self._tell("initialized", {})
        item = {**self._document, "languageId": program.language, "version": 0, "text": program.text}
        self._tell("textDocument/didOpen", {"textDocument": item})
        self._usual = self._on_the_line(self.await_diagnostics())
        self.opening_time = time.perf_counter() - started
        return self

    def type(self, line):
        """Replaces the edited line."""
        self.replace((self.program.at, 0), (self.program.at, len(self._line)), line)
        self._line = line

    def replace(self, start, end, text):
        self._version += 1
        ends = [{"line": line, "character": column} for line, column in (start, end)]
        change = {"range": {"start": ends[0], "end": ends[1]}, "text": text}
        document = {**self._document, "version": self._version}
        self.forget()
        self._tell("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    def await_diagnostics(self):
        def is_newest(message):
            return _is_report(message) and message["params"].get("version") == self._version

        return self.expect(is_newest)["params"]["diagnostics"]

    def await_closed_file(self, path=None):
        """Any closed file, if no path is given."""

        def is_wanted(message):
            is_closed = _is_report(message) and "version" not in message["params"]
            return is_closed and (path is None or message["params"]["uri"] == path.as_uri())

        self.expect(is_wanted)

    def hover(self):
        position = {"line": self.program.at, "character": self.program.column}
        return self._ask("textDocument/hover", {"textDocument": self._document, "position": position})

    def keystroke_time(self, rounds):
        """Each mistake is a line that the server has not seen, and must be among the diagnostics."""
        times = []
        for round_number in range(rounds):
            for line in (self.program.mistake + " " * round_number, self.program.line + " " * round_number):
                started = time.perf_counter()
                self.type(line)
                found = self.await_diagnostics()
                times.append(time.perf_counter() - started)
                flagged = self._on_the_line(found) != self._usual
                assert flagged == line.startswith(self.program.mistake)
        return median(times)

    def hover_time(self, rounds):
        times = []
        for round_number in range(rounds):
            started = time.perf_counter()
            self.type(self.program.line + " " * (50 + round_number))
            assert self.hover()
            times.append(time.perf_counter() - started)
            self.await_diagnostics()
        return median(times)

    def _on_the_line(self, diagnostics):
        return [
            found["message"] for found in diagnostics if found["range"]["start"]["line"] == self.program.at
        ]

    def _tell(self, method, params):
        self.send({"jsonrpc": "2.0", "method": method, "params": params})

    def _ask(self, method, params):
        number = self.sent
        self.send({"jsonrpc": "2.0", "id": number, "method": method, "params": params})
        return self.expect(lambda message: message.get("id") == number and "method" not in message)["result"]


def _is_report(message):
    return message.get("method") == "textDocument/publishDiagnostics"


def figures(command, program, scratch, rounds=7):
    """Keystroke to diagnostics, hover after a keystroke, and memory."""
    with Editor(command) as editor:
        editor.open(program, scratch)
        return editor.keystroke_time(rounds), editor.hover_time(rounds), editor.memory


def measure(table, peers, scratch):
    server = [*PENTAGLOT, "lsp"]
    ours = {language: figures(server, large_program(language, 10_000), scratch) for language in LANGUAGES}
    for language, (keystroke, hover, _) in ours.items():
        table.within(f"Keystroke to diagnostics, 10,000 lines, {language}", keystroke)
        table.within(f"Hover after a keystroke, 10,000 lines, {language}", hover)
    if peers["rpg"]:
        keystroke, hover, _ = figures(server, _in_a_function(peers["rpg"].read_text()), scratch)
        table.within("Keystroke to diagnostics, rpg.b4", keystroke, "our 10,000 lines", ours["b4"][0])
        table.within("Hover after a keystroke, rpg.b4", hover, "our 10,000 lines", ours["b4"][1])
    for language, (keystroke, _, memory) in ours.items():
        slower, _, larger = figures(server, large_program(language, 100_000), scratch)
        table.within(f"Keystroke, 100,000 lines, {language}", slower, "our 10,000 lines", keystroke)
        table.within(f"Memory, 100,000 lines, {language}", larger, "our 10,000 lines", memory, megabytes)
    _long_session(table, server, scratch)
    large_workspace(table, server, scratch)


def large_workspace(table, server, scratch, rounds=7):
    """2,000 files of 100 lines against none, in turns. Each has a mistake, so the scan can be followed."""
    small, large = scratch / "small", scratch / "large"
    small.mkdir()
    programs = [large_program(language, 100) for language in LANGUAGES]
    for number in range(2_000):
        program = programs[number % len(programs)]
        last = large / f"part{number // 50:02}" / f"{number:04}.{program.extension}"
        last.parent.mkdir(parents=True, exist_ok=True)
        last.write_text(program.text.replace(program.line, program.mistake, 1))
    for language in ("granite", "knl"):  # Only KNL looks for includers.
        program, times = large_program(language, 1_000), {small: [], large: []}
        for folder in (small, large) * rounds:
            with Editor(server) as editor:
                times[folder].append(editor.open(program, folder, is_workspace=True).opening_time)
        what = f"First diagnostics among 2,000 files, {language}"
        table.within(what, min(times[large]), "one file", min(times[small]))
    with Editor(server) as idle, Editor(server) as busy:
        idle.open(program, small, is_workspace=True)
        busy.open(program, large, is_workspace=True)
        times = {idle: [], busy: []}
        for round_number in range(rounds * 2):
            for editor in (busy, idle):
                if editor is busy:
                    busy.await_closed_file()
                    time.sleep(0.01)
                started = time.perf_counter()
                editor.type(program.line + " " * (1 + round_number))
                editor.await_diagnostics()
                times[editor].append(time.perf_counter() - started)
        table.within("Keystroke during the scan", median(times[busy]), "idle server", median(times[idle]))
        busy.await_closed_file(last)
        table.within("Memory after the scan", busy.memory, "one file", idle.memory, megabytes)


def _in_a_function(text):
    lines = text.split("\n")
    assignments = [at for at, line in enumerate(lines) if re.fullmatch(r" +[a-z_]{4,} [-+]?= .*", line)]
    at = assignments[len(assignments) // 2]
    indent = len(lines[at]) - len(lines[at].lstrip())
    mistake = f"{lines[at][:indent]}q{lines[at][indent:]}"
    return Program("b4", "b4", text, at, lines[at], mistake, indent + 1)


def _long_session(table, server, scratch):
    """Typing comes in bursts of 20 different lines, and each burst is analysed."""
    with Editor(server) as editor:
        editor.open(large_program("snowflake", 10_000), scratch)
        for edit in range(1, 10_001):
            editor.type(f"{editor.program.line} ;; {edit}")
            if edit % 20 == 0:
                editor.await_diagnostics()
            if edit == 200:
                early = editor.memory
        table.within("Server memory after 10,000 edits", editor.memory, "after 200", early, megabytes)
