"""The tables of Pongo's reference page."""

from __future__ import annotations

from pentaglot_analyzers.languages.pongo.spec.vocabulary import (
    ASSIGNMENT,
    OPERATORS,
    PREFIXES,
    STATEMENTS,
    STORE,
    VALUES,
    Word,
)


def reference_tables() -> list[tuple[str, tuple[str, ...], list[tuple[str, ...]]]]:
    headings = ("Form", "Dialect", "Meaning")
    operators = sorted((*PREFIXES.values(), *OPERATORS.values()), key=lambda word: -word.precedence)
    return [
        ("Statements", headings, [_row(word) for word in (ASSIGNMENT, STORE, *STATEMENTS.values())]),
        ("Values", headings, [_row(word) for word in VALUES.values()]),
        (
            "Operators, tightest first",
            (*headings, "Precedence in b1"),
            [(*_row(word), str(word.precedence)) for word in operators],
        ),
    ]


def _row(word: Word) -> tuple[str, ...]:
    return word.form, word.dialect or "both", word.description
