"""The lattice that most checks need: for each variable, the set of kinds of value that it may hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import compress, count
from operator import is_not

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.flow.graph import FlowGraph
from pentaglot_analyzers.flow.solver import solve

_PAGE = 512
_REMEMBERED_JOINS = 4096
_Pages = tuple[bytes, ...]


class KindFlow:
    """A forward dataflow analysis: a byte for each variable, a bit for each kind that the language defines.

    `advance(statements, kinds)` changes `kinds` as running those statements would. Blocks share the pages of
    bytes that they leave alone, so thousands of variables and labels together stay cheap.
    """

    def __init__(self, graph: FlowGraph, initial: bytes, advance: Callable[[range, bytearray], None]) -> None:
        self._graph = graph
        self._advance = advance
        flat = _FlatState(initial)

        def transfer(block: int, pages: _Pages) -> _Pages:
            flat.load(pages)
            advance(graph.blocks[block], flat.kinds)
            return flat.save()

        # In a large loop, the same two pages meet at block after block.
        join = partial(_join, lru_cache(_REMEMBERED_JOINS)(_join_page))
        self._entering = solve(graph.successors, {0: flat.pages} if graph.blocks else {}, transfer, join)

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
        for block, pages in cancellable(enumerate(self._entering)):
            if pages is not None:
                yield self._graph.blocks[block], bytearray().join(pages)


class _FlatState:
    """The kinds as one flat array, which moves from state to state by the pages that differ."""

    def __init__(self, initial: bytes) -> None:
        self.pages = tuple(initial[start : start + _PAGE] for start in range(0, len(initial), _PAGE))
        self.kinds = bytearray(initial)
        self._saved = bytearray(initial)

    def load(self, pages: _Pages) -> None:
        if pages is not self.pages:
            for number in _differing(pages, self.pages):
                page = slice(number * _PAGE, (number + 1) * _PAGE)
                self.kinds[page] = self._saved[page] = pages[number]
            self.pages = pages

    def save(self) -> _Pages:
        kinds, saved = self.kinds, self._saved
        if kinds != saved:
            pages = list(self.pages)
            for number in range(len(pages)):
                start = number * _PAGE
                if not kinds.startswith(pages[number], start):
                    saved[start : start + _PAGE] = pages[number] = bytes(kinds[start : start + _PAGE])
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
