"""Whole processes: `pentaglot run` and `check` against the references."""

import hashlib
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import language_of
from pentaglot_analyzers.text.files import read_source

PROGRAMS = Path(__file__).parent / "programs"
PENTAGLOT = [sys.executable, "-P", "-m", "pentaglot_server"]
_BASELINE = [sys.executable, str(Path(__file__).with_name("granite_baseline.py"))]
_ONE_LINERS = {
    "sn": "14 01 hi",
    "granite": ":>hi,x:!x",
    "pgo": 'println "hi";',
    "b4": 'sys.print_string("hi")',
    "k": 'print "hi";',
}


def digest(output):
    return hashlib.sha256(output).hexdigest()


def _expected(program):
    """The digest of its output. A long output is kept only as that."""
    short = program.with_suffix(".out")
    return (
        digest(short.read_bytes()) if short.exists() else program.with_suffix(".sha256").read_text().strip()
    )


def best_times(*commands, rounds=5, expected=None):
    """Commands take turns, so that a busy spell hits them alike. One that takes over a second runs once.

    Each output is checked against the digest `expected`. A peer's may be empty, if it has only a screen.
    """
    times = [[] for _ in commands]
    for _ in range(rounds):
        for command, taken in zip(commands, times, strict=True):
            if command and not (taken and taken[0] > 1):
                started = time.perf_counter()
                done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=True)
                taken.append(time.perf_counter() - started)
                if (command is commands[0] or done.stdout) and expected not in (None, digest(done.stdout)):
                    raise AssertionError(f"wrong output from {command}")
    return [min(taken, default=None) for taken in times]


def programs():
    """Each program's path, its arguments and its analysis."""
    for path in sorted(path for path in PROGRAMS.rglob("*") if language_of(path.name)):
        options = path.with_suffix(".args")
        arguments = options.read_text().split() if options.exists() else []
        dialect = arguments[arguments.index("--dialect") + 1] if "--dialect" in arguments else None
        yield path, arguments, Analysis(language_of(path.name), read_source(str(path)), dialect=dialect)


def measure(table, peers, scratch):
    speedups = []
    for path, arguments, analysis in programs():
        language, dialect = analysis.language, analysis.model.dialect
        peer = peers.get(f"{language.id}-{dialect}") or peers.get(language.id)
        name = "reference"
        if language.id == "granite":
            peer, name = _BASELINE, "dispatch loop"
        ours, theirs = best_times(
            [*PENTAGLOT, "run", str(path), *arguments],
            peer and [*peer, str(path)],
            rounds=5,
            expected=_expected(path),
        )
        table.faster(f"Run {language.id}/{path.name}", ours, name, theirs)
        if theirs and peer is not _BASELINE:
            speedups.append(theirs / ours)
    if speedups:
        mean = geometric_mean(speedups)
        table.row(f"Geometric mean of {len(speedups)} runs", "", "references", f"{mean:.1f}x faster")

    for extension, line in _ONE_LINERS.items():
        path = scratch / f"one.{extension}"
        path.write_text(line + "\n")
        ours, bare = best_times([*PENTAGLOT, "run", str(path)], [sys.executable, "-c", "pass"], rounds=15)
        table.within(f"Run one line, {language_of(path.name).id}", ours, "`python -c pass`", bare)

    if rpg := peers["rpg"]:
        compiler = peers["b4-compile"]
        ours, theirs = best_times([*PENTAGLOT, "check", str(rpg)], compiler and [*compiler, str(rpg)])
        table.within("Cold `check` of rpg.b4", ours, "reference's compile", theirs)
