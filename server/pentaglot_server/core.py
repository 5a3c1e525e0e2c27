"""The contract between a server's core, which has no threads and does no waiting, and its host."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol, TypeAlias

Send: TypeAlias = Callable[[str], None]
"""Gives the client one message, as JSON."""

Listen: TypeAlias = Callable[[float], bool]
"""Lets messages arrive in the middle of `work`, for up to that many seconds. True as soon as one has.

Not every host can offer this. A core then works in shorter pieces.
"""


class Core(Protocol):
    @property
    def is_over(self) -> bool: ...

    def receive(self, body: str | bytes | None) -> None:
        """Queues a message, and is safe from any thread. None stands for one that could not be framed."""

    def work(self) -> float | None:
        """Does a little, and gives the seconds until there is more to do. None means until a message."""
