"""Content-defined chunking for languages that parse a line at a time.

A chunk's tables are worked out once and cached by its text, so whole-program passes only merge them. The
lines themselves say where to cut: cutting at fixed distances would let one added line move every later chunk.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from itertools import accumulate, chain, compress, count, pairwise
from operator import attrgetter
from typing import Generic, TypeVar
from zlib import crc32

from pentaglot_analyzers.syntax.cache import Caches, UnitCache

Line = TypeVar("Line")
Chunk = TypeVar("Chunk", bound=Sized)
T = TypeVar("T")

_SHORTEST, _USUAL, _LONGEST = 32, 128, 512


def starts_chunk(text: str) -> bool:
    return crc32(text.encode("utf-8", "replace")) % _USUAL == 1


class Chunks(Generic[Chunk]):
    """A file's chunks. A chunk's length is its number of statements, which it counts from its own start.

    Each of the parsed `lines` has a `starts_chunk`.
    """

    def __init__(
        self,
        texts: list[str],
        lines: list[Line],
        parse: Callable[[str], Line],
        summarise: Callable[[list[Line]], Chunk],
        caches: Caches,
    ) -> None:
        parsed = caches.units(parse).get
        cache: UnitCache[str, Chunk] = caches.kept(
            summarise, lambda: UnitCache(lambda text: summarise(list(map(parsed, text.split("\n")))))
        )
        cuts = [0]
        for cut in compress(count(), map(attrgetter("starts_chunk"), lines)):
            if cut - cuts[-1] >= _SHORTEST:
                cuts.append(cut)
        starts = [at for first, stop in pairwise([*cuts, len(lines)]) for at in range(first, stop, _LONGEST)]
        self.all = cache.get_all(["\n".join(texts[a:b]) for a, b in pairwise([*starts, len(lines)])])
        self.starts = [0, *accumulate(map(len, self.all))][:-1]

    def placed(self) -> Iterator[tuple[int, Chunk]]:
        """Each chunk, after the number of its first statement."""
        return zip(self.starts, self.all, strict=True)

    def joined(self, part: Callable[[Chunk], Iterable[T]]) -> Iterator[T]:
        return chain.from_iterable(map(part, self.all))

    def indices(self, part: Callable[[Chunk], Iterable[int]]) -> list[int]:
        return [start + index for start, chunk in self.placed() for index in part(chunk)]

    def table(self, part: Callable[[Chunk], Mapping[T, int]]) -> dict[T, int]:
        """The statement that first defines each name."""
        table: dict[T, int] = {}
        for start, chunk in self.placed():
            for name, index in part(chunk).items():
                if name not in table:
                    table[name] = start + index
        return table
