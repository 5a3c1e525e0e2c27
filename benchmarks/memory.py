"""The language server's resident memory, beside the last release's."""

import tempfile
from pathlib import Path

from benchmarks.editing import Editor
from benchmarks.keystrokes import keystrokes
from benchmarks.large_programs import RECIPES, large_program
from benchmarks.running import PENTAGLOT
from benchmarks.table import megabytes

BURSTS = 8


def _figures(command, program, scratch):
    """At rest, the slow checks and a trial run are over. They run again after each burst of edits."""
    with Editor(command) as editor:
        editor.open(program, Path(tempfile.mkdtemp(dir=scratch)), is_workspace=True)
        editor.await_rest()
        opened = editor.memory
        for _ in range(BURSTS):
            keystrokes(editor, rounds=1)
            editor.await_rest()
        return {"at rest": opened, "after edits": editor.memory, "at its peak": editor.peak_memory}


def measure(table, peers, scratch):
    for lines in peers["lines"] or (500, 10_000):
        for language in peers["language"] or RECIPES:
            program = large_program(language, lines)
            theirs = _figures(peers["released"], program, scratch) if peers["released"] else {}
            for when, size in _figures([*PENTAGLOT, "lsp"], program, scratch).items():
                if size:
                    what = f"Memory {when}, {language}, {lines:,} lines"
                    table.within(what, size, "release", theirs.get(when), megabytes)
