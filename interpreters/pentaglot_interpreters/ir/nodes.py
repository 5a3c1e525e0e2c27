"""The nodes of the intermediate representation (IR) that every language lowers to. It has no Python text.

Operands are evaluated left to right. Keep expressions under 25 levels deep: break longer ones up with
Temp.

Nodes are named tuples, so equality and hashing ignore their class: `Slot(0) == Temp(0) == Const(0)`, and a
node with no fields, such as `DevicesRef()`, is false. Compare the types too, and test with `is None`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

from pentaglot_analyzers.diagnostics.diagnostic import Rule


class Operator(Enum):
    """Integer results are unbounded until wrapped. No division checks its divisor."""

    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()  # of floats
    QUOTIENT = auto()  # rounds toward zero
    REMAINDER = auto()  # has the dividend's sign
    UNSIGNED_QUOTIENT = auto()
    UNSIGNED_REMAINDER = auto()
    AND = auto()
    OR = auto()
    XOR = auto()
    SHIFT_LEFT = auto()
    SHIFT_RIGHT = auto()
    # The rest give a truth value. Use Choose to turn one into a number.
    EQUAL = auto()
    NOT_EQUAL = auto()
    LESS = auto()
    LESS_OR_EQUAL = auto()
    GREATER = auto()
    GREATER_OR_EQUAL = auto()
    BOTH = auto()  # skips the right operand if the left one decides
    EITHER = auto()  # likewise


class Const(NamedTuple):
    """A value or a table that nothing changes."""

    value: Any


class Slot(NamedTuple):
    """A variable of the machine. A word memory is a slot that holds a list."""

    number: int


class Temp(NamedTuple):
    """A scratch value that lives within one statement, and is assigned on every path to a use."""

    number: int


class Binary(NamedTuple):
    operator: Operator
    left: Expr
    right: Expr


class Not(NamedTuple):
    condition: Expr


class Choose(NamedTuple):
    """Any value but zero, None and an empty one counts as true."""

    condition: Expr
    then: Expr
    otherwise: Expr


class Wrap(NamedTuple):
    value: Expr
    bits: int
    signed: bool = True


class Fits(NamedTuple):
    """Whether a value is within a signed integer's range."""

    value: Expr
    bits: int


class Float32(NamedTuple):
    """The nearest 32-bit float, or an infinity."""

    value: Expr


class IsType(NamedTuple):
    value: Expr
    type: type


class Item(NamedTuple):
    """Unchecked: the lowering makes sure that the index is in range."""

    container: Expr
    at: Expr


class Take(NamedTuple):
    """Removes a list's item and gives it; -1 is the last. Unchecked."""

    container: Slot
    at: Expr


class Length(NamedTuple):
    container: Expr


class Call(NamedTuple):
    """Calls a function of a language's runtime, which may raise Fault. It reaches only its arguments."""

    function: Callable[..., Any]
    arguments: Sequence[Expr] = ()


class DevicesRef(NamedTuple):
    """The Devices object, as an argument of a Call."""


class StepCount(NamedTuple):
    """The number of steps taken before this statement."""


Expr: TypeAlias = (
    Const
    | Slot
    | Temp
    | Binary
    | Not
    | Choose
    | Wrap
    | Fits
    | Float32
    | IsType
    | Item
    | Take
    | Length
    | Call
    | DevicesRef
    | StepCount
)


class Assign(NamedTuple):
    target: Slot | Temp
    value: Expr


class Store(NamedTuple):
    """Sets a list's item, unchecked. The value is evaluated before the index."""

    container: Slot
    at: Expr
    value: Expr


class Append(NamedTuple):
    container: Slot
    value: Expr


class Do(NamedTuple):
    call: Expr


class If(NamedTuple):
    condition: Expr
    then: Sequence[Op]
    otherwise: Sequence[Op] = ()


class Jump(NamedTuple):
    """Goes to a statement. The program's size, or more, ends it."""

    target: int


class JumpTo(NamedTuple):
    """Goes to a computed statement number, which is never negative."""

    target: Expr


class Fail(NamedTuple):
    """A run-time error."""

    rule: Rule
    message: Expr


class Warn(NamedTuple):
    """A run-time warning. With `once`, a statement's later ones are not shown."""

    rule: Rule
    message: Expr
    once: bool = False


class Fallback(NamedTuple):
    """Gives up a FastPath, which must not have changed anything yet."""


Op: TypeAlias = Assign | Store | Append | Do | If | Jump | JumpTo | Fail | Warn | Fallback


class FastPath(NamedTuple):
    """A faster way to run the `covers` statements from this one on, which count as `steps` steps.

    It leaves exactly the state that they would. Where they would fail or warn, it falls back instead.
    They run in order, and only the last may jump.
    """

    ops: Sequence[Op]
    covers: int
    steps: int


class Statement(NamedTuple):
    """Without a jump, the next statement follows."""

    ops: Sequence[Op]
    fast_path: FastPath | None = None


def fail(rule: Rule, message: str) -> Fail:
    return Fail(rule, Const(message))


def parts(nodes: Sequence[Op | Expr]) -> Iterator[Any]:
    """These operations or expressions, and all inside them."""
    pending: list[Any] = list(nodes)
    while pending:
        node = pending.pop()
        if type(node) in (list, tuple):
            pending += node
        elif isinstance(node, tuple):
            yield node
            if not isinstance(node, Const):
                pending += node
