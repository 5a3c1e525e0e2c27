"""The parser for one line. It narrows the grammar's parse tree to what the dialect allows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import too_deeply_nested
from pentaglot_analyzers.diagnostics.confusables import pasted_character, without_colour_codes
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.literals import NUMBER_FORMS, number_value
from pentaglot_analyzers.languages.b4.spec.memory_map import BOTH, CLASSIC
from pentaglot_analyzers.languages.b4.syntax import errors, rewrites, tree
from pentaglot_analyzers.languages.b4.syntax.assembly import ParseError, parse_instruction, parse_raw
from pentaglot_analyzers.languages.b4.syntax.chunks import FENCE
from pentaglot_analyzers.languages.b4.syntax.grammar import SHIFTS, parse, tokenize
from pentaglot_analyzers.languages.b4.syntax.grouping import respaced
from pentaglot_analyzers.languages.b4.syntax.tree import Expr, Line, Name, Statement
from pentaglot_analyzers.syntax.lexer import END, Token
from pentaglot_analyzers.syntax.parser import Node
from pentaglot_analyzers.text.source import Source, Span

Part = Node | Token
INDENT = 2
_IN_STEPS = "Work out a part of it first, in a variable of its own."


def parse_line(dialect: str, text: str) -> Line:
    code = text.lstrip(" \t\u00a0")
    margin = text[: len(text) - len(code)]
    indent = len(margin) + margin.count("\t") * (INDENT - 1)
    if not code or code.startswith(("//", FENCE)):
        comment = [Token("COMMENT", code, len(margin), margin)] if code.startswith("//") else []
        return Line(indent, (*comment, Token(END, "", len(text))), None)
    source = Source(text)
    tokens = tokenize(margin.replace("\u00a0", " ") + code)
    significant = [token for token in tokens if token.kind != "COMMENT"]
    problem = pasted_character(source.span(0, 0, len(margin)), safe=True) if "\u00a0" in margin else None
    if len(tokens) > 1 and tokens[-2].kind == "COMMENT":
        problem = errors.trailing_comment(source, tokens[-2])
    parsed = parse(significant)
    try:
        if parsed.problem is not None:
            raise ParseError(errors.explain(source, significant, parsed.problem, dialect))
        statement = _TreeBuilder(source, dialect).statement(parsed.tree.children[0])
    except ParseError as error:
        if "\x1b" in text:
            significant = [token for token in tokenize(without_colour_codes(text)) if token.kind != "COMMENT"]
        statement, problem = errors.recover(significant), error.diagnostic
    return Line(indent, tuple(tokens), statement, (problem,) if problem else ())


LINE_PARSERS: dict[str, Callable[[str], Line]] = {dialect: partial(parse_line, dialect) for dialect in BOTH}


def _first(part: Part) -> Token:
    while isinstance(part, Node):
        part = part.children[0]
    return part


def _last(part: Part) -> Token:
    while isinstance(part, Node):
        part = part.children[-1]
    return part


def _name(part: Part) -> Name:
    assert isinstance(part, Token)
    return Name(part.start, part.end, part.text)


def _is(part: Part, text: str) -> bool:
    return isinstance(part, Token) and part.text == text


class _TreeBuilder:
    """The translation of one line's parse tree into its syntax tree. It raises ParseError."""

    def __init__(self, source: Source, dialect: str) -> None:
        self._source = source
        self._is_classic = dialect == CLASSIC

    def _span(self, part: Part) -> Span:
        return self._source.span(0, _first(part).start, _last(part).end)

    def _error(self, part: Part, message: str, rule: Rule = rules.SYNTAX_ERROR) -> ParseError:
        return ParseError(rule.at(self._span(part), message))

    def statement(self, part: Part) -> Statement:
        head = _first(part)
        start, end = head.start, _last(part).end
        children = part.children if isinstance(part, Node) else [part]
        rule = part.rule if isinstance(part, Node) else ""
        if rule == "declaration":
            return self._declaration(part, children)
        if rule == "action":
            return self._action(part, children)
        if rule == "loop":
            setup, step = self._in_loop_header(children[1]), self._in_loop_header(children[5])
            return tree.For(start, end, setup, self._expr(children[3], 0), step)
        if head.kind == "KEYWORD":
            return self._command(part, children)
        if isinstance(part, Token) and part.kind in ("RAW", "BRACES"):
            if part.kind == "RAW" and not self._is_classic:
                raise ParseError(rewrites.hashed_instruction(self._span(part)))
            return parse_instruction(part, self._source)
        value = self._expr(part, 0)
        if not isinstance(value, tree.Call):
            raise ParseError(errors.unused_value(self._span(part), value))
        return value

    def _in_loop_header(self, part: Part) -> Statement:
        statement = self.statement(part)
        if isinstance(statement, tree.Field):
            raise ParseError(errors.bare_declaration(self._source, statement.type, self._is_classic))
        return statement

    def _command(self, part: Part, children: Sequence[Part]) -> Statement:
        start, end = _first(part).start, _last(part).end
        keyword = _first(part).text
        if keyword in ("def", "sig"):
            assert isinstance(children[1], Node)
            return self._header(start, end, keyword, children[1].children)
        if keyword == ("pass" if self._is_classic else "free"):
            raise ParseError(rewrites.foreign_command(self._span(part), keyword))
        if keyword in ("struct", "include", "free"):
            return tree.Named(start, end, keyword, _name(children[1]))
        if len(children) == 1:
            return tree.Command(start, end, keyword, None)
        keyword = "else if" if keyword == "else" else keyword
        return tree.Command(start, end, keyword, self._expr(children[-1], 0))

    def _header(self, start: int, end: int, keyword: str, parts: Sequence[Part]) -> tree.Header:
        parameters = tuple(
            tree.Field(
                _first(part).start,
                _last(part).end,
                _name(part.children[0]),
                _name(part.children[1]),
                self._expr(part.children[3], 0) if len(part.children) > 2 else None,
            )
            for part in parts
            if isinstance(part, Node)
        )
        result = None if _is(parts[-1], ")") else _name(parts[-1])
        unchecked = result is not None and _first(parts[-2]).text.endswith("#")
        return tree.Header(start, end, keyword, _name(parts[0]), parameters, result, unchecked)

    def _declaration(self, part: Part, children: Sequence[Part]) -> tree.Declare:
        keyword, name = _first(part), _name(children[2])
        has_value = len(children) > 3
        has_equals = has_value and _is(children[3], "=")
        is_foreign = keyword.text == ("let" if self._is_classic else "var")
        if is_foreign or (has_value and has_equals == self._is_classic):
            value = self._span(children[-1]) if has_value else None
            raise ParseError(rewrites.declaration(self._span(part), keyword, name, value, self._is_classic))
        initial = self._expr(children[-1], 0) if has_value else None
        return tree.Declare(keyword.start, _last(part).end, keyword.text, _name(children[1]), name, initial)

    def _action(self, part: Part, children: Sequence[Part]) -> Statement:
        target, operator = self._expr(children[0], 0), _first(children[1])
        end = _last(part).end
        if operator.kind == "NAME":
            if not isinstance(target, Name):
                message = f"An operator or a comma is missing before {quote(operator.text)}."
                raise self._error(operator, message)
            return tree.Field(target.start, end, target, _name(operator))
        if not isinstance(target, Name | tree.Index | tree.Pointer):
            message = "Only a variable, a member, an item or `*pointer` can be assigned."
            raise self._error(children[0], message)
        if isinstance(target, tree.Pointer) and target.type is not None:
            message = "A write through a pointer takes its value's type. Remove the cast."
            raise self._error(children[0], message)
        is_step = operator.kind == "STEP"
        value = tree.Number(operator.start, end, 1) if is_step else self._expr(children[2], 0)
        if operator.text != "=" and (not isinstance(target, Name) or "." in target.text):
            raise ParseError(errors.compound_target(self._span(part), target, operator, value))
        return tree.Assign(target.start, end, target, operator, value)

    def _expr(self, part: Part, depth: int) -> Expr:
        if isinstance(part, Token):
            return self._leaf(part)
        if depth > limits.NESTING:
            raise ParseError(too_deeply_nested(self._span(part)))
        children = part.children
        start, end = _first(part).start, _last(part).end
        match part.rule:
            case "expr":
                return self._operations(part, depth)
            case "named":
                name = _name(children[0])
                inner = self._list(children[2:], depth)
                if _is(children[1], "["):
                    return tree.Index(start, end, name, inner[0])
                return tree.Call(start, end, name, inner, _is(children[1], "#"))
            case "term" | "prefixed":
                operand, operator = children if part.rule == "term" else children[::-1]
                sign = _first(operator).text
                if sign != "!" and not self._is_classic:
                    raise ParseError(rewrites.classic_unary(self._span(part), sign, self._span(operand)))
                return tree.Unary(start, end, sign, self._expr(operand, depth + 1))
            case "pointer":
                cast = _name(children[2]) if len(children) > 2 else None
                return tree.Pointer(start, end, _name(children[-1]), cast)
            case "members":
                return tree.StructValue(start, end, self._list(children[1:-1], depth))
            case "items":
                return tree.ArrayValue(start, end, None, None, self._list(children, depth))
        return self._array(part, depth)

    def _list(self, parts: Sequence[Part], depth: int) -> tuple[Expr, ...]:
        return tuple(
            [self._expr(p, depth + 1) for p in parts if isinstance(p, Node) or p.kind != "PUNCTUATION"]
        )

    def _array(self, part: Node, depth: int) -> tree.ArrayValue:
        *head, items = part.children
        if not isinstance(items, Node) or not isinstance(head[1], Token) or head[1].kind != "NAME":
            raise self._error(part, f"There are no parentheses for grouping. {_IN_STEPS}")
        capacity = self._expr(head[3], depth + 1) if len(head) > 3 else None
        values = self._list(items.children, depth)
        return tree.ArrayValue(_first(part).start, _last(part).end, _name(head[1]), capacity, values)

    def _leaf(self, token: Token) -> Expr:
        if token.kind == "NAME":
            if token.text == "sys.ov" and not self._is_classic:
                raise ParseError(rewrites.overflow_flag(self._span(token)))
            return Name(token.start, token.end, token.text)
        if token.kind == "STRING":
            return tree.String(token.start, token.end, token.text[1:-1])
        if token.kind == "NUMBER":
            value = number_value(token.text)
            if value is None:
                raise self._error(token, f"{quote(token.text)} is not a number. {NUMBER_FORMS}")
            return tree.Number(token.start, token.end, value, token.text[0] in "+-")
        if (token.kind == "RAW") == self._is_classic:
            raise ParseError(rewrites.raw_value(self._span(token), self._is_classic))
        return parse_raw(token, self._source)

    def _operations(self, part: Node, depth: int) -> Expr:
        operators = [_first(child) for child in part.children[1::2]]
        text = self._source.text
        for operator, right in zip(operators, part.children[2::2], strict=True):
            if problem := self._operator_problem(operator, right):
                raise ParseError(problem)
        if self._is_classic:
            last = _middle(part.children[::2])
            rule = f"An expression has one operator, or exactly three, but this has {len(operators)}."
        else:
            last = [n for n, sign in enumerate(operators) if sign.prefix or text[sign.end] in " \t"]
            rule = f"Only one operator may have spaces around it, but here {len(last)} do."
            if len(last) > 1 and (advice := self._respaced(part, last)):
                message = f"{rule} It goes last, so write {quote(advice)}."
                raise ParseError(
                    rules.EXPRESSION_TOO_COMPLEX.at(self._span(part), message).replaced_by(advice)
                )
        if len(last) > 1 or (self._is_classic and not last):
            message = f"{rule} There is no precedence. {_IN_STEPS}"
            raise self._error(part, message, rules.EXPRESSION_TOO_COMPLEX)
        if depth + len(operators) > limits.NESTING:
            message = f"This has more than {limits.NESTING} operators, which is the limit. {_IN_STEPS}"
            raise self._error(part, message, rules.EXPRESSION_TOO_COMPLEX)
        terms = [self._expr(child, depth + len(operators)) for child in part.children[::2]]
        if not last:
            return _chain(terms, operators)
        cut = last[0]
        halves = [_chain(terms[: cut + 1], operators[:cut]), _chain(terms[cut + 1 :], operators[cut + 1 :])]
        return _chain(halves, [operators[cut]])

    def _respaced(self, part: Node, spaced: Sequence[int]) -> str | None:
        texts = [self._span(child).text for child in part.children]
        return respaced(texts[::2], texts[1::2], set(spaced))

    def _operator_problem(self, operator: Token, right: Part) -> Diagnostic | None:
        sign, span = operator.text, self._span(operator)
        if sign in ("&&", "||"):
            message = f"There is no `{sign}`. Use `{sign[0]}`, which always works out both sides."
            return rules.SYNTAX_ERROR.at(span, message).replaced_by(sign[0])
        if sign == "!":
            return rules.SYNTAX_ERROR.at(span, "`!` goes before a value. To compare two, write `!=`.")
        if sign in (("**", *SHIFTS) if self._is_classic else ("..", ":")):
            return rewrites.operator(span, self._span(right))
        return None


def _middle(terms: Sequence[Part]) -> list[int]:
    """Which classic operator goes last, if any. As in `!a | b > c`, one of the three can be unary."""
    if len(terms) == 3:
        return {(True, False, False): [0], (False, False, True): [1]}.get(
            (_has_unary(terms[0]), _has_unary(terms[1]), _has_unary(terms[2])), []
        )
    return [len(terms) // 2 - 1] if len(terms) in (2, 4) else []


def _has_unary(term: Part) -> bool:
    if isinstance(term, Node):
        return term.rule in ("term", "prefixed", "pointer")
    return term.text == "sys.ov" or (term.kind == "NUMBER" and term.text[0] in "+-")


def _chain(terms: Sequence[Expr], operators: Sequence[Token]) -> Expr:
    left = terms[0]
    for operator, right in zip(operators, terms[1:], strict=True):
        left = tree.Binary(left.start, right.end, operator, left, right)
    return left
