"""Snowflake's banks, for the debugger."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import partial
from typing import Any

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base.integers import float32
from pentaglot_analyzers.base.messages import counted, preview, shortened
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec.types import TYPE_OF
from pentaglot_analyzers.languages.snowflake.spec.values import LITERALS, Value, as_string
from pentaglot_interpreters.assignment import checked_boolean, checked_integer, checked_string
from pentaglot_interpreters.inspection import Inspector, Items, Outline, Place, Scalar, Scope, Variable
from pentaglot_interpreters.ir.nodes import Expr, Item, Slot
from pentaglot_interpreters.languages.snowflake.lower import SnowflakeProgram, lower
from pentaglot_interpreters.machine import Machine
from pentaglot_interpreters.registry import checked

_PREVIEWED_ITEMS = 8
_PREVIEWED_LENGTH = 20


class SnowflakeInspector(Inspector):
    """The debugger's view of a Snowflake machine."""

    def __init__(self, program: SnowflakeProgram) -> None:
        self._program = program
        self._model = model = program.model
        self._banks = {alias: bank for bank in model.slots for alias in _numerals("@", bank)}
        self._banks.update(model.banks_by_name)

    def scopes(self, machine: Machine, frame: int) -> list[Scope]:
        banks = [
            _variable(self._model.bank_name(bank), machine.slots[slot], (slot,))._replace(
                aliases=_numerals("@", bank)
            )
            for bank, slot in sorted(self._model.slots.items())
            if machine.slots[slot] is not None
        ]
        return [Scope("Banks", banks)]

    def entries(self) -> dict[str, int]:
        landings = self._program.landings
        numbered = {alias: landing for label, landing in landings.items() for alias in _numerals(":", label)}
        return numbered | {name: landings[label] for name, label in self._model.labels_by_name.items()}

    def outline(self) -> Outline:
        instructions, landings = self._model.instructions, self._program.landings

        jumps = {i: each.a for i, each in enumerate(instructions) if each.opcode == op.JUMP_TO_BANK}
        held = {bank: self._model.flow.integers(bank) for bank in set(jumps.values())}
        # Where a bank may hold anything, the labels that no plain jump names are there for it.
        unnamed = landings.keys() - {each.number for each in instructions if each.opcode == op.JUMP}
        targets = {
            bank: frozenset(landings[n] for n in (unnamed if numbers is None else numbers) if n in landings)
            for bank, numbers in held.items()
        }
        # A jump to a number that is no label is ignored.
        ignored = [i + 1 for i, bank in jumps.items() if not (held[bank] or {-1}) <= landings.keys()]
        return Outline(
            lambda _: ("false", "true"),
            markers={index for index, each in enumerate(instructions) if each.opcode in op.NO_OPS},
            calls=self._calls(held.keys()),
            targets=lambda index: targets[jumps[index]],
            other_entries=[*ignored, *(landings.values() if None in held.values() else ())],
        )

    def _calls(self, banks: Container[int]) -> dict[int, int]:
        """A call stores a label's number for a jump through a bank, and jumps from just above that label."""
        instructions = self._model.instructions
        calls, jump = {}, None
        stored: list[object] = []
        for index, each in enumerate(instructions):
            if each.opcode == op.LABEL:
                if jump is not None and each.number in stored:
                    calls[jump] = self._program.landings.get(each.number, index + 1)
                jump, stored = None, []
            elif each.opcode not in op.NO_OPS:
                jump = index if each.opcode == op.JUMP else None
                if each.opcode in LITERALS and each.a in banks:
                    stored.append(each.value)
        return calls

    def operand(self, name: str, position: int) -> Expr | None:
        # Which of several banks a shared name means depends on which of them have values.
        owners = [bank for bank in self._model.namings if self._model.bank_name(bank) == name]
        if name not in self._banks or len(owners) > 1:
            return None
        return Slot(self._model.slots[self._banks[name]])

    def part_operand(self, name: str, selectors: Sequence[Expr | str], position: int) -> Expr | None:
        part = self.operand(name, position)
        for selector in selectors:
            if part is None or isinstance(selector, str):
                return None
            part = Item(part, selector)
        return part


def _numerals(sign: str, number: int) -> list[str]:
    return list(dict.fromkeys([f"{sign}{number:02}", f"{sign}{number}"]))


def _variable(name: str, value: Value, path: Sequence[int]) -> Variable:
    """`path` is the bank's slot, then an index for each array that the value is inside."""
    place = Place(path[0], range(path[1], path[1] + 1) if len(path) > 1 else None)
    type_ = TYPE_OF[type(value)].mnemonic
    if isinstance(value, list):
        items = Items(len(value), lambda index: _variable(f"[{index}]", value[index], (*path, index)))
        return Variable(name, type_, _preview(value), items=items, place=place)
    bits = 32 if type(value) is int else None
    return Variable(
        name, type_, as_string(value), value, bits, place=place, assign=partial(_assign, path, value)
    )


def _preview(array: list[Any]) -> str:
    shown = [
        ("[...]" if item else "[]")
        if isinstance(item, list)
        else shortened(as_string(item), _PREVIEWED_LENGTH)
        for item in array[:_PREVIEWED_ITEMS]
    ]
    text = f"[{preview(shown, len(array))}]"
    return f"{text} ({counted(len(array), 'item')})" if len(array) > len(shown) else text


def _assign(path: Sequence[int], old: Scalar, machine: Machine, new: Scalar) -> None:
    container = machine.slots
    for index in path[:-1]:
        container = container[index]
    container[path[-1]] = _checked(old, new)


def _checked(old: Scalar, new: Scalar) -> Scalar:
    if isinstance(old, bool):
        return checked_boolean(new)
    if isinstance(old, int):
        return checked_integer(new, 32)
    if isinstance(old, str):
        return checked_string(new)
    if isinstance(new, str | bool) or (isinstance(new, int) and new.bit_length() > 128):
        raise RequestError("This variable takes a number that fits in a 32-bit float.")
    return float32(new)


inspector = checked(Model, lower, SnowflakeInspector)
