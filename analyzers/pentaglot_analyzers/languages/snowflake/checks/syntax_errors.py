"""The diagnostics and fixes for lines that are dropped because they do not parse."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import nearest_name, quote
from pentaglot_analyzers.diagnostics.common import append_line
from pentaglot_analyzers.diagnostics.confusables import pasted_in_free_text
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.snowflake.semantics.assembler import assemble, names_for, number_meant
from pentaglot_analyzers.languages.snowflake.semantics.edits import (
    name_bank,
    next_free,
    numbers_in_use,
    renumber,
)
from pentaglot_analyzers.languages.snowflake.semantics.flaws import with_semicolon_fixes
from pentaglot_analyzers.languages.snowflake.semantics.model import Model
from pentaglot_analyzers.languages.snowflake.spec import instructions as op
from pentaglot_analyzers.languages.snowflake.spec import rules
from pentaglot_analyzers.languages.snowflake.spec.instructions import Operation, Use
from pentaglot_analyzers.languages.snowflake.spec.types import STR, TYPES
from pentaglot_analyzers.languages.snowflake.syntax.parser import (
    ABSENT,
    NUMERAL,
    Argument,
    Flaw,
    Line,
    parse_line,
    unreadable,
)
from pentaglot_analyzers.text.source import Edit, Span

_LEFT_OUT = "so this line is left out."
_OTHER_COMMENT_SIGNS = (";", "//", "#", "--")
# Guessing costs time for each name in the program, so only the first dropped lines get a guess.
_MOST_GUESSES = 20


def dropped_lines(model: Model, numbers: Sequence[int]) -> Iterator[Diagnostic]:
    explainer = _Explainer(model)
    for count, number in enumerate(cancellable(numbers)):
        found = explainer.explain(number, guess=count < _MOST_GUESSES)
        yield with_pasted_cause(found, model.span_on(number))


def with_pasted_cause(found: Diagnostic, code: Span) -> Diagnostic:
    """Blames a pasted character instead, if the line is sound without it."""
    pasted = pasted_in_free_text(code, _is_flawless)
    return pasted._replace(rule=found.rule, severity=found.severity) if pasted else found


def _is_flawless(text: str) -> bool:
    line = parse_line(text)
    return line.flaw is None and not line.runs_on


class _Explainer:
    """The maker of each dropped line's diagnostic."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def explain(self, number: int, guess: bool) -> Diagnostic:
        line = self._model.lines[number]
        if line.operation is None:
            return self._unknown_opcode(number, line)
        if line.flaw is Flaw.MISSING_PARAMETER:
            return self._missing(number, line, line.operation)
        return self._invalid(number, line, line.operation, guess)

    def _unknown_opcode(self, number: int, line: Line) -> Diagnostic:
        model, whole = self._model, self._model.span_on(number)
        head = model.span_on(number, line.head)
        if line.head is not None and line.head.kind == "OPCODE":
            message = (
                f"There is no instruction {head.text}, {_LEFT_OUT} Correct the number, or remove the line."
            )
            return rules.UNKNOWN_OPCODE.at(head, message)
        commenting = Edit(whole.before(), ";; ")
        if candidates := assemble(line):
            message = f"An instruction starts with its number, {_LEFT_OUT} For {quote(head.text)}, write "
            found = rules.UNKNOWN_OPCODE.at(head, message + f"`{candidates[0][1]}`.")
            return self._with_translations(found, line).fixed_by("Make it a comment", commenting)
        if sign := next((sign for sign in _OTHER_COMMENT_SIGNS if head.text.startswith(sign)), None):
            span = model.source.span(number, head.column, head.column + len(sign))
            message = f"A comment starts with `;;`, not with `{sign}`. Change it to `;;`."
            return rules.UNKNOWN_OPCODE.at(span, message).replaced_by(";;", safe=True)
        message = (
            f"{quote(head.text)} is not an instruction's number, {_LEFT_OUT} A comment starts with `;;`."
        )
        return rules.UNKNOWN_OPCODE.at(head, message).fixed_by("Make it a comment", commenting)

    def _with_translations(self, found: Diagnostic, line: Line) -> Diagnostic:
        options = []
        for operation, numbers, arguments in assemble(line):
            edits = self._as_numbers(found.span.line, arguments)
            is_whole = len(edits) == len(unreadable(arguments))
            options.append((is_whole, operation, numbers, arguments, edits))
        options = [option for option in options if option[0]] or options
        for is_whole, operation, numbers, arguments, edits in options:
            # `!!!` and `###` are as likely to be decoration, and a word as likely to be prose.
            is_certain = (
                is_whole
                and len(options) == 1
                and found.span.text == operation.mnemonic
                and operation.code not in op.NO_OPS
                and len(arguments) == len(operation.parameters)
                and arguments[-1].token.end == line.end
            )
            title = f"Write it as `{numbers}` ({operation.name})"
            found = found.fixed_by(title, Edit(found.span, numbers), *edits, safe=is_certain)
        return found

    def _as_numbers(self, number: int, arguments: Sequence[Argument]) -> list[Edit]:
        meant = ((argument, number_meant(self._model, argument)) for argument in unreadable(arguments))
        return [
            renumber(self._model, number, argument, value) for argument, value in meant if value != ABSENT
        ]

    def _missing(self, number: int, line: Line, operation: Operation) -> Diagnostic:
        span = self._model.span_on(number)
        missing = operation.parameters[len(line.arguments)]
        message = f"{missing.name} is missing, {_LEFT_OUT} Write it as `{operation.form}`."
        if missing.use is not Use.LITERAL or operation.code not in TYPES or TYPES[operation.code].kind != STR:
            return rules.MISSING_PARAMETER.at(span, message)
        bank = line.arguments[0].number
        emptying = f"{op.DELETE:02} {bank:02}", f"{op.CONVERT:02} {operation.code} {bank:02}"
        message += f" For an empty string, use {quote(emptying[0])} and then {quote(emptying[1])}."
        found = rules.MISSING_PARAMETER.at(span, message)
        previous = self._model.index_from(number) - 1
        if previous >= 0 and self._model.opcodes[previous] in op.TESTS:
            return found
        return found.fixed_by("Store an empty string", Edit(span, "\n".join(emptying)))

    def _invalid(self, number: int, line: Line, operation: Operation, guess: bool) -> Diagnostic:
        model, argument = self._model, unreadable(line.arguments)[0]
        span, text = model.span_on(number, argument.token), argument.token.text
        problem = f"{argument.parameter.name} must be a number, {_LEFT_OUT}"
        if (meant := number_meant(model, argument)) != ABSENT:
            found = rules.INVALID_PARAMETER.at(span, f"{problem} For {quote(text)}, write `{meant:02}`.")
            edits = self._as_numbers(number, line.arguments)
            return found.fixed_by(f"Change {quote(text)} to `{meant:02}`", *edits, safe=True)
        digits, semicolon, _ = text.partition(";")
        if semicolon and NUMERAL.fullmatch(digits):
            found = rules.INVALID_PARAMETER.at(span, f"{problem} A comment starts with `;;`.")
            tail = model.source.span(number, span.column + len(digits), line.end)
            return with_semicolon_fixes(found, tail, can_be_safe=False)
        names = names_for(model, argument.use)
        if (rest := model.source.lines[number][span.column : line.end]) in names:
            span = span.through(model.span_on(number))
            message = f"{problem} For {quote(rest)}, write `{names[rest]:02}`."
            return rules.INVALID_PARAMETER.at(span, message).replaced_by(f"{names[rest]:02}")
        message = (
            f"{quote(text)} is not a whole number from 0 up, {_LEFT_OUT} Write it as `{operation.form}`."
        )
        if argument.use is Use.READ and not text.isidentifier():
            message += " To use a constant, store it in a bank first."
        found = rules.INVALID_PARAMETER.at(span, message)
        if guess and (nearest := nearest_name(text, names)):
            found = found._replace(message=f"{message} Did you mean {quote(nearest)}?")
            edit = renumber(model, number, argument, names[nearest])
            found = found.fixed_by(f"Change to `{names[nearest]:02}` ({quote(nearest)})", edit)
        return self._with_new_name(found, argument) if guess and text.isidentifier() else found

    def _with_new_name(self, found: Diagnostic, argument: Argument) -> Diagnostic:
        model, number, name = self._model, found.span.line, argument.token.text
        if argument.use not in (*op.BANKS, *op.LABELS) or not argument.token.prefix:
            return found
        noun, free = ("bank", self._free_bank) if argument.use in op.BANKS else ("label", self._free_label)
        title = f"Create {noun} {free:02}, named {quote(name)}"
        if argument.use in (Use.NAME, Use.LABEL):
            return found.fixed_by(title, Edit(found.span.before(), f"{free:02} "))
        if argument.use is Use.TARGET:
            naming = append_line(model.source, f"{op.LABEL:02} {free:02} {name}")
        else:
            naming = name_bank(model, free, name)
        return found.fixed_by(title, renumber(model, number, argument, free), naming)

    @lazy
    def _free_bank(self) -> int:
        return next_free(numbers_in_use(self._model, op.BANKS))

    @lazy
    def _free_label(self) -> int:
        return next_free(numbers_in_use(self._model, op.LABELS))
