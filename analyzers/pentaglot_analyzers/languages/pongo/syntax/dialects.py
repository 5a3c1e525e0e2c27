"""The dialect checks, which narrow a statement to classic or b1. The grammar accepts both."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, CLASSIC
from pentaglot_analyzers.languages.pongo.syntax.expressions import ABSOLUTE, HIGHEST, LOWEST, Expression
from pentaglot_analyzers.languages.pongo.syntax.grammar import KEYWORD, NUMBER
from pentaglot_analyzers.languages.pongo.syntax.statements import BRANCH, STORE, Statement
from pentaglot_analyzers.languages.pongo.syntax.unit import Unit
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.syntax.relocate import HasRange
from pentaglot_analyzers.text.source import Edit

# A statement that classic refuses with one of these codes is a good one in b1.
B1_ONLY_RULES = (rules.WRONG_DIALECT, rules.EXPRESSION_TOO_COMPLEX)

_B1_OPERATORS = {"@": "`@`", "sizeof": "`sizeof`", ABSOLUTE: "`+` for the absolute value"}


def dialect_problem(unit: Unit, statement: Statement, tokens: Sequence[Token]) -> Diagnostic | None:
    """The first thing in a well-formed statement that the unit's dialect refuses."""
    return (_not_b1 if unit.dialect == B1 else _not_classic)(unit, statement, tokens)


def _foreign(unit: Unit, part: HasRange, what: str, advice: str) -> Diagnostic:
    other = CLASSIC if unit.dialect == B1 else B1
    message = f"Only the {other} dialect has {what}, and this file is {unit.dialect}. {advice}"
    return rules.WRONG_DIALECT.at(unit.span(part), message)


def _not_classic(unit: Unit, statement: Statement, tokens: Sequence[Token]) -> Diagnostic | None:
    value, first = statement.value, tokens[0]
    if value is None:
        return None
    if first.kind == KEYWORD and first.text == "if":
        found = _foreign(unit, first, "`if`", "Write `condition thengoto LABEL;`.")
        inside = int(value.is_bracketed)
        return found.fixed_by(
            "Use `thengoto`",
            Edit(unit.between(first.start, tokens[1 + inside].start), ""),
            Edit(unit.between(tokens[-3 - inside].end, tokens[-2].end), " thengoto"),
        )
    if statement.kind == "buff":
        return _foreign(unit, first, "`buff`", "Use separate variables.")
    if statement.kind == "lbl":
        return _foreign(unit, value, "labels with a value", "Use a `short` for a constant.")
    if statement.kind == STORE:
        return _foreign(unit, tokens[1], "`@`", "Change bits with `&` and `|`.")
    parts = value.postorder()
    for part in parts:
        if part.kind in _B1_OPERATORS:
            return _foreign(unit, part.token, _B1_OPERATORS[part.kind], "Work it out another way.")
    reason = _too_complex(value, parts)
    if reason is None:
        return None
    message = f"In classic, {reason}. Work it out in steps, with a variable for each part."
    return rules.EXPRESSION_TOO_COMPLEX.at(unit.span(value), message)


def _too_complex(value: Expression, parts: Sequence[Expression]) -> str | None:
    if any(operand.kind == "input" for operand in value.operands):
        return "`input` cannot be part of a larger expression"
    if any(operand.operands for operand in value.operands):
        return "an expression has one operator at most"
    return "an expression has no brackets" if any(part.is_bracketed for part in parts) else None


def _not_b1(unit: Unit, statement: Statement, tokens: Sequence[Token]) -> Diagnostic | None:
    if statement.kind == BRANCH and tokens[-2].text == "thengoto":
        found = _foreign(unit, tokens[-2], "`thengoto`", "Write `if condition goto LABEL;`.")
        return found.fixed_by(
            "Use `if`", Edit(unit.span(tokens[0]).before(), "if "), Edit(found.span, "goto")
        )
    for part in statement.parts():
        if part.kind == "input" and part.operands:
            prompt = part.operands[0]
            return _foreign(unit, prompt, "a prompt after `input`", "Print it first.").fixed_by(
                "Print the prompt first",
                Edit(unit.span(tokens[0]).before(), f"print {prompt.token.text}; "),
                Edit(unit.between(part.token.end, prompt.end), ""),
            )
        if part.kind == NUMBER and (refused := _refused_number(unit, part, statement.kind == "lbl")):
            return refused
    return None


def _refused_number(unit: Unit, number: Expression, is_label: bool) -> Diagnostic | None:
    digits = number.token.text
    if number.exact is None:
        message = (
            f"A leading zero means octal in b1, and {quote(digits)} has a digit above 7. Remove the zero."
        )
        return rules.SYNTAX_ERROR.at(unit.span(number.token), message).replaced_by(digits.lstrip("0"))
    if is_label and not 0 <= number.exact <= HIGHEST:
        return rules.OVERFLOW.at(unit.span(number), f"A label's value must be from 0 to {HIGHEST}.")
    # `-0x8000` is a good literal that overflows when it is negated.
    if number.overflows and digits.lower().removeprefix("0x").lstrip("0") != "8000":
        message = (
            f"{quote(unit.span(number).text)} does not fit in 16 bits, and would wrap to {number.constant}. "
            f"Use a number from {LOWEST} to {HIGHEST}."
        )
        return rules.OVERFLOW.at(unit.span(number), message)
    return None
