"""The abstract stack of the flow analysis: an interval lattice with widening.

The analysis tracks no values, only how many cells each open frame holds, as an interval. Where paths meet,
the intervals are joined. A loop that pushes would make one grow for ever, so a bound that moves a second time
is widened to 0 or to infinity: at the head of `label l; 1; goto l;` the count goes [0, 0], [0, 1], [0, inf],
and settles. Names are tracked beside the counts, as two bit sets.

After `var a; 7; then var b; 1 2` the stack is:

    address  cell
       11           top
       10    2      | operands [2, 2]  |
        9    1      |                  | cells [3, 3]   the state: level 1, base 8
        8    b                         |
        7           the cell that `then` takes
        6    7      | operands [1, 1]  | cells [2, 2]   its `outer`: level 0, base 5
        5    a                         |
"""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from pentaglot_analyzers.base import limits


class Interval(NamedTuple):
    """The fewest and the most cells that there may be."""

    low: int
    high: float

    def widened(self, other: Interval) -> Interval:
        """The join, but an interval that grows a second time is taken to go on growing."""
        if self == other:
            return self
        low, high = min(self.low, other.low), max(self.high, other.high)
        if self.low == self.high:
            return Interval(low, high)
        return Interval(low if low == self.low else 0, high if high == self.high else inf)


EMPTY, ANY_HEIGHT = Interval(0, 0), Interval(0, inf)


class State(NamedTuple):
    """What is known of the stack before one event: its innermost open frame, linked to the `outer` ones.

    The frame starts at the address `base` and has at least `level` frames around it. `cells` counts all that
    is in it, and `operands` the values above its last variable. `may` has a bit for each declaration that may
    be visible, and `must` one for each name that is surely declared.

    If it is `maybe_infeasible`, some of the paths to it may be impossible, so only what holds on all of them
    is worth reporting. One that `is_collapsed` stands for any number of frames.
    """

    cells: Interval
    operands: Interval
    base: int | None
    level: int
    may: int
    must: int
    outer: State | None = None
    maybe_infeasible: bool = False
    is_collapsed: bool = False

    @property
    def top(self) -> int | None:
        """The address of the next free cell."""
        return self.base + self.cells.low if self.base and self.cells.low == self.cells.high else None

    @property
    def is_outermost(self) -> bool:
        return self.outer is None and not self.is_collapsed

    def havocked(self) -> State:
        """The same frame, with nothing known of its height."""
        return self._replace(cells=ANY_HEIGHT, operands=ANY_HEIGHT, maybe_infeasible=True)

    def after_effect(self, needs: int, takes: int, net: int) -> State:
        (low, high), (fewest, most) = self.cells, self.operands
        if needs > high:
            return self.havocked()
        cells = Interval(max(low, needs) + net, high + net)
        operands = Interval(max(fewest, takes) + net, cells.high if takes > fewest else most + net)
        # The commonest transfer by far, and `_replace` takes twice as long.
        _, _, base, level, may, must, outer, maybe_infeasible, is_collapsed = self
        return State(cells, operands, base, level, may, must, outer, maybe_infeasible, is_collapsed)

    def declaring(self, declaration: int, name: int, hidden: int) -> State:
        """The arguments are bits: `hidden` has those of all the name's declarations."""
        (low, high), _, base, level, may, must, outer, maybe_infeasible, is_collapsed = self
        cells, may = Interval(low + 1, high + 1), may & ~hidden | declaration
        return State(cells, EMPTY, base, level, may, must | name, outer, maybe_infeasible, is_collapsed)

    def opened(self) -> State:
        top = self.top
        outer = self if self.level < limits.NESTING else _collapsed(self)
        base = top and top + 1
        return State(EMPTY, EMPTY, base, outer.level + 1, self.may, self.must, outer, self.maybe_infeasible)

    def closed(self) -> State:
        if self.outer is None:
            return self.havocked()
        is_news = self.maybe_infeasible and not self.outer.maybe_infeasible
        return self.outer._replace(maybe_infeasible=True) if is_news else self.outer


def join(known: State, other: State) -> State:
    """Frames are paired from the innermost outward, since that is how `end` takes them."""
    if known is other:
        return known
    if known.is_collapsed or other.is_collapsed:
        return _collapsed(known, other)
    if known.outer and other.outer:
        outer = join(known.outer, other.outer)
    elif known.outer or other.outer:
        outer = _collapsed(known.outer or other.outer)
    else:
        outer = None
    return State(
        known.cells.widened(other.cells),
        known.operands.widened(other.operands),
        known.base if known.base == other.base else None,
        min(known.level, other.level),
        known.may | other.may,
        known.must & other.must,
        outer,
        known.maybe_infeasible or other.maybe_infeasible,
    )


def _collapsed(*states: State | None) -> State:
    """One state for all these frames and those around them."""
    may, must = 0, -1
    for state in states:
        while state:
            may, must, state = may | state.may, must & state.must, state.outer
    return State(ANY_HEIGHT, ANY_HEIGHT, None, 0, may, must, maybe_infeasible=True, is_collapsed=True)
