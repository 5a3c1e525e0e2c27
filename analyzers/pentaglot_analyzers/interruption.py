"""Lets whoever started a long analysis attend to other work, or abandon it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_hooks: list[Callable[[], None]] = []


def breathe() -> None:
    """Called by long loops every few milliseconds.

    The hook may raise, or ask other questions of any analysis, so shared caches must be consistent here.
    """
    if _hooks:
        _hooks[-1]()


@contextmanager
def interruptible(hook: Callable[[], None]) -> Iterator[None]:
    _hooks.append(hook)
    try:
        yield
    finally:
        _hooks.pop()
