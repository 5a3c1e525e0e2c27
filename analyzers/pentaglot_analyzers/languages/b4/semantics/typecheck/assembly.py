"""Checks assembly. Each operand becomes an ordinary `u16` value, and each instruction an ordinary action."""

from __future__ import annotations

import re

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import counted, listed, quote
from pentaglot_analyzers.languages.b4.semantics.declarations import Label, Variable
from pentaglot_analyzers.languages.b4.semantics.folding import known_bits
from pentaglot_analyzers.languages.b4.semantics.labels import IF_REACHED, bare_variable
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typecheck.arrays import is_writable
from pentaglot_analyzers.languages.b4.semantics.typed import (
    INVALID,
    AddressOf,
    FrameAddress,
    Goto,
    Halt,
    Joined,
    LabelAddress,
    Literal,
    Load,
    Mark,
    Peek,
    Unsupported,
    Value,
    Write,
)
from pentaglot_analyzers.languages.b4.semantics.unit import LabelUse
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.memory_map import (
    ALU_BOTH,
    ALU_OVERFLOW,
    AREAS_BY_NAME,
    CLASSIC,
    FLASH,
    NO_FLASH,
    PORTS_BY_NAME,
    V15,
    address_of,
)
from pentaglot_analyzers.languages.b4.spec.types import U16, U32, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax import rewrites, tree
from pentaglot_analyzers.languages.b4.syntax.assembly import INSTRUCTIONS, TRANSFERS
from pentaglot_analyzers.syntax.relocate import HasRange

_ALU_RESULTS = range(ALU_BOTH, ALU_OVERFLOW + 1)
_DEVICES = ("alu.", "io.", "ctl.", "timer.", "vram.", "ram.", "rom.", "stack.")
_FROM_PC = re.compile(r"pc[-+][0-9]").match


def raw(scope: Scope, written: tree.Raw, wanted: Type | None) -> Value:
    parts = tuple([_word(scope, operand, Role.READ) for operand in written.words])
    if any(part.type == UNKNOWN for part in parts) or (scope.is_classic and wanted == UNKNOWN):
        return INVALID
    if scope.is_classic and wanted is not None and wanted.size == len(parts):
        return Joined(wanted, parts)
    if len(parts) > U32.size:
        message = f"This has {len(parts)} words, but a number has one or two. Give fewer."
        return scope.refuse(rules.INVALID_TYPE, written, message)
    return parts[0] if len(parts) == 1 else Joined(U32, parts)


def instruction(scope: Scope, written: tree.Instruction) -> bool:
    """Checks one line of assembly, and says whether the next line can follow it."""
    name, operands = written.name, written.operands
    if written.is_label:
        _label(scope, name, Role.DEFINITION)
        scope.emit(written, Mark(name.text))
    elif name.text in TRANSFERS:
        for operand in operands:
            _word(scope, operand, Role.READ)
        advice = "Use a function call or a `return` statement."
        _unsupported(scope, written, name, f"The instruction `{name.text}` is not supported. {advice}")
        return name.text == "call"
    elif not _is_well_formed(scope, written):
        pass
    elif name.text == "stop":
        scope.emit(written, Halt())
        return False
    elif name.text == "goto":
        return _goto(scope, written)
    else:
        value = _word(scope, operands[0], Role.READ, is_read=name.text == "copy")
        address = _word(scope, operands[1], Role.WRITE)
        check_address(scope, operands[1], address)
        if name.text == "copy":
            check_address(scope, operands[0], value)
        scope.emit(written, Write(Peek(U16, address), Peek(U16, value) if name.text == "copy" else value))
    return True


def check_address(scope: Scope, written: HasRange, address: Value) -> None:
    """Warns about a read or a write that is known to reach the flash storage."""
    if not scope.is_classic and (known_bits(address) or 0) in FLASH:
        scope.warn(rules.NO_FLASH, written, NO_FLASH)


def _unsupported(
    scope: Scope, written: HasRange, cause: HasRange, message: str, unless: Value | None = None
) -> None:
    scope.warn(rules.UNSUPPORTED_ASM, cause, f"{message} {IF_REACHED}")
    scope.emit(written, Unsupported(message, unless))


def _is_from_pc(scope: Scope, operand: tree.Operand) -> bool:
    return not (scope.is_classic or operand.sigil) and bool(operand.name and _FROM_PC(operand.name.text))


def _is_well_formed(scope: Scope, written: tree.Instruction) -> bool:
    name, given = written.name, len(written.operands)
    if name.text not in INSTRUCTIONS:
        message = f"{quote(name.text)} is not an instruction. Use {listed([f'`{n}`' for n in INSTRUCTIONS])}."
        scope.report(rules.BAD_ASM.at(scope.span(name), message).suggesting(INSTRUCTIONS))
        return False
    wanted = INSTRUCTIONS[name.text][0]
    if given not in (len(wanted), 2, 1 if name.text == "goto" and not scope.is_classic else 2):
        takes = f"`{name.text}` takes {counted(len(wanted), 'operand')}, but has {given}."
        scope.refuse(rules.BAD_ASM, written, f"{takes} Write it as `{' '.join((name.text, *wanted))}`.")
        return False
    return True


