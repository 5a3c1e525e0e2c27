"""Six kinds of keystroke, from the pipe to the publication, beside `ty server` and `ruff server`."""

import re
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from statistics import median, quantiles

from benchmarks.editing import Editor
from benchmarks.large_programs import HARD_RECIPES, RECIPES, Recipe, large_program
from benchmarks.running import PENTAGLOT, best_times

PYTHON = Recipe(
    "py",
    "def part10(limit):\n    return limit\n",
    "# Part {n}\ndef part{n}(limit):\n    sum{n} = part{m}({n})\n    for i in range(limit):\n"
    "        if i > {n}:\n            break\n        sum{n} += i\n    print(sum{n})\n    return sum{n}\n\n",
    "        sum{n} += i",
    "        sum{n} += ix",
)
# The end of the name of a label or a function, where it is defined.
_DEFINITION = re.compile(r"(?:01 |:@loop|lbl loop|def part|label loop)\d+")


def edits(program):
    """Each kind of edit as a line, a column and what is typed there. Deleting that is a keystroke too."""
    lines = program.text.split("\n")
    label = next(at for at in range(program.at, -1, -1) if _DEFINITION.match(lines[at]))
    slip = next(
        at
        for at, pair in enumerate(zip(program.line + " ", program.mistake, strict=True))
        if len(set(pair)) > 1
    )
    return {
        "an error, and its mending": (program.at, slip, program.mistake[slip]),
        "a new line at the top": (0, 0, "\n"),
        "a new statement": (program.at, 0, program.line + "\n"),
        "a changed label": (label, _DEFINITION.match(lines[label]).end(), "999"),
        "an unclosed string": (program.at, len(program.line), ' "'),
    }


def keystrokes(editor, rounds):
    """The times by kind. Each round's text is new to the server, and it is given time to go idle between."""
    times = {}
    for _ in range(rounds):
        editor.replace((1, 0), (1, 0), " " if editor.program.extension == "sn" else "\n")
        editor.await_diagnostics()
        editor.added_lines += editor.program.extension != "sn"
        for kind, (line, column, typed) in edits(editor.program).items():
            start = (line and line + editor.added_lines, column)
            end = (start[0] + 1, 0) if typed.endswith("\n") else (start[0], column + len(typed))
            found = []
            for stop, text in ((start, typed), (end, "")):
                time.sleep(0.03)
                started = time.perf_counter()
                editor.replace(start, stop, text)
                found.append(editor.await_diagnostics())
                times.setdefault(kind, []).append(time.perf_counter() - started)
            if kind.startswith("an error") and len(found[0]) <= len(found[1]):
                raise AssertionError(f"the mistake in {editor.program.language} was not reported")
    return times


def _measured(command, program, scratch, rounds):
    folder = Path(tempfile.mkdtemp(dir=scratch))
    with Editor(command) as editor:
        return keystrokes(editor.open(program, folder, is_workspace=True), rounds)


def _pooled(times):
    return [each for kind in times.values() for each in kind]


def measure(table, peers, scratch):
    for lines in peers["lines"] or (500, 10_000, 100_000):
        rounds, python, theirs = 1 if lines > 10_000 else 3, large_program("python", lines, PYTHON), {}
        for name in ("ty", "ruff"):
            if peers[name]:
                pooled = _pooled(_measured(peers[name], python, scratch, rounds))
                theirs[name] = median(pooled)
                table.within(f"{name}, {lines:,} lines: median", median(pooled))
                table.within(
                    f"{name}, {lines:,} lines: 95th percentile",
                    quantiles(pooled, n=20, method="inclusive")[-1],
                )
        shapes = {"": RECIPES, ", hard shape": HARD_RECIPES} if lines == 10_000 else {"": RECIPES}
        for shape, language in product(shapes, peers["language"] or RECIPES):
            program = large_program(language, lines, shapes[shape][language])
            times = _measured([*PENTAGLOT, "lsp"], program, scratch, rounds)
            where = f"{language}, {lines:,} lines{shape}"
            table.within(f"{where}: median", median(_pooled(times)), "ty", theirs.get("ty"))
            table.within(f"{where}: 95th percentile", quantiles(_pooled(times), n=20, method="inclusive")[-1])
            for kind in times if lines == 10_000 else ():
                table.within(f"{where}: {kind}", median(times[kind]))
    for language in peers["language"] or RECIPES:
        _start(table, language, scratch)


def _start(table, language, scratch):
    ours, bare = [], []
    for _ in range(5):
        started = time.perf_counter()
        with Editor([*PENTAGLOT, "lsp"]) as editor:
            editor.open(large_program(language, 50), scratch)
            ours.append(time.perf_counter() - started)
        bare += best_times([sys.executable, "-c", "import os, pygls.lsp.server; os._exit(0)"], rounds=1)
    table.within(f"Start to first diagnostics, {language}", min(ours), "importing pygls", min(bare))
