"""The summary of a chunk of units. The whole-program passes merge these, so unchanged lines cost little."""

from __future__ import annotations

from itertools import chain, compress

from pentaglot_analyzers.languages.knl.syntax.parser import Unit
from pentaglot_analyzers.languages.knl.syntax.steps import BROKEN, DECLARE
from pentaglot_analyzers.languages.knl.syntax.summary import Event

BLOCK_WORD = "BLOCK_WORD"
_BLOCK_WORDS = ("if", "then", "else", "end")
_GROUPS = {"goto": "goto", "label": "label", DECLARE: DECLARE} | dict.fromkeys(_BLOCK_WORDS, BLOCK_WORD)


class Chunk:
    """Consecutive units and the summary of them.

    Rows and the numbers of events count from the chunk's start. For the sets of names, see NameUses.

    `shape` spells out all that blocks and the stack depend on, and `declarations` the names that it declares.
    For active events, see Skeleton.
    """

    def __init__(self, units: tuple[Unit, ...]) -> None:
        self.units = units
        self.events = [event for unit in units for event in unit.events]
        self.rows = [row for row, unit in enumerate(units) for _ in unit.events]
        self.broken_rows = [row for row, unit in enumerate(units) if unit.errors]
        self.groups: dict[str, list[int]] = {group: [] for group in _GROUPS.values()}
        self.declared: dict[str, set[str]] = {}
        for index, event in enumerate(self.events):
            if event.op in _GROUPS:
                self.groups[_GROUPS[event.op]].append(index)
            if event.op in (DECLARE, "label"):
                self.declared.setdefault(event.kind, set()).add(event.name)
        shapes = list(map(_shape, self.events))
        self.shape = "".join(shapes)
        self.is_active = bytes(
            [bool(e.needs or e.net) or e.op in _GROUPS or e.op == BROKEN for e in self.events]
        )
        self.active_shape = "".join(compress(shapes, self.is_active))
        self.declarations = "".join([f"{e.name} " for e in self.events if e.op in (DECLARE, "label")])
        name_uses = [unit.name_uses for unit in units]
        self.used = frozenset(chain.from_iterable(event.names for event in self.events))
        self.read = frozenset(chain.from_iterable(uses.read for uses in name_uses))
        self.value_taken = frozenset(chain.from_iterable(uses.value_taken for uses in name_uses))
        self.escaping = frozenset(chain.from_iterable(uses.escaping for uses in name_uses))
        self.scanned = frozenset(chain.from_iterable(uses.scanned for uses in name_uses))
        self.stores = frozenset(chain.from_iterable(uses.stores for uses in name_uses))


def _shape(event: Event) -> str:
    is_framed = event.op in _BLOCK_WORDS and bool(event.step.value)
    return f"{event.op} {is_framed:d} {event.needs} {event.takes} {event.net};"
