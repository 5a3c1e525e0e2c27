"""`run --profile` and `run --coverage`: a run's line counts, for people and as LCOV."""

from __future__ import annotations

import math
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress

from pentaglot_analyzers.api.registry import language_of
from pentaglot_analyzers.base.messages import printable
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_analyzers.text.source import Source
from pentaglot_interpreters.executor import Executor
from pentaglot_server.cli.messages import UsageError
from pentaglot_server.cli.terminal.streams import has_colour

LineCounts = Mapping[Source, Mapping[int, int]]

_DIM, _HEAT = "2", ("0", "36", "33", "1;31")


@contextmanager
def counts_reported(executor: Executor, sources: Sequence[Source], options: Namespace) -> Iterator[None]:
    """Counts the run inside, and reports however it ends."""
    if (out := options.coverage) is not None:
        if language_of(out) or file_identity(out) in {file_identity(source.path) for source in sources}:
            raise UsageError(f"--coverage would overwrite {out}, a program. Name a file such as lcov.info")
        _write(out, "")  # A long run should not be the way to learn that this fails.
    counts = executor.start_counting()
    try:
        with _exit_when_terminated():
            yield
    finally:
        with suppress(OSError):  # A closed pipe shows again when the command ends.
            sys.stdout.flush()
        lines = counts.lines()
        try:
            if out is not None:
                _write(out, lcov(lines))
        finally:
            if options.profile:
                sys.stderr.write("".join(profile(sources, lines, has_colour(sys.stderr))))
                sys.stderr.flush()


def profile(sources: Sequence[Source], counts: LineCounts, colour: bool) -> Iterator[str]:
    """Each file under its name, with a count and a number before each line."""
    most = max((count for lines in counts.values() for count in lines.values()), default=0)
    width = max(len(str(most)), len("count"))
    for source in sources:
        yield f"\n{'count':>{width}}  line | {printable(source.path)}\n"
        counted = counts.get(source, {})
        for number, line in enumerate(source.lines[: None if source.lines[-1] else -1]):
            count = counted.get(number)
            margin = f"{'' if count is None else count:>{width}}"
            rest = f" {number + 1:5} | " + printable(line, keep="\t")
            if colour and count:
                # Counts span orders of magnitude, so heat goes by their logarithm.
                heat = _HEAT[int((len(_HEAT) - 0.5) * math.log(count) / math.log(max(most, 2)))]
                yield f"\x1b[{heat}m{margin}\x1b[0m{rest}\n"
            else:
                yield f"\x1b[{_DIM}m{margin}{rest}\x1b[0m\n" if colour and count == 0 else f"{margin}{rest}\n"


def lcov(counts: LineCounts) -> str:
    records = ["TN:"]
    for source, lines in counts.items():
        records.append("SF:" + os.path.abspath(source.path).replace("\n", "\\n"))
        records += (f"DA:{line + 1},{count}" for line, count in lines.items())
        records += f"LF:{len(lines)}", f"LH:{sum(map(bool, lines.values()))}", "end_of_record"
    return "\n".join([*records, ""])


def _write(path: str, text: str) -> None:
    try:
        with open(path, "wb") as file:
            file.write(os.fsencode(text))
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def _exit_when_terminated() -> Iterator[None]:
    """`timeout` and `kill` send a signal that would otherwise leave no time to report."""
    with ExitStack() as cleanup:
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            cleanup.callback(signal.signal, signal.SIGTERM, before)
        yield
