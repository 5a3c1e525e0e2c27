"""What is known of the stack at one place: the lattice of the flow analysis."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from pentaglot_analyzers.base import limits


class Height(NamedTuple):
    """The fewest and the most cells that there may be."""

    low: int
    high: float

    def joined(self, other: Height) -> Height:
        """A range that grows a second time is taken to go on growing, so that loops settle."""
        low, high = min(self.low, other.low), max(self.high, other.high)
        if self.low == self.high:
            return Height(low, high)
        return Height(low if low == self.low else 0, high if high == self.high else inf)


EMPTY, ANY_HEIGHT = Height(0, 0), Height(0, inf)


class State(NamedTuple):
    """The innermost open frame, which starts at the address `base` and has at least `level` frames around it.

    `cells` counts all that is in it, and `spare` the values above its last variable. `may` has a bit for each
    declaration that may be visible, and `must` one for each name that is surely declared. In a `doubtful`
    state some of the paths may be impossible, so only what holds on all of them is worth reporting. A `vague`
    one stands for any number of frames.
    """

    cells: Height
    spare: Height
    base: int | None
    level: int
    may: int
    must: int
    outer: State | None = None
    doubtful: bool = False
    vague: bool = False

    @property
    def top(self) -> int | None:
        """The address of the next free cell."""
        return self.base + self.cells.low if self.base and self.cells.low == self.cells.high else None

    @property
    def is_outermost(self) -> bool:
        return self.outer is None and not self.vague

    def lost(self) -> State:
        return self._replace(cells=ANY_HEIGHT, spare=ANY_HEIGHT, doubtful=True)

    def moved(self, needs: int, takes: int, net: int) -> State:
        (low, high), (spare_low, spare_high) = self.cells, self.spare
        if needs > high:
            return self.lost()
        cells = Height(max(low, needs) + net, high + net)
        spare = Height(max(spare_low, takes) + net, cells.high if takes > spare_low else spare_high + net)
        return State(cells, spare, *self[2:])

    def declaring(self, declaration: int, name: int, hidden: int) -> State:
        """The arguments are bits: `hidden` has those of all the name's declarations."""
        cells = Height(self.cells.low + 1, self.cells.high + 1)
        may = self.may & ~hidden | declaration
        return State(cells, EMPTY, self.base, self.level, may, self.must | name, *self[6:])

    def opened(self) -> State:
        top = self.top
        outer = self if self.level < limits.NESTING else _blurred(self)
        return State(
            EMPTY, EMPTY, top and top + 1, outer.level + 1, self.may, self.must, outer, self.doubtful
        )

    def closed(self) -> State:
        if self.outer is None:
            return self.lost()
        is_news = self.doubtful and not self.outer.doubtful
        return self.outer._replace(doubtful=True) if is_news else self.outer


def join(known: State, other: State) -> State:
    """Frames are paired from the innermost outward, since that is how `end` takes them."""
    if known is other:
        return known
    if known.vague or other.vague:
        return _blurred(known, other)
    if known.outer and other.outer:
        outer = join(known.outer, other.outer)
    elif known.outer or other.outer:
        outer = _blurred(known.outer or other.outer)
    else:
        outer = None
    return State(
        known.cells.joined(other.cells),
        known.spare.joined(other.spare),
        known.base if known.base == other.base else None,
        min(known.level, other.level),
        known.may | other.may,
        known.must & other.must,
        outer,
        known.doubtful or other.doubtful,
    )


def _blurred(*states: State | None) -> State:
    """One state for all these frames and those around them."""
    may, must = 0, -1
    for state in states:
        while state:
            may, must, state = may | state.may, must & state.must, state.outer
    return State(ANY_HEIGHT, ANY_HEIGHT, None, 0, may, must, doubtful=True, vague=True)
