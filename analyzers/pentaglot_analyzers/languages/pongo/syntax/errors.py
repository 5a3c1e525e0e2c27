"""The diagnostics for a statement that did not parse."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from pentaglot_analyzers.base.messages import listed, nearest_name, quote
from pentaglot_analyzers.diagnostics.common import too_deeply_nested
from pentaglot_analyzers.diagnostics.confusables import pasted_in_code
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, KEYWORDS, STATEMENTS, is_foreign
from pentaglot_analyzers.languages.pongo.syntax.grammar import (
    BAD_NUMBER,
    KEYWORD,
    LEXER,
    NAME,
    NUMBER,
    OPEN_STRING,
    STRING,
)
from pentaglot_analyzers.languages.pongo.syntax.splitting import starts_line
from pentaglot_analyzers.languages.pongo.syntax.unit import Unit
from pentaglot_analyzers.syntax.lexer import END, UNKNOWN, Token
from pentaglot_analyzers.syntax.parser import Problem
from pentaglot_analyzers.text.source import Edit

_COMPARING = ("=", "==", "!=", "<", "<=", ">", ">=", "!")
_APOSTROPHES = "'\u2018\u2019"
_HABITS = {
    "//": "A comment starts with `#`.",
    "/*": "A comment starts with `#` and ends with its line.",
    "&&": "Write `&` for `and`.",
    "||": "Write `|` for `or`.",
    **dict.fromkeys(("+=", "-=", "*=", "/=", "++", "--"), "Write the assignment out, as in `n = n + 1;`."),
}


def unexpected(unit: Unit, tokens: Sequence[Token], problem: Problem) -> Diagnostic:
    if problem.too_deep:
        return too_deeply_nested(unit.span(problem.token))
    stuck = len(tokens) if problem.token.kind == END else tokens.index(problem.token)
    return (
        _bad_token(unit, problem.token)
        or _reserved_name(unit, tokens, problem)
        or _misspelt_keyword(unit, tokens, stuck, problem)
        or _misspelt_jump(unit, tokens, problem)
        or _unstored_value(unit, tokens, stuck)
        or _expected(unit, tokens, stuck, problem)
    )


def not_assignable(unit: Unit, tokens: Sequence[Token]) -> Diagnostic:
    if tokens[0].kind == KEYWORD and tokens[1].text == "=" and (found := _keyword_as_name(unit, tokens[0])):
        return found
    equals = next(index for index, token in enumerate(tokens) if token.text == "=")
    message = "Only a variable can be given a value. Put its name alone before the `=`."
    return rules.SYNTAX_ERROR.at(unit.span(tokens[0], tokens[equals - 1]), message)


def assignment_in_condition(unit: Unit, tokens: Sequence[Token], equals: Token) -> Diagnostic:
    span = unit.span(equals)
    message = "`=` assigns, and a condition cannot do that. Write `==` to compare."
    # Beside another comparison, or over two lines, this may be an assignment that has lost its `;`.
    others = [token for token in tokens if token != equals and token.text in _COMPARING]
    is_certain = not others and not any(map(starts_line, tokens[1:]))
    return rules.ASSIGNMENT_IN_CONDITION.at(span, message).replaced_by("==", safe=is_certain)


def reversed_comparison(unit: Unit, tokens: Sequence[Token]) -> Diagnostic | None:
    """`=!`, `=<` or `=>` in a conditional jump."""
    for equals, sign in pairwise(tokens):
        if equals.text == "=" and sign.text in ("!", "<", ">") and not sign.prefix:
            meant = f"{sign.text}="
            rule = rules.ASSIGNMENT_IN_CONDITION if sign.text == "!" else rules.SYNTAX_ERROR
            message = f"`={sign.text}` is not an operator. Write `{meant}`."
            return rule.at(unit.span(equals, sign), message).replaced_by(meant)
    return None


def _is_readable(line: str) -> bool:
    """A line may hold part of a statement, so only its tokens are judged. Nobody writes `a -- b`."""
    tokens = LEXER.tokens(line)
    triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
    is_dash = any(a.text == b.text == "-" and not b.prefix and c.prefix for a, b, c in triples)
    return not is_dash and all(token.kind not in (UNKNOWN, OPEN_STRING, BAD_NUMBER) for token in tokens)


def _bad_token(unit: Unit, token: Token) -> Diagnostic | None:
    span = unit.span(token)
    if token.kind in (UNKNOWN, OPEN_STRING) and (pasted := pasted_in_code(span, "#.*", _is_readable)):
        return pasted
    if token.kind == UNKNOWN:
        advice = "Put text in double quotes." if token.text in _APOSTROPHES else "Remove it."
        if token.text.isalpha():
            advice = "A name may hold only the letters A to Z, digits and `_`."
        message = f"{quote(token.text)} has no meaning in Pongo. {advice}"
        return rules.SYNTAX_ERROR.at(span, message)
    if token.kind == OPEN_STRING:
        found = rules.SYNTAX_ERROR.at(span, 'This string has no closing `"` on its line. Add one.')
        end = token.start + len(token.text.rstrip(" \t").removesuffix(";"))
        return found.fixed_by("Close the string", Edit(unit.between(end, end), '"'))
    if token.kind == BAD_NUMBER:
        message = f"{quote(token.text)} is not a number. Write a whole one, as in `42` or `0x2a`."
        return rules.SYNTAX_ERROR.at(span, message)
    return None


def _reserved_name(unit: Unit, tokens: Sequence[Token], problem: Problem) -> Diagnostic | None:
    if problem.token.kind == KEYWORD and problem.expected == {NAME}:
        return _keyword_as_name(unit, problem.token)
    if tokens[0].kind == KEYWORD and tokens[1:2] == [problem.token] and problem.token.text == "=":
        is_name_missing = problem.expected == {NAME} and tokens[0].text != "buff"
        return None if is_name_missing else _keyword_as_name(unit, tokens[0])
    return None


def _keyword_as_name(unit: Unit, token: Token) -> Diagnostic | None:
    if is_foreign(token.text, unit.dialect):
        return None
    dialect = KEYWORDS[token.text].dialect
    where = f" of the {dialect} dialect" if dialect else ""
    message = f"{quote(token.text)} is a keyword{where}, so it cannot be a name. Choose another."
    return rules.RESERVED_NAME.at(unit.span(token), message)


def _misspelt_keyword(unit: Unit, tokens: Sequence[Token], stuck: int, problem: Problem) -> Diagnostic | None:
    if stuck == 1 and tokens[0].kind == NAME:
        suspect, wanted = tokens[0], [word for word in STATEMENTS if word != "thengoto"]
    elif problem.token.kind == NAME:
        suspect, wanted = problem.token, sorted(problem.expected & STATEMENTS.keys())
    else:
        return None
    if nearest_name(suspect.text, wanted) is None:
        return None
    message = f"{quote(suspect.text)} is not a keyword."
    return rules.SYNTAX_ERROR.at(unit.span(suspect), message).suggesting(wanted)


def _misspelt_jump(unit: Unit, tokens: Sequence[Token], problem: Problem) -> Diagnostic | None:
    """A conditional jump with half of each dialect's syntax."""
    span, first = unit.span(problem.token), unit.span(tokens[0])
    has_if = tokens[0].text == "if"
    if problem.token.text not in ("goto", "thengoto") or problem.expected.isdisjoint(("goto", "thengoto")):
        return None
    if unit.dialect == B1:
        form = STATEMENTS["if"].form
        edit = Edit(span, "goto") if has_if else Edit(first.before(), "if ")
    else:
        form = STATEMENTS["thengoto"].form
        edit = Edit(unit.between(tokens[0].start, tokens[1].start), "") if has_if else Edit(span, "thengoto")
    found = rules.SYNTAX_ERROR.at(span, f"In {unit.dialect}, a conditional jump is written {quote(form)}.")
    return found.fixed_by(f"Write it as {unit.dialect} does", edit)


