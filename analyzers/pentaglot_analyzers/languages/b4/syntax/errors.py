"""Syntax errors, and error recovery, which keeps enough of a broken line that no second error follows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from pentaglot_analyzers.base.messages import listed, quote
from pentaglot_analyzers.diagnostics.common import too_deeply_nested
from pentaglot_analyzers.diagnostics.confusables import pasted_in_code
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.languages.b4.spec.types import TYPES, UNKNOWN
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.languages.b4.syntax.grammar import DECLARING, parse, tokenize
from pentaglot_analyzers.languages.b4.syntax.tree import Expr, Missing, Name, Statement
from pentaglot_analyzers.syntax.lexer import END, Token
from pentaglot_analyzers.syntax.parser import Problem
from pentaglot_analyzers.text.source import Edit, Source, Span

_FORMS = {
    "def": "def name(u16 parameter) -> u16",
    "sig": "sig name(u16 parameter) -> u16",
    "for": "for setup; condition; step",
    "struct": "struct name",
}
_UNCLOSED = {
    '"': 'This string is not closed. End it with `"` on the same line.',
    "{": "This assembly is not closed. End it with `}` on the same line.",
    "#": "This `#` has no partner. Close the assembly with another, or start a comment with `//`.",
}
_BLOCK_WORDS = {word: word for word in ("if", "else", "while", "repeat", "return")} | {"elif": "else if"}
_FUNCTION_WORDS = ("fn", "fun", "func", "function", "proc", "void")


def trailing_comment(line: Source, comment: Token) -> Diagnostic:
    code = line.text[: comment.start].rstrip()
    margin = code[: len(code) - len(code.lstrip())]
    message = "A comment needs a line of its own. Move it above this one."
    found = rules.SYNTAX_ERROR.at(line.span(0, comment.start, comment.end), message)
    moved = Edit(line.span(0, 0, comment.end), f"{margin}{comment.text}\n{code}")
    # `n = total // 2` is how Python divides.
    ends_in_value = "=" in code or tokenize(code)[0].kind == "KEYWORD"
    may_divide = ends_in_value and _parses(f"{code} / {comment.text[2:]}")
    return found.fixed_by("Move the comment above the line", moved, safe=not may_divide)


def unused_value(span: Span, value: Expr) -> Diagnostic:
    message = "This value is not used, so it is no statement. Assign it to a variable."
    found = rules.SYNTAX_ERROR.at(span, message)
    if isinstance(value, Name):
        message = f"{quote(value.text)} alone is no statement. To call a function, put `()` after its name."
        return found._replace(message=message)
    if isinstance(value, tree.Binary) and value.operator.text == "==":
        sign = span.source.span(0, value.operator.start, value.operator.end)
        return rules.SYNTAX_ERROR.at(sign, "`==` compares. To assign, write `=`.").replaced_by("=")
    return found


def bare_declaration(line: Source, type_name: Name, is_classic: bool, *edits: Edit) -> Diagnostic:
    keyword = "var" if is_classic else "let"
    span = line.span(0, type_name.start, type_name.end)
    found = rules.SYNTAX_ERROR.at(span, f"A declaration starts with `{keyword}`, `global` or `const`.")
    return found.fixed_by(f"Add `{keyword}`", Edit(span.before(), f"{keyword} "), *edits)


def _before_value(line: Source, tokens: Sequence[Token], is_classic: bool) -> list[Edit]:
    """Puts what the dialect wants between a declared name, which is the first token, and its value."""
    name, following = tokens[:2]
    if following.text in ("", ";") or (following.text == "=") != is_classic:
        return []
    value = tokens[2] if is_classic else following
    return [Edit(line.span(0, name.end, value.start), " " if is_classic else " = ")]


def _header_keyword(tokens: Sequence[Token]) -> str | None:
    """`def` or `sig`, for a line that reads as a function's header but starts with another word."""
    if [token.kind for token in tokens[:2]] != ["NAME", "NAME"] or tokens[2].text != "(":
        return None
    word = tokens[0].text
    if word in _BLOCK_WORDS:
        return None
    is_typed = [token.kind for token in tokens[3:5]] == ["NAME", "NAME"]
    if len(word) <= 4 and len(set(word) & set("sig")) >= 2:
        return "sig"
    is_like_def = word in _FUNCTION_WORDS or (len(word) <= 4 and len(set(word) & set("def")) >= 2)
    return "def" if is_like_def or is_typed or any(token.kind == "ARROW" for token in tokens) else None


