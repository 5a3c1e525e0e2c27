"""The typing rules for assembly. An operand becomes a `u16` value, and an instruction an ordinary action."""

from __future__ import annotations

import re

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import counted, listed, quote
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Label, Variable
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.labels import IF_REACHED, bare_variable
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typecheck.arrays import is_writable
from pentaglot_analyzers.languages.b4.semantics.unit import LabelUse
from pentaglot_analyzers.languages.b4.spec import memory_map, rules
from pentaglot_analyzers.languages.b4.spec.types import U16, U32, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax import rewrites, tree
from pentaglot_analyzers.languages.b4.syntax.assembly import INSTRUCTIONS, TRANSFERS
from pentaglot_analyzers.syntax.relocate import HasRange

_ALU_RESULTS = range(memory_map.ALU_BOTH, memory_map.ALU_OVERFLOW + 1)
_DEVICES = ("alu.", "io.", "ctl.", "timer.", "vram.", "ram.", "rom.", "stack.")
_FROM_PC = re.compile(r"pc[-+][0-9]").match


def raw(scope: Scope, node: tree.Raw, expected: Type | None) -> typed.Value:
    parts = tuple([_word(scope, operand, Role.READ) for operand in node.words])
    if any(part.type == UNKNOWN for part in parts) or (scope.is_classic and expected == UNKNOWN):
        return typed.INVALID
    if scope.is_classic and expected is not None and expected.size == len(parts):
        return typed.Concat(expected, parts)
    if len(parts) > U32.size:
        message = f"This has {len(parts)} words, but a number has one or two. Give fewer."
        return scope.error(rules.INVALID_TYPE, node, message)
    return parts[0] if len(parts) == 1 else typed.Concat(U32, parts)


def instruction(scope: Scope, node: tree.Instruction) -> bool:
    """Checks one line of assembly, and says whether the next line can follow it."""
    name, operands = node.name, node.operands
    if node.is_label:
        _label(scope, name, Role.DEFINITION)
        scope.emit(node, typed.Mark(name.text))
    elif name.text in TRANSFERS:
        for operand in operands:
            _word(scope, operand, Role.READ)
        advice = "Use a function call or a `return` statement."
        _unsupported(scope, node, name, f"The instruction `{name.text}` is not supported. {advice}")
        return name.text == "call"
    elif not _is_well_formed(scope, node):
        pass
    elif name.text == "stop":
        scope.emit(node, typed.Halt())
        return False
    elif name.text == "goto":
        return _goto(scope, node)
    else:
        value = _word(scope, operands[0], Role.READ, is_read=name.text == "copy")
        address = _word(scope, operands[1], Role.WRITE)
        check_address(scope, operands[1], address)
        if name.text == "copy":
            check_address(scope, operands[0], value)
        scope.emit(
            node,
            typed.Write(typed.Deref(U16, address), typed.Deref(U16, value) if name.text == "copy" else value),
        )
    return True


def check_address(scope: Scope, node: HasRange, address: typed.Value) -> None:
    """Warns about a read or a write that is known to reach the flash storage."""
    if not scope.is_classic and (const_bits(address) or 0) in memory_map.FLASH:
        scope.warn(rules.NO_FLASH, node, memory_map.NO_FLASH)


def _unsupported(
    scope: Scope, node: HasRange, cause: HasRange, message: str, unless: typed.Value | None = None
) -> None:
    scope.warn(rules.UNSUPPORTED_ASM, cause, f"{message} {IF_REACHED}")
    scope.emit(node, typed.Unsupported(message, unless))


def _is_from_pc(scope: Scope, operand: tree.Operand) -> bool:
    return not (scope.is_classic or operand.sigil) and bool(operand.name and _FROM_PC(operand.name.text))


def _is_well_formed(scope: Scope, node: tree.Instruction) -> bool:
    name, given = node.name, len(node.operands)
    if name.text not in INSTRUCTIONS:
        message = f"{quote(name.text)} is not an instruction. Use {listed([f'`{n}`' for n in INSTRUCTIONS])}."
        scope.report(rules.BAD_ASM.at(scope.span(name), message).suggesting(INSTRUCTIONS))
        return False
    expected = INSTRUCTIONS[name.text][0]
    if given not in (len(expected), 2, 1 if name.text == "goto" and not scope.is_classic else 2):
        takes = f"`{name.text}` takes {counted(len(expected), 'operand')}, but has {given}."
        scope.error(rules.BAD_ASM, node, f"{takes} Write it as `{' '.join((name.text, *expected))}`.")
        return False
    return True


