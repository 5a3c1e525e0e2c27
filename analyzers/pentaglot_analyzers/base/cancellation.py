"""Cooperative cancellation: whoever started a long analysis can attend to other work, or end it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import TypeVar

T = TypeVar("T")

_hooks: list[Callable[[], None]] = []


def yield_point() -> None:
    """Called by long loops every few milliseconds.

    The hook may raise, or ask other questions of any analysis, so shared caches must be consistent here.
    """
    if _hooks:
        _hooks[-1]()


def cancellable(items: Iterable[T], every: int = 256) -> Iterator[T]:
    """The same items, with a yield point after each `every` of them. Items are taken a batch ahead."""

    def batches() -> Iterator[list[T]]:
        rest = iter(items)
        while batch := list(islice(rest, every)):
            yield batch
            if len(batch) == every:
                yield_point()

    return chain.from_iterable(batches())


@contextmanager
def cancellation_hook(hook: Callable[[], None]) -> Iterator[None]:
    _hooks.append(hook)
    try:
        yield
    finally:
        _hooks.pop()