def _unstored_value(unit: Unit, tokens: Sequence[Token], stuck: int) -> Diagnostic | None:
    """`input` or `rand` written as a statement."""
    first = tokens[0]
    if first.text not in ("input", "rand") or any(token.kind not in (STRING, NAME) for token in tokens[1:]):
        return None
    if stuck < len(tokens) - 1:
        return None
    name = tokens[-1].text if tokens[-1].kind == NAME else ""
    prompt = [token.text for token in tokens[1:2] if token.kind == STRING and unit.dialect != B1]
    form = " ".join([f"{name} =" if name else "short x =", first.text, *prompt]) + ";"
    message = f"`{first.text}` gives a value, which must be stored. Write {quote(form)}."
    if unit.dialect == B1 and any(token.kind == STRING for token in tokens):
        message += " Print the prompt first."
    return rules.SYNTAX_ERROR.at(unit.span(first), message)


def _expected(unit: Unit, tokens: Sequence[Token], stuck: int, problem: Problem) -> Diagnostic:
    token, wanted = problem.token, _wanted(problem.expected, unit.dialect)
    if token.kind == END:
        last = tokens[-1]
        message = f"The statement ends too early. Add {wanted} after {quote(last.text)}."
        return rules.SYNTAX_ERROR.at(unit.span(last), message)
    text = unit.source.text
    pairs = (text[token.start : token.start + 2], text[max(token.start - 1, 0) : token.start + 1])
    advice = next((_HABITS[pair] for pair in pairs if pair in _HABITS), None)
    if token.kind == STRING or (stuck and tokens[stuck - 1].kind == STRING):
        advice = "A string stands alone after `print` or `println`. Use one statement for each part."
    message = f"{quote(token.text)} cannot come here. {advice or f'Write {wanted}.'}"
    return rules.SYNTAX_ERROR.at(unit.span(token), message)


def _wanted(expected: frozenset[str], dialect: str) -> str:
    if "short" in expected:
        return "a statement"
    if "rand" in expected:
        return "a value or a string" if STRING in expected else "a value"
    names = {NAME: "a name", NUMBER: "a number", "=": "`=`", ")": "`)`", "goto": "`goto`", END: "`;`"}
    if dialect != B1:
        names["thengoto"] = "`thengoto`"
    wanted = [name for kind, name in names.items() if kind in expected]
    return listed([*wanted, "an operator"] if "*" in expected else wanted)
