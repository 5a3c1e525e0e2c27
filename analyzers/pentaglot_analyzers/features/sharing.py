"""A name in an included file belongs to every program that includes it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import Language
from pentaglot_analyzers.api.types import RequestError, Symbol
from pentaglot_analyzers.base.messages import listed, quote
from pentaglot_analyzers.features.navigation import definition, occurrence_at, references
from pentaglot_analyzers.features.rename import rename
from pentaglot_analyzers.text.source import Edit, Position, Source


class FileInProgram(NamedTuple):
    """A file as one program reads it. `source` is that program's own copy."""

    analysis: Analysis
    source: Source


class Binding(NamedTuple):
    analysis: Analysis
    symbol: Symbol


def bindings_at(copies: Iterable[FileInProgram], position: Position) -> list[Binding]:
    """What the name at a position means to each program that reads the file."""
    found = ((analysis, occurrence_at(analysis, position, source)) for analysis, source in copies)
    return [Binding(analysis, mention.symbol) for analysis, mention in found if mention is not None]


def tied_bindings(
    bindings: Iterable[Binding], copies_of: Callable[[Source], Iterable[FileInProgram]]
) -> list[Binding]:
    """These and all that share a mention with them, however indirectly: what one rename must change."""
    tied = list(bindings)
    for analysis, symbol in tied:  # The list grows as ties are found.
        mentions: dict[Source, set[Position]] = {}
        for mention in references(analysis, symbol):
            mentions.setdefault(mention.span.source, set()).add(mention.span.start)
        for source, starts in mentions.items():
            for other, copy in copies_of(source):
                there = (p for p in other.occurrences if p.span.source is copy and p.span.start in starts)
                sharing = dict.fromkeys(Binding(other, mention.symbol) for mention in there)
                tied += [binding for binding in sharing if binding not in tied]
    return tied


def rename_everywhere(bindings: Sequence[Binding], name: str) -> list[Edit]:
    """Raises RequestError if any one program objects. A shared file's edits come once for each program."""
    edits: list[Edit] = []
    for analysis, symbol in bindings:
        try:
            edits += rename(analysis, symbol, name)
        except RequestError as reason:
            if len(bindings) == 1:
                raise
            raise RequestError(f"In {os.path.basename(analysis.source.path)}: {reason}") from reason
    return edits


def included_names(language: Language, source: Source) -> frozenset[str]:
    """Without an analysis: all the paths that a file includes or tries to, and perhaps a few more."""
    return frozenset(language.includes.included_names(source))


def refuse_if_include_fails(analysis: Analysis, header: Source, symbol: Symbol) -> None:
    """Raises RequestError if a program uses the symbol's name, and only an error keeps `header` out of it."""
    if any(mention.symbol.name == symbol.name for mention in analysis.occurrences):
        wanted = os.path.basename(header.path)
        for error in analysis.compile_errors:
            source, line = error.span.source, error.span.line
            names = included_names(analysis.language, Source(source.lines[line]))
            if wanted.lower() in (os.path.basename(name).lower() for name in names):
                raise RequestError(
                    f"{os.path.basename(source.path)} may share {quote(symbol.name)}, but fails to include "
                    f"{wanted} on line {line + 1}. Mend that line first."
                )


def defined_elsewhere(copies: Iterable[FileInProgram], position: Position) -> str:
    """For an included file, a sentence on the other files that define the name at a position. Else empty."""
    mentions = dict.fromkeys(
        f"on line {mention.span.line + 1} of {os.path.basename(mention.span.source.path)}"
        for copy in copies
        if copy.source is not copy.analysis.source
        for binding in bindings_at([copy], position)
        if (mention := definition(*binding)) and mention.span.source is not copy.source
    )
    return f"Defined {listed(list(mentions), 'and')}." if mentions else ""
