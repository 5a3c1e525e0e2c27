"""Lints for what a run's operators are given."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Rule
from pentaglot_analyzers.languages.knl.checks.deferred import DeferredDiagnostic, WordEdit, appended
from pentaglot_analyzers.languages.knl.checks.evidence import Sign
from pentaglot_analyzers.languages.knl.semantics.infix import Form, Infix, Use, Value
from pentaglot_analyzers.languages.knl.spec import rules, vocabulary
from pentaglot_analyzers.languages.knl.spec.vocabulary import LABELS, NUMBERS, POINTERS, VARIABLES
from pentaglot_analyzers.languages.knl.syntax.grammar import Word
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE_SIZED, Step

_NEED_NUMBERS = frozenset({*"*/%<>=!", "if", DECLARE_SIZED})
_SCALING = frozenset("*/%")
_NOT_FOR_TEXT = frozenset("*/%&|^~")
_CHARS = frozenset({"char"})


class OperandChecks:
    """The checks of each operator in one run against its symbolic operands."""

    def __init__(self, steps: Sequence[Step], infix: Infix) -> None:
        self._steps = steps
        self._infix = infix

    def lints(self) -> Iterator[DeferredDiagnostic]:
        uses = self._infix.uses
        is_condition = bool(uses) and self._steps[uses[-1].step].op == "if"
        for use in uses:
            op, top = self._steps[use.step].op, use.operands[0]
            if op == "$":
                yield from self._store(use)
                continue
            yield from self._operands(op, use)
            if op in ("/", "%") and use.operands[1].constant == 0:
                message = "This divides by zero, which stops the program. The divisor is the lower value."
                yield self._at(use.operands[1], rules.DIVISION_BY_ZERO, message)
            elif op in ("-", "/", "%"):
                yield from self._order(op, use)
            elif op == "&" and is_condition:
                yield from self._conjunction(use)
            elif op in ("@", "["):
                yield from self._address(top)

    def _at(self, value: Value, rule: Rule, message: str) -> DeferredDiagnostic:
        return DeferredDiagnostic(rule, self._first(value), self._last(value), message)

    def _first(self, value: Value) -> Word:
        return self._steps[value.steps.start].first

    def _last(self, value: Value) -> Word:
        return self._steps[value.steps.stop - 1].last

    def _operands(self, op: str, use: Use) -> Iterator[DeferredDiagnostic]:
        for operand, other in zip(use.operands, reversed(use.operands), strict=True):
            if operand.form is Form.ADDRESS and (op in _NEED_NUMBERS or (op == "]" and other.name)):
                is_comparison = op in ("<", ">", "=")
                if not (is_comparison and "" in other.pointers):
                    pointer = min(other.pointers, default="") if is_comparison else ""
                    yield self._missing_read(operand, VARIABLES | LABELS)._replace(unless_pointer=pointer)
            elif operand.form is Form.ADDRESS and op == "+":
                yield self._missing_read(operand, POINTERS)._replace(unless_in_row=True)
                if other.form is Form.VARIABLE:
                    yield self._missing_read(operand, VARIABLES).when(other.name, POINTERS)
            elif operand.form in (Form.TEXT, Form.LIST) and op in _NOT_FOR_TEXT:
                yield self._text_as_number(operand, op)
            elif operand.form is Form.VARIABLE and op in _SCALING:
                yield from self._scaled_place(operand, op, other)
        if op == "+" and all(operand.form is Form.TEXT for operand in use.operands):
            yield self._text_as_number(use.operands[0], op)

    def _scaled_place(self, place: Value, op: str, other: Value) -> Iterator[DeferredDiagnostic]:
        """Sound programs choose a place by multiplying by 0 or 1, and split an address by blocks."""
        if other.form is Form.TRUTH if op == "*" else other.constant == vocabulary.BLOCK_CELLS:
            return
        message = f"{quote(place.name)} holds a place, not a number to calculate with."
        message += " For an item of a text or an array, write a subscript."
        kinds = POINTERS if op == "*" and other.constant is None else POINTERS | LABELS
        found = self._at(place, rules.INVALID_TYPE, message).when(place.name, kinds)
        yield found._replace(unless=(Sign.GETS_NUMBER, place.name))

    def _text_as_number(self, text: Value, op: str) -> DeferredDiagnostic:
        message = (
            f"This gives {quote(op)} the address of {quote(text.text)}, not what it holds. Use a number."
        )
        return self._at(text, rules.INVALID_TYPE, message)

    def _missing_read(self, address: Value, kinds: frozenset[str]) -> DeferredDiagnostic:
        name = address.text[1:]
        message = f"This is the address of {quote(name)}, not its value. Write {quote(name + ' @')}."
        found = self._at(address, rules.MISSING_READ, message).when(address.name, kinds)
        return found.fixed_by("Add `@`", appended(self._last(address), " @"))

    def _address(self, address: Value) -> Iterator[DeferredDiagnostic]:
        lowest = vocabulary.FIRST_ADDRESS
        if address.constant is not None and address.constant < lowest:
            message = f"There is no address {address.constant}: memory starts at {lowest}. Name a variable."
            yield self._at(address, rules.INDEX_OUT_OF_RANGE, message)
        elif address.form is Form.VARIABLE:
            message = f"The value of the label {quote(address.name)} is not an address. Read it with one `@`."
            yield self._at(address, rules.INVALID_TYPE, message).when(address.name, LABELS)

    def _store(self, use: Use) -> Iterator[DeferredDiagnostic]:
        target, value = use.operands
        if target.form is Form.ADDRESS:
            yield from self._assignment(target, value)
        elif target.constant is not None and value.form is Form.ADDRESS:
            name = value.text[1:]
            message = (
                f"This stores the address of {quote(name)} at address {target.constant}. "
                f"Put the value first and {quote(name)} just before `$`."
            )
            word = self._first(value)
            is_read = Sign.IS_READ_THROUGH, str(target.constant)
            found = DeferredDiagnostic(rules.SWAPPED_STORE, word, self._last(target), message, unless=is_read)
            removal = WordEdit(word, _before(self._first(target)), "")
            yield found.fixed_by("Swap the two", removal, appended(self._last(target), f" {word.written}"))
        elif target.form is Form.VARIABLE and len(target.steps) == 2:
            yield self._store_at_label(target, value)
            message = (
                f"This stores at the address that {quote(target.text)} holds, but it never holds one. "
                "To store in the variable, remove the `@`."
            )
            found = self._at(target, rules.SWAPPED_STORE, message).when(target.name, NUMBERS)
            # In `1 n @ - n @ $` the value comes from the variable, so that is a counter, however large.
            if target.name not in value.pointers:
                found = found._replace(unless=(Sign.GETS_SPARE_ADDRESS, target.name))
            name_word = self._first(target)
            removal = WordEdit(name_word, self._last(target), name_word.written)
            yield found._replace(unless_pointer=target.name).fixed_by("Remove `@`", removal)
        elif target.form is Form.ITEM and target.name:
            yield self._subscript_store(target)
        else:
            yield from self._address(target)

    def _assignment(self, target: Value, value: Value) -> Iterator[DeferredDiagnostic]:
        name = quote(target.text[1:])
        message = f"{name} is a label, which cannot be changed. Store its value in a variable instead."
        yield self._at(target, rules.ASSIGN_TO_CONST, message).when(target.name, LABELS)
        for address in value.offsets:
            if address.name == target.name:
                yield self._missing_read(address, VARIABLES)
        if value.form is Form.ADDRESS:
            yield self._missing_read(value, LABELS)._replace(unless=(Sign.IS_READ_THROUGH, target.name))
        elif value.form in (Form.TEXT, Form.LIST):
            message = f"{name} is a `char`, which is too small for an address. Declare it as a `string`."
            yield self._at(value, rules.INVALID_TYPE, message).when(target.name, _CHARS)
        elif value.constant is not None and not 0 <= value.constant <= 255:
            message = f"{name} is a `char`, so it keeps {value.constant & 255}. Use 0 to 255, or a `var`."
            yield self._at(value, rules.OVERFLOW.as_warning(), message).when(target.name, _CHARS)

    def _store_at_label(self, target: Value, value: Value) -> DeferredDiagnostic:
        message = (
            f"This uses the value of the label {quote(target.text)} as an address. "
            "Put it first, and the variable that keeps it just before `$`."
        )
        found = self._at(target, rules.SWAPPED_STORE, message).when(target.name, LABELS)
        if value.form is not Form.ADDRESS or value.steps.stop != target.steps.start:
            return found
        word = self._first(value)
        removal = WordEdit(word, _before(self._first(target)), "")
        return found.fixed_by("Swap the two", removal, appended(self._last(target), f" {word.written}"))

    def _subscript_store(self, target: Value) -> DeferredDiagnostic:
        message = (
            f"{quote(target.text)} is the item's value, so this stores at the address that the item holds. "
            f"To store in the item, write `{target.name} @ INDEX + $`."
        )
        kinds = VARIABLES - {"array string"}
        found = self._at(target, rules.STORE_TO_SUBSCRIPT, message).when(target.name, kinds)
        found = found._replace(unless=(Sign.HAS_POINTER_ITEMS, target.name))
        opener, closer = self._steps[target.steps.start + 1].first, self._last(target)
        if opener.text != "[":
            return found
        name = self._first(target)
        edits = WordEdit(name, opener, f"{name.written} @ "), WordEdit(closer, closer, " +")
        return found.fixed_by("Store in the item", *edits)

    def _order(self, op: str, use: Use) -> Iterator[DeferredDiagnostic]:
        top, lower = use.operands
        is_usual = top.form is Form.NUMBER and top.constant and lower.form in (Form.VARIABLE, Form.ITEM)
        if is_usual and use.result and len(top.steps) == 1 and lower.steps.stop == top.steps.start:
            meant = quote(f"{lower.text} {op} {top.text}")
            message = (
                f"This is {quote(use.result.text)}: the top of the stack is the left operand. "
                f"For {meant}, put {quote(top.text)} first."
            )
            found = self._at(use.result, rules.OPERAND_ORDER, message)
            number, start = self._first(top), _before(self._first(lower))
            removal = WordEdit(appended(self._last(lower), "").first, number, "")
            yield found.fixed_by(f"Work out {meant}", WordEdit(start, start, f"{number.written} "), removal)

    def _conjunction(self, use: Use) -> Iterator[DeferredDiagnostic]:
        # A number is a mask, and what came from the stack may be anything.
        if any(o.constant is not None or o.form is Form.POPPED for o in use.operands):
            return
        if loose := [operand for operand in use.operands if operand.form is not Form.TRUTH]:
            word = self._steps[use.step].first
            message = (
                "`&` compares bits, so 2 and 4 give 0. To ask whether both are true, put `!!` after each."
            )
            found = DeferredDiagnostic(rules.UNBOOLIFIED_AND, word, word, message)
            yield found.fixed_by("Add `!!`", *(appended(self._last(operand), " !!") for operand in loose))


def _before(word: Word) -> Word:
    """The empty word at its start."""
    return word._replace(end=word.start)
