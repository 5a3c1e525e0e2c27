"""The tables of Blizzard 4's reference page."""

from __future__ import annotations

from pentaglot_analyzers.languages.b4.semantics.typecheck.arrays import METHODS
from pentaglot_analyzers.languages.b4.spec import library, memory_map, vocabulary
from pentaglot_analyzers.languages.b4.syntax.assembly import INSTRUCTIONS

Table = tuple[str, tuple[str, ...], list[tuple[str, ...]]]


def reference_tables() -> list[Table]:
    operators = (*vocabulary.OPERATORS, *dict.fromkeys(vocabulary.PUNCTUATION.values()))
    names = (*library.CONSTANTS, *library.GLOBALS)
    return [
        _terms("Statements", vocabulary.STATEMENTS),
        ("Types", ("Type", "Meaning"), [(term.text, term.description) for term in vocabulary.TYPES]),
        _terms("Values and operators", (*vocabulary.VALUES, *operators)),
        (
            "Array methods",
            ("Form", "Meaning"),
            [(f"a.{name}({', '.join(given)})", meaning) for name, (given, meaning) in METHODS.items()],
        ),
        (
            "Library functions",
            ("Function", "Dialect", "Meaning"),
            [(each.header, _dialect(each.dialects), each.description) for each in library.FUNCTIONS],
        ),
        (
            "Library constants and globals",
            ("Name", "Type", "Dialect", "Meaning"),
            [(each.name, each.type, _dialect(each.dialects), each.description) for each in names],
        ),
        (
            "Library tables",
            ("Label", "Words", "Dialect", "Meaning"),
            [
                (each.name, str(each.size), _dialect(each.dialects), each.description)
                for each in library.LABELS
            ],
        ),
        (
            "Assembly",
            ("Form", "Meaning"),
            [(" ".join((name, *operands)), meaning) for name, (operands, meaning) in INSTRUCTIONS.items()],
        ),
        ("Memory map", ("Name", "Address", "Dialect", "Meaning"), _memory_rows()),
    ]


def _dialect(dialects: tuple[str, ...]) -> str:
    return "both" if dialects == memory_map.BOTH else dialects[0]


def _terms(title: str, terms: tuple[vocabulary.Term, ...]) -> Table:
    rows: list[tuple[str, ...]] = [(term.form, _dialect(term.dialects), term.description) for term in terms]
    return title, ("Form", "Dialect", "Meaning"), rows


def _memory_rows() -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [
        (port.name, f"{port.address} ({port.access})", _dialect(port.dialects), port.description)
        for port in memory_map.PORTS
    ]
    for area in memory_map.AREAS:
        addresses = f"{area.address} to {area.address + area.size - 1}"
        rows.append((f"{area.name}.N", addresses, _dialect(area.dialects), area.description))
    return rows
