"""The lattice that most checks need: for each variable, the set of kinds of value that it may hold."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import chain, compress, count
from operator import is_not

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.flow.graph import FlowGraph
from pentaglot_analyzers.flow.solver import solve

_PAGE = 512
_REMEMBERED_JOINS = 4096
_Pages = tuple[bytes, ...]


class KindFlow:
    """One byte for each variable, one bit for each kind; the language says what the bits mean.

    `advance(statements, kinds)` changes `kinds` as running those statements would. Blocks share the pages of
    bytes that they leave alone, so thousands of variables and labels together stay cheap.
    """

    def __init__(self, graph: FlowGraph, initial: bytes, advance: Callable[[range, bytearray], None]) -> None:
        self._graph = graph
        self._advance = advance
        bench = _Workbench(initial)

        def transfer(block: int, pages: _Pages) -> _Pages:
            bench.load(pages)
            advance(graph.blocks[block], bench.kinds)
            return bench.save()

        # In a large loop, the same two pages meet at block after block.
        join = partial(_join, lru_cache(_REMEMBERED_JOINS)(_join_page))
        self._entering = solve(graph.successors, {0: bench.pages} if graph.blocks else {}, transfer, join)

    def before(self, statement: int) -> bytearray | None:
        """The kinds just before a statement, or None if no run gets there."""
        block = self._graph.block_of(statement)
        pages = self._entering[block]
        if pages is None:
            return None
        kinds = bytearray().join(pages)
        self._advance(range(self._graph.starts[block], statement), kinds)
        return kinds

    def blocks(self) -> Iterator[tuple[range, bytearray]]:
        """Each reachable block's statements, with the caller's own copy of the kinds on entering it."""
        for block, pages in enumerate(self._entering):
            if block % 256 == 255:
                yield_point()
            if pages is not None:
                yield self._graph.blocks[block], bytearray().join(pages)


class _Workbench:
    """The kinds as one flat array, which moves from state to state by the pages that differ."""

    def __init__(self, initial: bytes) -> None:
        self.pages = tuple(initial[start : start + _PAGE] for start in range(0, len(initial), _PAGE))
        self.kinds = bytearray(initial)
        self._saved = bytearray(initial)
        self._busy_pages = deque[int](maxlen=4)

    def load(self, pages: _Pages) -> None:
        if pages is not self.pages:
            for number in _differing(pages, self.pages):
                place = slice(number * _PAGE, (number + 1) * _PAGE)
                self.kinds[place] = self._saved[place] = pages[number]
            self.pages = pages

    def save(self) -> _Pages:
        kinds, saved = self.kinds, self._saved
        if kinds != saved:
            pages = list(self.pages)
            # Neighbouring blocks use neighbouring variables, so this seldom looks through all pages.
            for number in chain(tuple(self._busy_pages), range(len(pages))):
                start = number * _PAGE
                if not kinds.startswith(pages[number], start):
                    saved[start : start + _PAGE] = pages[number] = bytes(kinds[start : start + _PAGE])
                    if number not in self._busy_pages:
                        self._busy_pages.appendleft(number)
                    if kinds == saved:
                        break
            self.pages = tuple(pages)
        return self.pages


def _differing(first: _Pages, second: _Pages) -> Iterator[int]:
    return compress(count(), map(is_not, first, second))


def _join(join_page: Callable[[bytes, bytes], bytes], first: _Pages, second: _Pages) -> _Pages:
    joined = list(first)
    for number in _differing(first, second):
        joined[number] = join_page(first[number], second[number])
    return tuple(joined)


def _join_page(first: bytes, second: bytes) -> bytes:
    """Gives one of the two if it can, since pages are told apart by identity first."""
    joined = (int.from_bytes(first) | int.from_bytes(second)).to_bytes(len(first))
    return first if joined == first else second if joined == second else joined