def compound_target(span: Span, target: Expr, operator: Token, value: Expr) -> Diagnostic:
    text = span.source.text
    lvalue = text[target.start : target.end]
    amount = "1" if operator.kind == "STEP" else text[value.start : value.end]
    expanded = f"{lvalue} = {lvalue} {operator.text[0]} {amount}"
    found = rules.SYNTAX_ERROR.at(span, f"`{operator.text}` works only on a plain variable.")
    if isinstance(value, tree.Binary):
        return found._replace(message=f"{found.message} Use `=`, and a variable for the amount.")
    return found._replace(message=f"{found.message} Write {quote(expanded)}.").replaced_by(expanded)


def explain(line: Source, tokens: Sequence[Token], problem: Problem, dialect: str) -> Diagnostic:
    token = problem.token
    span = line.span(0, token.start, token.end)
    if problem.too_deep:
        return too_deeply_nested(span)
    strays = (t for t in tokens if t.kind == "UNKNOWN" and not (t.text.isascii() and t.text.isprintable()))
    if (stray := next(strays, None)) and (pasted := _pasted_cause(line.span(0, stray.start, stray.end))):
        return pasted
    idiom = _foreign_idiom(line, tokens, tokens.index(token), dialect == CLASSIC)
    if idiom is not None:
        return idiom
    if token.kind == END:
        span = line.span(0, tokens[-2].start, tokens[-2].end)
    what = "The line ends too early." if token.kind == END else f"{quote(token.text)} cannot stand here."
    return rules.SYNTAX_ERROR.at(span, f"{what} {_advice(tokens, problem.expected, dialect == CLASSIC)}")


def _pasted_cause(stray: Span) -> Diagnostic | None:
    # How many spaces a wide one in the margin stands for is a guess, and decides which block the line is in.
    text = stray.source.text
    is_level_known = not text[: len(text) - len(text.lstrip())].strip(" \u00a0\u202f\u2007")
    return pasted_in_code(stray, "//.*", lambda mended: is_level_known and _parses(mended))


def _parses(text: str) -> bool:
    tokens = [token for token in tokenize(text) if token.kind != "COMMENT"]
    return len(tokens) == 1 or parse(tokens).problem is None


def _advice(tokens: Sequence[Token], expected: frozenset[str], is_classic: bool) -> str:
    first = tokens[0].text
    if "if" in expected and "while" in expected:
        return "A line starts with a keyword, an assignment or a call."
    if "NUMBER" in expected and END not in expected:
        return "A value is missing: write a number, a name or a call."
    closers = [f"`{sign}`" for sign in (",", ")", "]") if sign in expected] + ["`>`"] * ("CLOSE" in expected)
    if closers and "NAME" not in expected:
        return f"Go on with {listed(closers)}."
    if first in _FORMS:
        return f"Write it as `{_FORMS[first]}`."
    if first in DECLARING and END not in expected:
        return f"Write it as `{first} type name{' ' if is_classic else ' = '}value`."
    return "Remove it, or put an operator before it." if END in expected else "A name is missing."


