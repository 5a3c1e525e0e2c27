"""Sections: some dozens of units summed up once, so that an edit costs little for each unchanged line."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, pairwise

from pentaglot_analyzers.languages.knl.syntax.parser import Unit
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE

BLOCK_WORD = "BLOCK_WORD"
_GROUPS = {"goto": "goto", "label": "label", DECLARE: DECLARE} | dict.fromkeys(
    ("if", "then", "else", "end"), BLOCK_WORD
)
_LONGEST = 256


class Section:
    """Rows and the numbers of events count from the section's start. For the sets, see Mentions."""

    def __init__(self, units: tuple[Unit, ...]) -> None:
        self.units = units
        self.events = [event for unit in units for event in unit.events]
        self.rows = [row for row, unit in enumerate(units) for _ in unit.events]
        self.broken_rows = [row for row, unit in enumerate(units) if unit.flaws]
        self.groups: dict[str, list[int]] = {group: [] for group in _GROUPS.values()}
        self.declared: dict[str, set[str]] = {}
        for index, event in enumerate(self.events):
            if event.op in _GROUPS:
                self.groups[_GROUPS[event.op]].append(index)
            if event.op in (DECLARE, "label"):
                self.declared.setdefault(event.kind, set()).add(event.name)
        mentions = [unit.mentions for unit in units]
        self.used = frozenset(chain.from_iterable(event.names for event in self.events))
        self.read = frozenset(chain.from_iterable(m.read for m in mentions))
        self.valued = frozenset(chain.from_iterable(m.valued for m in mentions))
        self.escaping = frozenset(chain.from_iterable(m.escaping for m in mentions))
        self.scanned = frozenset(chain.from_iterable(m.scanned for m in mentions))
        self.stores = frozenset(chain.from_iterable(m.stores for m in mentions))


def cut(units: Sequence[Unit]) -> list[tuple[Unit, ...]]:
    """The units themselves say where to cut, so a line that is added does not move the later cuts."""
    cuts = [0, *[row for row, unit in enumerate(units) if unit.starts_section], len(units)]
    return [
        tuple(units[start : min(start + _LONGEST, stop)])
        for first, stop in pairwise(cuts)
        for start in range(first, stop, _LONGEST)
    ]
