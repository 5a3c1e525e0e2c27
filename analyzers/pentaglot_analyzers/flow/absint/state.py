"""The abstract state: what is known of the variables at one point, on some of the paths to it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from math import inf

from pentaglot_analyzers.flow.absint import intervals as iv
from pentaglot_analyzers.flow.absint.intervals import Array, Interval, Value
from pentaglot_analyzers.flow.absint.program import (
    Binary,
    Defined,
    IsInteger,
    Item,
    Length,
    NewArray,
    Term,
    Text,
    Unknown,
    Wrap,
    subterms,
)

_ANY_ORDER = iv.LESS | iv.EQUAL | iv.GREATER
_MOST_OUTCOMES = 8


class State:
    """Values by variable, and how some pairs of variables compare.

    A variable that `values` lacks has no value; one in `maybe_unset` may have none. `share` is 1 where every
    run that started the present turn of a loop, or call, gets here, and is halved by each undecided branch.
    `outcomes` has how the two sides of recent tests compared, and the variables that those tests read.
    """

    __slots__ = ("maybe_unset", "orders", "outcomes", "share", "values")

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self.maybe_unset: frozenset[str] = frozenset()
        self.orders: dict[tuple[str, str], int] = {}
        self.outcomes: dict[tuple[Term, Term], tuple[int, frozenset[str]]] = {}
        self.share = 1.0

    def copy(self) -> State:
        twin = State()
        twin.values, twin.orders = self.values.copy(), self.orders.copy()
        twin.maybe_unset, twin.outcomes, twin.share = self.maybe_unset, self.outcomes, self.share
        return twin

    def knows_the_same(self, other: State) -> bool:
        mine = self.values, self.maybe_unset, self.orders, self.outcomes
        return mine == (other.values, other.maybe_unset, other.orders, other.outcomes)

    def merge(self, other: State, thresholds: Sequence[float] | None = None) -> None:
        """Joins another state into this one, or with `thresholds` widens this one by it."""
        values = self.values
        self.maybe_unset = self.maybe_unset.union(other.maybe_unset, values.keys() ^ other.values.keys())
        for name, value in other.values.items():
            mine = values.setdefault(name, value)
            if mine is not value:
                values[name] = iv.joined(mine, value, thresholds)
        self.orders = {
            pair: bits | other.orders[pair] for pair, bits in self.orders.items() if pair in other.orders
        }
        if self.outcomes:
            self.outcomes = {
                sides: it for sides, it in self.outcomes.items() if other.outcomes.get(sides) == it
            }
        self.share += other.share

    def assign(self, name: str, term: Term | None) -> None:
        if term is None:
            self.values.pop(name, None)
        else:
            self.values[name] = self.value(term)
        if name in self.maybe_unset:
            self.maybe_unset -= {name}
        if self.outcomes:
            self._outdate((name,))
        if self.orders:
            self.orders = {pair: bits for pair, bits in self.orders.items() if name not in pair}
        if isinstance(term, str) and term != name and self.constant(name) is None:
            self.orders[name, term] = self.orders[term, name] = iv.EQUAL

    def store(self, name: str, at: Term, term: Term) -> None:
        array, value = self.values.get(name), self.value(term)
        if isinstance(array, Array) and array.items:
            reached = self._indexes(array.items, at)
            items = list(array.items)
            for index in reached:
                items[index] = value if self.constant(at) == index else iv.joined(items[index], value)
            self.values[name] = Array(array.length, tuple(items))
        self._outdate((name,))

    def forget(self, names: Iterable[str]) -> None:
        unknown = dict.fromkeys(names)
        self.maybe_unset |= unknown.keys() - self.values.keys()
        self.values.update(unknown)
        self.orders = {pair: bits for pair, bits in self.orders.items() if unknown.keys().isdisjoint(pair)}
        self._outdate(unknown)

    def remember(self, condition: Term, holds: bool) -> None:
        """Notes an outcome that intervals cannot hold, as of `n % 2 == 0`, for when the test is repeated."""
        sign, left, right = _as_test(condition)
        if sign not in iv.ORDERS:
            sign, left, right = "!=", condition, 0
        if self.truth(condition) is None and (names := _inputs(left, right)) is not None:
            orders = self._orders(left, right) & (iv.ORDERS[sign] if holds else ~iv.ORDERS[sign])
            recent = list(self.outcomes.items())[1 - _MOST_OUTCOMES :]
            self.outcomes = dict([*recent, ((left, right), (orders, names))])

    def _outdate(self, changed: Collection[str]) -> None:
        self.outcomes = {sides: it for sides, it in self.outcomes.items() if it[1].isdisjoint(changed)}

    def _recalled(self, left: Term, right: Term) -> int:
        # Some terms hold lists, so they cannot be looked up by hash.
        for sides, (orders, _) in self.outcomes.items():
            if sides in ((left, right), (right, left)):
                return orders if sides[0] == left else iv.mirrored(orders)
        return _ANY_ORDER

    def constant(self, term: Term) -> int | None:
        value = self.value(term)
        return value.constant if isinstance(value, Interval) else None

    def value(self, term: Term) -> Value:
        if isinstance(term, str):
            return self.values.get(term)
        if isinstance(term, int):
            return Interval(term, term)
        match term:
            case Binary(sign) if sign in iv.ORDERS or sign in ("&&", "||"):
                return {True: iv.TRUE, False: iv.FALSE, None: iv.TRUTHS}[self.truth(term)]
            case Binary(sign, left, right):
                a, b = self.value(left), self.value(right)
                return (
                    iv.calculated(sign, a, b) if isinstance(a, Interval) and isinstance(b, Interval) else None
                )
            case Wrap(value, bits, signed):
                return iv.wrapped(self.value(value), bits, signed)
            case Defined(name):
                return iv.TRUTHS if name in self.maybe_unset else iv.TRUE if name in self.values else iv.FALSE
            case IsInteger(name):
                held = self.values.get(name)
                if held is None or name in self.maybe_unset:
                    return iv.TRUTHS
                return iv.TRUE if isinstance(held, Interval) else iv.FALSE
            case Text():
                return term
            case Unknown(low, high) if low is not None:
                return Interval(low, high)
            case Length(name):
                array = self.values.get(name)
                return array.length if isinstance(array, Array) else None
            case Item(name, at):
                array = self.values.get(name)
                items = array.items or () if isinstance(array, Array) else ()
                reached = [items[index] for index in self._indexes(items, at)]
                return reduce(iv.joined, reached) if reached else None
            case NewArray():
                return self._array(term)
        return None

    def truth(self, condition: Term) -> bool | None:
        """Whether a condition is other than 0, or None if it may be either."""
        sign, left, right = _as_test(condition)
        if sign in iv.ORDERS:
            possible, wanted = self._orders(left, right), iv.ORDERS[sign]
            return True if not possible & ~wanted else None if possible & wanted else False
        truths, decisive = (self.truth(left), self.truth(right)), sign == "||"
        if decisive in truths or None not in truths:
            return decisive if decisive in truths else not decisive
        recalled = self._recalled(condition, 0)
        return None if recalled == _ANY_ORDER else recalled != iv.EQUAL

    def assume(self, condition: Term, holds: bool) -> None:
        """Keeps only what fits an undecided condition being true, or being false."""
        sign, left, right = _as_test(condition)
        if sign in iv.ORDERS:
            orders = iv.ORDERS[sign] if holds else _ANY_ORDER ^ iv.ORDERS[sign]
            self._assume_orders(left, orders & self._orders(left, right), right)
            return
        undecided = [side for side in (left, right) if self.truth(side) is None]
        for side in undecided if len(undecided) == 1 or holds == (sign == "&&") else ():
            if self.truth(side) is None:
                self.assume(side, holds)

    def _assume_orders(self, left: Term, orders: int, right: Term) -> None:
        a, b = self.value(left), self.value(right)
        if isinstance(a, Interval) and isinstance(b, Interval):
            self._narrow(left, iv.narrowed(a, orders, b))
            self._narrow(right, iv.narrowed(b, iv.mirrored(orders), a))
            if isinstance(left, str) and isinstance(right, str):
                self.orders[left, right], self.orders[right, left] = orders, iv.mirrored(orders)

    def _narrow(self, term: Term, value: Interval) -> None:
        match term:
            case str() if term in self.values:
                self.values[term] = value
            case Defined(name) if value.constant == 0:
                self.assign(name, None)
            case Defined(name) if value.constant == 1:
                self.maybe_unset -= {name}
            case IsInteger(name) if value == iv.TRUE and self.values.get(name, iv.TRUE) is None:
                self.values[name] = iv.INTEGERS
            case Length(name) if (array := self.values.get(name)) and isinstance(array, Array):
                self.values[name] = array._replace(length=value)
            case Wrap(inner) if self.value(inner) == self.value(term):
                self._narrow(inner, value)
            case Binary("+" | "-" as sign, left, int(right)):
                self._narrow(left, iv.calculated("-" if sign == "+" else "+", value, Interval(right, right)))
            case Binary() if (
                term == _as_test(term) and value.constant is not None and self.truth(term) is None
            ):
                self.assume(term, value == iv.TRUE)

    def _orders(self, left: Term, right: Term) -> int:
        a, b = self.value(left), self.value(right)
        if not (isinstance(a, Interval) and isinstance(b, Interval)):
            text, other = (a, b) if isinstance(a, Text) else (b, a)
            possible = iv.text_orders(text, other) if isinstance(text, Text) else _ANY_ORDER
            return possible & self._recalled(left, right) or possible
        possible = iv.possible_orders(a, b)
        if self.outcomes:
            possible = possible & self._recalled(left, right) or possible
        if isinstance(left, str) and isinstance(right, str):
            known = iv.EQUAL if left == right else self.orders.get((left, right), _ANY_ORDER)
            return possible & known or possible
        return possible

    def _indexes(self, items: Sequence[Value], at: Term) -> range:
        index = self.value(at)
        if not isinstance(index, Interval):
            return range(len(items))
        return range(int(max(index.low, 0)), int(min(index.high + 1, len(items))))

    def _array(self, term: NewArray) -> Array:
        length = self.value(term.length)
        if not isinstance(length, Interval) or length.high < 0:
            return Array(Interval(0, inf))
        count = length.constant
        if count is None or count > iv.MOST_ITEMS:
            return Array(Interval(max(length.low, 0), length.high))
        return Array(length, (*map(self.value, term.items), *[self.value(term.fill)] * count)[:count])


def _inputs(*terms: Term) -> frozenset[str] | None:
    """The variables that these terms read, if they are plain arithmetic on those and nothing else."""
    parts = [part for term in terms for part in subterms(term)]
    is_plain = all(isinstance(part, int | str | Binary | Wrap | Item) for part in parts)
    return frozenset(part for part in parts if isinstance(part, str)) if is_plain else None


def _as_test(condition: Term) -> Binary:
    if isinstance(condition, Binary) and (
        condition.operator in iv.ORDERS or condition.operator in ("&&", "||")
    ):
        return condition
    return Binary("!=", condition, 0)
