"""The abstract program: what a language says of each statement, so that the shared checks can follow it.

It must cover every real run. What a language cannot express it gives as `Unknown`, `Opaque` or `Forget`.

    while i < 10: b[i] = 0; i += 1

    0  Step([], Branch(Binary("<", "i", 10), 1, END))
    1  Step([Check(in_bounds("i", Length("b")), ...), SetItem("b", "i", 0)])
    2  Step([Set("i", Binary("+", "i", 1))], Goto(0))
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.text.source import Span

END = -1


class Binary(NamedTuple):
    """An operation on unbounded integers: `+ - * / % & | ^ << >>`, a comparison, `&&` or `||`.

    Division rounds toward zero. Comparisons give 0 or 1. If an operand may be no integer, nothing is known.
    """

    operator: str
    left: Term
    right: Term


class Wrap(NamedTuple):
    """A value cut to a fixed width."""

    value: Term
    bits: int
    signed: bool = True


class Unknown(NamedTuple):
    """A value that may differ each time, as input does: an integer in a range or, with no range, anything."""

    low: float | None = None
    high: float = inf


class Opaque(NamedTuple):
    """A value that depends only on `inputs`, in a way that is not followed: a string or a float, say."""

    inputs: Sequence[Term] = ()


class Defined(NamedTuple):
    """1 if a variable has a value, else 0."""

    variable: str


class Text(NamedTuple):
    """A value that is surely no integer. It equals only a text with the same `content`, if that is known."""

    content: str | None = None


class IsInteger(NamedTuple):
    """1 if a variable holds an integer, else 0."""

    variable: str


class NewArray(NamedTuple):
    """An array that starts with `items`, and has `fill` in its other cells."""

    length: Term
    fill: Term = Unknown()
    items: Sequence[Term] = ()


class Length(NamedTuple):
    """The number of items in an array variable."""

    variable: str


class Item(NamedTuple):
    """An item of an array variable."""

    variable: str
    at: Term


# An `int` is a constant, and a `str` is a variable. Variables start with no value.
# Messages show a name up to its first NUL, so one can tell namesakes apart, or hide a temporary.
Term: TypeAlias = (
    int | str | Binary | Wrap | Unknown | Opaque | Text | Defined | IsInteger | NewArray | Length | Item
)


class Set(NamedTuple):
    """Gives a variable a value or, with None, takes its value away."""

    variable: str
    value: Term | None


class SetItem(NamedTuple):
    """Stores into an array variable."""

    variable: str
    at: Term
    value: Term


class Forget(NamedTuple):
    """May store anything in these variables, as a write through a pointer does. None means all."""

    variables: Collection[str] | None = None


class Wait(NamedTuple):
    """Reads input, polls, sleeps or draws. A loop that does so may be meant to go on for ever.

    One that only `reads` typed values is still a mistake if it counts, and its counter never moves.
    """

    reads: bool = False


class Check(NamedTuple):
    """A condition that a run needs to be true.

    `report` makes the diagnostic, given a function that gives a term's value if that is one known integer.
    A failure ends the run if it `is_fatal`. Otherwise the step's later actions are skipped.
    """

    condition: Term
    span: Span
    report: Callable[[Callable[[Term], int | None]], Diagnostic]
    is_fatal: bool = True


Action: TypeAlias = Set | SetItem | Forget | Wait | Check


class Goto(NamedTuple):
    """Goes to a step. END, or the number of steps, ends the run."""

    target: int


class Branch(NamedTuple):
    """Goes to `then` if a condition is not 0."""

    condition: Term
    then: int
    otherwise: int


class Switch(NamedTuple):
    """A computed jump, by a variable's value. A value that `targets` lacks leads to `otherwise`.

    Each constant that is stored in the variable is followed apart, so a subroutine returns to its own caller.
    """

    variable: str
    targets: Mapping[int, int]
    otherwise: int = END


class Call(NamedTuple):
    """Goes to `target`, and has the next Return go to `resume`."""

    target: int
    resume: int


class Return(NamedTuple):
    """Ends the innermost Call. With none, it goes to `otherwise`."""

    otherwise: int = END


class Step(NamedTuple):
    """Some actions, then a jump or else the next step. `span` is where a loop or a call is reported."""

    span: Span
    actions: Sequence[Action] = ()
    jump: Goto | Branch | Switch | Call | Return | None = None


def in_bounds(index: Term, length: Term) -> Term:
    return Binary("&&", Binary(">=", index, 0), Binary("<", index, length))


def subterms(term: Term) -> Iterator[Term]:
    """A term and all inside it, the names of its variables included."""
    yield term
    match term:
        case Binary(_, left, right):
            inner: Sequence[Term] = left, right
        case Wrap(value):
            inner = (value,)
        case Opaque(inputs):
            inner = inputs
        case NewArray(length, fill, items):
            inner = length, fill, *items
        case Item() | Length() | Defined() | IsInteger():
            inner = term
        case _:
            inner = ()
    for part in inner:
        yield from subterms(part)
