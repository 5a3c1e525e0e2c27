"""Where names are declared and how they are used, anywhere in the program."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE

if TYPE_CHECKING:
    from pentaglot_analyzers.languages.knl.semantics.model import Model

LABEL = "label"


class Names:
    """`variables` and `labels` give the events that declare each name. Of two labels, the last counts.

    For the sets of names, see Mentions.
    """

    def __init__(self, model: Model) -> None:
        self._sections = model.sections
        self._events = model.events
        self.variables = self._by_name(model.indexes(DECLARE))
        self.labels = self._by_name(model.indexes(LABEL))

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
        return _union(section.used for section in self._sections).difference(self.variables, self.labels)

    @lazy
    def read(self) -> set[str]:
        return _union(section.read for section in self._sections)

    @lazy
    def valued(self) -> set[str]:
        return _union(section.valued for section in self._sections)

    @lazy
    def escaping(self) -> set[str]:
        return _union(section.escaping for section in self._sections)

    @lazy
    def scanned(self) -> set[str]:
        return _union(section.scanned for section in self._sections)

    @lazy
    def stores(self) -> dict[str, set[str]]:
        """What is stored straight into each name."""
        stores: dict[str, set[str]] = {}
        for section in self._sections:
            for name, origin in section.stores:
                stores.setdefault(name, set()).add(origin)
        return stores

    @lazy
    def _by_kind(self) -> dict[str, set[str]]:
        # `scan` makes a string of anything.
        by_kind = {"string": {name for name in self.scanned if name in self.variables or name in self.labels}}
        for section in self._sections:
            for kind, names in section.declared.items():
                by_kind.setdefault(kind, set()).update(names)
        return by_kind

    def _by_name(self, declarations: Iterable[int]) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index in declarations:
            found.setdefault(self._events[index].name, []).append(index)
        return found


def _union(sets: Iterable[Iterable[str]]) -> set[str]:
    return set[str]().union(*sets)
