"""The tables of KNL's reference page."""

from __future__ import annotations

from pentaglot_analyzers.languages.knl.spec import vocabulary


def reference_tables() -> list[tuple[str, tuple[str, ...], list[tuple[str, ...]]]]:
    operators = (*vocabulary.OPERATORS.values(), vocabulary.SUBSCRIPT)
    return [
        (
            "Operators",
            ("Symbol", "Name", "Stack, top on the right", "What it does"),
            [(o.symbol, o.name, o.effect, o.description) for o in operators],
        ),
        ("Keywords", ("Form", "What it does"), _rows(vocabulary.KEYWORDS)),
        ("Directives", ("Form", "What it does"), _rows(vocabulary.DIRECTIVES)),
        ("Reserved words", ("Words",), [(", ".join(sorted(vocabulary.RESERVED)),)]),
    ]


def _rows(keywords: dict[str, vocabulary.Keyword]) -> list[tuple[str, ...]]:
    return [(keyword.form, keyword.description) for keyword in keywords.values()]
