"""A unit's summary: its events and its uses of names, so that whole-program passes skip its terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pentaglot_analyzers.languages.knl.spec.vocabulary import OPERATORS
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, NUMBER
from pentaglot_analyzers.languages.knl.syntax.steps import BROKEN, DECLARATIONS, DECLARE, DECLARE_SIZED, Step

PLAIN = "PLAIN"
CALCULATED, FETCHED = "<calculated>", "<fetched>"
_CONTROL = frozenset({"label", "goto", "if", "then", "else", "end", BROKEN, *DECLARATIONS})
_CALCULATIONS = frozenset({NUMBER, *OPERATORS}) - set("@$:")


class Event(NamedTuple):
    """A node of the control-flow graph: steps of one unit that execute straight through.

    Only the last, `step`, may jump, declare or change frames. Together they look up `names`, need `needs`
    values, use up `takes` of those, and change the stack's height by `net`.
    """

    op: str
    name: str
    step: Step
    steps: range
    names: tuple[str, ...]
    needs: int
    takes: int
    net: int

    @property
    def kind(self) -> str:
        """What it declares."""
        return "label" if self.op == "label" else str(self.step.value)


def events_of(steps: Sequence[Step]) -> tuple[Event, ...]:
    events = []
    start = 0
    for index, step in enumerate(steps):
        if step.op in _CONTROL:
            own = _start_of_terms(steps, start, index)
            if start < own:
                events.append(_event(PLAIN, steps, range(start, own)))
            op = DECLARE if step.op == DECLARE_SIZED else step.op
            events.append(_event(op, steps, range(own, index + 1)))
            start = index + 1
    if start < len(steps):
        events.append(_event(PLAIN, steps, range(start, len(steps))))
    return tuple(events)


def _start_of_terms(steps: Sequence[Step], start: int, index: int) -> int:
    """A condition or a size runs before its keyword, but stands after it."""
    keyword = steps[index].first.location
    if steps[index].op in ("if", DECLARE_SIZED):
        while index > start and steps[index - 1].first.location > keyword:
            index -= 1
    return index


def _event(op: str, steps: Sequence[Step], covered: range) -> Event:
    own = steps[covered.start : covered.stop]
    height = needs = takes = 0
    for step in own:
        pops, pushes = step.effect
        needs = max(needs, pops - height)
        if not step.only_peeks:
            takes = max(takes, pops - height)
        height += pushes - pops
    names = tuple({step.name: None for step in own if step.uses_name})
    return Event(op, own[-1].name, own[-1], covered, names, needs, takes, height)


class NameUses:
    """How a unit uses names.

    `read` are those used for more than to store in them. `value_taken` are those whose value may be kept, and
    `escaping` those whose address may be. Each of `stores` is a name and what is stored in it: the value
    of another name, CALCULATED or FETCHED.
    """

    __slots__ = ("escaping", "read", "scanned", "stores", "value_taken")

    def __init__(self, steps: Sequence[Step]) -> None:
        read, value_taken, escaping, scanned, stores = [], [], [], [], []
        for index, step in enumerate(steps):
            if step.op == BROKEN:
                names = [word.text for word in step.items if word.kind == NAME]
                read += names
                value_taken += names
                escaping += names
            elif step.op == "scan":
                scanned.append(step.name)
            elif step.op == NAME:
                following = steps[index + 1].op if index + 1 < len(steps) else ""
                if following == "$":
                    stores.append((step.name, _origin(steps, index - 1)))
                    continue
                read.append(step.name)
                value_taken.append(step.name)
                if following not in ("@", "["):
                    escaping.append(step.name)
            elif step.uses_name:
                read.append(step.name)
        self.read, self.value_taken, self.escaping = tuple(read), tuple(value_taken), tuple(escaping)
        self.scanned, self.stores = tuple(scanned), tuple(stores)


def _origin(steps: Sequence[Step], index: int) -> str:
    if index > 0 and steps[index].op == "@" and steps[index - 1].op == NAME:
        return steps[index - 1].name
    return CALCULATED if index >= 0 and steps[index].op in _CALCULATIONS else FETCHED
