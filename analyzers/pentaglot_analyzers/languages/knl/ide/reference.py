"""The tables of KNL's reference page."""

from __future__ import annotations

from pentaglot_analyzers.languages.knl.spec.vocabulary import (
    DIRECTIVES,
    KEYWORDS,
    OPERATORS,
    RESERVED,
    SUBSCRIPT,
)


def reference_tables() -> list[tuple[str, tuple[str, ...], list[tuple[str, ...]]]]:
    operators = (*OPERATORS.values(), SUBSCRIPT)
    return [
        (
            "Operators",
            ("Symbol", "Name", "Stack, top on the right", "What it does"),
            [(o.symbol, o.name, o.effect, o.description) for o in operators],
        ),
        ("Keywords", ("Form", "What it does"), [(k.form, k.description) for k in KEYWORDS.values()]),
        ("Directives", ("Form", "What it does"), [(d.form, d.description) for d in DIRECTIVES.values()]),
        ("Reserved words", ("Words",), [(", ".join(sorted(RESERVED)),)]),
    ]
