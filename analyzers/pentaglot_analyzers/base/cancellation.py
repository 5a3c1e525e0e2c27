"""Lets whoever started a long analysis attend to other work, or abandon it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

_hooks: list[Callable[[], None]] = []


def breathe() -> None:
    """Called by long loops every few milliseconds.

    The hook may raise, or ask other questions of any analysis, so shared caches must be consistent here.
    """
    if _hooks:
        _hooks[-1]()


def gathered(items: Iterable[T]) -> list[T]:
    """`list(items)`, breathing as it goes."""
    found: list[T] = []
    rest = iter(items)
    while chunk := list(islice(rest, 1000)):
        found += chunk
        breathe()
    return found


@contextmanager
def interruptible(hook: Callable[[], None]) -> Iterator[None]:
    _hooks.append(hook)
    try:
        yield
    finally:
        _hooks.pop()
