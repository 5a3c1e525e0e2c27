"""The pieces of completion that several languages need."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator

from pentaglot_analyzers.facts import Completion, Kind
from pentaglot_analyzers.source import Position, Source, Span

WANTED_LABEL = "a jump needs this label"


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
            yield Completion(name, Kind.LABEL, span, name, WANTED_LABEL)
