"""The diagnostics for a flawed instruction that is kept. Lints and the interpreter give the same ones."""

from __future__ import annotations

from pentaglot_analyzers.base.messages import counted, listed, quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.snowflake.semantics.assembler import assemble
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.spec.instructions import DEVICES, OPERATIONS
from pentaglot_analyzers.languages.snowflake.spec.types import BLN, FLT, TYPES
from pentaglot_analyzers.languages.snowflake.spec.values import BLANKS, DECIMAL, LARGEST, SMALLEST, as_string
from pentaglot_analyzers.languages.snowflake.syntax.parser import Flaw, Line, parse_line
from pentaglot_analyzers.text.source import Edit, Span

_IGNORED = "so this instruction is ignored."
_TRUTHS = {"true": "1", "false": "0"}
_TO_FLOAT = next(type_.code for type_ in TYPES.values() if type_.kind == FLT)


def explain_flaw(model: Model, number: int, line: Line) -> Diagnostic:
    """What to say about a kept instruction's flaw."""
    if line.flaw is Flaw.EXTRA_TEXT:
        return _extra_text(model.span_on(number, line.extra), line)
    if line.flaw is Flaw.OVERFLOW:
        return _overflow(model.span_on(number, line.literal), line)
    if line.flaw in (Flaw.NO_NUMBER, Flaw.CUT_LITERAL):
        return _invalid_literal(model, number, line)
    return _wrong_device_or_type(model, number, line)


def _extra_text(span: Span, line: Line) -> Diagnostic:
    operation = OPERATIONS[line.opcode]
    message = (
        f"`{operation.form}` takes {counted(len(operation.parameters), 'parameter')}, so this is ignored."
    )
    if line.opcode in (op.INCREMENT, op.DECREMENT) and DECIMAL.fullmatch(span.text):
        other = op.ADD if line.opcode == op.INCREMENT else op.SUBTRACT
        message += f" For a step other than 1, store it in a bank and use `{OPERATIONS[other].form}`."
    else:
        message += " Remove it, or put `;;` before it."
    found = rules.EXTRA_PARAMETER.at(span, message)
    if span.text.startswith(";"):
        return with_semicolon_fixes(found, span)
    return found.fixed_by("Make it a comment", Edit(span.before(), ";; "))


def _overflow(span: Span, line: Line) -> Diagnostic:
    stored = as_string(line.value)
    if isinstance(line.value, float):
        message = f"This is too large for a 32-bit float, so `{stored}` is stored. Stay within 3.4e38."
    else:
        message = f"This does not fit in 32 bits, so {stored} is stored. Stay within {SMALLEST} to {LARGEST}."
    return rules.OVERFLOW.at(span, message)


def _invalid_literal(model: Model, number: int, line: Line) -> Diagnostic:
    span, type_ = model.span_on(number, line.literal), TYPES[line.opcode]
    if line.value is None:
        problem = f"{quote(span.text)} is not {'a number' if type_.kind == BLN else type_.phrase}, {_IGNORED}"
    else:
        problem = f"Only the start of {quote(span.text)} is read, so {as_string(line.value)} is stored."
    if type_.kind == BLN and (truth := _TRUTHS.get(span.text.lower())):
        found = rules.INVALID_LITERAL.at(span, f"{problem} Write 1 for true, and 0 for false.")
        # Not safe: the program runs as it is, and would then run differently.
        return found.replaced_by(truth)
    if DECIMAL.fullmatch(span.text):
        found = rules.INVALID_LITERAL.at(span, f"{problem} To keep it all, use `{_TO_FLOAT}` for a float.")
        return found.fixed_by("Store a float", Edit(model.span_on(number, line.head), str(_TO_FLOAT)))
    before, semicolon, _ = span.text.partition(";")
    if semicolon and DECIMAL.fullmatch(before.rstrip()):
        column = span.column + len(before)
        found = rules.INVALID_LITERAL.at(span, f"{problem} A comment starts with `;;`.")
        return with_semicolon_fixes(found, span._replace(column=column))
    return rules.INVALID_LITERAL.at(span, f"{problem} Write a number and nothing else.")


def _wrong_device_or_type(model: Model, number: int, line: Line) -> Diagnostic:
    first, second = (model.span_on(number, argument.token) for argument in line.arguments)
    if line.flaw is Flaw.UNKNOWN_TYPE:
        rule, problem = rules.INVALID_TYPE, f"There is no type {line.number:02} to convert to"
        choices = {type_.code: type_.mnemonic for type_ in TYPES.values()}
    else:
        choices = {d.code: d.mnemonic for d in DEVICES.values() if op.transfer_name(line.opcode, d)}
        rule, problem = rules.UNKNOWN_DEVICE, f"There is no device {line.number:02}"
        if line.flaw is Flaw.WRONG_DIRECTION:
            direction = "sent to" if line.opcode == op.SEND else "received from"
            rule = rules.WRONG_DEVICE_DIRECTION
            problem = f"Nothing can be {direction} {DEVICES[line.number].mnemonic}"
    advice = f"Use {listed([f'{choice:02} ({mnemonic})' for choice, mnemonic in choices.items()])}."
    found = rule.at(first, f"{problem}, {_IGNORED} {advice}")
    if line.a in choices:
        found = found._replace(message=f"{found.message} The bank comes second.")
        found = found.fixed_by("Swap the parameters", Edit(first, second.text), Edit(second, first.text))
    if line.flaw is Flaw.WRONG_DIRECTION:
        other = OPERATIONS[op.RECEIVE if line.opcode == op.SEND else op.SEND]
        edit = Edit(model.span_on(number, line.head), f"{other.code:02}")
        found = found.fixed_by(f"Change to `{other.code:02}` ({other.name})", edit)
    return found


def with_semicolon_fixes(found: Diagnostic, rest: Span, can_be_safe: bool = True) -> Diagnostic:
    """`rest` runs from a lone `;` to the end of the code. It holds a comment, or another instruction."""
    commenting = Edit(rest.before(), ";")
    pieces = [parse_line(piece) for piece in rest.text[1:].split(";")]
    if pieces[0].operation is not None:
        line = rest.source.lines[rest.line]
        start = len(line[: rest.column].rstrip(BLANKS))
        end = rest.end_column - len(rest.text[1:].lstrip(BLANKS))
        margin = line[: rest.source.line_span(rest.line).column]
        found = found._replace(message="A `;` does not separate instructions. Give each a line of its own.")
        found = found.fixed_by("Split the line", Edit(rest.source.span(rest.line, start, end), f"\n{margin}"))
    is_prose = not any(p.head is not None and (p.head.kind == "OPCODE" or assemble(p)) for p in pieces)
    return found.fixed_by("Make it a comment", commenting, safe=can_be_safe and is_prose)
