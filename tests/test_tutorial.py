"""Follows docs/tutorial.md: its program, edits, commands and debugging steps."""

import re
from pathlib import Path

import pytest

from support.command import pentaglot
from support.dap_client import debug

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")
NAME = "coins.pgo"


def follow(text, folder):
    """Does what the text's blocks say, and returns how many commands there were."""
    path, commands = folder / NAME, 0
    for kind, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text):
        if kind == "pongo":
            path.write_text(block)
        elif kind == "diff":
            old, new = (line[1:] for line in block.splitlines(keepends=True))
            assert path.read_text().count(old) == 1
            path.write_text(path.read_text().replace(old, new))
        elif kind == "console":
            command, _, shown = block.partition("\n")
            done = pentaglot(*command.removeprefix("$ pentaglot").split(), cwd=folder)
            assert re.fullmatch(re.escape(shown).replace(r"\.\.\.", "(?s:.+)"), done.stdout + done.stderr)
            commands += 1
    return commands


def test_commands_print_what_the_page_shows(tmp_path):
    assert follow(PAGE, tmp_path) == PAGE.count("$ pentaglot") > 0
    assert pentaglot("format", "--diff", cwd=tmp_path).stdout == ""


def in_vs_code(client):
    yield client.stopped("breakpoint")
    yield client.step("stepBack")
    client.watch("coins")
    yield client.step("reverseContinue", "data breakpoint")
    client.step("reverseContinue", "data breakpoint")
    yield client.step("reverseContinue", "data breakpoint")


def in_neovim(client):
    yield client.stopped("breakpoint")
    yield client.step("stepBack")
    yield client.step("stepBack")
    client.set_breakpoints(11, 14)
    client.step("reverseContinue", "breakpoint")
    yield client.step("reverseContinue", "breakpoint")


@pytest.mark.parametrize("steps", [in_vs_code, in_neovim])
def test_the_debugger_stops_where_the_table_says(tmp_path, steps):
    follow(PAGE.partition("## 4.")[0], tmp_path)
    with debug(tmp_path, NAME, (tmp_path / NAME).read_text(), breakpoints=[14]) as client:
        stops = [(str(stop.line), stop.variables["coins"], stop.variables["owed"]) for stop in steps(client)]
    assert stops == re.findall(r"(?m)\| (\d+) \| (\d+) \| (\d+) \|$", PAGE)
