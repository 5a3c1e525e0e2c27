"""Lints for a run's tokens: habits from other languages, and operands of the wrong kind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.knl.checks.deferred import DeferredDiagnostic, WordEdit, appended
from pentaglot_analyzers.languages.knl.semantics.infix import Form, Infix
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.values import number_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import LABELS, POINTERS
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, NUMBER, OPERATOR, Word
from pentaglot_analyzers.languages.knl.syntax.steps import BROKEN, TERMS, Step

_C_OPERATORS = {"==": "=", "!=": "= !", "<=": "> !", ">=": "< !", "&&": "&", "||": "|"}
_WRONG_OPERANDS = {
    "goto": (POINTERS | {"file"}, "is not a place in the program. Name a label, or a `var` that holds one"),
    "sleep": (POINTERS | LABELS, "does not hold a number of ticks. Name a `var`, or write a number"),
    "alloc": (POINTERS | LABELS, "does not hold a number of blocks. Name a `var`, or write a number"),
    "free": (LABELS | {"char", "file"}, "cannot hold an allocation's address. Name the variable that does"),
    "open": (LABELS | {"file"}, "does not hold a path. Name a `string`, or write the path in quotes"),
    "scan": (LABELS, "is a label, so there is no room for text behind it. Name a variable"),
}


def lints(steps: Sequence[Step], infix: Infix) -> Iterator[DeferredDiagnostic]:
    lacking = {use.step for use in infix.uses if use.operands[-1].form is Form.POPPED}
    for index in infix.run:
        step = steps[index]
        if step.op == BROKEN:
            continue
        if step.op != "print":
            for word in (step.operand, *step.items):
                if word and word.kind == NUMBER and not word.constant:
                    yield from octal(word)
        if step.name and step.op in _WRONG_OPERANDS:
            kinds, reason = _WRONG_OPERANDS[step.op]
            message = f"{quote(step.name)} {reason}."
            yield DeferredDiagnostic(rules.INVALID_TYPE, step.last, step.last, message).when(step.name, kinds)
        if step.op == "print" and step.operand:
            yield from _print(steps, index, infix.run.stop)
        elif step.first.kind == OPERATOR and index + 1 in infix.run:
            lacks_operand = index in lacking or index + 1 in lacking
            yield from _c_style(step.first, steps[index + 1].first, lacks_operand)


def octal(word: Word) -> Iterator[DeferredDiagnostic]:
    decimal = word.text.lstrip("0_")
    if word.text[0] == "0" and word.text[1:2] not in "xX" and (value := number_of(word.text)) > 7:
        message = f"The leading zero makes this octal, so it is {value}. Remove the zero if you mean decimal."
        found = DeferredDiagnostic(rules.OCTAL_LITERAL, word, word, message)
        yield found.fixed_by(f"Change to {quote(decimal)}", WordEdit(word, word, decimal))


def _c_style(first: Word, second: Word, lacks_operand: bool) -> Iterator[DeferredDiagnostic]:
    """Two operators in a row are fine when there are values for both; only `!=` then still misleads."""
    if (first.row, first.end) != second.location:
        return
    written = first.text + second.written
    if first.text == "-" and second.kind == NUMBER and lacks_operand:
        proper = f"{second.written} 0 -"
    elif written in _C_OPERATORS and (lacks_operand or written == "!="):
        proper = _C_OPERATORS[written]
    else:
        return
    message = f"KNL reads {quote(written)} as two tokens. Write {quote(proper)}."
    found = DeferredDiagnostic(rules.C_STYLE_OPERATOR, first, second, message, unbalances=True)
    yield found.fixed_by(f"Change to {quote(proper)}", WordEdit(first, second, proper))


def _print(steps: Sequence[Step], index: int, stop: int) -> Iterator[DeferredDiagnostic]:
    keyword, operand = steps[index].first, steps[index].last
    if keyword.row != operand.row:
        # A text, or a lone operand, on a line of its own is plainly meant for the `print`.
        if operand.kind in (NAME, NUMBER) and index + 1 < stop and steps[index + 1].op in TERMS:
            message = (
                f"This `print` takes {quote(operand.written)} from the next line as its operand. "
                "To print the top of the stack, end it with `;`."
            )
            found = DeferredDiagnostic(
                rules.PRINT_IGNORES_EXPRESSION, keyword, keyword, message, unbalances=True
            )
            yield found.fixed_by("Add `;`", appended(keyword, ";"))
        return
    height, last, reaches_below = 0, index, False
    while last + 1 < stop and steps[last + 1].op in TERMS:
        last += 1
        pops, pushes = steps[last].effect
        reaches_below |= pops > height
        height += pushes - pops
    if reaches_below:
        message = (
            f"`print` writes only {quote(operand.written)}, and the rest runs afterwards. "
            "Work the value out first, then write `print;`."
        )
        end = steps[last].last
        found = DeferredDiagnostic(rules.PRINT_IGNORES_EXPRESSION, operand, end, message, unbalances=True)
        removal = WordEdit(keyword, keyword._replace(end=operand.start), "")
        yield found.fixed_by("Move `print` after the expression", removal, appended(end, "; print"))
