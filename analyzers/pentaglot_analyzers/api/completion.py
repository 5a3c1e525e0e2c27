"""The pieces of completion that several languages need."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from pentaglot_analyzers.api.types import Completion, Kind
from pentaglot_analyzers.text.source import Position, Source, Span

WANTED_LABEL = "a jump needs this label"


class Snippet(NamedTuple):
    """A code template, with LSP's tab stops and a tab for each indent. With no `dialect` it suits all."""

    name: str
    description: str
    body: str
    dialect: str | None = None


COUNTED_LOOP = "Repeat while a counter is below a limit."


def snippets(table: Iterable[Snippet], span: Span, dialect: str | None = None) -> Iterator[Completion]:
    """For a place where a statement starts."""
    for name, description, body, only in table:
        if only in (None, dialect):
            yield Completion(name, Kind.KEYWORD, span, body, description, is_snippet=True)


def with_typed_name(offers: Sequence[Completion]) -> Sequence[Completion]:
    """Puts a name being declared before the guesses at it, so that the first choice changes nothing."""
    guess = next((offer for offer in offers if offer.is_guess), None)
    if guess is None or not guess.span.text:
        return offers
    typed = guess.span.text
    own = Completion(typed, guess.kind, guess.span, typed, "as typed", is_guess=True)
    return sorted(
        offers if any(offer.text == typed for offer in offers) else (own, *offers),
        key=lambda offer: offer.text != typed,
    )


def typed_word(source: Source, position: Position, backwards: re.Pattern[str]) -> Span:
    """What is being typed at a place. `backwards` matches it from right to left, which keeps that linear."""
    word = backwards.match(source.lines[position.line][: position.column][::-1])
    return source.span(position.line, position.column - (word.end() if word else 0), position.column)


def label_detail(line: int) -> str:
    return f"label on line {line + 1}"


def wanted_labels(targets: Iterable[str], defined: Container[str], span: Span) -> Iterator[Completion]:
    """For a label's definition: the names that jumps go to and that nothing defines yet."""
    for name in dict.fromkeys(targets):
        if name and name not in defined:
            yield Completion(name, Kind.LABEL, span, name, WANTED_LABEL, is_guess=True)
