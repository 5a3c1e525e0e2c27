"""Files that are edited while they are debugged: which position in one text is which in another."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher, get_close_matches
from functools import lru_cache
from itertools import pairwise, takewhile
from operator import eq

from pentaglot_analyzers.text.files import UnreadableFile, read_source
from pentaglot_analyzers.text.source import Position, Source, Span

# difflib takes minutes over long texts with repeated lines, so those are first cut at anchors.
_LARGEST_DIFF = 200 * 200
_ANCHOR_LINES = 4
# Comparing each rewritten line with each other one takes too long in a larger stretch.
_MOST_COMPARISONS = 400


class Revisions:
    """One file of a run: the text that is `running`, and the one that the client is taken to show."""

    def __init__(self, running: Source) -> None:
        self.running = self.shown = running
        self._saved = self._on_disk()

    def update(self, unsaved: str | None = None, *, was_saved: bool = False) -> bool:
        """Looks for a newer text. True if there is one, and it is not the running one."""
        saved, before = self._on_disk(), self.shown
        text = saved if unsaved is None and (was_saved or saved != self._saved) else unsaved
        self._saved = saved
        if text is not None and (newest := Source(text, self.running.path)).lines != before.lines:
            self.shown = self.running if newest.lines == self.running.lines else newest
        return self.shown not in (before, self.running)

    def _on_disk(self) -> str | None:
        try:
            return read_source(self.running.path).text
        except UnreadableFile:
            return None


class LineMap:
    """From the positions of one text to those of another. A line that is gone leads to where it was."""

    def __init__(self, origin: Source, target: Source) -> None:
        self._origin, self._target = origin, target
        old, new = (["".join(line.split()) for line in source.lines] for source in (origin, target))
        self._lines: list[int] = []
        self._gone: set[int] = set()
        for olds, news in _stretches(old, new):
            partners = _partners(old[olds.start : olds.stop], new[news.start : news.stop])
            for index, line in enumerate(olds):
                if index not in partners:
                    self._gone.add(line)
                offset = partners.get(index, min(index, max(len(news) - 1, 0)))
                self._lines.append(min(news.start + offset, len(new) - 1))

    def has(self, line: int) -> bool:
        return line not in self._gone

    def position(self, position: Position) -> Position:
        if position.line >= len(self._lines):
            return Position(position.line - len(self._lines) + len(self._target.lines), position.column)
        line = self._lines[position.line]
        old, new = self._origin.lines[position.line], self._target.lines[line]
        if max(len(old) - position.column, 1) <= _common_start(old[::-1], new[::-1]):
            return Position(line, max(position.column + len(new) - len(old), 0))
        return Position(line, min(position.column, len(new)))

    def span(self, span: Span) -> Span:
        start = self.position(span.start)
        return Span(self._target, *start, *max(self.position(span.end), start))


line_map = lru_cache(maxsize=16)(LineMap)


def _common_start(first: Sequence[str], second: Sequence[str]) -> int:
    return sum(takewhile(bool, map(eq, first, second)))


def _stretches(old: list[str], new: list[str]) -> Iterator[tuple[range, range]]:
    """Both texts, cut into stretches that correspond."""
    is_long = len(old) * len(new) > _LARGEST_DIFF
    cuts = [(0, 0), *(_anchors(old, new) if is_long else ()), (len(old), len(new))]
    for (old_at, new_at), (old_end, new_end) in pairwise(cuts):
        for a, b, c, d in _diff(old[old_at:old_end], new[new_at:new_end]):
            yield range(old_at + a, old_at + b), range(new_at + c, new_at + d)


def _anchors(old: list[str], new: list[str]) -> list[tuple[int, int]]:
    """As in patience diff: the most lines, in the same order in both texts, that are unique in each."""
    olds, news = _unique_runs(old), _unique_runs(new)
    pairs = [(at, news[run]) for run, at in olds.items() if run in news]
    ends: list[int] = []
    lengths = []
    for _, at in pairs:
        lengths.append(length := bisect_left(ends, at))
        ends[length : length + 1] = [at]
    chain: list[tuple[int, int]] = []
    for position, length in zip(reversed(pairs), reversed(lengths), strict=True):
        if length == len(ends) - len(chain) - 1:
            chain.append(position)
    return chain[::-1]


def _unique_runs(lines: list[str]) -> dict[tuple[str, ...], int]:
    runs = [tuple(lines[at : at + _ANCHOR_LINES]) for at in range(len(lines))]
    counts = Counter(runs)
    return {run: at for at, run in enumerate(runs) if counts[run] == 1}


def _diff(old: list[str], new: list[str]) -> Iterator[tuple[int, int, int, int]]:
    tail = _common_start(old[::-1], new[::-1])
    old_end, new_end = len(old) - tail, len(new) - tail
    head = _common_start(old[:old_end], new[:new_end])
    yield 0, head, 0, head
    if 0 < (old_end - head) * (new_end - head) <= _LARGEST_DIFF:
        matcher = SequenceMatcher(None, old[head:old_end], new[head:new_end], autojunk=False)
        for _, a, b, c, d in matcher.get_opcodes():
            yield head + a, head + b, head + c, head + d
    else:
        yield head, old_end, head, new_end
    yield old_end, len(old), new_end, len(new)


def _partners(old: list[str], new: list[str]) -> dict[int, int]:
    """Which line of a stretch has become which."""
    if len(old) == len(new):
        return {index: index for index in range(len(old))}
    if len(old) > len(new):
        return {index: partner for partner, index in _partners(new, old).items()}
    partners, start = {}, 0
    for index, line in enumerate(old if len(old) * len(new) <= _MOST_COMPARISONS else ()):
        if closest := get_close_matches(line, new[start:], n=1):
            partners[index] = new.index(closest[0], start)
            start = partners[index] + 1
    return partners
