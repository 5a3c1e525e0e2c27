"""Content-defined chunking.

A chunk's tables are worked out once and cached by its text, so whole-program passes only merge them. The
lines themselves say where to cut: cutting at fixed distances would let one added line move every later chunk.

If the checksums of `c` and `f` make them marks, adding `x` changes one chunk, and the other two are reused:

    a b | c d e | f g   ->   a b | c d x e | f g
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from itertools import accumulate, chain, compress, count, pairwise
from operator import attrgetter
from typing import Generic, TypeVar
from zlib import crc32

from pentaglot_analyzers.syntax.cache import Caches, UnitCache

Line = TypeVar("Line")
Chunk = TypeVar("Chunk", bound=Sized)
T = TypeVar("T")

_SHORTEST, _USUAL, _LONGEST = 32, 128, 512


def starts_chunk(text: str, one_in: int = _USUAL) -> bool:
    """Whether a text is a mark. It is then one for each divisor of `one_in` too, so chunks can nest."""
    return crc32(text.encode("utf-8", "replace")) % one_in == 1


def marks_in(parsed: Iterable[object]) -> Iterator[int]:
    """The numbers of those whose `starts_chunk` is true."""
    return compress(count(), map(attrgetter("starts_chunk"), parsed))


def chunked(items: Sequence[T], marks: Iterable[int]) -> list[Sequence[T]]:
    """Cuts before each mark that is not too near the last cut, and wherever there is none for too long."""
    cuts = [0]
    for mark in marks:
        if mark - cuts[-1] >= _SHORTEST:
            cuts.append(mark)
    starts = [at for first, stop in pairwise([*cuts, len(items)]) for at in range(first, stop, _LONGEST)]
    return [items[start:stop] for start, stop in pairwise([*starts, len(items)])]


class Chunks(Generic[Chunk]):
    """A file's chunks, for a language that parses a line at a time.

    A chunk's length is its number of statements, which it counts from its own start.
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
        self.all = cache.get_all(list(map("\n".join, chunked(texts, marks_in(lines)))))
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