def _foreign_idiom(line: Source, tokens: Sequence[Token], index: int, is_classic: bool) -> Diagnostic | None:
    """The error for something that other languages allow."""
    first, token, before = tokens[0], tokens[index], tokens[index - 1]
    after = tokens[min(index + 1, len(tokens) - 1)]
    span = line.span(0, token.start, token.end)
    if first.text == "elif":
        message = "There is no `elif`. Write `else if`."
        found = rules.SYNTAX_ERROR.at(line.span(0, first.start, first.end), message)
        return found.replaced_by("else if", safe=True)
    if keyword := _header_keyword(tokens):
        message = f"A function's header starts with `{keyword}`. Write it as `{_FORMS[keyword]}`."
        found = rules.SYNTAX_ERROR.at(line.span(0, first.start, first.end), message)
        return found if first.text in TYPES else found.replaced_by(keyword)
    start = int(first.text == "for")
    if tokens[start].text in (*TYPES, "array") and tokens[start + 1].kind == "NAME":
        edits = _before_value(line, tokens[start + 1 :], is_classic)
        return bare_declaration(line, _name(tokens[start]), is_classic, *edits)
    if len(tokens) > 2 and (last := tokens[-2]).text in (":", ";", "{") and token.start >= last.start:
        ending = line.span(0, last.start, last.end)
        found = rules.SYNTAX_ERROR.at(ending, f"A line does not end in `{last.text}`. Remove it.")
        if first.text != "for" or sum(token.text == ";" for token in tokens) > 1 + (last.text == ";"):
            # Anywhere but after a header, a `:` may be the start of a cast.
            is_certain = last.text == ";" or (last.text == ":" and first.text in (*_BLOCK_WORDS, *_FORMS))
            return found.fixed_by(f"Remove the `{last.text}`", Edit(ending, ""), safe=is_certain)
    if token.text == "-" and after.kind == "NAME":
        text = f"0 - {after.text}"
        message = f"Only a number can have a minus sign. Write {quote(text)}."
        return rules.SYNTAX_ERROR.at(line.span(0, token.start, after.end), message).replaced_by(text)
    if token.text == "'":
        return _single_quotes(line, token.start)
    if token.text == "=" and first.text in ("if", "else", "while"):
        if after.text in ("!", "<", ">") and not after.prefix:
            message = f"`={after.text}` is not an operator. Write `{after.text}=`."
            found = rules.SYNTAX_ERROR.at(line.span(0, token.start, after.end), message)
            return found.replaced_by(f"{after.text}=")
        return rules.SYNTAX_ERROR.at(span, "`=` assigns. To compare, write `==`.").replaced_by("==")
    if token.text == "=" and first.text in DECLARING and index == 2:
        message = f"The type is missing. Put one, such as `u16`, before {quote(before.text)}."
        return rules.SYNTAX_ERROR.at(line.span(0, before.start, before.end), message)
    if token.text == "." and before.text in ("]", ")"):
        return rules.SYNTAX_ERROR.at(span, "Only a variable has members. Copy this value to one first.")
    if token.text in _UNCLOSED:
        return rules.SYNTAX_ERROR.at(span, _UNCLOSED[token.text])
    return None


def _single_quotes(line: Source, start: int) -> Diagnostic:
    end = line.text.find("'", start + 1) + 1 or start + 1
    span = line.span(0, start, end)
    inside = span.text[1:-1]
    if len(inside) == 1 and inside.isascii():
        message = f"There are no character literals. Write the character's code, {ord(inside)}."
        return rules.SYNTAX_ERROR.at(span, message).replaced_by(str(ord(inside)))
    found = rules.SYNTAX_ERROR.at(span, "A string goes between double quotes.")
    return found.replaced_by(f'"{inside}"') if inside and '"' not in inside else found


def _name(token: Token) -> Name:
    return Name(token.start, token.end, token.text)


def recover(tokens: Sequence[Token]) -> Statement:
    """What a broken line was meant to declare or open. `tokens` ends in END."""
    first = tokens[0]
    start, end = first.start, tokens[-1].start
    missing = Missing(start, end)
    names = [_name(token) for token in tokens[1:3] if token.kind == "NAME"]
    if first.text == "for":
        setup = missing if tokens[1].text == "for" else recover(tokens[1:])
        return tree.For(start, end, setup, missing, missing)
    if first.text in _BLOCK_WORDS:
        keyword = "else if" if tokens[1].text == "if" else _BLOCK_WORDS[first.text]
        return tree.Command(start, end, keyword, missing)
    if not names or tokens[1].kind != "NAME":
        return missing
    if header := first.text if first.text in ("def", "sig") else _header_keyword(tokens):
        return _recovered_header(header, tokens)
    if first.text in ("struct", "free"):
        return tree.Named(start, end, first.text, names[0])
    if first.text in DECLARING:
        kind = names[0] if len(names) == 2 else Name(start, start, UNKNOWN.name)
        is_nameless = len(names) == 1 and names[0].text in (*TYPES, "array")
        return missing if is_nameless else tree.Declare(start, end, first.text, kind, names[-1], missing)
    if first.text in (*TYPES, "array"):
        return tree.Declare(start, end, "let", _name(first), names[0], missing)
    return missing


def _recovered_header(keyword: str, tokens: Sequence[Token]) -> tree.Header:
    parameters = []
    for index, (opener, first) in enumerate(pairwise(tokens)):
        if opener.text in ("(", ",") and first.kind == "NAME":
            is_typed = tokens[index + 2].kind == "NAME"
            name = _name(tokens[index + 2] if is_typed else first)
            kind = _name(first) if is_typed else Name(first.start, first.start, UNKNOWN.name)
            if name.text not in TYPES:
                parameters.append(tree.Field(first.start, name.end, kind, name))
    start, end = tokens[0].start, tokens[-1].start
    result = Name(end, end, UNKNOWN.name)
    return tree.Header(start, end, keyword, _name(tokens[1]), tuple(parameters), result, False, False)
