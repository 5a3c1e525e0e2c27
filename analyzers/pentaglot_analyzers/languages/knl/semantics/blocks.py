"""The block structure: which `end` closes each `if`, `then` and `else`."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.languages.knl.syntax.steps import BROKEN
from pentaglot_analyzers.languages.knl.syntax.summary import Event


class Blocks:
    """A program's matched blocks, and the keywords that have no match.

    All numbers are those of events. An `if ... then` is opened by its `if`.

    `skips` says where to go on after an `end` that an `else` follows. `frameless` are the `end`s of `if c;`.
    """

    def __init__(self, events: Sequence[Event], block_words: Sequence[int]) -> None:
        self.ends: dict[int, int] = {}
        self.openers: dict[int, int] = {}
        self.frameless: set[int] = set()
        self.skips: dict[int, int] = {}
        self.unclosed: list[int] = []
        self.stray_elses: list[int] = []
        self.empty_elses: list[int] = []
        self.too_deep: int | None = None
        elses = []
        opened = self.unclosed
        for index in block_words:
            op = events[index].op
            if op == "end":
                if opened:
                    opener = self.openers[index] = opened.pop()
                    self.ends[opener] = index
                    if events[opener].op == "if" and not events[opener].step.value:
                        self.frameless.add(index)
            elif op == "else":
                elses.append(index)
            elif op == "if" or not events[index].step.value:
                opened.append(index)
                if len(opened) > limits.NESTING and self.too_deep is None:
                    self.too_deep = index
        for index in reversed(elses):
            self._chain(events, index)

    def _chain(self, events: Sequence[Event], index: int) -> None:
        before = self.openers.get(index - 1)
        following = events[index + 1].op if index + 1 < len(events) else ""
        if before is None or events[before].op != "if":
            if not index or events[index - 1].op != BROKEN:
                self.stray_elses.append(index)
        elif following not in ("if", "then", BROKEN):
            self.empty_elses.append(index)
        elif (end := self.ends.get(index + 1)) is not None:
            self.skips[index - 1] = self.skips.get(end, end + 1)
