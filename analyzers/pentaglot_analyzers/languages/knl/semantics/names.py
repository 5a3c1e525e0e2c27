"""The symbol table: where names are declared and how they are used, anywhere in the program."""

from __future__ import annotations

from collections.abc import Iterable

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.knl.semantics.events import EventTable
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE

LABEL = "label"


class Names:
    """What is known of each name without following the flow.

    `variables` and `labels` give the events that declare each name. Of two labels, the last counts.

    For the sets of names, see NameUses.
    """

    def __init__(self, table: EventTable) -> None:
        self._chunks = table.chunks
        self._events = table.events
        self.variables, self.labels = table.reused(
            "names",
            lambda: (self._by_name(table.indexes(DECLARE)), self._by_name(table.indexes(LABEL))),
            "".join([chunk.declarations for chunk in table.chunks]),
        )

    def is_label(self, name: str) -> bool:
        """Whether it can mean nothing but a label."""
        return name in self.labels and name not in self.variables

    def kind(self, declaration: int) -> str:
        return self._events[declaration].kind

    def kinds(self, name: str) -> set[str]:
        """Each kind that the name may have."""
        return {kind for kind, names in self._by_kind.items() if name in names}

    def surely(self, kinds: frozenset[str]) -> set[str]:
        """The names that have one of these kinds wherever they are used."""
        names = _union(names for kind, names in self._by_kind.items() if kind in kinds)
        return names.difference(*(names for kind, names in self._by_kind.items() if kind not in kinds))

    @lazy
    def undeclared(self) -> set[str]:
        """Those that are used, and are neither a variable nor a label."""
        return _union(chunk.used for chunk in self._chunks).difference(self.variables, self.labels)

    @lazy
    def read(self) -> set[str]:
        return _union(chunk.read for chunk in self._chunks)

    @lazy
    def value_taken(self) -> set[str]:
        return _union(chunk.value_taken for chunk in self._chunks)

    @lazy
    def escaping(self) -> set[str]:
        return _union(chunk.escaping for chunk in self._chunks)

    @lazy
    def scanned(self) -> set[str]:
        return _union(chunk.scanned for chunk in self._chunks)

    @lazy
    def stores(self) -> dict[str, set[str]]:
        """What is stored straight into each name."""
        stores: dict[str, set[str]] = {}
        for chunk in self._chunks:
            for name, origin in chunk.stores:
                stores.setdefault(name, set()).add(origin)
        return stores

    @lazy
    def _by_kind(self) -> dict[str, set[str]]:
        # `scan` makes a string of anything.
        by_kind = {"string": {name for name in self.scanned if name in self.variables or name in self.labels}}
        for chunk in self._chunks:
            for kind, names in chunk.declared.items():
                by_kind.setdefault(kind, set()).update(names)
        return by_kind

    def _by_name(self, declarations: Iterable[int]) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index in declarations:
            found.setdefault(self._events[index].name, []).append(index)
        return found


def _union(sets: Iterable[Iterable[str]]) -> set[str]:
    return set[str]().union(*sets)
