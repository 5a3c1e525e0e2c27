"""The unit of parsing and caching: a line, or the lines that a statement joins."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.pongo.syntax.grammar import KEYWORD, LEXER, NAME
from pentaglot_analyzers.languages.pongo.syntax.statements import Statement
from pentaglot_analyzers.syntax.lexer import Token
from pentaglot_analyzers.syntax.relocate import HasRange
from pentaglot_analyzers.text.source import Source, Span


class Unit:
    """A unit parsed in one dialect. Its spans refer to its own text; relocate.py moves them to the file."""

    __slots__ = ("dialect", "is_unfinished", "problems", "source", "statements")

    def __init__(self, text: str, dialect: str) -> None:
        self.source = Source(text)
        self.dialect = dialect
        self.statements: Sequence[Statement] = ()
        self.problems: Sequence[Diagnostic] = ()
        self.is_unfinished = False

    def span(self, first: HasRange, last: HasRange | None = None) -> Span:
        return self.between(first.start, (last or first).end)

    def between(self, start: int, end: int) -> Span:
        source = self.source
        if "\n" not in source.text:
            return Span(source, 0, start, 0, end)
        return Span(source, *source.position(start), *source.position(end))

    def tokens(self) -> list[Token]:
        """Few requests need them, so they are not kept."""
        return self._with_names(LEXER.tokens(self.source.text), self.statements)

    def tokens_of(self, statement: Statement) -> list[Token]:
        tokens = LEXER.tokens(self.source.text[statement.start : statement.end])[:-1]
        return self._with_names([t._replace(start=t.start + statement.start) for t in tokens], [statement])

    @staticmethod
    def _with_names(tokens: list[Token], statements: Sequence[Statement]) -> list[Token]:
        """The other dialect's keywords may have been read as names."""
        names = {mention.token.start for statement in statements for mention in statement.mentions}
        return [t._replace(kind=NAME) if t.kind == KEYWORD and t.start in names else t for t in tokens]
