"""The lattice that most checks need: for each variable, the set of kinds of value that it may hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from pentaglot_analyzers.flow.graph import FlowGraph
from pentaglot_analyzers.flow.solver import solve
from pentaglot_analyzers.interruption import breathe

_PAGE = 512
_Pages = tuple[bytes, ...]


class KindFlow:
    """One byte for each variable, one bit for each kind; the language says what the bits mean.

    `advance(statements, kinds)` changes `kinds` as running those statements would. Blocks share the pages of
    bytes that they leave alone, so thousands of variables and labels together stay cheap.
    """

    def __init__(self, graph: FlowGraph, initial: bytes, advance: Callable[[range, bytearray], None]) -> None:
        self._graph = graph
        self._advance = advance
        pages = tuple(initial[start : start + _PAGE] for start in range(0, len(initial), _PAGE))
        self._entering = solve(graph.successors, {0: pages} if graph.blocks else {}, self._transfer, _join)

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
                breathe()
            if pages is not None:
                yield self._graph.blocks[block], bytearray().join(pages)

    def _transfer(self, block: int, pages: _Pages) -> _Pages:
        kinds = bytearray().join(pages)
        self._advance(self._graph.blocks[block], kinds)
        if len(pages) == 1:
            return pages if kinds == pages[0] else (bytes(kinds),)
        starts = range(0, len(kinds), _PAGE)
        return tuple(
            page if kinds.startswith(page, start) else bytes(kinds[start : start + _PAGE])
            for start, page in zip(starts, pages, strict=True)
        )


def _join(first: _Pages, second: _Pages) -> _Pages:
    return tuple(
        one if one == other else (int.from_bytes(one) | int.from_bytes(other)).to_bytes(len(one))
        for one, other in zip(first, second, strict=True)
    )
