"""Copies of a machine's slots, kept as pages that all copies share."""

from __future__ import annotations

import marshal
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

PAGE_WORDS = 1024
_PAGE_BYTES = 8192
_POINTER_BYTES = 8
# From version 3 on, marshal's bytes depend on reference counts, so equal pages would not look equal.
_STABLE_FORMAT = 2


class Snapshot(NamedTuple):
    """One copy of the slots.

    `lists` has the pages of each long list of integers, by slot; `rest` those of all other slots.
    """

    lists: dict[int, list[bytes]]
    rest: list[bytes]

    def pages(self) -> Iterator[bytes]:
        return chain(self.rest, *self.lists.values())

    @property
    def size(self) -> int:
        return sum(map(len, set(self.pages())))


class _Page(NamedTuple):
    data: bytes
    words: list[int]


_NO_PAGE = _Page(b"", [])


class Snapshots:
    """The pool of pages that snapshots share. `size` is the bytes held for those that are kept."""

    def __init__(self, memory_slot: int | None) -> None:
        self.size = 0
        self._memory_slot = memory_slot
        self._pool: dict[bytes, bytes] = {}
        self._users: Counter[bytes] = Counter()
        # Comparing words is several times faster than encoding or decoding them, so the last ones stay.
        self._recent: dict[int, list[_Page]] = {}

    def take(self, slots: Sequence[Any]) -> Snapshot | None:
        """None if there is no memory for a copy, or tuples or dicts nest thousands deep."""
        try:
            lists = {
                number: self._encode(number, value)
                for number, value in enumerate(slots)
                if type(value) is list and self._is_paged(number, value)
            }
            data = _packed([None if number in lists else value for number, value in enumerate(slots)])
            rest = [self._shared(data[at : at + _PAGE_BYTES]) for at in range(0, len(data), _PAGE_BYTES)]
        except (ValueError, MemoryError):
            return None
        return Snapshot(lists, rest)

    def keep(self, snapshot: Snapshot) -> None:
        pages = Counter(snapshot.pages())
        self.size += _POINTER_BYTES * pages.total() + sum(len(p) for p in pages if p not in self._pool)
        self._users.update(pages.keys())
        self._pool.update((page, page) for page in pages)

    def release(self, snapshot: Snapshot) -> None:
        pages = Counter(snapshot.pages())
        self.size -= _POINTER_BYTES * pages.total()
        self._users.subtract(pages.keys())
        for page in pages:
            if not self._users[page]:
                del self._users[page], self._pool[page]
                self.size -= len(page)

    def restore(self, snapshot: Snapshot, slots: list[Any]) -> None:
        slots.clear()  # A large state may not fit in memory twice.
        slots += _unpacked(b"".join(snapshot.rest))
        for number, pages in snapshot.lists.items():
            slots[number] = self._decode(number, pages)

    def _is_paged(self, number: int, items: list[Any]) -> bool:
        return number == self._memory_slot or (len(items) >= PAGE_WORDS and set(map(type, items)) == {int})

    def _shared(self, page: bytes) -> bytes:
        return self._pool.get(page, page)

    def _encode(self, number: int, items: list[int]) -> list[bytes]:
        recent = iter(self._recent.get(number, ()))
        pages: list[_Page] = []
        for at in range(0, len(items), PAGE_WORDS):
            words = items[at : at + PAGE_WORDS]
            page = next(recent, _NO_PAGE)
            if page.words != words:
                if pages and pages[-1].words == words:
                    page = pages[-1]
                else:
                    page = _Page(self._shared(marshal.dumps(words, _STABLE_FORMAT)), words)
            pages.append(page)
        self._recent[number] = pages
        return [page.data for page in pages]

    def _decode(self, number: int, encoded: list[bytes]) -> list[int]:
        known = {page.data: page for page in self._recent.get(number, ())}
        items: list[int] = []
        for data in encoded:
            if data not in known:
                known[data] = _Page(data, marshal.loads(data))
            items += known[data].words
        self._recent[number] = [known[data] for data in encoded]
        return items


def _packed(values: list[Any]) -> bytes:
    try:
        return marshal.dumps([values])
    except ValueError:
        return marshal.dumps(_flattened(values))


def _unpacked(data: bytes) -> list[Any]:
    rows: list[list[Any]] = marshal.loads(data)
    for row in rows if len(rows) > 1 else ():
        row[:] = [rows[int(item.real)] if type(item) is complex else item for item in row]
    return rows[0]


def _flattened(root: list[Any]) -> list[list[Any]]:
    """A row for each list, for when they nest too deeply for marshal, as a linked list does.

    An inner list becomes its row's number, as a complex number because no program has those.
    """
    lists, numbers, rows = [root], {id(root): 0}, []
    for items in lists:
        row = items.copy()
        for index, item in enumerate(row):
            if type(item) is list:
                if id(item) not in numbers:
                    numbers[id(item)] = len(lists)
                    lists.append(item)
                row[index] = complex(numbers[id(item)])
        rows.append(row)
    return rows