def _goto(scope: Scope, node: tree.Instruction) -> bool:
    target = node.operands[0]
    unless = _word(scope, node.operands[1], Role.READ) if len(node.operands) > 1 else None
    is_computed = target.indirect or target.sigil in ("&", "$") or target.number is not None
    is_from_pc = _is_from_pc(scope, target)
    is_device = not target.sigil and target.name is not None and target.name.text.startswith(_DEVICES)
    if target.name is None or is_computed or is_from_pc or is_device:
        if not is_from_pc:
            _word(scope, target, Role.READ)
        message = "A `goto` can only go to a label here, because statements have no addresses. Name a label."
        _unsupported(scope, node, target, message, unless)
    elif _has_right_sigil(scope, target, target.name, Role.JUMP):
        _label(scope, target.name, Role.JUMP)
        scope.emit(node, typed.Goto(target.name.text, unless))
    return unless is not None and unless != typed.Literal(U16, 0)


def _label(scope: Scope, name: tree.Name, role: Role) -> None:
    scope.mention(name, Label(name.text), role)
    use = LabelUse(scope.line, name.start, name.text, scope.body.owner, role)
    scope.unit.labels.append(use)
    if role is Role.DEFINITION:
        scope.unit.label_definitions.setdefault(name.text, use)


def _has_right_sigil(scope: Scope, operand: tree.Operand, name: tree.Name, role: Role) -> bool:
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


def _word(scope: Scope, operand: tree.Operand, role: Role, is_read: bool = False) -> typed.Value:
    """`role` is WRITE for a destination. `is_read` says that the word at the operand's value is read."""
    name = operand.name
    value: typed.Value
    if name is None:
        value = typed.Literal(U16, operand.number or 0)
    elif operand.sigil in ("&", "$"):
        is_address = operand.sigil == "&" and not operand.indirect
        return _variable(scope, operand, name, role if is_address else Role.READ, is_address)
    elif operand.number is not None:
        value = typed.FrameAddress(U16, operand.number)
        if scope.is_classic:
            span = scope.source.span(scope.line, name.start, operand.end - operand.indirect)
            scope.report(rewrites.rewritten(span, "`sp+N`", True, f"stack.{operand.number}"))
    elif not operand.sigil and name.text.startswith(_DEVICES):
        value = _device(scope, name)
    elif _is_from_pc(scope, operand):
        _unsupported(scope, operand, operand, "Statements have no addresses here, so there is no `pc`.")
        value = typed.Literal(U16, 0)
    elif _has_right_sigil(scope, operand, name, role):
        _label(scope, name, Role.READ)
        value = typed.LabelAddress(U16, name.text)
    else:
        return typed.INVALID
    may_be_read = operand.indirect or is_read or (name is not None and role is Role.READ)
    if may_be_read and isinstance(value, typed.Literal) and value.bits in _ALU_RESULTS:
        scope.unit.reads_alu = True
    if operand.indirect:
        check_address(scope, operand, value)
    return typed.Deref(U16, value) if operand.indirect and value.type != UNKNOWN else value


def _device(scope: Scope, name: tree.Name) -> typed.Value:
    address = memory_map.address_of(name.text, scope.dialect)
    if address is not None:
        if name.text.startswith("ram."):
            scope.unit.named_ram.append(address)
        return typed.Literal(U16, address)
    span = scope.span(name)
    area = memory_map.AREAS_BY_NAME[scope.dialect].get(name.text.partition(".")[0])
    if area is not None:
        message = (
            f"`{area.name}` has the words `{area.name}.0` to `{area.name}.{area.size - 1}`. Name one of them."
        )
        scope.report(rules.BAD_ASM.at(span, message))
    elif (
        memory_map.address_of(name.text, memory_map.V15 if scope.is_classic else memory_map.CLASSIC)
        is not None
    ):
        scope.report(rewrites.foreign(span, quote(name.text), scope.is_classic, "This machine lacks it."))
    else:
        found = rules.BAD_ASM.at(span, f"The memory map has no {quote(name.text)}.")
        scope.report(found.suggesting(memory_map.PORTS_BY_NAME[scope.dialect]))
    return typed.INVALID


def _variable(
    scope: Scope, operand: tree.Operand, name: tree.Name, role: Role, is_address: bool
) -> typed.Value:
    variable = scope.variable(name, role)
    if variable is None:
        return typed.INVALID
    size, word = variable.type.size, operand.number
    if (word or 0) >= size or (word is None and size > 1 and operand.sigil == "$" and not scope.is_classic):
        choice = "`[0]`" if size == 1 else f"one of `[0]` to `[{size - 1}]`"
        message = f"{quote(name.text)} has {counted(size, 'word')}. Choose with {choice} after its name."
        return scope.error(rules.WORD_INDEX, operand, message)
    if not is_address:
        return typed.Load(U16, variable, word or 0)
    if role is Role.WRITE and variable.type.item is None and not is_writable(scope, name, variable):
        return typed.INVALID
    scope.unit.addressed.add(variable.key)
    return typed.AddressOf(U16, variable, word or 0)
