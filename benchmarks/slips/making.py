"""One-token slips, made from a program's semantic tokens and occurrences alone."""

import random
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from pentaglot_analyzers.api.types import Kind, Role

_NAMES = {Kind.VARIABLE, Kind.PARAMETER, Kind.CONSTANT, Kind.FUNCTION, Kind.MEMBER}
_OPERANDS = _NAMES | {Kind.NUMBER, Kind.LABEL}
# Spellings that are easily taken for one another, in any of the languages.
_CONFUSED = [
    group.split()
    for group in (
        "+ - * / %",
        "< > <= >= == != =",
        "& |",
        "@ $",
        "++ --",
        "+= -= *= /=",
        ":^ :v",
        ":+ :- :=",
        ":a :s :m :d :*",
        ":# :| :~",
        "20 21",
        "22 23 24 25",
        "30 31 32 33 34",
        "12 13 14",
        "50 51 52 53",
    )
]


class Slip(NamedTuple):
    """A program's `text` after one slip, which changed the line `before` into `after`."""

    kind: str
    line: int
    before: str
    after: str
    text: str


def slips(analysis, count, seed):
    """Up to `count` different slips. The kinds take turns, and a smaller count gives a prefix."""
    lines = list(analysis.source.lines)
    chance = random.Random(seed)
    by_kind = defaultdict(list)
    for kind, line, after in sorted({*_of_names(analysis, lines, chance), *_of_tokens(analysis, lines)}):
        if after != lines[line]:
            by_kind[kind].append((line, after))
    ranked = []
    for kind, edits in by_kind.items():
        chance.shuffle(edits)
        ranked += [(turn, kind, *edit) for turn, edit in enumerate(edits)]
    return [
        Slip(kind, line, lines[line], after, "\n".join([*lines[:line], after, *lines[line + 1 :]]))
        for _, kind, line, after in sorted(ranked)[:count]
    ]


def _replaced(lines, span, text):
    line = lines[span.line]
    return span.line, line[: span.start.column] + text + line[span.end.column :]


def _text(lines, span):
    return lines[span.line][span.start.column : span.end.column]


def _of_names(analysis, lines, chance):
    uses = [use for use in analysis.occurrences if use.symbol.kind in _NAMES | {Kind.LABEL}]
    spellings = defaultdict(set)
    for use in uses:
        spellings[use.symbol.kind].add(_text(lines, use.span))
    for use in (use for use in uses if use.span.source is analysis.source and use.span.text):
        name, noun = _text(lines, use.span), "label" if use.symbol.kind is Kind.LABEL else "name"
        at = chance.randrange(len(name))
        yield f"misspelt {noun}", *_replaced(lines, use.span, name[:at] + name[at] * 2 + name[at + 1 :])
        if use.role is not Role.DEFINITION and (others := sorted(spellings[use.symbol.kind] - {name})):
            yield f"wrong {noun}", *_replaced(lines, use.span, chance.choice(others))


def _of_tokens(analysis, lines):
    by_line, inert = defaultdict(list), set()
    for token in analysis.semantic_tokens():
        if token.kind is not Kind.COMMENT:
            by_line[token.span.line].append(token)
        if token.kind in (Kind.COMMENT, Kind.STRING):
            inert.update(
                (token.span.line, at) for at in range(token.span.start.column, token.span.end.column)
            )
    updates = _updating_lines(analysis)
    for number, tokens in by_line.items():
        line = lines[number]
        yield "dropped update" if number in updates else "dropped line", number, ""
        for at, character in enumerate(line):
            if character in "@;" and (number, at) not in inert:
                yield "dropped @ or ;", number, line[:at] + line[at + 1 :]
        for token in tokens:
            if token.kind in (Kind.OPERATOR, Kind.KEYWORD):
                spelling = _text(lines, token.span)
                for other in (other for group in _CONFUSED if spelling in group for other in group):
                    yield "wrong operator", *_replaced(lines, token.span, other)
        for left, right in pairwise(token.span for token in tokens if token.kind in _OPERANDS):
            between = line[left.end.column : right.start.column]
            swapped = _text(lines, right) + between + _text(lines, left)
            yield "swapped operands", number, line[: left.start.column] + swapped + line[right.end.column :]


def _updating_lines(analysis):
    """Lines such as increments: they write a variable that was written before, and mention no other."""
    by_line, written, found = defaultdict(list), set(), set()
    for use in analysis.occurrences:
        by_line[use.span.line].append(use)
    for line, uses in sorted(by_line.items()):
        writes = {use.symbol for use in uses if use.role in (Role.WRITE, Role.DEFINITION)}
        if writes & written and len({use.symbol for use in uses}) == 1:
            found.add(line)
        written |= writes
    return found
