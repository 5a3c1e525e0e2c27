"""KNL's symbols: occurrences, regions, semantic tokens and rename."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pentaglot_analyzers.api.types import Kind, Occurrence, Region, RequestError, Role, SemanticToken, Symbol
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.knl.checks.errors import compile_diagnostics
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.names import LABEL
from pentaglot_analyzers.languages.knl.semantics.resolution import Resolution
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.vocabulary import DECLARERS, KEYWORDS, RESERVED
from pentaglot_analyzers.languages.knl.syntax import grammar
from pentaglot_analyzers.languages.knl.syntax.grammar import LEXER, NAME, Word
from pentaglot_analyzers.languages.knl.syntax.steps import extent, runs
from pentaglot_analyzers.text.source import Edit, Span, apply_edits

_KINDS = {
    grammar.COMMENT: Kind.COMMENT,
    grammar.OPEN_COMMENT: Kind.COMMENT,
    grammar.DIRECTIVE: Kind.DIRECTIVE,
    grammar.KEYWORD: Kind.KEYWORD,
    grammar.NUMBER: Kind.NUMBER,
    grammar.OPERATOR: Kind.OPERATOR,
    grammar.STRING: Kind.STRING,
    grammar.OPEN_STRING: Kind.STRING,
}


def occurrences(model: Model) -> list[Occurrence]:
    return Resolution(model).occurrences


def regions(model: Model) -> Iterator[Region]:
    """A label reaches to the next label, or to the end of the block or file that it is in."""
    events, blocks = model.events, model.blocks
    count = sum(row < len(model.source.lines) for row in model.rows)
    for opener, end in blocks.ends.items():
        if end < count:
            yield Region(model.keyword_span(opener).through(model.keyword_span(end)))
    labels = [index for index in range(count) if events[index].op == LABEL]
    for label, following in pairwise([*labels, count]):
        closers = (index for index in range(label, following) if blocks.openers.get(index, label) < label)
        span = model.span(label).through(model.span(next(closers, following) - 1))
        yield Region(span, Resolution.label(events[label].name))
    for row in cancellable(range(len(model.source.lines))):
        steps = model.units[row].steps
        if not any(step.starts_run or step.last.row for step in steps[1:]):
            continue
        spans = (model.text.span(row, *extent(steps[run.start : run.stop])) for run in runs(steps))
        yield from (Region(span) for span in spans if span.source is model.source)


def semantic_tokens(model: Model, lines: range) -> Iterator[SemanticToken]:
    for row in lines:
        line = model.text.lines[row]
        for word in sorted((*line.code_words(), *line.comments), key=lambda word: word.start):
            if word.text and (kind := _kind(model, row, word)):
                yield SemanticToken(model.source.span(row, word.start, word.end), kind)


def _kind(model: Model, row: int, word: Word) -> Kind | None:
    if word.kind != NAME:
        return Kind.TYPE if word.text in DECLARERS else _KINDS.get(word.kind)
    if word.text in RESERVED and not word.is_soft:
        return Kind.KEYWORD
    if model.text.constant_at(word.text, row + 1):
        return Kind.CONSTANT
    return Kind.LABEL if model.names.is_label(word.text) else Kind.VARIABLE


def rename(model: Model, symbol: Symbol, uses: Sequence[Occurrence], name: str) -> list[Edit]:
    if name in KEYWORDS or name in RESERVED:
        raise RequestError(f"{quote(name)} is a keyword or a reserved word.")
    if LEXER.tokens(name)[0][:2] != (NAME, name):
        raise RequestError(
            "A KNL name has only the letters A to Z, digits and `_`, and does not start with a digit."
        )
    definitions = [use.span for use in uses if use.role is Role.DEFINITION]
    if symbol.kind is Kind.VARIABLE and len(definitions) > 1:
        raise RequestError(
            f"Which declaration of {quote(symbol.name)} a use means depends on the way that the run takes, "
            f"so it cannot be renamed safely. See {_line(definitions[0])} and {_line(definitions[1])}."
        )
    unknown = f"{quote(symbol.name)} may be declared or used in text that is not known here."
    if model.text.is_incomplete:
        raise RequestError(f"{unknown} Mend {_line(model.text.errors[0].span)} first.")
    if model.is_header and not definitions:
        raise RequestError(unknown)
    if symbol.kind is Kind.VARIABLE and len(model.names.variables.get(symbol.name, ())) > 1:
        # Scopes follow the jumps, and a broken phrase may have been one.
        for error in compile_diagnostics(model):
            if error.rule is rules.SYNTAX_ERROR:
                raise RequestError(
                    f"{quote(symbol.name)} is declared more than once, and the syntax error on "
                    f"{_line(error.span)} hides which one each use means. Mend that first."
                )
    edits = [Edit(use.span, name) for use in uses]
    may_clash = any(name in source.text for source in model.sources)
    if may_clash and _groups(_edited(model, edits)) != _groups(model):
        message = f"{quote(name)} is already in use, so renaming would change what the program means."
        raise RequestError(message)
    return edits


def _line(span: Span) -> str:
    return f"line {span.line + 1} of {os.path.basename(span.source.path)}"


def _edited(model: Model, edits: Sequence[Edit]) -> Model:
    files = {s.path: apply_edits(s, [e for e in edits if e.span.source is s]) for s in model.sources}
    context = model.context._replace(read=lambda path: files.get(path) or model.context.read(path))
    return Model(files[model.source.path], context)


def _groups(model: Model) -> list[int]:
    """Which mentions share a symbol. Declarations count too, since an unused one can capture a use."""
    numbers: dict[Symbol, int] = {}
    return [numbers.setdefault(use.symbol, len(numbers)) for use in occurrences(model)]


def mention_pattern(symbol: Symbol, name: str) -> str:
    return rf"(?<!\w){re.escape(symbol.name)}(?!\w)"
