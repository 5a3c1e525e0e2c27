"""Incremental parsing: a file is a list of small units, and a unit's result is cached by its text."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar, cast

from pentaglot_analyzers.base.cancellation import yield_point

Key = TypeVar("Key", bound=Hashable)
Unit = TypeVar("Unit")


class _Parsed(dict[Key, Unit]):
    """Parses what it lacks, so that looking up a whole file is one pass in C."""

    def __init__(self, parse: Callable[[Key], Unit]) -> None:
        self.set_aside: dict[Key, Unit] = {}
        self._parse = parse

    def __missing__(self, key: Key) -> Unit:
        if len(self) % 64 == 63:
            yield_point()
        unit = self[key] = self.set_aside[key] if key in self.set_aside else self._parse(key)
        return unit


class UnitCache(Generic[Key, Unit]):
    """The parsed units of one file, by key.

    A key holds all that its result depends on. Results hold relative positions and are never changed.
    """

    def __init__(self, parse: Callable[[Key], Unit]) -> None:
        self._units = _Parsed(parse)
        self.get = self._units.__getitem__

    def get_all(self, keys: Sequence[Key]) -> list[Unit]:
        """The units of a whole file. Units of earlier versions are forgotten once they pile up."""
        units = list(map(self.get, keys))
        self.keep_only(keys)
        return units

    def keep_only(self, keys: Sequence[Key]) -> None:
        if len(self._units) > len(keys) + len(keys) // 16 + 16:
            kept = {key: self._units.pop(key) for key in keys if key in self._units}
            # One keystroke can turn the rest of a file into a comment, and a later one turn it back.
            self._units.set_aside = dict(self._units)
            self._units.clear()
            self._units.update(kept)


class Caches:
    """What one document keeps from each of its analyses for the next."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, object] = {}

    def kept(self, name: Hashable, create: Callable[[], Unit]) -> Unit:
        if name not in self._kept:
            self._kept[name] = create()
        return cast("Unit", self._kept[name])

    def units(self, parse: Callable[[Key], Unit], file: str = "") -> UnitCache[Key, Unit]:
        """The cache for a parsing function. `file` keeps included files apart."""
        return self.kept((parse, file), lambda: UnitCache(parse))
