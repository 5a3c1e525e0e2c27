"""The correct programs, and what becomes of a run of one after a slip."""

import hashlib
import json
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import language_of
from pentaglot_analyzers.syntax.cache import Caches
from pentaglot_analyzers.text.source import Source
from pentaglot_interpreters.devices import Devices
from pentaglot_interpreters.executor import Executor
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.registry import lower

HALVES = ("tuning", "held-out")
_CACHE = Path(tempfile.gettempdir()) / "pentaglot-slips"


class Run(NamedTuple):
    """`outcome` is "finishes", "warns", "hangs" or "fails". `detail` is a run-time code."""

    outcome: str
    detail: str
    steps: int
    output: bytes


class MemoryHost:
    """Input and output in memory."""

    def __init__(self, given):
        self.given, self.output, self.warning = given, bytearray(), ""

    def write(self, data):
        self.output += data[: max(0, 100_000 - len(self.output))]

    def read(self, single_key):
        data, self.given = self.given, b""
        return data

    def wait(self, seconds):
        pass

    def warn(self, warning, is_new):
        self.warning = self.warning or warning.rule.code


class Sample(NamedTuple):
    """A correct program, with its `.out` and perhaps an `.in` beside it."""

    path: Path

    def __str__(self):
        return "/".join(self.path.parts[-3:])

    @property
    def language(self):
        return language_of(self.path.name)

    def beside(self, suffix):
        path = self.path.with_suffix(suffix)
        return path.read_bytes() if path.exists() else b""

    def analysis(self, text=None):
        text = self.path.read_text("utf-8") if text is None else text
        return Analysis(self.language, Source(text, str(self.path)), caches=_caches(self.language.id))

    def run(self, analysis, budget=100_000):
        host = MemoryHost(self.beside(".in"))
        executor = Executor(lower(analysis), Devices(host, seed=1))
        try:
            executor.run(budget)
            outcome = "hangs" if not executor.is_finished else "warns" if host.warning else "finishes"
            detail = host.warning
        except Fault as fault:
            outcome, detail = "fails", fault.rule.code
        return Run(outcome, detail, executor.machine.steps, bytes(host.output))

    def outcome(self, text, budget):
        """The outcome and detail of a run of this text, remembered on disk. It may also be "refused"."""
        key = hashlib.sha256(repr((self.language.id, text, self.beside(".in"), budget)).encode())
        path = _CACHE / key.hexdigest()
        try:
            return tuple(json.loads(path.read_text("utf-8")))
        except (OSError, ValueError):
            analysis = self.analysis(text)
            found = ("refused", "") if analysis.compile_errors else self.run(analysis, budget)[:2]
            _CACHE.mkdir(exist_ok=True)
            path.write_text(json.dumps(found), "utf-8")
            return found


@cache
def _caches(language):
    return Caches()


def samples(half):
    folder = Path(__file__).parent / half
    return [Sample(path) for path in sorted(folder.glob("*/*")) if language_of(path.name)]
