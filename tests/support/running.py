"""Runs programs in this process, below the command line."""

from pathlib import Path
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import language_of
from pentaglot_analyzers.text.files import read_source
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import UNLIMITED, Executor, ExitReason
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.registry import lower
from support.fixtures import analyse

ROOT = Path(__file__).parents[2]
CONFORMANCE = ROOT / "tests" / "conformance"
_WAYS = [(True, False, UNLIMITED), (False, False, UNLIMITED), (True, True, UNLIMITED), (True, False, 0)]


class MemoryHost:
    def __init__(self, stdin=b""):
        self.stdin = stdin
        self.output = bytearray()
        self.warnings = []
        self.slept = 0.0

    def write(self, data):
        self.output += data

    def read(self, single_key):
        data, self.stdin = self.stdin, b""
        return data

    def wait(self, seconds):
        self.slept += seconds

    def warn(self, warning, is_news):
        if is_news:
            self.warnings.append(warning)


class Outcome(NamedTuple):
    """Places are lines counted from 1. `ending` is "finished", "limit" or a run-time error's code."""

    stdout: str
    ending: str
    line: int | None
    message: str
    warnings: list
    steps: int


def start(analysis, stdin=b"", seed=1, optimise=True, working_directory=".", **options):
    assert analysis.compile_errors == []
    host = MemoryHost(stdin.encode() if isinstance(stdin, str) else stdin)
    devices = Devices(host, seed=seed, working_directory=working_directory)
    return Executor(lower(analysis, optimise=optimise), devices, **options), host


def finish(executor, host, max_steps=5_000_000, stepped=False):
    try:
        if stepped:
            while not executor.is_finished and executor.machine.steps < max_steps:
                executor.step()
        else:
            assert executor.run(max_steps) in (ExitReason.FINISHED, ExitReason.LIMIT)
        ending, message = "finished" if executor.is_finished else "limit", ""
    except Fault as fault:
        ending, message = fault.rule.code, fault.message
    span = executor.program.span
    line = None if executor.is_finished else span(executor.machine.position).line + 1
    warnings = [(span(warning.position).line + 1, warning.rule.code) for warning in host.warnings]
    stdout = host.output.decode("utf-8", "surrogateescape")
    return Outcome(stdout, ending, line, message, warnings, executor.machine.steps)


def run_all_ways(analysis, stdin=b"", max_steps=100_000, **options):
    """Runs optimised, unoptimised, stepped and natively, and insists on one outcome and one final state."""
    outcomes, states = [], []
    for optimise, stepped, native_after in _WAYS:
        executor, host = start(analysis, stdin, optimise=optimise, native_after=native_after, **options)
        outcomes.append(finish(executor, host, max_steps, stepped))
        # The memory is compared as it is; the rest as text, since a NaN is not equal to itself.
        memory = executor.program.memory_slot
        states.append([v if n == memory else repr(v) for n, v in enumerate(executor.machine.slots)])
    assert outcomes == [outcomes[0]] * len(_WAYS)
    same_state = all(state == states[0] for state in states)
    assert same_state
    return outcomes[0]


def run(language, text, stdin=b"", max_steps=100_000, dialect=None):
    return run_all_ways(analyse(language, text, dialect=dialect), stdin, max_steps)


class Case(NamedTuple):
    """A conformance case: a program with files of the same name beside it."""

    path: Path

    def __str__(self):
        return self.path.relative_to(CONFORMANCE if CONFORMANCE in self.path.parents else ROOT).as_posix()

    def file(self, suffix):
        path = self.path.with_suffix(suffix)
        return path.read_bytes() if path.exists() else None

    @property
    def language(self):
        return language_of(self.path.name)

    @property
    def arguments(self):
        return (self.file(".args") or b"").decode().split()

    def option(self, name):
        return dict(zip(self.arguments[::2], self.arguments[1::2], strict=True)).get(name)

    @property
    def stdin(self):
        return self.file(".in") or b""

    @property
    def stdout(self):
        return (self.file(".out") or b"").decode("utf-8", "surrogateescape")

    @property
    def exit_code(self):
        return int(self.file(".exit") or (1 if self.file(".line") else 0))

    @property
    def max_steps(self):
        return int(self.option("--max-steps") or 5_000_000)

    @property
    def seed(self):
        return int(self.option("--seed") or 1)

    def analysis(self):
        return Analysis(self.language, read_source(str(self.path)), dialect=self.option("--dialect"))


CASES = [
    Case(path)
    for path in sorted(CONFORMANCE.rglob("*"))
    if language_of(path.name) and path.parent.name != "lib"
]
EXAMPLES = [Case(path) for path in sorted((ROOT / "examples").rglob("*")) if language_of(path.name)]