def _goto(scope: Scope, written: tree.Instruction) -> bool:
    target = written.operands[0]
    unless = _word(scope, written.operands[1], Role.READ) if len(written.operands) > 1 else None
    is_computed = target.indirect or target.sigil in ("&", "$") or target.number is not None
    is_from_pc = _is_from_pc(scope, target)
    is_device = not target.sigil and target.name is not None and target.name.text.startswith(_DEVICES)
    if target.name is None or is_computed or is_from_pc or is_device:
        if not is_from_pc:
            _word(scope, target, Role.READ)
        message = "A `goto` can only go to a label here, because statements have no addresses. Name a label."
        _unsupported(scope, written, target, message, unless)
    elif _is_spelt_right(scope, target, target.name, Role.JUMP):
        _label(scope, target.name, Role.JUMP)
        scope.emit(written, Goto(target.name.text, unless))
    return unless is not None and unless != Literal(U16, 0)


def _label(scope: Scope, name: tree.Name, role: Role) -> None:
    scope.mention(name, Label(name.text), role)
    use = LabelUse(scope.line, name.start, name.text, scope.body.owner, role)
    scope.unit.labels.append(use)
    if role is Role.DEFINITION:
        scope.unit.label_definitions.setdefault(name.text, use)


def _is_spelt_right(scope: Scope, operand: tree.Operand, name: tree.Name, role: Role) -> bool:
    if bool(operand.sigil) != scope.is_classic:
        return True
    span = scope.source.span(scope.line, name.start - len(operand.sigil), name.end)
    if not operand.sigil and isinstance(variable := scope.find(name.text), Variable):
        scope.mention(name, variable, Role.READ)
        scope.report(bare_variable(span, variable, role is Role.WRITE))
    else:
        text = name.text if scope.is_classic else f"~{name.text}"
        scope.report(rewrites.rewritten(span, "This way to name a label", scope.is_classic, text, safe=False))
    return False


def _word(scope: Scope, operand: tree.Operand, role: Role, is_read: bool = False) -> Value:
    """`role` is WRITE for a destination. `is_read` says that the word at the operand's value is read."""
    name = operand.name
    value: Value
    if name is None:
        value = Literal(U16, operand.number or 0)
    elif operand.sigil in ("&", "$"):
        is_address = operand.sigil == "&" and not operand.indirect
        return _variable(scope, operand, name, role if is_address else Role.READ, is_address)
    elif operand.number is not None:
        value = FrameAddress(U16, operand.number)
        if scope.is_classic:
            span = scope.source.span(scope.line, name.start, operand.end - operand.indirect)
            scope.report(rewrites.rewritten(span, "`sp+N`", True, f"stack.{operand.number}"))
    elif not operand.sigil and name.text.startswith(_DEVICES):
        value = _device(scope, name)
    elif _is_from_pc(scope, operand):
        _unsupported(scope, operand, operand, "Statements have no addresses here, so there is no `pc`.")
        value = Literal(U16, 0)
    elif _is_spelt_right(scope, operand, name, role):
        _label(scope, name, Role.READ)
        value = LabelAddress(U16, name.text)
    else:
        return INVALID
    may_be_read = operand.indirect or is_read or (name is not None and role is Role.READ)
    if may_be_read and isinstance(value, Literal) and value.bits in _ALU_RESULTS:
        scope.unit.reads_alu = True
    if operand.indirect:
        check_address(scope, operand, value)
    return Peek(U16, value) if operand.indirect and value.type != UNKNOWN else value


def _device(scope: Scope, name: tree.Name) -> Value:
    address = address_of(name.text, scope.dialect)
    if address is not None:
        if name.text.startswith("ram."):
            scope.unit.named_ram.append(address)
        return Literal(U16, address)
    span = scope.span(name)
    area = AREAS_BY_NAME[scope.dialect].get(name.text.partition(".")[0])
    if area is not None:
        message = (
            f"`{area.name}` has the words `{area.name}.0` to `{area.name}.{area.size - 1}`. Name one of them."
        )
        scope.report(rules.BAD_ASM.at(span, message))
    elif address_of(name.text, V15 if scope.is_classic else CLASSIC) is not None:
        scope.report(rewrites.foreign(span, quote(name.text), scope.is_classic, "This machine lacks it."))
    else:
        found = rules.BAD_ASM.at(span, f"The memory map has no {quote(name.text)}.")
        scope.report(found.suggesting(PORTS_BY_NAME[scope.dialect]))
    return INVALID


def _variable(scope: Scope, operand: tree.Operand, name: tree.Name, role: Role, is_address: bool) -> Value:
    variable = scope.variable(name, role)
    if variable is None:
        return INVALID
    size, word = variable.type.size, operand.number
    if (word or 0) >= size or (word is None and size > 1 and operand.sigil == "$" and not scope.is_classic):
        choice = "`[0]`" if size == 1 else f"one of `[0]` to `[{size - 1}]`"
        message = f"{quote(name.text)} has {counted(size, 'word')}. Choose with {choice} after its name."
        return scope.refuse(rules.WORD_INDEX, operand, message)
    if not is_address:
        return Load(U16, variable, word or 0)
    if role is Role.WRITE and variable.type.item is None and not is_writable(scope, name, variable):
        return INVALID
    scope.unit.addressed.add(variable.key)
    return AddressOf(U16, variable, word or 0)
