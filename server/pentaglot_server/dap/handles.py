"""Numbers that stand for frames and variables in the client's requests."""

from __future__ import annotations

from itertools import count
from typing import Generic, TypeVar

from pentaglot_analyzers.api.types import RequestError

T = TypeVar("T")

_MOST_LASTING = 10_000


class Handles(Generic[T]):
    """A table of handles. No number is used twice, so one that arrives late is an error, not misread."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._numbers = count(1)
        self._passing: dict[int, T] = {}
        self._lasting: dict[int, T] = {}

    def add(self, value: T, *, is_lasting: bool = False) -> int:
        number = next(self._numbers)
        (self._lasting if is_lasting else self._passing)[number] = value
        if len(self._lasting) > _MOST_LASTING:
            del self._lasting[next(iter(self._lasting))]
        return number

    def __getitem__(self, number: int) -> T:
        for table in (self._passing, self._lasting):
            if number in table:
                return table[number]
        raise RequestError(f"This {self._noun} is unknown, or from an earlier stop.")

    def expire(self, *, lasting_too: bool = False) -> None:
        self._passing.clear()
        if lasting_too:
            self._lasting.clear()
