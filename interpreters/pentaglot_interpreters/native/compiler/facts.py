"""What is known of variables and words at a point in the code. It goes forward, and not around a loop."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple, TypeAlias

from pentaglot_interpreters.ir.nodes import Slot, Temp
from pentaglot_interpreters.native.compiler.code import Code
from pentaglot_interpreters.native.layout import Kinds


class Fact(NamedTuple):
    """What something holds. `held` is its local, with the kinds that it is stored as."""

    held: Code
    kinds: Kinds
    low: int
    high: int


class Word(NamedTuple):
    """A word at a fixed distance from a base slot, or with None from 0."""

    base: int | None
    offset: int


Facts: TypeAlias = dict[int | Word, Fact]
"""By word, or by a variable's `key`. None is changed once it is made."""


def key(variable: Slot | Temp) -> int:
    return variable.number if isinstance(variable, Slot) else ~variable.number


def merged(first: Facts, second: Facts, low: int, high: int) -> Facts:
    """What holds whichever way control came. A slot with no fact is in the program's range."""
    if first is second:
        return first
    both = {
        at: a if a is b else Fact(a.held, a.kinds | b.kinds, min(a.low, b.low), max(a.high, b.high))
        for at, a in first.items()
        if (b := second.get(at))
    }
    for at in first.keys() ^ second.keys():
        held, _, least, most = first.get(at) or second[at]
        if isinstance(at, int) and at >= 0 and (least < low or most > high):
            both[at] = Fact(held, held.kinds, min(least, low), max(most, high))
    return both


def without_words(facts: Facts, bases: Container[int | None]) -> Facts:
    return {at: fact for at, fact in facts.items() if not (isinstance(at, Word) and at.base in bases)}


def between_statements(facts: Facts, low: int, high: int) -> Facts:
    """The temporaries are gone, and every integer is in the program's range."""
    return {
        at: fact if low <= fact.low <= fact.high <= high else fact._replace(low=low, high=high)
        for at, fact in facts.items()
        if isinstance(at, Word) or at >= 0
    }
