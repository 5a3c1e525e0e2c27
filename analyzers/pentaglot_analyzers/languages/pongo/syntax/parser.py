"""Pongo's parser, which turns a unit into statements. It recovers, and gives one diagnostic a mistake."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, CLASSIC, STATEMENTS, is_foreign
from pentaglot_analyzers.languages.pongo.syntax.dialects import dialect_problem
from pentaglot_analyzers.languages.pongo.syntax.grammar import GRAMMAR, KEYWORD, LEXER, NAME, OPEN_STRING
from pentaglot_analyzers.languages.pongo.syntax.splitting import Piece, pieces, starts_line
from pentaglot_analyzers.languages.pongo.syntax.statements import (
    Statement,
    build_statement,
    recover_statement,
)
from pentaglot_analyzers.languages.pongo.syntax.unit import Unit
from pentaglot_analyzers.syntax.lexer import END, Token
from pentaglot_analyzers.syntax.parser import Parsed, Problem
from pentaglot_analyzers.text.source import Edit

# Each statement that is split off costs a copy of the remaining tokens.
_MOST_RUN_TOGETHER = 50


def parse_classic(text: str) -> Unit:
    return _UnitParser(text, CLASSIC).parse()


def parse_b1(text: str) -> Unit:
    return _UnitParser(text, B1).parse()


class _UnitParser:
    """The parser of one unit in one dialect."""

    def __init__(self, text: str, dialect: str) -> None:
        self._unit = Unit(text, dialect)
        self._dialect = dialect
        self._statements: list[Statement] = []
        self._problems: list[Diagnostic] = []

    def parse(self) -> Unit:
        unit = self._unit
        for piece in cancellable(pieces(LEXER.tokens(unit.source.text), self._dialect), 64):
            if piece.tokens:
                self._parse_piece(piece)
            elif self._dialect == B1:
                span = unit.span(piece.closer)
                found = rules.SYNTAX_ERROR.at(span, "There is no statement before this `;`. Remove it.")
                self._problems.append(found.fixed_by("Remove the `;`", Edit(span, ""), safe=True))
        unit.statements, unit.problems = tuple(self._statements), tuple(self._problems)
        return unit

    def _parse_piece(self, piece: Piece) -> None:
        """Parses one statement, or several that lack the `;` between them."""
        tokens, parsed = self._parse(piece.tokens)
        for _ in range(_MOST_RUN_TOGETHER):
            cut = self._next_statement(tokens, parsed.problem) if parsed.problem else None
            if cut is None:
                break
            self._statement(*self._parse(tokens[:cut]), tokens[cut])
            tokens, parsed = self._parse(tokens[cut:])
        self._statement(tokens, parsed, piece.closer)

    def _parse(self, tokens: list[Token]) -> tuple[list[Token], Parsed]:
        """The other dialect's keywords are names if that works. If not, they get a clearer message."""
        end = Token(END, "", tokens[-1].end)
        if foreign := {t for t in tokens if t.kind == KEYWORD and is_foreign(t.text, self._dialect)}:
            renamed = [token._replace(kind=NAME) if token in foreign else token for token in tokens]
            parsed = GRAMMAR.parse([*renamed, end], "statement")
            if parsed.problem is None:
                return renamed, parsed
        return tokens, GRAMMAR.parse([*tokens, end], "statement")

    def _next_statement(self, tokens: list[Token], problem: Problem) -> int | None:
        """Where a second statement starts, if the first one only lacks its `;`."""
        if problem.token.kind == END or problem.too_deep:
            return None
        stuck = tokens.index(problem.token)
        # A new statement's first tokens may have been taken for an operand, as in `println x = 1`.
        line_start = max((n for n in range(1, stuck + 1) if starts_line(tokens[n])), default=0)
        for cut in dict.fromkeys((line_start, stuck)):
            if cut and self._parse(tokens[:cut])[1].problem is None and self._could_start(tokens[cut:]):
                return cut
        return None

    def _could_start(self, tokens: list[Token]) -> bool:
        problem = self._parse(tokens)[1].problem
        if problem is None or (tokens[0].text in STATEMENTS and starts_line(tokens[0])):
            return tokens[0].text != "thengoto"
        return END in problem.expected

    def _statement(self, tokens: list[Token], parsed: Parsed, closer: Token) -> None:
        is_closed = closer.text == ";"
        end = closer.end if is_closed else tokens[-1].end
        statement = None if parsed.problem else build_statement(parsed.tree, end, self._dialect)
        if statement is None:
            problems = [self._syntax_error(tokens, parsed.problem)]
        else:
            problems = [] if is_closed else [self._missing_semicolon(tokens[-1], closer)]
            if foreign := dialect_problem(self._unit, statement, tokens):
                problems.append(foreign)
                statement = statement._replace(is_broken=True)
        self._statements.append(statement or recover_statement(tokens, end))
        self._problems += filter(self._is_first_report, problems)
        if closer.kind == END and tokens[-1].kind != OPEN_STRING:
            self._unit.is_unfinished = any(found.severity is Severity.ERROR for found in problems)

    def _is_first_report(self, found: Diagnostic) -> bool:
        """A terminal's colour codes cut a line into several broken statements, but are one mistake."""
        last = self._problems[-1].span if self._problems else None
        return last is None or last.line != found.span.line or not last.text.startswith("\x1b")

    def _syntax_error(self, tokens: list[Token], problem: Problem | None) -> Diagnostic:
        from pentaglot_analyzers.languages.pongo.syntax import errors

        unit = self._unit
        if len(tokens) >= 3 and tokens[-2].text in ("goto", "thengoto"):
            if found := errors.reversed_comparison(unit, tokens):
                return found
            if equals := self._meant_comparison(tokens):
                return errors.assignment_in_condition(unit, tokens, equals)
        return errors.unexpected(unit, tokens, problem) if problem else errors.not_assignable(unit, tokens)

    def _meant_comparison(self, tokens: Sequence[Token]) -> Token | None:
        """The `=` in a conditional jump that would be right with `==`."""
        equals = next((token for token in tokens if token.text == "="), None)
        corrected = [token._replace(text="==") if token.text == "=" else token for token in tokens]
        return equals if equals and self._parse(corrected)[1].problem is None else None

    def _missing_semicolon(self, last: Token, following: Token) -> Diagnostic:
        span = self._unit.span(last)
        if following.kind != END:
            found = rules.SYNTAX_ERROR.at(span, "This statement runs into the next one. Add a `;` after it.")
        elif self._dialect == B1:
            found = rules.SYNTAX_ERROR.at(span, "The last statement needs a `;` too. Add one after it.")
        else:
            found = rules.MISSING_SEMICOLON.at(span, "The last statement has no `;`. Add one after it.")
        is_certain = following.kind == END or starts_line(following)
        return found.fixed_by("Add the `;`", Edit(span.after(), ";"), safe=is_certain)
