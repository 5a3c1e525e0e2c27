"""Runs of a document's current text in a child process, for editors that have no terminal of ours."""

from __future__ import annotations

import os
import subprocess
import sys
import threading
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from typing import IO, NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.text.paths import absolute_path
from pentaglot_server.lsp.state.documents import as_text
from pentaglot_server.processes import end_with_this_process, own_command

TIME_LIMIT_SECONDS = 10.0
OUTPUT_LIMIT_BYTES = 2**20


class Outcome(NamedTuple):
    stdout: str
    stderr: str
    exit_code: int


class Runner:
    """The owner of the child processes, which end with the server."""

    def __init__(self) -> None:
        self._runs: list[_Run] = []

    def start(self, analysis: Analysis, stdin: str) -> Future[Outcome]:
        """Cancelling the future ends the program."""
        run = _Run(analysis, stdin)
        self._runs = [*(earlier for earlier in self._runs if earlier.watcher.is_alive()), run]
        return run.outcome

    def stop_all(self) -> None:
        for run in self._runs:
            run.outcome.cancel()
            run.watcher.join()


def _limit_processor_time(pid: int) -> None:
    """Ends an endless loop even if this server is killed outright, where the system offers that."""
    if sys.platform == "linux":
        import resource

        seconds = int(TIME_LIMIT_SECONDS) + 5
        with suppress(OSError):
            resource.prlimit(pid, resource.RLIMIT_CPU, (seconds, seconds))


class _Run:
    """One child process, with limits on its time and its output."""

    def __init__(self, analysis: Analysis, stdin: str) -> None:
        import tempfile  # With what it imports, it takes 1 MB that most sessions never need.

        open_includes = [file for file in analysis.model.sources[1:] if as_text(file).version is not None]
        self.outcome: Future[Outcome] = Future()
        self._limit_reached = ""
        self._scratch = tempfile.TemporaryDirectory(prefix="pentaglot-", ignore_cleanup_errors=True)
        text_file, input_file = self._saved("text", analysis.source.text), self._saved("input", stdin)
        folder, name = os.path.split(analysis.source.path)
        dialect = ["--dialect", analysis.context.dialect] if analysis.context.dialect else []
        arguments = ["run", "--language", analysis.language.id, *dialect, "--text-file", text_file]
        for number, file in enumerate(open_includes):
            arguments += "--unsaved", absolute_path(file.path), self._saved(f"included{number}", file.text)
        with open(input_file, "rb") as given_input:
            self._process = subprocess.Popen(
                [*own_command(), *arguments, "--", name],
                cwd=folder if os.path.isdir(folder) else self._scratch.name,
                stdin=given_input,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
            )
        _limit_processor_time(self._process.pid)
        end_with_this_process(self._process.pid)
        self.outcome.add_done_callback(lambda _: self._process.kill())
        self.watcher = threading.Thread(target=self._watch, name="run")
        self.watcher.start()

    def _saved(self, name: str, text: str) -> str:
        path = os.path.join(self._scratch.name, name)
        with open(path, "wb") as file:
            file.write(text.encode(errors="replace"))
        return path

    def _watch(self) -> None:
        stdout, stderr = bytearray(), bytearray()
        with self._scratch, self._process as process:
            pipes = ((process.stdout, stdout), (process.stderr, stderr))
            readers = [threading.Thread(target=self._collect, args=pair) for pair in pipes]
            for reader in readers:
                reader.start()
            try:
                process.wait(TIME_LIMIT_SECONDS)
            except subprocess.TimeoutExpired:
                self._end(f"it ran for more than {TIME_LIMIT_SECONDS:g} seconds")
            for reader in readers:
                reader.join()
        messages, code = stderr.decode(errors="replace"), process.returncode
        if self._limit_reached:
            messages += f"The program was stopped: {self._limit_reached}. Run it in a terminal instead.\n"
            code = 1
        with suppress(InvalidStateError):  # It was cancelled.
            self.outcome.set_result(Outcome(stdout.decode(errors="replace"), messages, code))

    def _collect(self, pipe: IO[bytes], collected: bytearray) -> None:
        collected += pipe.read(OUTPUT_LIMIT_BYTES)
        if pipe.read(1):
            self._end(f"it printed more than {OUTPUT_LIMIT_BYTES // 2**20} MiB")

    def _end(self, reason: str) -> None:
        self._limit_reached = self._limit_reached or reason
        self._process.kill()
