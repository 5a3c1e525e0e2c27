"""The copying of the word memory into a module's memory and back, by the pages that its code has needed."""

from __future__ import annotations

from array import array
from typing import Any

from pentaglot_interpreters.native.layout import (
    HAS_NEIGHBOURS,
    IS_LOADED,
    MOST_COPIED,
    PAGE_BITS,
    PAGE_WORDS,
    Layout,
    TooLarge,
)

_MOST_A_FAULT = 4096
_BLANK = [0] * PAGE_WORDS, bytes(8 * PAGE_WORDS)


class Pages:
    """The loaded pages. Comparing is much quicker than converting, so each is kept as it last was, twice."""

    def __init__(self, layout: Layout) -> None:
        assert layout.program.memory_slot is not None
        self._layout, self._slot = layout, layout.program.memory_slot
        self._last = layout.words - 1 >> PAGE_BITS
        self._loaded: set[int] = set()
        self._wanted = layout.speculation.pages
        self._copies: dict[int, tuple[list[int], bytes]] = {}

    def want(self, word: int, is_fault: bool = False) -> None:
        """Each fault takes in more, so that a large memory needs few."""
        page, reach = word >> PAGE_BITS, 1 + is_fault * min(len(self._wanted), _MOST_A_FAULT)
        self._wanted.update(range(max(page - reach, 0), min(page + reach, self._last) + 1))

    def load(self, slots: list[Any], memory: memoryview) -> int:
        """The result is the cost, in words converted."""
        first, table, wanted = self._layout.first_word, self._layout.page_table, self._wanted
        wanted |= self._layout.pages
        if len(wanted) * PAGE_WORDS > 2 * MOST_COPIED:
            raise TooLarge
        words, cost = slots[self._slot], len(wanted) * PAGE_WORDS // 8
        for page in wanted:
            now = words[page << PAGE_BITS : page + 1 << PAGE_BITS]
            if now != self._copies.get(page, _BLANK)[0]:
                data = array("q", now).tobytes()
                self._copies[page] = now, data
                memory[first + (page << PAGE_BITS + 3) :][: len(data)] = data
                cost += PAGE_WORDS
        if wanted != self._loaded:
            memory[table : table + self._last + 1] = bytes(self._last + 1)
            for page in wanted:
                has_neighbours = max(page - 1, 0) in wanted and min(page + 1, self._last) in wanted
                memory[table + page] = HAS_NEIGHBOURS if has_neighbours else IS_LOADED
            self._loaded = set(wanted)
        return cost

    def save(self, slots: list[Any], memory: memoryview) -> int:
        words = slots[self._slot]
        all_words, cost = memory[self._layout.first_word :][: 8 * len(words)], 0
        for page in self._loaded:
            view = all_words[page << PAGE_BITS + 3 : page + 1 << PAGE_BITS + 3]
            if (data := view.tobytes()) != self._copies.get(page, _BLANK)[1]:
                now = words[page << PAGE_BITS : page + 1 << PAGE_BITS] = view.cast("q").tolist()
                self._copies[page] = now, data
                cost += PAGE_WORDS
        return cost
