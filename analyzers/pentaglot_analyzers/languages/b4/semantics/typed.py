"""The typed tree: statements with every name resolved and every value typed. The interpreter lowers it."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.languages.b4.semantics.declarations import Function, Variable
from pentaglot_analyzers.languages.b4.spec.types import UNKNOWN, Type


class Literal(NamedTuple):
    """`bits` is never negative: a signed number is in two's complement."""

    type: Type
    bits: int


class Text(NamedTuple):
    type: Type
    text: str


class Load(NamedTuple):
    """A variable, or the part of it that starts `offset` words in."""

    type: Type
    variable: Variable
    offset: int = 0


class Item(NamedTuple):
    type: Type
    array: Variable
    at: Value


class Pop(NamedTuple):
    type: Type
    array: Variable


class Deref(NamedTuple):
    """What the memory map has at an address."""

    type: Type
    address: Value


class Operation(NamedTuple):
    """`operands` is the type that the operands are read as. Power is always `**`, and `^` exclusive or."""

    type: Type
    operator: str
    operands: Type
    left: Value
    right: Value


class Invoke(NamedTuple):
    """Arguments that were left out take their defaults."""

    type: Type
    function: Function
    arguments: tuple[Value, ...]


class Concat(NamedTuple):
    """The words of all the parts, read as one value."""

    type: Type
    parts: tuple[Value, ...]


class WordOf(NamedTuple):
    type: Type
    whole: Value
    number: int


class AddressOf(NamedTuple):
    type: Type
    variable: Variable
    offset: int


class FrameAddress(NamedTuple):
    """`sp+N`"""

    type: Type
    offset: int


class LabelAddress(NamedTuple):
    """`label` may end in an offset: see `Labels.split`."""

    type: Type
    label: str


Value: TypeAlias = (
    Literal
    | Text
    | Load
    | Item
    | Pop
    | Deref
    | Operation
    | Invoke
    | Concat
    | WordOf
    | AddressOf
    | FrameAddress
    | LabelAddress
)
INVALID = Literal(UNKNOWN, 0)


def operands_of(value: Value) -> tuple[Value, ...]:
    match value:
        case Operation():
            return value.left, value.right
        case Invoke(arguments=parts) | Concat(parts=parts):
            return parts
        case Item(at=part) | Deref(address=part) | WordOf(whole=part):
            return (part,)
    return ()


Target: TypeAlias = int | str
"""Where a jump goes: a number that is unique in its unit, or a label of assembly."""


class Write(NamedTuple):
    """Stores a value in a variable, an item or the memory map."""

    lvalue: Load | Item | Deref
    value: Value


class InitArray(NamedTuple):
    """Sets an array's header and its first items."""

    array: Variable
    items: tuple[Value, ...]


class Insert(NamedTuple):
    """Without an index, it appends."""

    array: Variable
    at: Value | None
    value: Value


class Evaluate(NamedTuple):
    """A call whose result is not used, or with None, `pass`."""

    call: Invoke | None


class Return(NamedTuple):
    """`result` stores the value, if one is given."""

    result: Write | None


class Goto(NamedTuple):
    """Jumps unless the lowest bit of `unless` is set."""

    target: Target
    unless: Value | None = None


class BlockEnd(NamedTuple):
    """The jump that ends a block. It is no statement of the user's."""

    target: int


class RepeatEnd(NamedTuple):
    """The end of a `repeat`: counts a round, and jumps back if any is left."""

    counter: Variable
    target: int


class Mark(NamedTuple):
    target: Target


class Halt(NamedTuple):
    pass


class Unsupported(NamedTuple):
    """Assembly that needs machine code. It stops the run, unless the lowest bit of `unless` is set."""

    message: str
    unless: Value | None = None


Action: TypeAlias = (
    Write | InitArray | Insert | Evaluate | Return | Goto | BlockEnd | RepeatEnd | Mark | Halt | Unsupported
)


class Step(NamedTuple):
    """An action, with the line in its unit and the columns of the text that it comes from."""

    line: int
    start: int
    end: int
    action: Action
