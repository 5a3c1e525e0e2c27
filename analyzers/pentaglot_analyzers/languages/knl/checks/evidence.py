"""Evidence: what a program shows of how it uses a name. Any cell may hold an address, whatever its type."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import TypeAlias

from pentaglot_analyzers.languages.knl.semantics.infix import Form, Infix, Value
from pentaglot_analyzers.languages.knl.syntax.steps import Step

# Memory that a program sets aside by number lies well above its labels and variables.
_LOWEST_SPARE_ADDRESS = 100
_ADDRESSES = (Form.ADDRESS, Form.TEXT, Form.LIST, Form.POPPED)


class Sign(Enum):
    """A way in which a variable is used somewhere."""

    GETS_ADDRESS = auto()  # Or it may: it gets the value of anything but itself and numbers.
    GETS_SPARE_ADDRESS = auto()
    GETS_NUMBER = auto()
    IS_READ_THROUGH = auto()  # The subject may also be an address, in decimal.
    HAS_POINTER_ITEMS = auto()
    READS_NEIGHBOURS = auto()  # Of some variable, so its subject is "".


Evidence: TypeAlias = tuple[Sign, str]


def evidence(steps: Sequence[Step], infix: Infix) -> Iterator[Evidence]:
    for step, operands, _ in infix.uses:
        op, top = steps[step].op, operands[0]
        if op == "$":
            yield from _of_store(top, operands[1])
        elif op == "]":
            yield from _of_read(operands[1])
        elif op in ("@", "[") and top.form is not Form.ADDRESS:
            yield from _of_read(top)


def _of_store(target: Value, value: Value) -> Iterator[Evidence]:
    if target.form is not Form.ADDRESS:
        # A variable that is also part of the address is an index.
        is_pointer = value.form is Form.VARIABLE and value.name not in target.pointers
        if is_pointer or value.form in _ADDRESSES:
            yield from ((Sign.HAS_POINTER_ITEMS, name) for name in target.pointers)
        return
    if value.pointers - {target.name}:
        yield Sign.GETS_ADDRESS, target.name
    if (value.constant or 0) >= _LOWEST_SPARE_ADDRESS:
        yield Sign.GETS_SPARE_ADDRESS, target.name
    if value.form not in _ADDRESSES and value.constant != 0 and target.name not in value.pointers:
        yield Sign.GETS_NUMBER, target.name


def _of_read(address: Value) -> Iterator[Evidence]:
    if address.constant is not None:
        yield Sign.IS_READ_THROUGH, str(address.constant)
    elif address.form is Form.ITEM:
        yield Sign.HAS_POINTER_ITEMS, address.name
    elif address.offsets:
        yield Sign.READS_NEIGHBOURS, ""
    elif len(address.pointers) == 1:
        yield Sign.IS_READ_THROUGH, min(address.pointers)
