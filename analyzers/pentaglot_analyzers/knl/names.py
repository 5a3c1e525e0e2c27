"""Where names are declared and how they are used, anywhere in the program."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from pentaglot_analyzers.knl.steps import DECLARE
from pentaglot_analyzers.knl.summary import Event
from pentaglot_analyzers.knl.syntax import Unit
from pentaglot_analyzers.lazy import lazy

LABEL = "label"


class Names:
    """`variables` and `labels` give the events that declare each name. Of two labels, the last counts."""

    def __init__(self, units: Sequence[Unit], events: Sequence[Event]) -> None:
        self._units = units
        self._events = events
        self.variables: dict[str, list[int]] = {}
        self.labels: dict[str, list[int]] = {}
        tables = {DECLARE: self.variables, LABEL: self.labels}
        for index, event in [pair for pair in enumerate(events) if pair[1].op in tables]:
            tables[event.op].setdefault(event.name, []).append(index)

    def is_label(self, name: str) -> bool:
        """Whether it can mean nothing but a label."""
        return name in self.labels and name not in self.variables

    def kind(self, declaration: int) -> str:
        event = self._events[declaration]
        return LABEL if event.op == LABEL else str(event.step.value)

    def kinds(self, name: str) -> set[str]:
        """Each kind that the name may have. `scan` makes a string of anything."""
        if name not in self._kinds:
            declared = set(map(self.kind, (*self.variables.get(name, ()), *self.labels.get(name, ()))))
            self._kinds[name] = declared | {"string"} if declared and name in self.scanned else declared
        return self._kinds[name]

    @lazy
    def _kinds(self) -> dict[str, set[str]]:
        return {}

    @lazy
    def read(self) -> set[str]:
        return set(chain.from_iterable([unit.mentions.read for unit in self._units]))

    @lazy
    def valued(self) -> set[str]:
        return set(chain.from_iterable([unit.mentions.valued for unit in self._units]))

    @lazy
    def escaping(self) -> set[str]:
        return set(chain.from_iterable([unit.mentions.escaping for unit in self._units]))

    @lazy
    def scanned(self) -> set[str]:
        return set(chain.from_iterable([unit.mentions.scanned for unit in self._units]))

    @lazy
    def stores(self) -> dict[str, set[str]]:
        """What is stored straight into each name: see Mentions."""
        stores: dict[str, set[str]] = {}
        for name, origin in set(chain.from_iterable([unit.mentions.stores for unit in self._units])):
            stores.setdefault(name, set()).add(origin)
        return stores
