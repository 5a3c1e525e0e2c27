"""`python -m benchmarks`"""

import os
import platform
import shlex
import tempfile
from argparse import ArgumentParser
from pathlib import Path

from benchmarks import against_c, counting, debugging, editing, flow_graph, keystrokes, memory, running
from benchmarks.table import Table

PEERS = {
    "snowflake": "Snowflake's interpreter",
    "pongo-classic": "Pongo's interpreter in C",
    "pongo-b1": "Pongo's interpreter in Go",
    "knl-0.1": "KNL's interpreter, version 0.1",
    "knl-0.2": "the same, version 0.2",
    "b4-classic": "a command that compiles and emulates a classic Blizzard 4 program",
    "b4-1.5": "the same for 1.5",
    "b4-compile": "a command that compiles and assembles a Blizzard 4 1.5 program",
    "ty": "`ty server`",
    "ruff": "`ruff server`",
    "released": "`pentaglot lsp` of the last release, for its memory",
}
PARTS = {
    "running": running,
    "c": against_c,
    "keystrokes": keystrokes,
    "memory": memory,
    "counting": counting,
    "editing": editing,
    "debugging": debugging,
    "flow-graph": flow_graph,
}


def main():
    parser = ArgumentParser(prog="python -m benchmarks", description="Prints a table of ratios to the peers.")
    for name, what in PEERS.items():
        parser.add_argument(f"--{name}", dest=name, metavar="COMMAND", type=shlex.split, help=what)
    parser.add_argument("--rpg", metavar="FILE", type=Path, help="rpg.b4 from Blizzard 4 1.5's demos")
    parser.add_argument("--lines", type=int, action="append", help="the sizes for keystrokes and memory")
    parser.add_argument("--language", action="append", help="the languages for keystrokes, memory and C")
    parser.add_argument("--only", choices=PARTS, action="append")
    options = vars(parser.parse_args())
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    # Measure as after an ordinary install: byte-code is cached, and output is buffered.
    for name in ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED"):
        os.environ.pop(name, None)
    table = Table()
    with tempfile.TemporaryDirectory() as scratch:
        for name in options["only"] or PARTS:
            PARTS[name].measure(table, options, Path(scratch))
    if lacking := [f"--{name}" for name in (*PEERS, "rpg") if not options[name]]:
        print(f"\nNot given, so not compared: {', '.join(lacking)}")


main()
