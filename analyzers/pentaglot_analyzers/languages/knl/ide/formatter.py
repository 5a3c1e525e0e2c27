"""KNL's formatter: blocks and the code under a label are indented, and tokens are one blank apart at most.

A label's value is its position among the tokens, so no token is ever added or removed.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.syntax.lines import Line
from pentaglot_analyzers.languages.knl.syntax.steps import Step

INDENT = "  "
_BLANKS = re.compile(r"[ \t]+")
_AFTER_COMMA = re.compile(r" ?, ?")


class Depth:
    """The indentation level, which follows the steps of each line in turn."""

    def __init__(self) -> None:
        self._blocks = 0
        self._is_under_label = False

    def at(self, first: str) -> int:
        """For a line that starts with this word. A label stands one level out from its code."""
        depth = min(self._blocks, limits.NESTING) + self._is_under_label
        return max(depth - (first == "label" or (first == "end" and self._blocks > 0)), 0)

    def follow(self, steps: Iterable[Step]) -> None:
        for step in steps:
            if step.opens_block:
                self._blocks += 1
            elif step.op == "end":
                self._blocks = max(self._blocks - 1, 0)
            elif step.op == "label" and not self._blocks:
                self._is_under_label = True


def formatted_lines(model: Model) -> list[str]:
    depth = Depth()
    formatted = []
    waiting: list[int] = []
    unit_depth = 0
    for row, text in enumerate(model.source.lines):
        line = model.text.lines[row]
        if row and model.text.lines[row - 1].ends_in_comment:
            formatted.append(text)
        elif not line.words:
            formatted.append(text.strip(" \t"))
            if line.comments and not line.directives and not line.ends_in_comment:
                waiting.append(row)
            elif line.ends_in_comment:
                formatted[-1] = text.rstrip(" \t")
        else:
            first = line.words[0].text
            is_start = bool(model.units[row].token_count)
            unit_depth = depth.at(first) if is_start else unit_depth
            own_depth = unit_depth + (not is_start and first not in ("then", "}", "]"))
            formatted.append(INDENT * own_depth + _spaced(text, line))
            # A comment goes with the line below it, except that the last one of a block stays inside.
            indent = INDENT * (depth.at("") if first == "end" else own_depth)
            for comment in waiting:
                formatted[comment] = indent + formatted[comment]
            waiting.clear()
        depth.follow(model.units[row].steps)
    return formatted


def _spaced(text: str, line: Line) -> str:
    """Directives stay as written, and comments the blanks before them."""
    stop = line.directives[0].head.start if line.directives else len(text)
    words = sorted((*line.words, *line.comments), key=lambda word: word.start)
    pieces: list[str] = []
    done, previous = 0, ""
    for word in (word for word in words if word.start < stop):
        gap = text[done : word.start]
        is_kept = bool(previous) and word in line.comments
        pieces += gap if is_kept else _gap(gap, previous, word.text), word.text
        done, previous = word.end, word.text
    rest = text[done:] if line.directives else _gap(text[done:], previous, "")
    return ("".join(pieces) + rest).strip(" \t")


def _gap(gap: str, previous: str, following: str) -> str:
    """Round brackets and commas count as blanks, so they are part of a gap."""
    gap = _AFTER_COMMA.sub(", ", _BLANKS.sub(" ", gap))
    if following in (";", "]", "}"):
        return gap.rstrip(" ")
    if previous in ("[", "{"):
        return gap.lstrip(" ")
    return f" {gap.lstrip(' ')}" if previous == ";" else gap
