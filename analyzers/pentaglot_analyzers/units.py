"""Incremental parsing: a file is a list of small units, and a unit's result is cached by its text."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar, cast

from pentaglot_analyzers.interruption import breathe

Key = TypeVar("Key", bound=Hashable)
Unit = TypeVar("Unit")


class UnitCache(Generic[Key, Unit]):
    """Keys hold all that a result depends on. Results hold relative positions and are never changed."""

    def __init__(self, parse: Callable[[Key], Unit]) -> None:
        self._parse = parse
        self._units: dict[Key, Unit] = {}

    def get(self, key: Key) -> Unit:
        unit = self._units.get(key)
        if unit is None:
            if len(self._units) % 64 == 63:
                breathe()
            unit = self._units[key] = self._parse(key)
        return unit

    def get_all(self, keys: Sequence[Key]) -> list[Unit]:
        """The units of a whole file. Units of earlier versions are forgotten once they pile up."""
        try:
            units = list(map(self._units.__getitem__, keys))
        except KeyError:
            known = map(self._units.get, keys)
            units = [self.get(key) if unit is None else unit for key, unit in zip(keys, known, strict=True)]
        self.keep_only(keys)
        return units

    def keep_only(self, keys: Sequence[Key]) -> None:
        if len(self._units) > len(keys) + len(keys) // 16 + 16:
            self._units = {key: self._units[key] for key in keys if key in self._units}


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
